"""Reading STEP and BREP files, and naming their solids."""
