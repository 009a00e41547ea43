"""The benchmark behind scripts/bench. docs/developers/performance.md gives its method."""
