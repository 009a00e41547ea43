"""What a unit monitors, what its signed tests showed, and the ranges that were approved."""
