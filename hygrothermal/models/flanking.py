"""A thermal bridge: its two sides, and what is subtracted from the heat flow between them."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..assess.bridge import bridge_transmittance, coupling_to_outside
from ..base.errors import InputError, suggest
from ..scenario.bridge import Bridge
from .ground.floor import GroundFloor
from .plain_elements import PlainElements, quoted

if TYPE_CHECKING:
    from .problem import Problem


def require_difference(air: dict[str, float], inside: list[str], outside: list[str]) -> None:
    """For a run that is not linear. Raises InputError if the warmest room is as warm as the coldest outside."""
    if max(air[name] for name in inside) == min(air[name] for name in outside):
        raise InputError(
            "bridge",
            "cavities and fluids depend on the temperatures, so psi and chi need a difference. Give 20 °C and 0 °C.",
        )


class FlankedBridge:
    """Collective. Making it checks the [bridge] table against the mesh, and raises InputError."""

    def __init__(self, problem: Problem, bridge: Bridge) -> None:
        self.problem, self.bridge, self.dimension = problem, bridge, problem.space.domain.dimension
        scenario = problem.scenario
        if self.dimension == 1 or any(e.emissivity for e in scenario.environments.values()):
            raise InputError(
                "bridge",
                "psi and chi need a 2D or 3D run without emissivity. Put radiation into the surface resistance.",
            )
        if bridge.linear and self.dimension == 2:
            raise InputError("bridge.linear", "belongs to a 3D detail. Remove it.")
        self._air = problem.driving_temperatures()
        known = list(self._air)
        for name in (*bridge.outsides, *(bridge.inside or [])):
            if name not in known:
                raise InputError(
                    "bridge", f'"{name}" is not an environment with a temperature. {suggest(name, known)}'
                )
        self.outside = self._outsides()
        self.inside = bridge.inside or [name for name in known if name not in self.outside]
        if not self.inside or set(self.outside) & set(self.inside):
            raise InputError("bridge.inside", "needs at least one room, other than the outside. Add one.")
        self._check_difference()
        self._ask_for_roles()
        elements = PlainElements(problem, self.inside, self.outside)
        flanks = {f"bridge.flanking[{n}]": flank for n, flank in enumerate(bridge.flanking)}
        self._keys = list(flanks)
        self._plain = {key: elements.figures(key, flank) for key, flank in flanks.items() if not flank.ground}
        elements.warn_of_studs([flank["u_value"] for flank in self._plain.values()])
        self._floors = {
            key: GroundFloor(elements, bridge, key, flank) for key, flank in flanks.items() if flank.ground
        }
        self._check_total_size()

    def figures(self, coupling: dict[str, dict[str, float]]) -> dict[str, Any]:
        """Collective. The summary's `bridge`, from the coupling coefficients in W/(m K) in 2D and W/K in 3D."""
        metres = self.problem.scenario.geometry.metres
        whole = coupling_to_outside(coupling, self.inside, self.outside)
        linear = [
            {
                "name": line.name,
                "psi": line.psi,
                "length": metres(line.length),
                "conductance": line.psi * metres(line.length),
            }
            for line in self.bridge.linear
        ]
        flanking = [self._plain.get(key) or self._floors[key].figures() for key in self._keys]
        conductances = [part["conductance"] for part in (*flanking, *linear)]
        return {
            "psi" if self.dimension == 2 else "chi": bridge_transmittance(whole, conductances),
            "convention": self.bridge.convention,
            "inside": self.inside,
            "outside": self.outside if len(self.outside) > 1 else self.outside[0],
            "coupling": whole,
            "flanking": flanking,
            "linear": linear,
        }

    def _outsides(self) -> list[str]:
        """Those that are named, or else the coldest; and any other that is as cold and is not called a room."""
        air, environments = self._air, self.problem.scenario.environments
        free = [
            name
            for name in air
            if name not in (self.bridge.inside or []) and environments[name].role != "room"
        ]
        named = self.bridge.outsides or [name for name in free if environments[name].role == "outdoors"]
        named = named or [min(free or air, key=air.__getitem__)]
        alike = [n for n in free if environments[n].role == "outdoors" or air[n] in map(air.get, named)]
        alike += [n for n in free if environments[n].zone and self.problem.roles[n] != "room"]
        # With one temperature all round, the coupling is still asked for.
        return list(dict.fromkeys([*named, *alike] if len(set(air.values())) > 1 else named))

    def _check_difference(self) -> None:
        """A zone's temperature is only an estimate as yet, so that case waits for the solve."""
        scenario, survey = self.problem.scenario, self.problem.cavities
        if not survey or any(scenario.environments[name].zone for name in (*self.inside, *self.outside)):
            return
        from .cavities.conduction import are_constant  # late, as it needs SciPy

        if not are_constant(scenario.analysis.cavities, survey):
            require_difference(self._air, self.inside, self.outside)

    def _ask_for_roles(self) -> None:
        air, environments = self._air, self.problem.scenario.environments
        left_out = [name for name in air if name not in (*self.inside, *self.outside)]
        warmest = max(air[name] for name in self.inside)
        assumed = [name for name in self.inside if air[name] != warmest and environments[name].role != "room"]
        if left_out:
            fate = f"the heat that goes to {quoted(left_out)} is left out"
        elif assumed and not self.bridge.inside:
            fate = f"{quoted(self.inside)} all count as rooms"
        else:
            return
        self.problem.warnings.append(
            f"bridge: a third temperature has no stated role, so {fate}, and {'psi' if self.dimension == 2 else 'chi'} "
            "may be far off. List each room in bridge.inside, and each cold side, such as the deep ground, in "
            "bridge.outside."
        )

    def _check_total_size(self) -> None:
        measure, unit = ("length", "m") if self.dimension == 2 else ("area", "m²")
        areas = dict(zip(self.problem.surface_nodes, self.problem.areas, strict=True))
        most = max(sum(areas[name] for name in side) for side in (self.inside, self.outside))
        given = sum(flank[measure] for flank in self._plain.values())
        is_named = any(text.startswith("bridge.flanking") for text in self.problem.warnings)
        if given > 1.25 * most and not is_named:
            self.problem.warnings.append(
                f"bridge.flanking: the {measure}s come to {given:.4g} {unit}, but neither side of the detail has over "
                f"{most:.4g} {unit} of surface. Count only what the drawing holds."
            )
