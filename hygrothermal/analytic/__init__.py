"""Closed forms, in NumPy alone. SI units throughout."""
