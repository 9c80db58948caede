"""An autograder for Gradescope: packing it here, and running it there."""
