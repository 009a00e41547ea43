"""How many zones a unit has."""
