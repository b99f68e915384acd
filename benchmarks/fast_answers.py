"""The harmonic solve beside time stepping, finite elements beside SOR, and the wall command.

python benchmarks/fast_answers.py
"""

from harness import BIN, SCENARIOS, Timed, heading, ours, timed, verdict

from hygrothermal.studies.verification.periodic import SWINGING_JUNCTION

SHAPE_FACTOR = 2.64183
# By then, and at this tolerance, stepping is within 0.2 % of the harmonic solve at every probe.
TO_THE_PERIODIC_STATE = ("analysis.duration=10 d", "analysis.tolerance=2e-6", "output.field_interval=10 d")


def work(run: Timed) -> float:
    return run.summary["timings"]["mesh"] + run.summary["timings"]["solve"]


def square(name: str, *settings: str, repeats: int = 2) -> Timed:
    run = ours("square", *settings, repeats=repeats)
    error = run.summary["coupling"]["pipe"]["outside"] / SHAPE_FACTOR - 1
    sweeps = f"{run.summary['sor']['iterations']:6} sweeps" if "sor" in run.summary else ""
    print(
        f"{name:28}{run.seconds:7.2f} s in all{work(run):7.2f} s meshing and solving"
        f"{error:+9.3%}{run.megabytes:6.0f} MB{sweeps}"
    )
    return run


def main() -> None:
    heading("Fast answers, one core")
    junction = [f"{key}={value}" for key, value in SWINGING_JUNCTION.items()]
    runs = [
        ours("junction", *junction, *more, repeats=2)
        for more in (["analysis.type=periodic"], TO_THE_PERIODIC_STATE)
    ]
    harmonic, stepped = (run.summary["timings"]["solve"] for run in runs)
    print(
        f"Junction: harmonic {harmonic:.2f} s solving and {runs[0].seconds:.2f} s in all; "
        f"stepping {stepped:.2f} and {runs[1].seconds:.2f} s"
    )
    verdict("Stepping over harmonic, solve", stepped / harmonic, "at least 20", stepped >= 20 * harmonic)
    print()
    elements = square("finite elements", "mesh.size=100", "mesh.growth=3")
    grids = {
        n: square(f"SOR, {n} x {n}", "analysis.method=sor", f"mesh.size={500 / n}")
        for n in (100, 200, 250, 300, 400, 500)
    }
    for count in (250, 500):
        ratio = work(grids[count]) / work(elements)
        verdict(f"SOR on {count} x {count} over finite elements", ratio, "at least 10", ratio >= 10)
    largest = square("SOR, 1250 x 1250", "analysis.method=sor", "mesh.size=0.4", repeats=1)
    verdict("Its memory, GB", largest.megabytes / 1024, "under 2", largest.megabytes < 2048)
    seconds = timed([BIN / "hygrothermal", "wall", SCENARIOS / "iso13786-example2.toml"]).seconds
    verdict("wall, s", seconds, "under 1", seconds < 1)


if __name__ == "__main__":
    main()
