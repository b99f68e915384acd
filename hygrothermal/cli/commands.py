"""The commands and their options."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .launch import agreed, once, say
from .tables import show_summary, show_table

if TYPE_CHECKING:
    from ..scenario.model import Scenario

app = typer.Typer(
    add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
)

ScenarioFile = Annotated[Path, typer.Argument(metavar="SCENARIO", help="The scenario, a TOML file.")]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Override a key, as in mesh.refine=1. May be repeated."),
]
Out = Annotated[Path | None, typer.Option(metavar="DIR", help="The results folder. Default: results/<name>.")]


def _load(path: Path, settings: list[str] | None) -> Scenario:
    from ..scenario.loading import load, parse_setting

    return agreed(lambda: load(path, dict(map(parse_setting, settings or []))))


def _show_versions(wanted: bool) -> None:
    if wanted:
        from ..versions import versions

        names = {
            "dolfinx": "DOLFINx",
            "petsc": "PETSc",
            "mpi": "MPI",
            "python": "Python",
            "numpy": "NumPy",
            "gmsh": "Gmsh",
        }
        for name, version in versions().items():
            say(f"{names.get(name, name)} {version}")
        raise typer.Exit


@app.callback()
def _main(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_versions, is_eager=True, help="Show the versions and exit."),
    ] = False,
) -> None:
    """Heat and moisture in building envelopes. Exit status: 0 done, 2 bad input, 1 anything else."""


@app.command()
def run(file: ScenarioFile, out: Out = None, settings: Settings = None) -> None:
    """Solve a scenario and save its results."""
    scenario = _load(file, settings)
    from ..runner import run_scenario
    from .progress import show_progress

    with show_progress() as listener:
        result = run_scenario(scenario, out, listener=listener)
    show_summary(result.summary)
    listener.warn(result.summary["warnings"])
    say(f"Results are in {result.folder}: {', '.join(result.summary['files'])}")


@app.command()
def check(file: ScenarioFile, settings: Settings = None) -> None:
    """Validate and mesh a scenario without solving it."""
    scenario = _load(file, settings)
    from ..runner import check_scenario
    from .progress import describe

    problem = check_scenario(scenario)
    say(describe(problem))
    for warning in problem.warnings:
        say(f"Warning: {warning}", error=True)
    say(f"{file} is valid.")


@app.command()
def compare(
    first: Annotated[Path, typer.Argument(metavar="A", help="A results folder.")],
    second: Annotated[Path, typer.Argument(metavar="B", help="Another, on the same mesh.")],
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Default: results/A-vs-B.")] = None,
) -> None:
    """Subtract run B from run A: fields, a table and a figure."""
    from .compare import compare_runs

    once(lambda: compare_runs(first, second, out))


@app.command()
def example(name: Annotated[str | None, typer.Argument(help="The example to copy.")] = None) -> None:
    """List the shipped scenarios, or copy one with its files into the current folder."""
    from ..examples import copy_example, shipped

    def copy(wanted: str) -> None:
        files = copy_example(wanted, Path())
        say(f"Copied {', '.join(map(str, files))}. Run it with: hygrothermal run {files[0]}")

    if name:
        once(lambda: copy(name))
    else:
        for known, title in shipped().items():
            say(f"{known:24}{title}")


@app.command()
def schema() -> None:
    """Print the JSON Schema of a scenario, for editors."""
    from ..scenario.schema import json_schema

    say(json_schema().rstrip())


@app.command()
def verify(
    names: Annotated[
        list[str] | None, typer.Argument(help="Run only the cases that start with these.")
    ] = None,
) -> None:
    """Run the shipped reference cases, and compare them with their expected values."""
    from ..verification import run_cases

    passed = failed = 0
    for case, checks in run_cases(names or []):
        rows = [
            (c.name, c.expected, c.computed, c.tolerance_text, "pass" if c.passed else "FAIL") for c in checks
        ]
        show_table([case, "expected", "computed", "tolerance", "verdict"], rows)
        passed += sum(check.passed for check in checks)
        failed += sum(not check.passed for check in checks)
    say(f"\n{passed} passed, {failed} failed")
    raise typer.Exit(int(failed > 0))
