"""A year's estimated emissions, from the daily log and the signed tests."""
