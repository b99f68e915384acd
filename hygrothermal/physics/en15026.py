"""Heat and moisture in porous materials, after EN 15026.

    dw/dt = -div(g_v + g_l)             g_v = -delta_p grad p_v,    p_v = phi p_sat(T)
    dH/dt = -div(q + L g_v + c_w T g)   g_l = -grad Psi,            Psi = the integral of K d(-s)
    H = (rho c + c_w w) T               q = -lambda grad T,         g = g_v + g_l

Water carries its own sensible heat, which makes H conserved exactly. The liquid flux K grad s is
written with Kirchhoff's potential Psi, which needs no average of a K that spans ten orders of
magnitude across one cell. There is no gravity, no ice and no hysteresis.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
import ufl
from ufl import Form, Measure
from ufl.core.expr import Expr

from ..base.constants import AIR_PERMEABILITY, KELVIN_PRESSURE, LATENT_HEAT, WATER_SPECIFIC_HEAT
from ..base.psychrometry import saturation_pressure as saturation_pressure
from . import heat

LEWIS = 7e-9  # s/m of vapour transfer, per W/(m2 K) of heat transfer


class Pores(NamedTuple):
    """The state of a material at a point."""

    temperature: Any
    vapour_pressure: Any
    liquid_potential: Any
    conductivity: Any
    vapour_permeability: Any
    mobility: Any
    """The liquid conductivity over that at 20 degrees Celsius."""


def fluxes(pores: Pores) -> tuple[Expr, Expr]:
    """Of energy in W/m2, and of water in kg/(m2 s)."""
    vapour = -pores.vapour_permeability * ufl.grad(pores.vapour_pressure)
    water = vapour - pores.mobility * ufl.grad(pores.liquid_potential)
    conducted = heat.heat_flux(pores.conductivity, pores.temperature)
    return conducted + LATENT_HEAT * vapour + WATER_SPECIFIC_HEAT * pores.temperature * water, water


def transport(energy: Expr, water: Expr, test: Expr, dx: Measure) -> Form:
    """The gains -div of both fluxes. Water counts by its latent heat, so that both rows are in watts."""
    return (ufl.dot(energy, ufl.grad(test[0])) + LATENT_HEAT * ufl.dot(water, ufl.grad(test[1]))) * dx


def enthalpy(dry_capacity: Any, water_content: Any, temperature: Any) -> Any:
    """H, in J/m3."""
    return (dry_capacity + WATER_SPECIFIC_HEAT * water_content) * temperature


def saturation_growth(temperature: Any) -> Any:
    """d ln p_sat / dT, in 1/K."""
    return 17.269 * 237.3 / (237.3 + temperature) ** 2


def suction(humidity: Any) -> Any:
    """Kelvin's law at 20 degrees Celsius, so that an isotherm does not depend on temperature. In Pa."""
    return -KELVIN_PRESSURE * np.log(np.maximum(humidity, 1e-300))


def coated(transfer: Any, sd: Any) -> Any:
    """The vapour transfer coefficient in series with a coating, in s/m."""
    return transfer / (1 + transfer * sd / AIR_PERMEABILITY)
