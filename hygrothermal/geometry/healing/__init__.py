"""Closing the hairlines between painted regions, by moving sides that nearly meet into one plane."""
