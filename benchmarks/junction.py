"""The coupled day beside the linear one, and how its cost grows with the mesh.

python benchmarks/junction.py
"""

from harness import Timed, heading, ours, verdict


def report(name: str, *settings: str, repeats: int = 2) -> Timed:
    run = ours("junction", *settings, repeats=repeats)
    summary = run.summary
    print(
        f"{name:28}{run.seconds:7.2f} s in all{summary['timings']['solve']:7.2f} s solving{summary['unknowns']:9} unknowns"
    )
    return run


def main() -> None:
    heading("The wall-slab junction, one core")
    linear, coupled = report("linear", "analysis.model=heat"), report("coupled")
    report("coupled, conserving", "analysis.conserve_vapour=true")
    report("coupled, exponential", "analysis.method=exponential", repeats=1)
    fine = report("coupled, finer mesh", "mesh.size=4.65", "mesh.min_size=2", repeats=1)
    growth = fine.summary["unknowns"] / coupled.summary["unknowns"]
    for what, seconds in (
        ("whole process", lambda run: run.seconds),
        ("solve", lambda run: run.summary["timings"]["solve"]),
    ):
        ratio = seconds(coupled) / seconds(linear)
        verdict(f"Coupled over linear, {what}", ratio, "at most 6", ratio <= 6)
        ratio = seconds(fine) / seconds(coupled)
        verdict(f"Time for {growth:.1f} times the unknowns, {what}", ratio, "at most 20", ratio <= 20)


if __name__ == "__main__":
    main()
