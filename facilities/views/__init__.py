"""The pages of facilities, units, events and the change log."""
