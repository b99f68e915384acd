"""What a run will need, before it is solved."""

from __future__ import annotations

import math

from .problem import Problem
from .registry import model_class

_PER_RANK = 130e6  # bytes of Python and its libraries


def unknowns(problem: Problem) -> int:
    """Their count over all ranks. A periodic run has a real and an imaginary part of each."""
    analysis = problem.scenario.analysis
    return (
        problem.space.index_map.size_global
        * analysis.traits.fields_per_node
        * (2 if analysis.type == "periodic" else 1)
    )


def memory(problem: Problem) -> float:
    """A rough peak over all ranks, in bytes, without the pictures."""
    space, analysis, count = problem.space, problem.scenario.analysis, unknowns(problem)
    model = model_class(problem)
    each = (700 if space.domain.aligned else 1400) * model.memory_factor
    choice = problem.linear_choice(analysis.type == "transient", model.coupled_fields)
    is_direct = choice.method == "direct" or problem.scenario.has_fluid
    if is_direct and analysis.method != "sor":  # the fill of nested dissection
        fill = (0, 50 * math.log2(count + 1), 200 * count ** (1 / 3))[space.domain.dimension - 1]
        each += fill * model.fill_factor
    return _PER_RANK * problem.comm.size + each * count
