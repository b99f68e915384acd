"""Weather files, and what their weather does to a surface."""
