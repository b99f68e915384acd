"""A mesh as the compiled loops see it: sites joined by links, and points on the surfaces."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Floats, Ints
from ..physics.balances import Axis, Balances, Tables, Unknown
from . import native
from .sites import Sites
from .space import Space

_LIMITS = [key for key in Unknown._fields if key not in ("balance", "corners")]


class SurfacePoints:
    """Each node of this rank's faces, once for every environment that touches it."""

    def __init__(self, space: Space, environments: Iterable[str]) -> None:
        areas = [space.local_vector(space.test * space.ds(name))() for name in environments]
        nodes = [np.flatnonzero(area > 1e-9 * area.max(initial=0.0)) for area in areas]
        self.environment_count = len(nodes)
        self.nodes: Ints = np.concatenate([np.empty(0, np.intp), *nodes])
        self.environments: Ints = np.repeat(np.arange(len(nodes)), [len(own) for own in nodes])
        self.areas: Floats = np.concatenate(
            [[], *(area[own] for area, own in zip(areas, nodes, strict=True))]
        )


class Vectors(NamedTuple):
    """What the loops work on, with a value for each unknown: the owned ones, then the ghosts."""

    values: Floats
    storage: Floats
    rate: Floats
    defect: Floats
    base: Floats
    residual: Floats
    change: Floats


