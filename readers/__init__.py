"""From a file's bytes to rows, series or questions. No Django here, and nothing is saved."""
