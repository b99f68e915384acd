"""XDMF, CSV, JSON and pictures."""
