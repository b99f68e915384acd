"""The square cavity at Ra 1e6 beside NGSolve, both within 1 % in the Nusselt number.

    python benchmarks/convection.py [--search]

--search also times the other settings that were tried for NGSolve.
"""

import json
import sys
import tempfile
from pathlib import Path

from harness import HERE, Timed, heading, ours, peer_python, timed, verdict
from room import NGSOLVE

NUSSELT = 8.825
FASTEST_PEER = "4 3 1.8 umfpack 1e4 1e5 1e6"
OTHER_PEERS = [
    "8 2 1.8 umfpack 1e4 1e5 1e6",
    "5 3 1.8 umfpack 1e4 1e5 1e6",
    "4 4 1.8 umfpack 1e4 1e5 1e6",
    "3 5 1.2 umfpack 1e4 1e5 1e6",
]
SCENARIO = f"""
[geometry]
regions = [
  {{ fill = "hot", box = [[-1, 0], [0, 1]] }},
  {{ fill = "cold", box = [[1, 0], [2, 1]] }},
  {{ fill = "air", box = [[0, 0], [1, 1]] }},
]
[environments]
hot = {{ temperature = 1 }}
cold = {{ temperature = 0 }}
[materials.air]
conductivity = 1
density = 1
specific_heat = 1
fluid = {{ viscosity = 0.71, expansion = {0.71e6 / 9.81} }}
"""
COARSEST = ("mesh.min_size=0.04", "mesh.growth=2.5")


def report(name: str, run: Timed, solve: float, unknowns: int, nusselt: float) -> bool:
    error = nusselt / NUSSELT - 1
    print(f"{name:44}{run.seconds:6.2f} s, of which solving {solve:5.3f} s{unknowns:6} unknowns{error:+8.2%}")
    return abs(error) <= 0.01


def our_run(name: str, path: Path, *settings: str) -> tuple[float, float]:
    """The seconds of the process, and of meshing and solving."""
    run = ours(path, *settings, repeats=5)
    timings, flow = run.summary["timings"], run.summary["environments"]["hot"]["heat_flow"]
    solve = timings["mesh"] + timings["solve"]
    assert report(f"hygrothermal, {name}", run, solve, run.summary["unknowns"], flow)
    return run.seconds, solve


def main() -> None:
    heading("The square cavity at Ra 1e6, whole processes on one core")
    python, peers = peer_python("ngsolve", NGSOLVE, "numpy"), []
    for settings in [FASTEST_PEER, *OTHER_PEERS * ("--search" in sys.argv)]:
        run = timed([python, HERE / "convection_ngsolve.py", *settings.split()], repeats=5)
        found = json.loads(run.output.splitlines()[-1])
        if report(f"NGSolve, {settings}", run, found["solve"], found["unknowns"], found["nusselt"]):
            peers.append((run.seconds, found["solve"]))
    with tempfile.TemporaryDirectory() as folder:
        flowing, solid = Path(folder, "cavity.toml"), Path(folder, "solid.toml")
        flowing.write_text(SCENARIO)
        solid.write_text(SCENARIO.partition("fluid =")[0])
        own = [our_run("the default mesh", flowing), our_run("a coarser mesh", flowing, *COARSEST)]
        print(f"{'hygrothermal, the same box as a solid':44}{ours(solid, repeats=5).seconds:6.2f} s")
    whole, solve = (min(run[part] for run in own) / min(run[part] for run in peers) for part in (0, 1))
    verdict("Our time over NGSolve's", whole, "at most 1", whole <= 1)
    print(f"The same for meshing and solving alone: {solve:.3g}")


if __name__ == "__main__":
    main()
