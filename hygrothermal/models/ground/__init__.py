"""A floor on the ground, as a flanking element of a thermal bridge."""
