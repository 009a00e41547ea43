"""Keys, PAdES signatures and their verification. Nothing here imports Django."""
