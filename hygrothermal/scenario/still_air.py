"""The resistance of a surface in still air, where an environment names a rule in place of a number."""

from __future__ import annotations

from ..base.errors import InputError
from .air_layers import heat_flows
from .environments import Environment
from .materials import HeatFlow
from .model import Scenario

BY_HEAT_FLOW: dict[HeatFlow, float] = {"up": 0.10, "horizontal": 0.13, "down": 0.17}
"""In m2 K/W, by ISO 6946."""
PLAIN = BY_HEAT_FLOW["horizontal"]
SHELTERED = 0.20
"""In a corner of a window frame, by ISO 10077-2."""


def with_nominal_resistance(scenario: Scenario, name: str) -> Environment:
    """The environment with a number in place of its rule, before its faces are known. Raises InputError."""
    environment, geometry = scenario.environments[name], scenario.geometry
    if not environment.resistance_rule:
        return environment
    is_line = geometry.layers or (geometry.regions and geometry.regions[0].dimension == 1)
    resistance = resistance_in_1d(scenario, name) if is_line else PLAIN
    return environment.model_copy(update={"surface_resistance": resistance})


def resistance_in_1d(scenario: Scenario, name: str) -> float:
    """A line has no up and no corner, so the direction is read as for an air layer. Raises InputError."""
    if scenario.environments[name].resistance_rule != "iso6946":
        return PLAIN
    flows = heat_flows(list(scenario.environments.values()))
    if len(flows) > 1:
        raise InputError(
            f"environments.{name}.surface_resistance",
            f'"iso6946" needs the direction of the heat flow, but the environments suggest {" and ".join(flows)}. '
            "Give them one tilt, 0 for a roof and 180 for a floor; or give a number.",
        )
    return BY_HEAT_FLOW[flows[0]]
