"""Where an evaluation departs from the defaults, and what each departure does to its result."""
