"""A unit over time: its trend against the limit, its unsafe days, and what-if."""
