"""How pages show values, and what other apps' pages show of evaluations."""
