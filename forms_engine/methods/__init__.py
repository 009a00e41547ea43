"""The methods by subject, without Django."""
