"""fbio from the zone concentrations of a basin's first section alone."""
