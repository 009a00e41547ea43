"""The cover and the short report that follows it."""
