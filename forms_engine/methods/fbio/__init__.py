"""The ways to fbio, and how days and compounds combine into one figure."""
