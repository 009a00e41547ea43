"""The graph of values: computing it, tracing it, and running it again over arrays."""
