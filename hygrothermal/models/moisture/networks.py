"""A problem as a compiled network, with only those terms that its scenario has."""

from __future__ import annotations

from dataclasses import replace
from functools import cache

import numpy as np

from ...fem.network import Network, SurfacePoints
from ...fem.sites import Sites
from ...physics import en15026, ice, porous, supply
from ...physics.balances import Balances, Table
from ...scenario.draughts import air_flows
from ...scenario.materials import SOURCES
from ..grain import directions
from ..problem import Problem

_MOST_DEFECT = 2.0  # kg/m3


def make_network(problem: Problem) -> Network:
    """Collective."""
    scenario, laws, has_air = problem.scenario, problem.porous_laws, air_flows(problem.scenario)
    materials, tables = list(scenario.materials.values()), porous.tables(laws)
    if scenario.analysis.ice:
        limits = np.array([np.stack(ice.frost(law.curves), axis=1) for law in laws])
        tables.curves[0] = Table(ice.AXIS, limits)
    has_supply = any(material.given(*SOURCES) for material in materials)
    # Ice and a variable membrane can each shut a link that was wide open. A steady run has no later steps.
    links_shut = scenario.analysis.ice or any(material.is_variable_membrane for material in materials)
    limits_defect = links_shut and scenario.analysis.type == "transient"
    return Network(
        _with_terms(en15026.BALANCES, has_supply, scenario.analysis.ice, limits_defect, has_air),
        Sites(problem.space, directions(problem), whole_links=has_air),
        SurfacePoints(problem.space, scenario.environments),
        tables,
        np.array([en15026.properties(material, law) for material, law in zip(materials, laws, strict=True)]),
        np.array([[getattr(m.grain, way, 1.0) for way in en15026.Ways._fields] for m in materials]),
    )


@cache
def _with_terms(
    balances: Balances, has_supply: bool, has_ice: bool, limits_defect: bool, has_air: bool
) -> Balances:
    """Each combination of terms is compiled once."""
    if has_supply:
        balances = supply.added_to(balances)
    if has_ice:
        balances = ice.added_to(balances)
    if has_air:
        from ...physics import draught  # late, as few runs have it

        balances = draught.added_to(balances)
    if limits_defect:
        energy, water = balances.unknowns
        balances = replace(balances, unknowns=(energy, water._replace(most_defect=_MOST_DEFECT)))
    return balances
