"""Probes in a room's air: where they lie, what they see, and how it feels there."""
