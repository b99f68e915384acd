"""What the environments do in time: signals, and the weather on a surface."""
