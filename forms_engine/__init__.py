"""The forms, their calculation, and the evaluations that chain them."""
