"""The commands and their options."""

from __future__ import annotations

import gc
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
Json = Annotated[bool, typer.Option("--json", help="Print JSON in place of tables.")]
Out = Annotated[Path | None, typer.Option(metavar="DIR", help="The results folder. Default: results/<name>.")]


def _load(path: Path, settings: list[str] | None) -> Scenario:
    from ..scenario.loading import load, parse_setting

    return agreed(lambda: load(path, dict(map(parse_setting, settings or []))))


def _show_versions(wanted: bool) -> None:
    if wanted:
        from ..base.versions import versions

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
def run(
    file: ScenarioFile,
    out: Out = None,
    settings: Settings = None,
    converge: Annotated[
        str | None,
        typer.Option(metavar="[TOLERANCE]", help="Refine until the results settle, by default to 1%."),
    ] = None,
    resume: Annotated[
        bool, typer.Option("--resume", help="Go on from the folder's checkpoint, if it has one.")
    ] = False,
) -> None:
    """Solve a scenario and save its results."""
    scenario = _load(file, settings)
    from ..base.errors import reading
    from ..report.verdict import headline
    from ..runs.runner import run_scenario
    from ..scenario.fields import Measure
    from ..store.summary.model import Summary
    from .progress import show_progress

    gc.freeze()  # the search for garbage that precedes a run then passes over the modules
    with reading("--converge"):
        tolerance = None if converge is None else Measure("", low=0, high=0.5, above=True).parse(converge)
    with show_progress() as listener:
        result = run_scenario(scenario, out, listener=listener, converge=tolerance, resume=resume)
    summary = Summary.read(result.summary)
    show_summary(summary)
    listener.warn(summary.warnings)
    say(headline(summary))
    say(f"Results are in {result.folder}: {', '.join(summary.files)}")


@app.command()
def check(
    file: ScenarioFile,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="For the drawing. Default: results/<name>-check.")
    ] = None,
    settings: Settings = None,
) -> None:
    """Validate, mesh and draw a scenario without solving it."""
    scenario = _load(file, settings)
    from .check import check

    check(scenario, out or Path("results", f"{file.stem}-check"))


@app.command()
def sweep(
    file: ScenarioFile,
    vary: Annotated[
        list[str],
        typer.Option(metavar="KEY=A,B,C", help="A key and its values. Several give every combination."),
    ],
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Default: results/<name>-sweep.")] = None,
    settings: Settings = None,
) -> None:
    """Run a scenario for several values. Under mpirun the ranks share the cases."""
    from ..scenario.loading import parse_setting
    from .sweep import sweep

    sweep(file, dict(map(parse_setting, settings or [])), vary, out or Path("results", f"{file.stem}-sweep"))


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
def wall(
    file: ScenarioFile,
    json: Json = False,
    bode: Annotated[
        Path | None, typer.Option("--bode", "--plot", metavar="FILE.png", help="Draw a Bode plot.")
    ] = None,
    inside: Annotated[
        str | None, typer.Option(metavar="NAME", help="The environment that is indoors.")
    ] = None,
    settings: Settings = None,
) -> None:
    """U and the periodic response of a layered wall (ISO 13786, SP 50), with no mesh."""
    from . import answers

    scenario = _load(file, settings)
    once(lambda: answers.wall(scenario, inside, json, bode))


@app.command()
def glaser(
    file: ScenarioFile,
    json: Json = False,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Default: results/<name>-glaser.")] = None,
    inside: Annotated[
        str | None, typer.Option(metavar="NAME", help="The environment that is indoors.")
    ] = None,
    settings: Settings = None,
) -> None:
    """Condensation in a layered wall or roof, month by month (ISO 13788), with no mesh."""
    from .glaser import glaser

    # With [analysis] emptied, nothing is asked of the materials that only a run would need.
    scenario = _load(file, [*(settings or []), "analysis={}"])
    once(lambda: glaser(scenario, inside, json, out or Path("results", f"{file.stem}-glaser")))


