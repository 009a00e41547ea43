"""Checks of the filled forms: what was typed on them, and what they come to."""
