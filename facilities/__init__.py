"""Facilities and their records, the roles that people hold there, and the change log."""
