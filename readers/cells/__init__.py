"""What one cell says: a date, a value, or the name of a compound or location."""
