"""What a moisture run keeps track of between its output times: mould, and the water at each year's end."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ...assess.mould import CLASSES, MouldIndex
from ...base.arrays import Floats, Ints, Memory
from ...base.constants import HOUR
from ...base.parallel import largest, total
from ...fem.sites import Sites
from ..model import by_name
from ..problem import Problem
from .pores import HUMIDITY, TEMPERATURE, WATER

_BATCH = 240  # hours or steps
_GROWTH = 0.01  # of a material's water in a year: less is not called growth
_VISIBLE = 3.0


class MoistureRecord:
    """The mould model takes the state at each whole hour, interpolated between the ends of steps."""

    def __init__(self, problem: Problem, sites: Sites, surface_nodes: Ints, owners: Ints) -> None:
        self.problem, self._sites, self._nodes, self._owners = problem, sites, surface_nodes, owners
        materials = list(problem.scenario.materials.values())
        # On a joint, the more sensitive material counts.
        ranks = np.array([list(CLASSES).index(material.mould_class) for material in materials])
        order = np.argsort(-ranks[sites.materials], kind="stable")
        on_node = np.zeros(len(sites.nodes), dtype=int)
        on_node[sites.nodes[order]] = sites.materials[order]
        chosen = [materials[index] for index in (*problem.probes.materials, *on_node[surface_nodes])]
        self._mould = MouldIndex([m.mould_class for m in chosen], np.array([m.mould_decline for m in chosen]))
        self._times: list[float] = []
        self._samples: list[Floats] = []
        self._years: list[Floats] = []

    def add(self, time: float, rows: Floats) -> None:
        """Collective. `rows` is the state of the pores at the end of a step."""
        climate = rows[TEMPERATURE :: HUMIDITY - TEMPERATURE]
        at_probes = self.problem.probes.from_corners(climate, self._sites.corners)
        self._times.append(time / HOUR)
        self._samples.append(np.concatenate([at_probes, climate.take(self._nodes, axis=1)], axis=1))
        if len(self._times) > _BATCH:
            self._catch_up()
        if time >= len(self._years) * self.problem.climate.year * (1 - 1e-12):
            self._years.append(self.water(rows))

    def water(self, rows: Floats) -> Floats:
        """In each material, over all ranks."""
        sites, count = self._sites, len(self.problem.scenario.materials)
        return total(self.problem.comm, np.bincount(sites.materials, sites.volumes * rows[WATER], count))

    def mould(self, peak: bool = False) -> tuple[Floats, Floats]:
        """The index at each probe, and at the worst point of each surface."""
        self._catch_up()
        values, count = self._mould.peak if peak else self._mould.index, len(self.problem.probes.names)
        worst = np.zeros(len(self.problem.surface_nodes))
        np.maximum.at(worst, self._owners, values[count:])
        return values[:count], largest(self.problem.comm, worst)

    def findings(self) -> dict[str, Any]:
        problem, years = self.problem, np.array(self._years)
        materials = by_name(problem.scenario.materials, {"water_by_year": years.T})
        for name, (*earlier, last) in zip(materials, years.T, strict=True):
            # The first year forgets the start, so only a later one tells a trend.
            grows = bool(last - earlier[-1] > _GROWTH * earlier[-1] + 1e-9) if len(earlier) > 1 else None
            materials[name]["water_grows"] = grows
            if grows:
                problem.warnings.append(
                    f"the water in {name} still grows, by {last / earlier[-1] - 1:.1%} in the last whole year. "
                    "Run for longer to see whether it settles."
                )
        at_probes, on_surfaces = self.mould(peak=True)
        for name, peak in zip(problem.probes.names, at_probes, strict=True):
            if peak >= _VISIBLE:
                problem.warnings.append(
                    f"the mould index at {name} reaches {peak:.1f}; from 3, growth is visible."
                )
        return {
            "materials": materials,
            "probes": by_name(problem.probes.names, {"peak_mould_index": at_probes}),
            "environments": by_name(problem.surface_nodes, {"peak_surface_mould_index": on_surfaces}),
        }

    def memory(self) -> Memory:
        self._catch_up()
        mould, space, count = self._mould, self.problem.space, len(self.problem.probes.names)
        points = np.column_stack([mould.index, mould.peak, mould.dry_hours])
        nodal = np.zeros((len(space.global_nodes), 3))
        nodal[self._nodes] = points[count:]
        # A rank may own a node of a surface without having a face there.
        touching = np.maximum(space.collect(np.isin(np.arange(len(nodal)), self._nodes).astype(float)), 1)
        shared = np.column_stack([space.collect(column.copy()) / touching for column in nodal.T])
        return Memory(
            {"mould": shared}, {"mould": points[:count].tolist(), "years": np.array(self._years).tolist()}
        )

    def restore(self, memory: Memory) -> None:
        mould, space = self._mould, self.problem.space
        on_surfaces = [space.with_ghosts(column.copy())[self._nodes] for column in memory.nodal["mould"].T]
        mould.index, mould.peak, mould.dry_hours = np.hstack(
            [np.reshape(memory.numbers["mould"], (-1, 3)).T, on_surfaces]
        )
        self._years = list(np.array(memory.numbers["years"]))

    def _catch_up(self) -> None:
        times = self._times
        first, last = (math.floor(time + 1e-9) for time in (times[0], times[-1]))
        samples = np.array(self._samples)
        for start in range(first + 1, last + 1, _BATCH):
            places = np.interp(np.arange(start, min(start + _BATCH, last + 1)), times, np.arange(len(times)))
            before = np.minimum(places.astype(int), len(times) - 2)
            hourly = samples[before] + (places - before)[:, None, None] * (
                samples[before + 1] - samples[before]
            )
            self._mould.advance(hourly[:, 0], hourly[:, 1])
        del self._times[:-1], self._samples[:-1]
