"""The conductivity that stands in for the air in a cavity of a frame.

A cavity counts as the rectangle with its own area and its bounding box's proportions: d deep along the
heat flow, and b wide across it. Lengths are in m, and conductivities in W/(m K).
"""

from __future__ import annotations

import math
from typing import Literal, NamedTuple

from ..base.constants import AIR_CONDUCTIVITY, GRAVITY, STEFAN_BOLTZMANN, ZERO_CELSIUS

type Flow = Literal["horizontal", "up", "down"]

VENTILATED_RESISTANCE = 0.30  # m2 K/W, from a slightly ventilated cavity's walls to its environment
VENTILATED_FACTOR = 2.0  # on its conductivity, in the methods that keep its air
_NARROW = 5e-3 * (1 - 1e-6)  # below it, air does not circulate
_USUAL_EXCHANGE = 1 / (2 / 0.9 - 1)


class Rectangle(NamedTuple):
    depth: float
    width: float
    """Infinite for a layer without end."""

    @property
    def view(self) -> float:
        """F = (1 + sqrt(1 + (d/b)^2) - d/b) / 2, from the warm wall to the cold, with side walls that re-radiate."""
        ratio = self.depth / self.width
        return (1 + math.hypot(1, ratio) - ratio) / 2


def exchange_factor(first: float, second: float) -> float:
    """E = 1 / (1/eps_1 + 1/eps_2 - 1), between parallel walls with these emissivities."""
    return 1 / (1 / first + 1 / second - 1)


def air_2017(shape: Rectangle, difference: float) -> float:
    """ISO 10077-2:2017, as recalled: max(0.025, 0.73 d dT^(1/3)), for the span of the walls' temperatures in K."""
    if shape.width < _NARROW:
        return AIR_CONDUCTIVITY
    return max(AIR_CONDUCTIVITY, 0.73 * shape.depth * difference ** (1 / 3))


def air_2012(shape: Rectangle) -> float:
    """ISO 10077-2:2012: d h_a, with h_a = max(0.025 / d, 1.57), which is that of dT = 10 K."""
    if shape.width < _NARROW:
        return AIR_CONDUCTIVITY
    return max(AIR_CONDUCTIVITY, 1.57 * shape.depth)


def radiation_2012(shape: Rectangle, emissivities: tuple[float, float]) -> float:
    """ISO 10077-2:2012: d h_r, with h_r = 4 sigma T^3 E F at 283 K, or 4.22 F between emissivities of 0.9."""
    return shape.depth * 4.22 * shape.view * exchange_factor(*emissivities) / _USUAL_EXCHANGE


def radiation_15099(shape: Rectangle, emissivities: tuple[float, float], mean: float) -> float:
    """ISO 15099: d h_r, with h_r = 4 sigma T^3 / (1/eps_1 + 1/eps_2 - 2 + 1/F), at a mean in °C."""
    resistance = 1 / exchange_factor(*emissivities) - 1 + 1 / shape.view
    return shape.depth * 4 * STEFAN_BOLTZMANN * (mean + ZERO_CELSIUS) ** 3 / resistance


def air_15099(shape: Rectangle, flow: Flow, difference: float, mean: float) -> float:
    """ISO 15099: Nu lambda, for the difference in K between the warm and the cold wall, and their mean in °C."""
    kelvin = mean + ZERO_CELSIUS
    conductivity = 2.8733e-3 + 7.76e-5 * kelvin
    viscosity = 3.7233e-6 + 4.94e-8 * kelvin
    specific_heat = 1002.737 + 0.012324 * kelvin
    density = 101325 * 28.97 / (8314.462 * kelvin)
    buoyancy = GRAVITY * difference / kelvin * density**2 * shape.depth**3
    rayleigh = buoyancy * specific_heat / (viscosity * conductivity)
    if flow == "down" or rayleigh < 1:
        return conductivity
    nusselt = _nusselt_upward if flow == "up" else _nusselt_sideways
    return conductivity * nusselt(rayleigh, shape.width / shape.depth)


def _nusselt_sideways(rayleigh: float, tallness: float) -> float:
    """`tallness` is the height over the depth. THERM interpolates in it, from 1/2 to 5."""

    def flat(tallness: float) -> float:
        slow = 2.756e-6 * rayleigh**2 * tallness**8
        fast = 0.623 * rayleigh**0.2 / tallness**0.4
        return 1 + (slow**-0.386 + fast**-0.386) ** -2.59

    def tall(tallness: float) -> float:
        onset = 0.104 * rayleigh**0.293 / (1 + (6310 / rayleigh) ** 1.36)
        return max(
            (1 + onset**3) ** (1 / 3), 0.242 * (rayleigh / tallness) ** 0.273, 0.0605 * rayleigh ** (1 / 3)
        )

    share = min(max((tallness - 0.5) / 4.5, 0.0), 1.0)
    return (1 - share) * flat(min(tallness, 0.5)) + share * tall(max(tallness, 5.0))


def _nusselt_upward(rayleigh: float, wideness: float) -> float:
    """`wideness` is the width over the height. The correlations are Hollands', as recalled."""
    if wideness <= 1:
        return 1.0
    if wideness > 5:
        return 1 + 1.44 * max(1 - 1708 / rayleigh, 0.0) + max((rayleigh / 5830) ** (1 / 3) - 1, 0.0)
    critical = math.exp(0.721 / wideness + 7.46)
    k = rayleigh ** (1 / 3) / 450.5
    cells = max(1 - critical / rayleigh, 0.0) * (1.40 + 2 * k ** (1 - math.log(k)))
    damping = 1 - math.exp(-0.95 * max((rayleigh / critical) ** (1 / 3) - 1, 0.0))
    return 1 + cells + max((rayleigh / 5830) ** (1 / 3) - 1, 0.0) * damping
