"""Numbers, units and the compound table: shared by every layer, and free of Django."""
