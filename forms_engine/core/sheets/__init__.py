"""Forms filled in, and the findings on them."""