class Network:
    """Collective. It fills the `Engine` of native/engine.h, and keeps the arrays that it points to."""

    def __init__(
        self,
        balances: Balances,
        sites: Sites,
        points: SurfacePoints,
        tables: Tables,
        properties: Floats,
        along_grain: Floats,
    ) -> None:
        """`properties` has a row for each material, and so has `along_grain`, with its factor for each way."""
        self.balances, self.sites, self.points, self.space = balances, sites, points, sites.space
        self.kernels = native.kernels_of(balances)
        module = native.load(self.kernels, self.space.comm)
        self.ffi, self.loops = module.ffi, module.lib
        self.engine = self.ffi.new("Engine *")
        self.pointer = partial(self.ffi.from_buffer, self.ffi.typeof("double[]"))
        """From a contiguous array of floats to an argument of a loop."""
        self._kept: list[Any] = []
        self.width = len(balances.unknowns)
        self._describe_mesh()
        self.share(link_ways=sites.link_weights(along_grain))
        streams = len(balances.stream._fields)
        self.link_streams, self.point_streams = self.share(
            link_streams=np.zeros((self.engine.links, streams)),
            point_streams=np.zeros((self.engine.points, streams)),
        )
        self._describe_unknowns()
        self._describe_materials(tables, properties)
        size, count = self.engine.nodes * self.width, len(self.kernels.state._fields)
        self._make_vectors(size)
        (self._range,) = self.share(range=np.zeros((self.width, 2)))
        self.share(diagonal=np.zeros(size), levels=np.zeros((len(sites.nodes), self.width)))
        self.gauges, self.bends = self.share(gauges=np.zeros(size), bends=np.zeros(size))
        columns = len(balances.air._fields) + len(balances.face._fields)
        (self.surroundings,) = self.share(surroundings=np.zeros((points.environment_count, columns)))
        (self.records,) = self.share(records=np.zeros((len(sites.nodes), count * (1 + self.width))))
        self.quantities: Floats = self.records[:, :count].T
        """A row for each quantity and a column for each site, in the state last looked up."""
        self.state: Any = self.kernels.state(*self.quantities)
        """The same rows by name."""

    def share(self, into: Any = None, **arrays: np.ndarray) -> list[np.ndarray]:
        """Point fields of the engine, or of a part of it, to arrays. Returns them as C sees them."""
        shared = []
        for field, values in arrays.items():
            is_real = values.dtype.kind == "f"
            array = np.ascontiguousarray(values, np.float64 if is_real else np.intc)
            self._kept.append(self.ffi.from_buffer("double[]" if is_real else "int[]", array))
            setattr(self.engine if into is None else into, field, self._kept[-1])
            shared.append(array)
        return shared

    def places(self, quantities: tuple[str, ...], sites: Ints) -> Ints:
        """Where in the flat `records` each of these quantities lies, at each of these sites."""
        columns = [self.kernels.state._fields.index(name) for name in quantities]
        return np.add.outer(columns, sites * self.records.shape[1])

    def ranges(self) -> list[list[float]]:
        """The lowest and the highest value of each unknown on this rank, in the state last looked up."""
        self.loops.find_range(self.engine)
        return self._range.tolist()

    def copy_of_results(self) -> tuple[Floats, Floats, Floats, Floats, Floats]:
        """The values, storage, rate and defect of the owned unknowns, and this rank's share of the flows."""
        copy = self._results.copy()
        values, storage, rate, defect, flows = self._parts
        return copy[values], copy[storage], copy[rate], copy[defect], copy[flows]

    def _make_vectors(self, size: int) -> None:
        """The results lie in one array, so that one copy takes them all."""
        engine, kernels, owned = self.engine, self.kernels, self.space.size * self.width
        flows = engine.environments * (
            self.width + len(kernels.reported)
        ) + engine.materials * self.width * len(kernels.sources)
        self._results = np.zeros(4 * size + flows)
        self._parts = (*(slice(n * size, n * size + owned) for n in range(4)), slice(4 * size, None))
        self.vectors = Vectors(*self._results[: 4 * size].reshape(4, size), *np.zeros((3, size)))
        self.share(**self.vectors._asdict(), flows=self._results[4 * size :])

    def _describe_mesh(self) -> None:
        engine, sites, points = self.engine, self.sites, self.points
        first, second, weights = sites.links
        engine.owned_nodes, engine.nodes = self.space.size, len(self.space.global_nodes)
        engine.sites, engine.links = len(sites.nodes), len(weights)
        engine.points, engine.environments = len(points.nodes), points.environment_count
        self.share(site_node=sites.nodes, site_material=sites.materials, site_volume=sites.volumes)
        self.share(node_volume=sites.at_nodes(np.ones(engine.sites)))
        self.share(link_first=first, link_second=second, link_weight=weights)
        ends, count = sites.nodes[np.append(first, second)], engine.nodes
        self.share(
            node_weight=self.space.collect(
                np.bincount(ends, np.tile(np.abs(weights), 2), count).astype(float)
            )
        )
        self.share(point_node=points.nodes, point_environment=points.environments, point_area=points.areas)
        self._group(engine.node_sites, sites.nodes, np.arange(engine.sites), engine.nodes)
        self._group(
            engine.site_links, np.append(first, second), np.tile(np.arange(engine.links), 2), engine.sites
        )
        self._group(engine.node_points, points.nodes, np.arange(engine.points), engine.nodes)

    def _group(self, groups: Any, owners: Ints, items: Ints, count: int) -> None:
        order = np.argsort(owners, kind="stable")
        self.share(groups, starts=np.searchsorted(owners[order], np.arange(count + 1)), items=items[order])

    def _describe_unknowns(self) -> None:
        self.engine.limits = self._limits = self.ffi.new("Limits[]", self.width)
        for limits, unknown in zip(self._limits, self.balances.unknowns, strict=True):
            for key in _LIMITS:
                setattr(limits, key, getattr(unknown, key))
            limits.corner_count = len(unknown.corners)
            self.share(limits, corners=np.array(unknown.corners, dtype=float))

    def _describe_materials(self, tables: Tables, properties: Floats) -> None:
        engine = self.engine
        engine.materials = len(properties)
        supply = np.zeros((len(properties), len(self.balances.supply._fields)))
        (shared,) = self.share(properties=np.hstack([properties, supply]))
        self.supply: Floats = shared[:, properties.shape[1] :]
        """A row for each material. It starts at 0, and whoever exposes the network keeps it current."""
        engine.curves = self._tables = self.ffi.new("Table[]", self.width)
        self.curves: dict[int, Floats] = {}
        """The values of the tables, which may be changed between stages."""
        for unknown, table in tables.curves.items():
            self._tables[unknown].axis = _axis(table.axis, table.values.shape[1])
            (self.curves[unknown],) = self.share(self._tables[unknown], values=table.values)
        if tables.factors is not None:
            self.share(factors=tables.factors)
            engine.factor_rows = _axis(tables.factor_axes[0], tables.factors.shape[1])
            engine.factor_columns = _axis(tables.factor_axes[1], tables.factors.shape[2])


def _axis(axis: Axis, count: int) -> dict[str, float]:
    return {
        "count": count,
        "first_row": round(axis.first / axis.step),
        "per_step": 1 / axis.step,
    }
