"""ISO 10211 case 3: growth with size, two ranks beside one, and NGSolve at equal accuracy.

python benchmarks/scale.py [growth] [peer]
"""

import json
import sys

from harness import HERE, Timed, heading, ours, peer_python, timed, verdict
from room import NGSOLVE

FLOWS = {"alpha": 46.09, "beta": 13.89, "gamma": -59.98}
SMALL = ("mesh.size=0.3", "mesh.min_size=0.0045", "mesh.growth=2.0")
LARGE = ("mesh.size=0.1", "mesh.min_size=0.0017", "mesh.growth=1.42")
COARSE = ("mesh.size=2", "mesh.min_size=0.028", "mesh.growth=4")
PEERS = [
    "hexahedra 2 0.03 cholesky",
    "hexahedra 2 0.02 cholesky",
    "hexahedra 3 0.1 cholesky",
    "tetrahedra 3 0.15 cholesky",
    "tetrahedra 4 0.5 cholesky",
]


def sized(settings: tuple[str, ...], ranks: int, repeats: int) -> Timed:
    run = ours("iso10211-case3", *settings, ranks=ranks, repeats=repeats)
    summary = run.summary
    print(
        f"{summary['unknowns']:9,} unknowns, {ranks} rank(s):{run.seconds:7.2f} s in all"
        f"{summary['timings']['solve']:7.2f} s solving"
        f"{summary['solver']['linear_iterations']:5} iterations{run.megabytes:7.0f} MB a rank"
    )
    return run


def growth() -> None:
    small, large, shared = sized(SMALL, 1, 3), sized(LARGE, 1, 2), sized(LARGE, 2, 2)
    print(f"Unknowns grow {large.summary['unknowns'] / small.summary['unknowns']:.1f} times")
    ratio = large.summary["solver"]["linear_iterations"] / small.summary["solver"]["linear_iterations"]
    verdict("Iterations grow", ratio, "at most 1.5", ratio <= 1.5)
    each = large.megabytes * 2**20 / large.summary["unknowns"] / 1000
    verdict("kB an unknown", each, "under 3", each < 3)
    for what, seconds in (
        ("whole process", lambda run: run.seconds),
        ("solve", lambda run: run.summary["timings"]["solve"]),
    ):
        ratio, speed = seconds(large) / seconds(small), seconds(large) / seconds(shared)
        verdict(f"Time grows, {what}", ratio, "at most 13", ratio <= 13)
        verdict(f"Two ranks over one, {what}", speed, "at least 1.6", speed >= 1.6)


def accurate(name: str, seconds: float, unknowns: int, flows: dict[str, float]) -> bool:
    error = max(abs(flows[side] / value - 1) for side, value in FLOWS.items())
    print(f"{name:40}{seconds:6.2f} s{unknowns:8} unknowns{error:8.2%}")
    return error <= 0.002


def peer() -> None:
    python, times = peer_python("ngsolve", NGSOLVE, "numpy"), []
    for settings in PEERS:
        run = timed([python, HERE / "balcony_ngsolve.py", *settings.split()], repeats=2)
        found = json.loads(run.output.splitlines()[-1])
        times += [run.seconds] * accurate(f"NGSolve, {settings}", run.seconds, found["unknowns"], found)
    run = ours("iso10211-case3", *COARSE)
    flows = {name: at["heat_flow"] for name, at in run.summary["environments"].items()}
    assert accurate("hygrothermal", run.seconds, run.summary["unknowns"], flows)
    print(f"  of which meshing, solving and saving: {run.summary['timings']}")
    verdict(
        "NGSolve's time over ours, whole process",
        min(times) / run.seconds,
        "at least 2",
        min(times) >= 2 * run.seconds,
    )


if __name__ == "__main__":
    heading("ISO 10211 case 3")
    for part in (growth, peer):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()
