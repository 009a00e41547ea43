"""How sure a result is. Supplementary: it never replaces the regulatory result."""
