"""Checks of the plant's standing record: equipment, dimensions, streams and compounds."""
