"""The book that a procedure writes in, and the result that it comes to."""
