"""Warnings about a flow of air that only its mesh or its solution can tell."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from ...base.arrays import Floats
from ...base.constants import AIR_DENSITY, AIR_HEAT_CAPACITY, AIR_VISCOSITY
from ...base.parallel import anywhere, largest, total
from ...fem.links import pinch_in
from ...physics import darcy
from ..problem import Problem
from .openings import Openings
from .paths import Flow
from .stream import Stream

_DARCY_UP_TO = 1.0  # the pore Reynolds number
_LAMINAR_UP_TO = 330.0  # the same in a slit, whose usual Reynolds number is then 2,300
_MOST_SMEARING = 0.05  # of the real conduction
_NOISE = 1e-6  # K
_MOST_HEAD = 0.2  # what it takes to speed air up, as a share of the pressures that drive it


def idle_openings(problem: Problem) -> Iterator[str]:
    """Collective."""
    openings, environments = Openings(problem), problem.scenario.environments
    reached = dict(zip(environments, openings.pieces_reached, strict=True))
    keys = {name: given[0] for name, e in environments.items() if (given := e.pressure_keys)}
    idle = [name for name in keys if not reached[name]]
    for name in idle:
        is_supply = any(zone.supply == name for zone in problem.scenario.zones.values())
        yield (
            f"environments.{name}.{keys[name]} is not used, because every material that it touches is tight to air. "
            "Give an air_permeability to each layer that the air is to pass."
            + " A zone does not take its supply's pressure: give it its own."
            * is_supply
        )
    pairs = [(first, second) for first, second in combinations(keys, 2) if reached[first] & reached[second]]
    if not pairs and not idle and not openings.is_buoyant:
        yield (
            "no air flows, because no permeable path joins two environments that have an air_pressure or wind. "
            "Give both sides one, which may be 0, and an air_permeability to each layer between them."
        )
    elif not pairs and not idle and len(keys) > 1:
        yield (
            f"no air passes between {' and '.join(keys)}, because tight materials part them. If it should, "
            "give an air_permeability to each layer or gap on its way."
        )
    elif len(keys) == 1 and not idle and _is_pressed(problem, *keys):
        yield (
            f"only environments.{next(iter(keys))} is open to air, so its pressure drives none through. "
            "Give the other side an air_pressure, which may be 0."
        )
    if (point := pinch_in(problem.space, openings.permeabilities > 0)) is not None:
        yield (
            f"geometry: permeable parts meet only in a point or an edge, near {problem.place(point)}. In reality "
            "no air passes there, but on a mesh it does. Overlap the tight parts beside it, or draw the gap."
        )
    for first, second in pairs:
        if _touch(problem, openings, first, second):
            yield (
                f'"{first}" and "{second}" touch on a permeable face, so the air that passes between them grows '
                "without bound as the mesh is refined. Part them by a tight material or an adiabatic face."
            )


def _is_pressed(problem: Problem, name: str) -> bool:
    signal = problem.climate.signal(name, "air_pressure")
    return bool(signal.low or signal.high)


def _touch(problem: Problem, openings: Openings, first: str, second: str) -> bool:
    names, owners = list(problem.scenario.environments), openings.points.environments
    own, other = (
        openings.at_nodes(openings.shares * (owners == names.index(name))) for name in (first, second)
    )
    return anywhere(problem.comm, bool(np.any(own * other)))


def doubts_about(stream: Stream, flow: Flow, temperatures: Floats) -> list[str]:
    """Collective. For the flow at the end of a run, and for that under the run's greatest pressures."""
    problem = stream.paths.problem
    flows, climate = [flow], problem.climate
    if climate.end and climate.signals:
        times = np.concatenate([np.linspace(0, climate.end, 2003), *(s.kinks for s in climate.all())])
        times = times[times <= climate.end]
        given = [own["air_pressure"].at(times) for own in climate.signals.values() if "air_pressure" in own]
        if given:
            flows.append(stream.at(climate, float(times[np.ptp(given, axis=0).argmax()]), temperatures))
    found: dict[str, str] = {}
    for one in flows:
        found |= _too_fast(stream, one)
    return [*found.values(), *_too_coarse(stream, flow, temperatures)]


def _too_coarse(stream: Stream, flow: Flow, temperatures: Floats) -> Iterator[str]:
    """By the conduction that the fitting adds. A tensor grid has thin cells where air leaves, and simplices do not."""
    paths, problem = stream.paths, stream.paths.problem
    if paths.space.domain.aligned:
        return
    materials = problem.scenario.materials.values()
    ratios = np.array([m.conductivity * AIR_VISCOSITY / (m.air_permeability or 1.0) for m in materials])
    own, falls = np.abs(paths.conductances) * ratios[paths.materials], paths.links.fall(temperatures)
    added = darcy.carried(0.5, -0.5, AIR_HEAT_CAPACITY * flow.along, own)
    false, real, noise = total(problem.comm, [added @ falls**2, own @ falls**2, added.sum() * _NOISE**2])
    if false > _MOST_SMEARING * real + noise:
        yield (
            "mesh: the cells are coarse for so fast a flow of air, which smears the temperatures where it leaves. "
            "Lower mesh.size, or run with --converge."
        )


def _too_fast(stream: Stream, flow: Flow) -> dict[str, str]:
    """By material. Its speed is a mean weighted by where the pressure is lost, which no sharp corner decides."""
    paths, links, space = stream.paths, stream.paths.links, stream.paths.space
    materials = paths.problem.scenario.materials
    falls = np.abs(flow.along / paths.conductances)
    lengths = np.linalg.norm(links.fall(space.points), axis=1)
    losses = np.abs(flow.along) * falls
    sums = [np.bincount(paths.materials, part, len(materials)) for part in (losses * falls / lengths, losses)]
    weighted, lost = total(space.comm, sums)
    at_openings = flow.pressure[paths.openings.is_open]
    ends = largest(space.comm, [at_openings.max(initial=-np.inf), -at_openings.min(initial=np.inf)])
    found = {}
    for (name, material), gradient in zip(materials.items(), weighted / (lost + 1e-300), strict=True):
        permeability = material.air_permeability or 0.0
        speed = permeability / AIR_VISCOSITY * gradient
        reynolds = darcy.pore_reynolds(speed, permeability)
        if material.is_air:
            is_fast = reynolds > _LAMINAR_UP_TO or 0 < _MOST_HEAD * ends.sum() < AIR_DENSITY * speed**2 / 2
        else:
            is_fast = reynolds > _DARCY_UP_TO
        if is_fast:
            found[name] = (
                f"materials.{name}: air flows in it at about {speed:.2g} m/s, with a pore Reynolds number of "
                f"{reynolds:.2g}. That is beyond Darcy's law, so the flow is too high. Give the air_permeability "
                "that a measurement at this pressure shows."
            )
    return found
