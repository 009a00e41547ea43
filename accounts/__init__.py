"""People, signing in, and the second factor."""
