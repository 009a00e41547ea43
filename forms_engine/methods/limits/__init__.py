"""The verdict against the limits that a facility has stated."""
