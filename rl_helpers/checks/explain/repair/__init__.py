"""Finding the faulty line, by searching for a change to the student's code that makes it pass."""
