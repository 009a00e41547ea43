"""Which procedure suits a unit and its data."""
