"""What other apps' pages show of a unit's standing."""
