"""Weak forms in UFL and material laws. No solver, no file.

Every term is a gain: positive where it brings heat or water into the material. A balance then
reads d(storage)/dt = sum of gains. Temperatures are in degrees Celsius.
"""
