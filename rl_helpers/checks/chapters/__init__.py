"""A folder for each chapter, named `ch` plus the chapter, and in it a file for each exercise."""
