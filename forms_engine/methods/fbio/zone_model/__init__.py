"""fbio from a model of backmixed zones, fitted to every event."""
