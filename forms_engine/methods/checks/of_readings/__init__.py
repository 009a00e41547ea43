"""Checks of what was measured: against what is likely, other days and zones, and earlier tests."""
