"""fbio from the biorate measured on each zone's biomass: Forms 1, 2 and 4."""
