"""Air that flows through materials: its paths, and its part in the heat and EN 15026 models."""
