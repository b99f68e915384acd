"""The kernels of a model's balances, with their derivatives: UFL derives them, and FFCx writes their C.

A kernel maps one flat array of numbers to another, at a point. native/engine.h lists their layouts.

On linear elements with nodal quadrature, the weak form of -div(flux) is a sum over links between
sites, each with a weight from the Laplacian. So the flux is needed only along a link: there a
gradient is the difference between its ends, and every other quantity their mean.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import basix.ufl
import numpy as np
import ufl
from ufl.algorithms import expand_derivatives
from ufl.constantvalue import ConstantValue
from ufl.core.expr import Expr

from ..physics.balances import Balances

_LINK = ufl.Mesh(basix.ufl.element("Lagrange", "interval", 1, shape=(1,)))
_FIELDS = ufl.FunctionSpace(_LINK, basix.ufl.element("Lagrange", "interval", 1))
_MIDDLE = np.array([[0.5]])
_MOST_INPUTS = 4096


class _Inputs:
    """Hands out the entries of a kernel's input, in order."""

    def __init__(self) -> None:
        self._array, self._used = ufl.Constant(_LINK, (_MOST_INPUTS,)), 0

    def take(self, count: int) -> list[Expr]:
        self._used += count
        return [self._array[index] for index in range(self._used - count, self._used)]

    def named(self, kind: Any) -> Any:
        return kind(*self.take(len(kind._fields)))

    def matrix(self, rows: int, columns: int) -> list[list[Expr]]:
        return [self.take(columns) for _ in range(rows)]


class Kernels:
    """Stating the kernels is quick. Deriving and writing them waits until `source` is asked for."""

    def __init__(self, balances: Balances) -> None:
        self.balances, self._count = balances, len(balances.unknowns)
        self._site = self._site_values()
        self._volume = self._volume_values()
        self._link = self._link_values()
        self._surface = self._surface_values()

    @property
    def sizes(self) -> dict[str, int | str]:
        """The lengths and places that the C code is compiled for."""
        balances, curves = self.balances, [len(kind._fields) for kind in self.balances.curves]
        return {
            "UNKNOWNS": self._count,
            "CURVES": sum(curves),
            "CURVES_BY_UNKNOWN": ", ".join(map(str, curves)),
            "FACTOR_ROWS_BY": balances.factors_by[0],
            "FACTOR_COLUMNS_BY": balances.factors_by[1],
            "FACTORS": len(balances.factors._fields),
            "PROPERTIES": len(balances.properties._fields) + len(balances.supply._fields),
            "WAYS": len(balances.ways._fields),
            "STREAMS": len(balances.stream._fields),
            "QUANTITIES": len(self.state._fields),
            "SOURCES": len(self.sources),
            "SURROUNDINGS": len(balances.air._fields) + len(balances.face._fields),
            "REPORTED": len(self.reported),
        }

    @cached_property
    def signature(self) -> str:
        """Differs whenever the physics does."""
        from ffcx.naming import compute_signature

        stated = (
            self._site,
            self._volume + self._gauges,
            self._link + self._carried + self._left,
            self._surface,
        )
        return str(compute_signature([(ufl.as_vector(terms), _MIDDLE) for terms in stated], str(self.sizes)))

    def source(self) -> str:
        """C functions `<name>_kernel(output, input)`, which add to their output."""
        stored, gained = self._volume[: self._count], self._volume[self._count : 2 * self._count]
        gauges = _chain_rule(self._gauges, self._in_volume, self._simplified(self._volume_slopes))
        kernels = {
            "site": self._site + self._site_slopes,
            "volume": self._volume,
            "volume_slopes": _chain_rule(
                stored + gained, self._in_volume, self._simplified(self._volume_slopes)
            ),
            "gauge": self._gauges,
            "gauge_slopes": gauges[:: self._count + 1],
            "link": _summed(self._link, self._carried) + self._left,
            "link_slopes": self._link_slopes(),
            "surface": self._surface,
            "surface_slopes": _chain_rule(
                self._surface[: self._count], self._on_surface, self._simplified(self._surface_slopes)
            ),
        }
        return "\n".join(_written(name, terms) for name, terms in kernels.items())

    def _site_values(self) -> list[Expr]:
        balances, inputs = self.balances, _Inputs()
        self._unknowns = inputs.take(self._count)
        curves, factors = [inputs.named(kind) for kind in balances.curves], inputs.named(balances.factors)
        self._tabulated = [*(curve for own in curves for curve in own), *factors]
        self._table_slopes = [
            self._slopes_along(inputs, [unknown]) for unknown, own in enumerate(curves) for _ in own
        ]
        self._table_slopes += [self._slopes_along(inputs, balances.factors_by) for _ in factors]
        found = balances.state(self._unknowns, curves, factors, inputs.named(balances.properties))
        self.state: Any = type(found)
        """The named tuple of the quantities at a site."""
        return [ufl.as_ufl(quantity) for quantity in found]

    def _slopes_along(self, inputs: _Inputs, axes: Sequence[int]) -> list[Any]:
        given = dict(zip(axes, inputs.take(len(axes)), strict=True))
        return [given.get(unknown, 0) for unknown in range(self._count)]

    @cached_property
    def _site_slopes(self) -> list[Expr]:
        slopes = [*np.eye(self._count, dtype=int).tolist(), *self._table_slopes]
        return _chain_rule(self._site, [*self._unknowns, *self._tabulated], slopes)

    def _simplified(self, slopes: list[list[Expr]]) -> list[list[Expr]]:
        """A record's slopes, with the numbers themselves for those that are always the same. Most are 0."""
        derived = iter(self._site_slopes)
        return [
            [known if isinstance(known := next(derived), ConstantValue) else read for read in row]
            for row in slopes
        ]

    def _at_site(self, inputs: _Inputs) -> tuple[Any, list[list[Expr]]]:
        """The record of a site: its quantities, and the slope of each by each unknown."""
        return inputs.named(self.state), inputs.matrix(len(self.state._fields), self._count)

    def _volume_values(self) -> list[Expr]:
        balances, inputs = self.balances, _Inputs()
        self._in_volume, self._volume_slopes = self._at_site(inputs)
        properties = inputs.named(balances.properties)
        sources = balances.sources(self._in_volume, properties, inputs.named(balances.supply))
        if balances.carried:  # the loop over links books their gains under the last source
            sources = sources | {"stream": [0.0] * self._count}
        self.sources = list(sources)
        self._gauges = [ufl.as_ufl(gauge) for gauge in balances.gauges(self._in_volume, properties)]
        gains = [sum(source[row] for source in sources.values()) for row in range(self._count)]
        listed = [ufl.as_ufl(term) for source in sources.values() for term in source]
        return self._weighted(balances.storage(self._in_volume, properties)) + self._weighted(gains) + listed

    def _link_values(self) -> list[Expr]:
        """The flow from a link's first site to its second. Its weights take the place of the ways' factors."""
        inputs = _Inputs()
        self._first, self._first_slopes = self._at_site(inputs)
        self._second, self._second_slopes = self._at_site(inputs)
        (self._through_coefficients,) = inputs.take(1)
        weights = inputs.named(self.balances.ways)
        ends, carry = (self._first, self._second), self.balances.carried
        stream = inputs.named(self.balances.stream)
        self._carried, self._left = map(self._weighted, carry(*ends, weights, stream)) if carry else ([], [])
        self._means = [(first + second) / 2 for first, second in zip(self._first, self._second, strict=True)]
        self._rises = [second - first for first, second in zip(self._first, self._second, strict=True)]
        fields = [ufl.Coefficient(_FIELDS) for _ in self._means]
        along_link = dict(zip(fields, self._means, strict=True))
        along_link |= {
            ufl.grad(field): ufl.as_vector([rise]) for field, rise in zip(fields, self._rises, strict=True)
        }
        fluxes = self.balances.fluxes(self.state(*fields), weights)
        return self._weighted([ufl.replace(expand_derivatives(flux), along_link)[0] for flux in fluxes])

    def _link_slopes(self) -> list[Expr]:
        """By the unknowns at the first end, then at the second. Picard's method leaves out the means' part."""
        found, of_gains = [], []
        for sign, end, read in (
            (-1, self._first, self._first_slopes),
            (1, self._second, self._second_slopes),
        ):
            slopes = self._simplified(read)
            of_means = [[self._through_coefficients * slope / 2 for slope in row] for row in slopes]
            of_rises = [[sign * slope for slope in row] for row in slopes]
            diffused = _chain_rule(self._link, self._means + self._rises, of_means + of_rises)
            found += _summed(diffused, _chain_rule(self._carried, end, slopes))
            of_gains += _chain_rule(self._left, end, slopes)
        return found + of_gains

    def _surface_values(self) -> list[Expr]:
        balances, inputs = self.balances, _Inputs()
        self._on_surface, self._surface_slopes = self._at_site(inputs)
        air, face = inputs.named(balances.air), inputs.named(balances.face)
        gains, reported = balances.exchange(self._on_surface, air, face)
        if balances.admitted:
            more = balances.admitted(self._on_surface, air, inputs.named(balances.stream))
            gains, reported = _summed(gains, more.gains), reported | more.reported
        self.reported = list(reported)
        return self._weighted(gains) + [ufl.as_ufl(term) for term in (*gains, *reported.values())]

    def _weighted(self, amounts: Sequence[Any]) -> list[Expr]:
        pairs = zip(self.balances.unknowns, amounts, strict=True)
        return [ufl.as_ufl(unknown.weight * amount) for unknown, amount in pairs]


