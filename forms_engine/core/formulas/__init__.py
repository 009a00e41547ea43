"""Formulas, the functions that they may call, and the gaps that stand for no number."""
