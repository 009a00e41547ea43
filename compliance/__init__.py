"""A unit over time: what is due, its trend against the limit, its unsafe days, and what-if."""
