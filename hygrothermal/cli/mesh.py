"""`hygrothermal mesh`."""

from __future__ import annotations

from pathlib import Path

from mpi4py import MPI

from ..base.errors import InputError, blaming
from ..base.parallel import on_root
from ..geometry.build import build_domain
from ..geometry.prepared import description, write_mesh
from ..scenario.model import Scenario
from .launch import say, warn


def mesh(scenario: Scenario, out: Path) -> None:
    comm = MPI.COMM_WORLD
    with blaming(scenario.source):
        domain = build_domain(scenario, comm)
    on_root(comm, lambda: _make_room(out, scenario))
    write_mesh(scenario, domain, out)
    warn(list(domain.notes))
    cells = domain.mesh.topology.index_map(domain.dimension).size_global
    say(f"{cells:,} cells are in {out} and {out.with_suffix('.h5').name}. Use them with:")
    say(f'  geometry = {{ file = "{out.name}", unit = "{scenario.geometry.unit}" }}')


def _make_room(out: Path, scenario: Scenario) -> None:
    if out.suffix != ".xdmf":
        raise InputError("--out", f"{out} does not end in .xdmf. Name a file that does.")
    taken = out.exists() or out.with_suffix(".h5").exists()
    if taken and (description(out) is None or out.resolve() == scenario.geometry.file):
        raise InputError(
            "--out", f"{out} or its .h5 file exists, and would be overwritten. Choose another name."
        )
    try:
        out.parent.mkdir(parents=True, exist_ok=True)
        out.touch()
    except OSError as error:
        raise InputError("--out", f"cannot write {out}: {error.strerror}. Choose another place.") from None
