"""Tracer curves and batch tests: columns of numbers against time."""
