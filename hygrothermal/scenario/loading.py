"""From a TOML file, with overrides, to a validated Scenario."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from ..base.errors import InputError, blaming, reading, suggest
from ..readers.text import read_text
from .analysis import Analysis
from .checks import check_names_and_shapes
from .criteria import Criteria
from .environments import Environment
from .fields import KeyProblem, Section
from .materials import Material
from .model import Scenario

MAX_MEGABYTES = 10
_KEY_PART = re.compile(r'"([^"]*)"|\[(\d+)\]|([^.\[\]"]+)')


def load(path: str | Path, overrides: Mapping[str, Any] | None = None) -> Scenario:
    """Read a scenario file. `overrides` maps dotted keys to values, as `--set` does.

    Raises InputError, naming the file, the key and the cure.
    """
    path = Path(path)
    with reading(""):
        text = read_text(path, MAX_MEGABYTES)
    with blaming(path):
        return _build(_parse(text), overrides or {}, path)


def changed(scenario: Scenario, overrides: Mapping[str, Any]) -> Scenario:
    """A copy of `scenario` with the dotted keys of `overrides` set."""
    with blaming(scenario.source):
        data = scenario.model_dump(mode="json", exclude_defaults=True)
        if scenario.geometry.is_drawing:  # left out, "m" would give way to the unit that the file states
            data["geometry"]["unit"] = scenario.geometry.unit
        for name, material in scenario.materials.items():
            for key in material.inherited_liquid_keys:  # written out, they would outrank an override
                data["materials"][name].pop(key, None)
        return _build(data, overrides, scenario.source)


def parse_setting(text: str) -> tuple[str, Any]:
    """The key and the value of "dotted.key=value"."""
    key, equals, value = text.partition("=")
    if not equals or not key.strip():
        raise InputError("--set", f'"{text}" is not a setting. Write dotted.key=value.')
    return key.strip(), parse_value(value)


def parse_value(text: str) -> Any:
    """A TOML value, or else the text itself, so that 9 h needs no quotes."""
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        return text.strip()


def key_parts(key: str) -> list[str]:
    """The steps of a key such as geometry.layers[1].thickness or materials."wool 0.04".density."""
    return ["".join(groups).strip() for groups in _KEY_PART.findall(key)]


def _parse(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError("", "the brackets are nested too deeply to be a scenario. Flatten them.") from None
    except ValueError as error:
        place = re.search(r"line (\d+)", str(error))
        line = text.split("\n")[int(place[1]) - 1].strip() if place else ""
        shown = f" in: {line[:80]}" if line else ""
        raise InputError("", f"this is not valid TOML: {error}{shown}. {_toml_cure(line)}") from None


def _toml_cure(line: str) -> str:
    if re.search(r"=\s*-?\d+,\d+\s*(#.*)?$", line):
        return "Write a decimal point, not a comma."
    if re.search("[“”„«»‘’]", line):
        return 'Use straight quotes (").'
    if "\u00a0" in line:
        return "Replace the no-break spaces with plain ones."
    if "\\" in line:
        return "Write / in paths, not a backslash."
    if re.match(r"\[.*(\s|[^\x00-\x7f]).*\]|[^=]*[^\x00-\x7f][^=]*=", line):
        return 'Put a name with spaces or letters beyond A-Z in quotes, as in [materials."red brick"].'
    return 'Give each key once, and put text and quantities with a unit in quotes, as in "9 h".'


def validated[T: Section](kind: type[T], data: dict[str, Any], folder: Path | None = None) -> T:
    """Build a table whose paths are relative to `folder`. Raises InputError."""
    try:
        return kind.model_validate(data, context={"folder": folder or Path.cwd()})
    except ValidationError as error:
        raise _explain(error) from None


def _build(data: dict[str, Any], overrides: Mapping[str, Any], source: Path | None) -> Scenario:
    for key, value in overrides.items():
        _set(data, key, value)
    scenario = validated(Scenario, data, source.parent if source else None)
    scenario._source = source
    check_names_and_shapes(scenario)
    return scenario


def _set(data: dict[str, Any], key: str, value: Any) -> None:
    parts = key_parts(key)
    holder: Any = data
    for depth, part in enumerate(parts):
        place: Any = part
        if isinstance(holder, list):
            if not part.isdecimal() or int(part) >= len(holder):
                raise InputError(key, f"the list has no entry {part}. Count from 0 to {len(holder) - 1}.")
            place = int(part)
        elif not isinstance(holder, dict):
            raise InputError(key, f'"{parts[depth - 1]}" is a single value. Set it as a whole.')
        elif depth == 1 < len(parts) - 1 and parts[0] in ("materials", "environments") and part not in holder:
            raise InputError(key, f'there is no "{part}" in [{parts[0]}]. {suggest(part, holder)}')
        if depth == len(parts) - 1:
            holder[place] = value
        else:
            holder = holder[place] if isinstance(holder, list) else holder.setdefault(place, {})


def _explain(error: ValidationError) -> InputError:
    """The first of pydantic's findings, in our words."""
    finding = error.errors()[0]
    place = [part for part in finding["loc"] if part != "[key]"]
    context = finding.get("ctx", {})
    if "petsc_options" in place:
        place = place[:3]  # what follows names the members of a union
    if isinstance(cause := context.get("error"), Exception):
        message = str(cause)
        place += [cause.key] if isinstance(cause, KeyProblem) else []
        if message.startswith("unknown key. Choose") and (home := _home_of(str(place[-1]))):
            message = f"unknown key here. It belongs in {home}."
    elif finding["type"] == "missing":
        message = "is missing. Add it."
    elif finding["type"] == "literal_error":
        choices = re.findall(r"'([^']*)'", context["expected"])
        message = f'"{finding["input"]}" is not known. {suggest(str(finding["input"]), choices)}'
    else:
        rule = re.sub(r"a valid dictionary( or instance of \w+)?", "a table", finding["msg"])
        rule = re.sub(r"^\w+ should", "should", rule.replace("a valid tuple", "a list"))
        message = f"{rule.split(' after validation')[0]}, but is {str(finding['input'])[:60]}. Correct it."
    key = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in place)
    return InputError(key.lstrip("."), message)


def _home_of(key: str) -> str | None:
    """The one main table that has this key."""
    tables: dict[str, type[Section]] = {
        "[analysis]": Analysis,
        "[criteria]": Criteria,
        "a material": Material,
        "an environment": Environment,
    }
    homes = [name for name, table in tables.items() if key in table.model_fields]
    return homes[0] if len(homes) == 1 else None
