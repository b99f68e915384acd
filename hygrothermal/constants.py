"""Physical constants, in SI units."""

ZERO_CELSIUS = 273.15  # K
STEFAN_BOLTZMANN = 5.670374419e-8  # W/(m2 K4)
HOUR = 3600.0  # s
DAY = 24 * HOUR
YEAR = 365 * DAY
