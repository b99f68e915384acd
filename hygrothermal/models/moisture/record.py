"""What a moisture run keeps track of between its output times: mould, and the water at each year's end."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ...assess.mould import CLASSES, MouldIndex
from ...base.arrays import Floats, Memory
from ...base.constants import HOUR
from ...base.labels import label
from ...base.parallel import largest, total
from ...fem.network import Network
from ..model import by_name
from ..problem import Problem

_BATCH = 240  # hours or steps
_GROWTH = 0.01  # of a material's water in a year: less is not called growth
_LEAST_GROWTH = 0.02  # kg/m3 in a year: no more than the vapour in the pores
_VISIBLE = 3.0


class MoistureRecord:
    """The mould model takes the state at each whole hour, interpolated between the ends of steps."""

    def __init__(self, problem: Problem, network: Network) -> None:
        sites, surface_nodes = network.sites, network.points.nodes
        self.problem, self._sites, self._pores = problem, sites, network.state
        self._nodes, self._owners = surface_nodes, network.points.environments
        self._year = problem.climate.year
        self.watched = np.concatenate([problem.probes.columns(sites.corners), surface_nodes])
        """The sites round the probes, then those on the surfaces."""
        self._records, self._climate = (
            network.records,
            network.places(("temperature", "humidity"), self.watched),
        )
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
        self._asked: list[float] = []
        self._kept: list[Floats] = []

    def add(self, time: float) -> None:
        """Collective. Note the state last looked up, which is that at the end of a step. `time` is in s."""
        self._times.append(time / HOUR)
        self._samples.append(self._records.take(self._climate))
        if len(self._times) > _BATCH:
            self._catch_up()
        if time >= len(self._years) * self._year * (1 - 1e-12):
            self._years.append(total(self.problem.comm, self.own_water()))

    def own_water(self) -> Floats:
        """This rank's in each material, in the state last looked up. In kg/m2, kg/m or kg, by dimension."""
        sites, count = self._sites, len(self.problem.scenario.materials)
        return np.bincount(sites.materials, sites.volumes * self._pores.water_content, count)

    def split(self, watched: Floats) -> tuple[Floats, Floats]:
        """Collective. From the watched sites, along the last axis, to the probes and the surface points."""
        round_probes, on_surfaces = np.split(watched, [len(self.watched) - len(self._nodes)], axis=-1)
        return self.problem.probes.interpolate(round_probes), on_surfaces

    def highest(self, on_surfaces: Floats) -> Floats:
        """Collective. From rows of values at the surface points to rows with the highest on each surface."""
        found = np.empty((len(on_surfaces), len(self.problem.surface_nodes)))
        for surface in range(found.shape[1]):
            found[:, surface] = on_surfaces[:, self._owners == surface].max(axis=1, initial=-np.inf)
        return largest(self.problem.comm, found)

    def keep_mould(self) -> None:
        """Ask for the mould index at the time last added."""
        self._asked.append(self._times[-1])

    def kept_mould(self) -> tuple[Floats, Floats]:
        """Collective. A row for each asking since the last call: at the probes, and at each surface's worst point."""
        self._catch_up()
        kept, self._kept = np.array(self._kept), []
        return self._by_place(kept)

    def _by_place(self, rows: Floats) -> tuple[Floats, Floats]:
        count = len(self.problem.probes.names)
        return rows[:, :count], self.highest(rows[:, count:])

    def findings(self) -> dict[str, Any]:
        problem, years = self.problem, np.array(self._years)
        materials = by_name(problem.scenario.materials, {"water_by_year": years.T})
        volumes = np.bincount(self._sites.materials, self._sites.volumes, len(materials))
        floors, unit = (
            _LEAST_GROWTH * total(problem.comm, volumes),
            label("water").unit_in(problem.space.domain.dimension),
        )
        for name, (*earlier, last), floor in zip(materials, years.T, floors, strict=True):
            # The first year forgets the start, so only a later one tells a trend.
            grows = bool(last - earlier[-1] > max(_GROWTH * earlier[-1], floor)) if len(earlier) > 1 else None
            materials[name]["water_grows"] = grows
            if grows:
                problem.warnings.append(
                    f"the water in {name} still grows, by {last - earlier[-1]:.2g} {unit} or "
                    f"{last / earlier[-1] - 1:.1%} in the last whole year. "
                    "Run for longer to see whether it settles."
                )
        self._catch_up()
        (at_probes,), (on_surfaces,) = self._by_place(self._mould.peak[None, :])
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
        samples = np.concatenate(self.split(np.array(self._samples)), axis=2)
        asked, self._asked = np.floor(np.array(self._asked) + 1e-9).astype(int), []
        self._kept += [self._mould.index] * int(np.sum(asked <= first))
        for start in range(first + 1, last + 1, _BATCH):
            places = np.interp(np.arange(start, min(start + _BATCH, last + 1)), times, np.arange(len(times)))
            before = np.minimum(places.astype(int), len(times) - 2)
            hourly = samples[before] + (places - before)[:, None, None] * (
                samples[before + 1] - samples[before]
            )
            by_hour = self._mould.advance(hourly[:, 0], hourly[:, 1])
            self._kept += list(by_hour[asked[(asked >= start) & (asked < start + _BATCH)] - start])
        del self._times[:-1], self._samples[:-1]
