"""The EN 15026 model's readings. They are sampled step by step, and worked out many at a time."""

from __future__ import annotations

import numpy as np

from ...base.arrays import Floats
from ...base.parallel import largest, total
from ...base.psychrometry import saturation_pressure
from ...fem.network import Network
from ...solvers.system import State
from ..model import Column, Rows
from ..problem import Problem
from ..watch import Watch
from .flows import Flows


class SiteReadout:
    def __init__(self, problem: Problem, network: Network, flows: Flows) -> None:
        self._problem, self._network, self._flows = problem, network, flows
        sites, self._round_probes = network.sites, problem.probes.columns(network.sites.corners)
        watched = np.concatenate([self._round_probes, network.points.nodes])
        self._places = network.places(network.kernels.state._fields, watched)
        self._volumes = np.zeros((len(problem.scenario.materials), len(sites.nodes)))
        self._volumes[sites.materials, np.arange(len(sites.nodes))] = sites.volumes
        self._samples: list[tuple[Floats, Floats, Floats]] = []
        self.watch = Watch(problem, self.own_water, keeps_rows=True)

    def own_water(self) -> Floats:
        """This rank's in each material, in the state last looked up. In kg/m2, kg/m or kg, by dimension."""
        return self._volumes @ self._network.state.water_content

    def add(self, state: State) -> None:
        """It must be the state that was last looked up, and last added to the watch."""
        self._samples.append((self._network.records.take(self._places), state.flows.copy(), self.own_water()))

    def take(self) -> Rows:
        problem = self._problem
        names = {
            "probes": problem.probes.names,
            "environments": list(problem.surface_nodes),
            "materials": list(problem.scenario.materials),
        }
        columns: dict[Column, Floats] = {
            Column(group, name, quantity): values[:, index]
            for group, quantities in self._quantities().items()
            for index, name in enumerate(names[group])
            for quantity, values in quantities.items()
        }
        self._samples = []
        return Rows(list(columns), np.column_stack(list(columns.values())))

    def _quantities(self) -> dict[str, dict[str, Floats]]:
        """Each has a row for every sample, and a column for every name in its group."""
        comm, pores = self._problem.comm, self._network.kernels.state
        at_sites, own_flows, own_water = map(np.array, zip(*self._samples, strict=True))
        round_probes, on_surfaces = np.split(np.moveaxis(at_sites, 1, 0), [len(self._round_probes)], axis=2)
        probes, surfaces = pores(*self._problem.probes.interpolate(round_probes)), pores(*on_surfaces)
        all_flows = total(comm, own_flows)
        flows = self._flows.at_surfaces(all_flows)
        mould_at_probes, mould_on_surfaces = self.watch.take_mould()
        return {
            "probes": {
                "temperature": probes.temperature,
                "relative_humidity": np.minimum(probes.humidity, 1),
                # The saturation curve sags below a straight line between two saturated nodes.
                "vapour_pressure": np.minimum(
                    probes.vapour_pressure, saturation_pressure(probes.temperature)
                ),
                "water_content": probes.water_content,
                **({"ice_content": probes.ice_content} if "ice_content" in probes._fields else {}),
                "mould_index": mould_at_probes,
            },
            "environments": {
                "heat_flow": self._flows.heat(all_flows),
                "min_surface_temperature": -self._highest(-surfaces.temperature),
                "max_surface_temperature": self._highest(surfaces.temperature),
                "moisture_flow": flows["water"],
                "run_off": flows["run_off"],
                "max_surface_humidity": self._highest(surfaces.humidity),
                "surface_mould_index": mould_on_surfaces,
                **self._flows.of_air(all_flows),
            },
            "materials": {"water": total(comm, own_water)},
        }

    def _highest(self, on_surfaces: Floats) -> Floats:
        """Collective. From rows of values at the surface points to rows with the highest on each surface."""
        owners = self._network.points.environments
        found = np.empty((len(on_surfaces), len(self._problem.surface_nodes)))
        for surface in range(found.shape[1]):
            found[:, surface] = on_surfaces[:, owners == surface].max(axis=1, initial=-np.inf)
        return np.nan_to_num(largest(self._problem.comm, found), nan=np.nan, neginf=0.0)
