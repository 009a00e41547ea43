"""How the samples were taken and kept, against what EPA asks."""
