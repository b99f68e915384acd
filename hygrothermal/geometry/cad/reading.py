"""The solids of a STEP or BREP file, with their names. Lengths are in m."""

from __future__ import annotations

import json
import re
import subprocess
import sys
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np

from ...base.arrays import Floats
from ...readers.step import StepText
from ...readers.text import decode_text, read_bytes
from ..gmsh_model import gmsh_session
from . import kernel

MAX_MEGABYTES = 50
MAX_SOLIDS = 500
MAX_FACES = 20_000
MAX_SECONDS = 120
_SMALLER = "Export only the detail, without fixings and other small parts."


class Measures(NamedTuple):
    volume: float
    centre: Floats
    bounds: Floats
    """The lowest and the highest corner."""

    @classmethod
    def of(cls, numbers: list[float]) -> Measures:
        return cls(numbers[0], np.array(numbers[1:4]), np.reshape(numbers[4:], (2, 3)))

    def differs_from(self, other: Measures) -> float:
        """By how much, as a share of its size."""
        apart = np.abs(self.centre - other.centre).max() + np.abs(self.bounds - other.bounds).max()
        return float(apart / np.ptp(self.bounds, axis=0).max() + abs(other.volume / self.volume - 1))


class Solid(NamedTuple):
    number: int
    """From 1, in the file's order."""
    names: tuple[str, ...]
    """Its own, and then its product's, as far as it has them."""
    measures: Measures


class Overlap(NamedTuple):
    first: Solid
    second: Solid
    shared: Measures

    def is_clash(self, fills: Mapping[int, str]) -> bool:
        """Solids of one name merge. Otherwise nothing says which wins."""
        return fills[self.first.number] != fills[self.second.number]


@dataclass(frozen=True)
class Assembly:
    solids: list[Solid]
    overlaps: list[Overlap]
    loose_faces: int
    """How many bound no solid, and are left out."""
    unit: str | None
    """The file's own, if it is one that a scenario can have."""
    brep: bytes
    """The solids, as the kernel wrote them."""


def read_assembly(path: Path, scale: float) -> Assembly:
    """`scale` is the metres per unit of a BREP file; a STEP file states its own. Raises ValueError."""
    text = _text(path)
    if path.suffix.lower() == ".brep":
        _require_whole_brep(text, path.name)
        return _assembly(_ask_kernel(path.name, "brep", [text], scale), None, None)
    step = StepText(text, path.name)
    bodies = step.bodies()
    _require_few(path.name, len(bodies), 0)
    # Gmsh drops the names of bodies. So each set of names gets a code, and the file is read again for each
    # binary digit, with only the bodies whose code has it. The subsets that a solid is in then spell its code.
    codes = {names: code for code, names in enumerate(dict.fromkeys(bodies.values()), 1)}
    digits = range((len(codes) + 1).bit_length() if len(codes) > 1 else 0)
    subsets = [step.without({n for n, names in bodies.items() if not codes[names] >> d & 1}) for d in digits]
    found = _ask_kernel(path.name, "step", [step.without(), *subsets], 1.0)
    assembly = _assembly(found, {code: names for names, code in codes.items()}, step.unit)
    if lost := Counter(bodies.values()) - Counter(solid.names for solid in assembly.solids):
        which = next((f', such as "{names[0]}"' for names in lost if names), "")
        raise ValueError(
            f"{lost.total()} of the solids in {path.name} cannot be read{which}. Repair them, and export it again."
        )
    return assembly


def _text(path: Path) -> str:
    data = read_bytes(path, MAX_MEGABYTES)
    if data.startswith((b"PK\x03\x04", b"\x1f\x8b")):
        raise ValueError(f"{path.name} is compressed. Unpack it.")
    try:
        return decode_text(data, path)
    except ValueError:
        raise ValueError(f"{path.name} is not text, as STEP and BREP files are. Export it again.") from None


def _require_whole_brep(text: str, file: str) -> None:
    stated = re.search(r"^TShapes (\d{1,9})$", text, re.MULTILINE)
    if "CASCADE Topology" not in text[:200]:
        raise ValueError(f"{file} is not a BREP file of OpenCASCADE. Export it again, as text.")
    if not stated or text.count("*") != int(stated[1]) or not re.search(r"\*\s+[-+ie]\d+ \d+", text[-200:]):
        raise ValueError(f"{file} is cut short or damaged. Export it again.")


def _require_few(file: str, solids: int, faces: int) -> None:
    for count, limit, what in ((solids, MAX_SOLIDS, "solids"), (faces, MAX_FACES, "faces")):
        if count > limit:
            raise ValueError(f"{file} has {count:,} {what}, over the limit of {limit:,}. {_SMALLER}")


def _ask_kernel(file: str, ending: str, texts: list[str], scale: float) -> dict[str, Any]:
    """What `kernel` finds in the whole text and in its subsets."""
    with gmsh_session("geometry.file", "start"):
        pass  # which says what to install, if Gmsh cannot
    names = [f"{index}.{ending}" for index in range(len(texts))]
    limits = {"most_solids": MAX_SOLIDS, "most_faces": MAX_FACES}
    task = json.dumps({"file": names[0], "subsets": names[1:], "scale": scale, **limits})
    with TemporaryDirectory() as folder:
        for name, text in zip([*names, "task.json"], [*texts, task], strict=True):
            Path(folder, name).write_text(text, "ascii", errors="replace")
        try:
            command = [sys.executable, "-P", kernel.__file__]
            done = subprocess.run(command, cwd=folder, input=b"", capture_output=True, timeout=MAX_SECONDS)
        except subprocess.TimeoutExpired:
            raise ValueError(f"{file} is not read within the limit of {MAX_SECONDS} s. {_SMALLER}") from None
        if done.returncode or b"ERR StepFile" in done.stdout:
            raise ValueError(f"{file} is damaged: OpenCASCADE fails on it. Export it again.")
        found: dict[str, Any] = json.loads(Path(folder, "found.json").read_text("utf-8"))
        _require_solids(file, found)
        return found | {"brep": Path(folder, "solids.brep").read_bytes()}


def _require_solids(file: str, found: dict[str, Any]) -> None:
    if "error" in found:
        raise ValueError(
            f"OpenCASCADE cannot read or join the solids of {file}. Repair them, and export it again."
        )
    if not found["count"]:
        what = "only surfaces, and no solid" if found["faces"] else "no solid"
        raise ValueError(
            f"{file} has {what}. Close the parts into solids and export those; a flat detail goes as DXF."
        )
    _require_few(file, found["count"], found["faces"])
    for number, numbers in enumerate(found["solids"], 1):
        if not (np.isfinite(numbers).all() and Measures.of(numbers).volume > 0):
            raise ValueError(f"solid {number} of {file} has no volume, or is inside out. Repair it.")


def _assembly(found: dict[str, Any], names: dict[int, tuple[str, ...]] | None, unit: str | None) -> Assembly:
    subsets = [[Measures.of(numbers) for numbers in subset] for subset in found["subsets"]]
    solids = []
    for number, own in enumerate(map(Measures.of, found["solids"]), 1):
        is_in = [any(own.differs_from(other) < 1e-9 for other in subset) for subset in subsets]
        code = sum(digit << place for place, digit in enumerate(is_in)) if subsets else 1
        solids.append(Solid(number, (names or {}).get(code, ()), own))
    overlaps = [Overlap(solids[a], solids[b], Measures.of(shared)) for a, b, shared in found["overlaps"]]
    return Assembly(solids, overlaps, found["loose"], unit, found["brep"])
