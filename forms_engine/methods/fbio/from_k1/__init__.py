"""fbio from K1 and KL: Form 3 (III), for the whole unit or zone by zone."""