@app.command()
def shape(
    radius: Annotated[str, typer.Option(metavar="LENGTH", help="The pipe's radius.")],
    width: Annotated[str, typer.Option(metavar="LENGTH", help="The rectangle's whole width.")],
    height: Annotated[
        str | None, typer.Option(metavar="LENGTH", help="Its whole height. Default: the width.")
    ] = None,
    pipe: Annotated[str, typer.Option(metavar="TEMPERATURE", help="The pipe's temperature.")] = "600 K",
    outside: Annotated[str, typer.Option(metavar="TEMPERATURE", help="That of the sides.")] = "300 K",
    json: Json = False,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where the plot goes.")] = Path("results/shape"),
) -> None:
    """Form coefficients and the shape factor of a pipe at the centre of a rectangle."""
    from . import answers

    lengths = {"--radius": radius, "--width": width, "--height": height or width}
    answers.shape(lengths, {"--pipe": pipe, "--outside": outside}, json, out)


@app.command()
def fit(
    file: ScenarioFile,
    measurements: Annotated[
        Path, typer.Argument(metavar="MEASUREMENTS.csv", help="With the columns of series.csv.")
    ],
    parameter: Annotated[list[str], typer.Option(metavar="KEY", help="A value to recover. May be repeated.")],
    noise: Annotated[
        list[str] | None,
        typer.Option(metavar="QUANTITY=SIGMA", help="A known standard deviation, as in temperature=0.1."),
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Default: results/<name>-fit.")] = None,
    settings: Settings = None,
) -> None:
    """Recover scenario values from measured temperatures or heat flows."""
    from . import answers

    answers.fit(
        _load(file, settings),
        measurements,
        parameter,
        noise or [],
        out or Path("results", f"{file.stem}-fit"),
    )


@app.command()
def materials(
    names: Annotated[
        list[str] | None,
        typer.Argument(
            help="Library names, .m6 files, or .toml libraries of your own. Default: the whole library."
        ),
    ] = None,
    plot: Annotated[Path | None, typer.Option(metavar="FILE.png", help="Draw their moisture curves.")] = None,
) -> None:
    """List the built-in materials, and plot their curves."""
    from .materials import show_materials

    once(lambda: show_materials(names or [], plot))


@app.command()
def mesh(
    file: ScenarioFile,
    out: Annotated[Path | None, typer.Option(metavar="FILE.xdmf", help="Default: <name>-mesh.xdmf.")] = None,
    settings: Settings = None,
) -> None:
    """Write a scenario's mesh as XDMF, which later runs read in parallel."""
    scenario = _load(file, settings)
    from .mesh import mesh

    mesh(scenario, out or Path(f"{file.stem}-mesh.xdmf"))


@app.command("import")
def import_(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A .dxf, .step, .stp, .brep, .thmx or .thmz file.")
    ],
    out: Annotated[
        Path | None,
        typer.Option(metavar="SCENARIO.toml", help="A new file, or a folder. Default: <name>.toml."),
    ] = None,
) -> None:
    """Write a scenario for a drawing, for solids or for a THERM model."""
    from .importing import import_file

    once(lambda: import_file(file, out))


@app.command()
def example(name: Annotated[str | None, typer.Argument(help="The example to copy.")] = None) -> None:
    """List the shipped scenarios, or copy one with its files into the current folder."""
    from ..library.examples import copy_example, shipped

    def copy(wanted: str) -> None:
        files = copy_example(wanted, Path())
        say(f"Copied {', '.join(map(str, files))}. Run it with: hygrothermal run {files[0]}")

    if name:
        once(lambda: copy(name))
    else:
        for known, title in shipped().items():
            say(f"{known:24}{title}")


@app.command()
def schema(
    summary: Annotated[bool, typer.Option("--summary", help="Print that of summary.json instead.")] = False,
) -> None:
    """Print the JSON Schema of a scenario, for editors."""
    if summary:
        from ..store.summary.model import json_schema
    else:
        from ..scenario.schema import json_schema

    say(json_schema().rstrip())


@app.command()
def verify(
    names: Annotated[
        list[str] | None, typer.Argument(help="Run only the cases that start with these.")
    ] = None,
) -> None:
    """Run the shipped reference cases, and compare them with their expected values."""
    from ..studies.verification import run_cases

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
