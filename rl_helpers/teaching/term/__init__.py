"""What a class folder knows about its term: settings, students, and all that was handed in."""
