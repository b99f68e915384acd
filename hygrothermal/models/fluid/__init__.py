"""Laminar buoyant flow in the materials that are a `fluid`, solved together with the heat."""
