"""The kinds of value that a scenario key can hold, and the base of every scenario table."""

from __future__ import annotations

import difflib
import math
import re
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    GetCoreSchemaHandler,
    GetJsonSchemaHandler,
    ValidationInfo,
    model_validator,
)
from pydantic_core import core_schema

from ..base import descriptions
from ..base.constants import ZERO_CELSIUS
from ..base.errors import suggest
from ..base.units import CELSIUS, FRACTION, quantity, split_quantity
from .formula import Formula

MONTHS = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip


class KeyProblem(ValueError):
    """A problem with one key of the table being validated."""

    def __init__(self, key: str, message: str) -> None:
        super().__init__(message)
        self.key = key


class Section(BaseModel):
    """A table of the scenario. It cannot be changed, and it refuses unknown keys."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", use_attribute_docstrings=descriptions.are_read, defer_build=True
    )

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any, info: ValidationInfo) -> Any:
        if isinstance(data, dict):
            data = cls.expand(data, info)
            for key in data:
                if key not in cls.model_fields:
                    raise KeyProblem(key, f"unknown key. {suggest(str(key), cls.model_fields)}")
        return data

    @classmethod
    def expand(cls, data: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        """Write out a table's shorthands."""
        return data

    def given(self, *keys: str) -> list[str]:
        """Those of `keys` that have a value."""
        return [key for key in keys if getattr(self, key) is not None]

    def refuse_together(self, *keys: str) -> None:
        if len(given := self.given(*keys)) > 1:
            raise KeyProblem(given[1], f"cannot be given together with {given[0]}. Keep one of them.")

    def require_one(self, *keys: str) -> None:
        self.refuse_together(*keys)
        if not self.given(*keys):
            raise ValueError(f"give one of {', '.join(keys)}.")


def resolve_path(path: Path | str, info: ValidationInfo) -> Path:
    """Relative to the scenario; or, after "pvlib:", among the sample files of that package."""
    if str(path).startswith("pvlib:") and (package := find_spec("pvlib")) and package.origin:
        return Path(package.origin).parent / "data" / str(path).removeprefix("pvlib:")
    folder = (info.context or {}).get("folder", Path.cwd())
    # A scenario written on Windows separates folders with backslashes.
    return Path(folder, Path(str(path).replace("\\", "/")).expanduser()).resolve()


def _name(name: str) -> str:
    if not name.strip() or re.search(r"[\x00-\x1f\x7f]", name):
        raise ValueError("a name cannot be empty or hold control characters. Rename it.")
    return name


