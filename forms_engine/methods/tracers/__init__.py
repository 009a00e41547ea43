"""Tracer curves, which both mixing and the number of zones draw on."""
