"""One download of a period's records, for an inspector."""