def _word(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


def _not_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("expected a whole number, not true or false.")
    return value


FilePath = Annotated[Path, AfterValidator(resolve_path)]
Name = Annotated[str, AfterValidator(_name)]
Count = Annotated[int, BeforeValidator(_not_boolean)]
AnyCase = BeforeValidator(_word)


class SignalFile(Section):
    """A column of a CSV file, against the file's time column."""

    file: FilePath
    """The CSV file, relative to the scenario."""
    column: str
    """The title of the column."""
    unit: str | None = None
    """The column's unit, if it is not the key's own. It overrules the file's."""
    interpolation: Annotated[Literal["linear", "previous", "next"], AnyCase] = "linear"
    """Between rows: a straight line, the row before, or the row after (a mean up to its time stamp)."""
    repeat: bool = False
    """Start again after the last row."""
    encoding: str | None = None
    """The file's encoding, where it is not found by itself."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark, where the file is ambiguous."""
    date_order: Annotated[Literal["dmy", "mdy", "ymd"], AnyCase] | None = None
    """The order of day, month and year, where dates such as 01/02/24 leave it open."""
    missing: list[float] | None = None
    """The numbers that stand for a gap, in place of the usual codes. With [], every number is a reading."""


class MonthlySignal(Section):
    """A value for each calendar month, every year. t = 0 is 1 January plus `analysis.weather_start`."""

    monthly: Annotated[list[float | str], Field(min_length=12, max_length=12)]
    """Twelve values, from January, each with a unit or in the key's own. One holds for its whole month."""


@dataclass(frozen=True)
class Measure:
    """Marks a key as a quantity: its unit and the range that it must lie in."""

    unit: str
    low: float = -math.inf
    high: float = math.inf
    above: bool = False  # whether `low` itself is out of range

    def check(self, value: float) -> float:
        if not math.isfinite(value):
            raise ValueError(f"must be a finite number, not {value}.")
        if self.low <= value <= self.high and not (self.above and value == self.low):
            return value
        if self.unit == FRACTION and self.high == 1 and 1 < value <= 100:
            raise ValueError(
                f'is a fraction from 0 to 1, not {value:g}. Write {value / 100:g} or "{value:g} %".'
            )
        if value > self.high:
            rule = f"must be at most {self.high:g}"
        elif self.low == 0:
            rule = "must be positive" if self.above else "cannot be negative"
        else:
            rule = f"must be {'above' if self.above else 'at least'} {self.low:g}"
        raise ValueError(f"{rule}, but is {f'{value:g} {self.unit}'.strip()}. Correct the value or its unit.")

    def parse(self, value: Any, info: ValidationInfo | None = None) -> Any:
        return self.check(quantity(value, self.unit))

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> Any:
        return core_schema.with_info_before_validator_function(self.parse, handler(source))

    def __get_pydantic_json_schema__(self, schema: Any, handler: GetJsonSchemaHandler) -> Any:
        found = handler(schema)
        choices = found.get("anyOf", [found])
        text = {"type": "string"}
        return {"anyOf": choices + [text] * (text not in choices), "unit": self.unit}


@dataclass(frozen=True)
class Varying(Measure):
    """A quantity that may also be a formula in t, monthly values, or a column of a file."""

    def parse(self, value: Any, info: ValidationInfo | None = None) -> Any:
        if isinstance(value, MonthlySignal):
            value = dict(value)
        if isinstance(value, dict) and difflib.get_close_matches("monthly", list(map(str, value))):
            return self._monthly(value)
        if isinstance(value, list) and len(value) == len(MONTHS):
            raise ValueError(
                "expected a number, not a list. For one value a month, write { monthly = [...] }."
            )
        if isinstance(value, dict | SignalFile):
            return SignalFile.model_validate(value, context=info and info.context)
        if isinstance(value, str) and split_quantity(value) is None:
            formula = Formula(value, ("t",))
            return value if formula.used else self.check(float(formula()))
        return super().parse(value)

    def _monthly(self, table: dict[str, Any]) -> MonthlySignal:
        if others := sorted(table.keys() - {"monthly"}):
            raise KeyProblem(
                others[0],
                'unknown key. Monthly values are { monthly = [...] } alone; a unit goes with each, as in "80 %".',
            )
        values = table["monthly"]
        if not isinstance(values, list | tuple) or len(values) != len(MONTHS):
            found = f"has {len(values)} values" if isinstance(values, list | tuple) else "is not a list"
            raise KeyProblem("monthly", f"{found}. Give a list of 12, from January to December.")
        numbers: list[float | str] = []
        for index, (month, value) in enumerate(zip(MONTHS, values, strict=True)):
            try:
                numbers.append(self.check(quantity(value, self.unit)))
            except ValueError as error:
                raise KeyProblem(f"monthly[{index}]", f"for {month}: {error}") from None
        return MonthlySignal(monthly=numbers)


@dataclass(frozen=True)
class Distance(Measure):
    """A length: a bare number stays in the geometry's unit, and a string keeps its own."""

    unit: str = "m"

    def parse(self, value: Any, info: ValidationInfo | None = None) -> Any:
        number = super().parse(value)
        parts = split_quantity(value) if isinstance(value, str) else None
        return value if parts and parts[1] else number

    def __get_pydantic_json_schema__(self, schema: Any, handler: GetJsonSchemaHandler) -> Any:
        return super().__get_pydantic_json_schema__(schema, handler) | {"unit": "geometry.unit"}


def measure_of(section: Section, key: str) -> Measure:
    """The unit and range of a key."""
    return next(mark for mark in _marks_of(section, key) if isinstance(mark, Measure))


def varying_keys(section: Section) -> list[str]:
    """Its keys that may be signals."""
    keys = type(section).model_fields
    return [key for key in keys if any(isinstance(mark, Varying) for mark in _marks_of(section, key))]


def _marks_of(section: Section, key: str) -> list[Any]:
    field = type(section).model_fields[key]
    nested = [mark for part in getattr(field.annotation, "__args__", ()) for mark in _marks(part)]
    return [*field.metadata, *nested]


def _marks(annotation: Any) -> tuple[Any, ...]:
    return getattr(annotation, "__metadata__", ())


def positive(unit: str) -> Measure:
    return Measure(unit, low=0, above=True)


SignalValue = float | str | SignalFile | MonthlySignal
Length = Annotated[float | str, Distance()]
Size = Annotated[float | str, Distance(low=0, above=True)]
Duration = Annotated[float, positive("s")]
TEMPERATURE = Measure(CELSIUS, low=-ZERO_CELSIUS)
