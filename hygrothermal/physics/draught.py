"""The terms that flowing air adds to the EN 15026 model. `darcy` has the flow v itself.

    water    g_a = v p_v / (R_v T)
    energy   (rho c)_air v T + (L + c_w T) g_a

Its vapour holds the same heat as vapour that diffuses, so that a body at one temperature stays at it.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple

from ufl.core.expr import Expr

from ..base.constants import LATENT_HEAT, VAPOUR_CONSTANT, WATER_SPECIFIC_HEAT, ZERO_CELSIUS
from ..base.psychrometry import vapour_density
from . import darcy, wet_surface
from .balances import Amounts, Balances, Exchange
from .en15026 import Pores, Ways


class Stream(NamedTuple):
    air: Any
    """Along a link in m3/s, and in through a surface in m3/(m2 s)."""


def carried(first: Pores, second: Pores, ways: Ways, stream: Stream) -> Amounts:
    """Energy in W and water in kg/s, from a link's first end to its second."""
    to_vapour = abs(ways.vapour) * (first.vapour_permeability + second.vapour_permeability) / 2
    to_heat = abs(ways.conductivity) * (first.conductivity + second.conductivity) / 2
    per_pascal = stream.air / (VAPOUR_CONSTANT * _kelvin(first, second, stream, to_vapour))
    vapour = darcy.carried(
        first.vapour_pressure, second.vapour_pressure, per_pascal, to_vapour, darcy.OF_FORMS
    )
    per_kelvin = darcy.HEAT_CAPACITY * stream.air + WATER_SPECIFIC_HEAT * vapour
    sensible = darcy.carried(first.temperature, second.temperature, per_kelvin, to_heat, darcy.OF_FORMS)
    return sensible + LATENT_HEAT * vapour, vapour


def _kelvin(first: Pores, second: Pores, stream: Stream, to_vapour: Expr) -> Expr:
    """Where the carried vapour pressure holds: midway in a slow stream, and upwind in a fast one."""
    rate = vapour_density(stream.air, 20.0)
    lean = rate / (rate**2 + (6 * to_vapour + darcy.TINY) ** 2) ** 0.5
    return ZERO_CELSIUS + ((1 + lean) * first.temperature + (1 - lean) * second.temperature) / 2


def admitted(pores: Pores, air: wet_surface.Air, stream: Stream) -> Exchange:
    """The gains of energy in W/m2, and of water in kg/(m2 s)."""
    outside = vapour_density(wet_surface.ambient_pressure(air), air.temperature)
    inside = vapour_density(pores.vapour_pressure, pores.temperature)
    vapour = darcy.brought(stream.air, outside, inside)
    of_air = darcy.HEAT_CAPACITY * darcy.brought(stream.air, air.temperature, pores.temperature)
    of_vapour = LATENT_HEAT * vapour + WATER_SPECIFIC_HEAT * darcy.brought(
        stream.air, outside * air.temperature, inside * pores.temperature
    )
    reported = {
        "air_flow": stream.air,
        "air_inflow": darcy.entering(stream.air),
        "air_heat_flow": of_air + of_vapour,
        "air_moisture_flow": vapour,
        "dry_air_heat": of_air,
    }
    return Exchange((of_air + of_vapour, vapour), reported)


def added_to(still: Balances) -> Balances:
    return replace(still, stream=Stream, carried=carried, admitted=admitted)
