"""The inputs of an evaluation, and their file."""
