"""The routes of evaluations, calculators and reference pages."""
