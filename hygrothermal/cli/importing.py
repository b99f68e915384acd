"""`hygrothermal import`."""

from __future__ import annotations

import os
import shlex
from importlib import import_module
from pathlib import Path

from ..base.errors import InputError, blaming, reading
from ..importing.draft import Draft
from ..importing.writing import notices, printable, scenario_text
from ..readers.text import require_file
from ..scenario.shapes import DRAWINGS, SOLIDS
from .launch import say

_IMPORTERS = {"dxf": DRAWINGS, "step": SOLIDS, "therm": (".thmx", ".thmz")}
_CURES = {
    ".thm": "In THERM, save it as .thmx or .thmz.",
    ".dwg": "Save it as DXF.",
    **dict.fromkeys((".geo", ".msh", ".xdmf"), "A scenario reads it as it is: name it in geometry.file."),
}


def import_file(file: Path, out: Path | None) -> None:
    importer = _importer(file)
    target = _target(file, out)
    with reading(""):
        require_file(file, megabytes=float("inf"))  # each importer has its own limit
    draft = _draft(importer, file)
    _write(target, scenario_text(draft, file, target.parent))
    for heading, sentences in notices(draft):
        say(heading)
        for sentence in sentences:
            say(f"- {sentence}")
    path = printable(shlex.quote(f"./{target}" if str(target).startswith("-") else str(target)))
    then = (
        "Complete it, then check it with: hygrothermal check"
        if draft.to_do
        else "Run it with: hygrothermal run"
    )
    say(f"Wrote {printable(str(target))}. {then} {path}")


def _importer(file: Path) -> str:
    ending = file.suffix.lower()
    for name, endings in _IMPORTERS.items():
        if ending in endings:
            return name
    known = ", ".join(ending for endings in _IMPORTERS.values() for ending in endings)
    cure = _CURES.get(ending, "Name such a file.")
    raise InputError("", f"only files that end in {known} can be imported. {cure}", file)


def _draft(importer: str, file: Path) -> Draft:
    module = import_module(f"..importing.{importer}", __package__)
    try:
        with blaming(file):
            draft: Draft = module.draft(file)
    except ValueError as error:
        message = printable(str(error))
        raise InputError("", message, None if file.name in message else file) from None
    return draft


def _target(file: Path, out: Path | None) -> Path:
    target = out or Path()
    if os.path.isdir(target) or not target.suffix:
        target /= f"{file.stem}.toml"
    if os.path.lexists(target):
        raise InputError(
            "--out", f"{target} exists, and is never overwritten. Remove it, or choose another name."
        )
    return target


def _write(target: Path, text: str) -> None:
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with target.open("x", encoding="utf-8") as stream:
            try:
                stream.write(text)
                stream.flush()
            except OSError:
                target.unlink()  # half a scenario would block the next try
                raise
    except OSError as error:
        raise InputError("--out", f"cannot write {target}: {error.strerror}. Choose another place.") from None
