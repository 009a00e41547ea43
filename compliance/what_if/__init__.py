"""The page that predicts a characterized unit under other conditions."""
