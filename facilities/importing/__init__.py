"""Previewing, committing and undoing what `readers` found in a file, and exporting events."""
