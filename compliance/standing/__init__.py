"""Where each unit stands and what it needs next, for the home page and the unit's own."""
