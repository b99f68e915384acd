"""From results to the figures that an engineer asks for."""
