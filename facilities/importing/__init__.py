"""Taking in files as laboratories and plants send them, and giving events back out."""
