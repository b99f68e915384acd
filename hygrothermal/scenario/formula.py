"""Arithmetic formulas. They are parsed into NumPy calls and never passed to `eval`."""

from __future__ import annotations

import ast
import math
import warnings
from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any

import numpy as np

from ..base.errors import suggest

MAX_LENGTH = 2000
MAX_DEPTH = 100

type _Node = Callable[[Mapping[str, Any]], Any]

_CONSTANTS = {"pi": math.pi, "e": math.e}
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: np.add, ast.Sub: np.subtract, ast.Mult: np.multiply, ast.Div: np.divide,
    ast.Pow: np.power, ast.Mod: np.mod, ast.FloorDiv: np.floor_divide,
    ast.USub: np.negative, ast.UAdd: np.positive,
    ast.Lt: np.less, ast.LtE: np.less_equal, ast.Gt: np.greater, ast.GtE: np.greater_equal,
}  # fmt: skip
_OF_ONE = "sin cos tan asin acos atan sinh cosh tanh exp log log10 sqrt abs floor ceil sign"
# name: (function, fewest arguments, most arguments)
_FUNCTIONS: dict[str, tuple[Callable[..., Any], int, int]] = {
    **{name: (getattr(np, name), 1, 1) for name in _OF_ONE.split()},
    "ln": (np.log, 1, 1),
    "min": (lambda *values: reduce(np.minimum, values), 2, 20),
    "max": (lambda *values: reduce(np.maximum, values), 2, 20),
    "mod": (np.mod, 2, 2),
    "pow": (np.power, 2, 2),
    "clip": (np.clip, 3, 3),
    "where": (np.where, 3, 3),
}


class Formula:
    """A formula in the given variables. A comparison gives 1 where it holds, else 0."""

    def __init__(self, text: str, variables: tuple[str, ...]) -> None:
        if len(text) > MAX_LENGTH:
            raise ValueError(f"the formula is longer than {MAX_LENGTH} characters. Use a table instead.")
        self.text = text
        self.used: set[str] = set()
        self._variables = variables
        source = " ".join(text.replace("^", "**").replace("\u2212", "-").split())
        try:
            with warnings.catch_warnings(action="ignore"):
                tree = ast.parse(source, mode="eval")
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            raise self._refusal("it cannot be parsed. Check the brackets, and write * for products") from None
        self._root = self._build(tree.body, 0)

    def __call__(self, **values: Any) -> Any:
        """The value; NaN or infinite where the formula is not defined."""
        with np.errstate(all="ignore"):
            return self._root(values)

    def _refusal(self, reason: str) -> ValueError:
        shown = self.text if len(self.text) <= 60 else self.text[:57] + "..."
        return ValueError(f'"{shown}" is not an arithmetic formula: {reason.rstrip(".")}.'.replace("?.", "?"))

    def _build(self, node: ast.expr, depth: int) -> _Node:
        if depth > MAX_DEPTH:
            raise self._refusal(f"it is nested more than {MAX_DEPTH} deep. Use a table instead")
        match node:
            case ast.Constant(value=int() | float() as value) if not isinstance(value, bool):
                number = float(value) if abs(value) < 1e308 else math.inf
                return lambda _: number
            case ast.Name(id=name):
                return self._name(name)
            case ast.BinOp(left, op, right) if type(op) in _OPERATORS:
                return self._apply(_OPERATORS[type(op)], [left, right], depth)
            case ast.UnaryOp(op, operand) if type(op) in _OPERATORS:
                return self._apply(_OPERATORS[type(op)], [operand], depth)
            case ast.Compare(left, ops, others) if all(type(op) in _OPERATORS for op in ops):
                return self._apply(_chain([_OPERATORS[type(op)] for op in ops]), [left, *others], depth)
            case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]):
                return self._apply(self._function(name, len(arguments)), arguments, depth)
            case ast.Tuple():
                raise self._refusal("write a decimal point, not a comma")
        raise self._refusal(
            f"only numbers, {', '.join(self._variables)}, pi, + - * / ^ %, < > and functions are allowed"
        )

    def _name(self, name: str) -> _Node:
        if name in self._variables:
            self.used.add(name)
            return lambda values: values[name]
        if name in _CONSTANTS:
            return lambda _: _CONSTANTS[name]
        raise self._refusal(f'"{name}" is unknown. {suggest(name, [*self._variables, *_CONSTANTS])}')

    def _function(self, name: str, count: int) -> Callable[..., Any]:
        if name not in _FUNCTIONS:
            raise self._refusal(f'there is no function "{name}". {suggest(name, _FUNCTIONS)}')
        function, fewest, most = _FUNCTIONS[name]
        if not fewest <= count <= most:
            raise self._refusal(f"{name} takes {fewest} argument{'s' * (fewest > 1)}, not {count}")
        return function

    def _apply(self, function: Callable[..., Any], operands: list[ast.expr], depth: int) -> _Node:
        nodes = [self._build(operand, depth + 1) for operand in operands]
        return lambda values: function(*[node(values) for node in nodes])


def _chain(tests: list[Callable[..., Any]]) -> Callable[..., Any]:
    def holds(*values: Any) -> Any:
        pairs = zip(tests, values, values[1:], strict=False)
        return reduce(np.multiply, (test(left, right) for test, left, right in pairs), 1.0)

    return holds
