"""Physical constants, in SI units."""

ZERO_CELSIUS = 273.15  # K
STEFAN_BOLTZMANN = 5.670374419e-8  # W/(m2 K4)
HOUR = 3600.0  # s
DAY = 24 * HOUR
YEAR = 365 * DAY

# Those of EN 15026, whose laws refer to 20 degrees Celsius.
LATENT_HEAT = 2.5e6  # J/kg
WATER_SPECIFIC_HEAT = 4180.0  # J/(kg K)
WATER_DENSITY = 1000.0  # kg/m3
_VAPOUR_ENERGY = 8.314 / 0.018 * 293.15  # R_v T, in J/kg
KELVIN_PRESSURE = WATER_DENSITY * _VAPOUR_ENERGY  # Pa: the suction at which the humidity is 1/e
AIR_PERMEABILITY = 26.1e-6 / _VAPOUR_ENERGY  # kg/(m s Pa)
VAPOUR_CONSTANT = _VAPOUR_ENERGY / 293.15  # J/(kg K)

AIR_CONDUCTIVITY = 0.025  # W/(m K)
AIR_DENSITY = 1.2  # kg/m3
AIR_SPECIFIC_HEAT = 1005.0  # J/(kg K)
AIR_VISCOSITY = 1.8e-5  # Pa s
AIR_HEAT_CAPACITY = AIR_DENSITY * AIR_SPECIFIC_HEAT  # J/(m3 K)
GRAVITY = 9.81  # m/s2
