"""Answers that take many runs: sweeps, fits, comparisons and the reference cases."""