def _summed(terms: Sequence[Any], added: Sequence[Any]) -> list[Expr]:
    """`added` is empty in a model that has no such terms."""
    return [term + more for term, more in zip(terms, added, strict=True)] if added else list(terms)


def _chain_rule(
    terms: Sequence[Expr], quantities: Sequence[Expr], slopes: Sequence[Sequence[Any]]
) -> list[Expr]:
    """The derivative of each term by each unknown, given that of each quantity."""
    variables = [ufl.variable(quantity) for quantity in quantities]
    found = []
    for term in terms:
        marked = ufl.replace(term, dict(zip(quantities, variables, strict=True)))
        partials = [expand_derivatives(ufl.diff(marked, variable)) for variable in variables]
        for by_unknown in zip(*slopes, strict=True):
            found.append(
                ufl.as_ufl(sum(partial * slope for partial, slope in zip(partials, by_unknown, strict=True)))
            )
    return found


def _written(name: str, terms: list[Expr]) -> str:
    from ffcx.compiler import compile_ufl_objects
    from ffcx.options import get_options

    options = get_options({"scalar_type": "float64"})
    (_, code), _ = compile_ufl_objects([(ufl.as_vector(terms), _MIDDLE)], options, namespace=name)
    function = re.findall(r"void (tabulate_tensor_\w+)\(", code)[0]
    # Two kernels may be the same expression, which FFCx would give the same name.
    code = f"{code}\n#define {name}_kernel(output, input) {function}(output, 0, input, 0, 0, 0, 0)\n"
    return code.replace(function.removeprefix("tabulate_tensor_"), f"{name}_terms")
