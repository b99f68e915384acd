"""Zones: environments whose air is solved together with the construction."""
