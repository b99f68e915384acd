"""Long-wave exchange between faces of the mesh, for cavities and environments alike."""
