"""Whether a unit is thoroughly mixed."""
