"""How a model states its physics, so that derivatives and compiled kernels can be made from it.

A model is one balance for each unknown:

    d storage / dt = -div(flux) + sources          in the materials
         -flux . n = gain                          on a surface, with n pointing out

Every function here takes and returns UFL expressions, in SI units. Its inputs are named tuples,
so a new quantity is a new field.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from ufl.core.expr import Expr

from ..base.arrays import Floats

type Amounts = Sequence[Expr | float]
"""One term for each balance, in the order of the unknowns."""


class Unknown(NamedTuple):
    """What a solver may do with an unknown. Its range and moves are in the unknown's own unit."""

    balance: str
    """The name of what its equation conserves."""
    weight: float
    """Turns its balance into watts, so that the balances can be compared."""
    lowest: float
    highest: float
    longest_move: float
    """In one iteration."""
    longest_guess: float
    """From one stage of a step to the next."""
    trusted_move: float = float("inf")
    """The longest move over which the tangents of the laws can be trusted."""
    corners: tuple[float, ...] = ()
    """Where the laws break, in rising order. At a corner itself, the slope above it holds."""
    least_gauge: float = 0.0
    """A floor under the slope of its gauge while iterating: on a flat law, a long move is not yet an answer."""
    surface_amount: float = float("inf")
    """While iterating, what a surface gains in a stage is gauged too, by this amount per m2.

    Where a surface is stiff, a move too small to matter leaves a defect that the node cannot take in.
    """
    most_defect: float = float("inf")
    """What a stage may leave out of balance at a node, per m3.

    Later steps take a defect in. Between stiffly linked nodes that costs nothing, unless the link has shut by then.
    """
    front: float = float("inf")
    """Where its gauge at a node is this far from the mean of the neighbours, a step may err twice as much.

    A front that passes a node is a jolt of the mesh's making. Following it closely in time costs most of
    the steps, and gains nothing over the error of the mesh there.
    """


class Exchange(NamedTuple):
    """What a surface takes from its environment, per m2."""

    gains: Amounts
    reported: dict[str, Expr]
    """Parts of the gains, which are summed over each surface and over time for the results."""


class Carried(NamedTuple):
    """What a stream does along a link."""

    flow: Amounts
    """From the first end to the second."""
    gain: Amounts
    """Of each end. In the results it is the material's source `stream`."""


class Axis(NamedTuple):
    """The evenly spaced values of an unknown at which a table has rows."""

    first: float
    step: float


class Table(NamedTuple):
    """The materials' curves against one unknown. Between rows they are linear, and beyond the ends constant."""

    axis: Axis
    values: Floats
    """By material, row and field of that unknown's `Balances.curves`."""


class Nothing(NamedTuple):
    """For a kind of input that a model does not have."""


class Tables(NamedTuple):
    """The materials' measured laws."""

    curves: dict[int, Table]
    """By the place of the unknown that they are tabulated against."""
    factor_axes: tuple[Axis, Axis]
    factors: Floats | None
    """By material, row, column and field of `Balances.factors`. With None they are all 1."""


@dataclass(frozen=True)
class Balances:
    unknowns: tuple[Unknown, ...]
    curves: tuple[Any, ...]
    """For each unknown, the named tuple of what is tabulated against it."""
    factors: Any
    """The named tuple of what is tabulated against two."""
    factors_by: tuple[int, int]
    """Their places: that of the rows, and that of the columns."""
    properties: Any
    """The named tuple of a material's constants."""
    supply: Any
    """The named tuple of what a material is given from outside, which may vary in time."""
    ways: Any
    """The named tuple of the kinds of transport, each of which may depend on the direction in its own way."""
    air: Any
    """The named tuple of an environment's signals, by their names in the scenario."""
    face: Any
    """The named tuple of a surface's constants."""
    state: Callable[[Sequence[Expr], Sequence[Any], Any, Any], Any]
    """From the unknowns, their curves, the factors and the properties to the named tuple of a site's quantities."""
    storage: Callable[[Any, Any], Amounts]
    """From the state and the properties to what is held, per m3."""
    fluxes: Callable[[Any, Any], Amounts]
    """From the state and the ways to vectors, per m2. Each term is a way's factor times the gradient of a field."""
    sources: Callable[[Any, Any, Any], dict[str, Amounts]]
    """From the state, the properties and the supply to the gains per m3, each under its name in the results."""
    exchange: Callable[[Any, Any, Any], Exchange]
    """From the state, the air and the face."""
    gauges: Callable[[Any, Any], Amounts]
    """From the state and the properties to a number for each unknown. A step may put it out by the tolerance."""
    stream: Any = Nothing
    """The named tuple of what flows along each link, and in through each m2 of surface. It has a direction."""
    carried: Callable[[Any, Any, Any, Any], Carried] | None = None
    """From the states at a link's ends, its weights as the ways, and its stream, to what that adds."""
    admitted: Callable[[Any, Any, Any], Exchange] | None = None
    """From the state, the air and the stream, to what that adds to the exchange."""
