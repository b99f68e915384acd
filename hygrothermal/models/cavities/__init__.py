"""Cavities: found on the mesh, measured, and given their conductivities."""
