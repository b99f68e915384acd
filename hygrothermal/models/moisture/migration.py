"""Going on from a checkpoint that an earlier release wrote."""

from __future__ import annotations

import numpy as np

from ...base.arrays import Memory
from ...base.constants import HOUR, LATENT_HEAT
from ...physics import porous
from ...solvers.compiled import CompiledSystem
from ..problem import Problem
from .start import wetness_holding

_FLOW_LISTS = ("flows", "totals", "turnover")
_FORMAT_1_ROWS = ("energy", "water", "heat_flow", "rain", "run_off")


def migrated(memory: Memory, problem: Problem, system: CompiledSystem, names: list[str]) -> Memory:
    """Collective. The same memory with the flows `names`. One that was not known then starts from 0."""
    if "flow_names" not in memory.numbers:
        memory = _within_the_pores(_with_named_flows(memory, len(problem.surface_nodes)), system)
        none = [0.0] * len(problem.scenario.materials)
        memory.numbers["floods"] = {
            "time": memory.numbers["time"],
            "peaks": none,
            "drained": none,
            "floods": [],
        }
    numbers = dict(memory.numbers)
    for key in _FLOW_LISTS:
        saved = dict(zip(numbers["flow_names"], numbers[key], strict=True))
        numbers[key] = [saved.get(name, 0.0) for name in names]
    return Memory(memory.nodal, numbers)


def _with_named_flows(memory: Memory, environments: int) -> Memory:
    """Format 1 counted water by its latent heat, and had one sum for all heat sources."""
    names = [f"environments.{n}.{row}" for row in _FORMAT_1_ROWS for n in range(environments)]
    names.append("materials.0.heat_source.energy")
    scales = np.array([LATENT_HEAT if name.endswith(".water") else 1.0 for name in names])
    flows = {key: (np.array(memory.numbers[key]) / scales).tolist() for key in _FLOW_LISTS}
    return Memory(memory.nodal, memory.numbers | flows | {"flow_names": names})


def _within_the_pores(memory: Memory, system: CompiledSystem) -> Memory:
    """Format 1 had another scale over saturation, and filled any material up to 1,000 kg/m3.

    A node keeps its water as far as its pores allow. The rest becomes a debt, which drains.
    """
    nodal = dict(memory.nodal)
    values, saved = nodal["values"].copy(), nodal["storage"]
    filling = wetness_holding(saved[:, 1] / LATENT_HEAT, system, porous.SATURATED, porous.FULL)
    values[:, 1] = np.where(values[:, 1] > porous.SATURATED, filling, values[:, 1])
    storage = system.start(values.ravel(), memory.numbers["time"]).storage.reshape(saved.shape)
    nodal |= {"values": values, "storage": storage, "debt": nodal["debt"] + saved - storage}
    return Memory(nodal, memory.numbers | {"smooth": False, "term": HOUR})
