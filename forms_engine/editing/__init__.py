"""Changing what is entered on forms."""
