"""How pages show a plant's records."""
