"""K1 from a batch test: Forms X, XI and 12 (XII)."""
