"""The unit's size, conditions and concentrations, as every method takes them from the record."""
