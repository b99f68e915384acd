"""The heated room beside NGSolve, both within 0.1 K and 0.5 % of the check values; and `room-living` beside it.

    python benchmarks/room.py [--search] [--living]

--search also times the other settings that were tried for NGSolve. --living times `room-living` alone.
"""

import json
import sys

from harness import BIN, HERE, Timed, heading, ours, peer_python, timed, verdict

NGSOLVE = "ngsolve==6.2.2608"
EXPECTED = {"behind_radiator": 27.54, "window_reveal": 11.04, "above_radiator": 18.47, "far_wall": 19.85}
HEAT_FLOW = -1085.7
FASTEST_PEER = "tetrahedra 3 0.07 9 cholesky"
OTHER_PEERS = [
    "tetrahedra 3 0.07 5 cholesky",
    "tetrahedra 3 0.06 5 cholesky",
    "tetrahedra 2 0.03 5 cholesky",
    "tetrahedra 4 0.15 5 cholesky",
    "tetrahedra 3 0.07 5 bddc",
    "hexahedra 2 0.07 5 cholesky",
    "hexahedra 2 0.07 5 local",
    "hexahedra 3 0.25 5 cholesky",
]
# The peer's task: nine fixed steps, and the final state alone.
LIKE_THE_PEER = ("analysis.time_step=1 h", "analysis.output_interval=9 h")


def report(name: str, run: Timed, found: dict[str, float]) -> bool:
    kelvin = max(abs(found[probe] - value) for probe, value in EXPECTED.items())
    share = abs(found["heat_flow"] / HEAT_FLOW - 1)
    print(
        f"{name:48}{run.seconds:6.2f} s{run.megabytes:6.0f} MB{found['unknowns']:8} unknowns{kelvin:7.3f} K{share:7.2%}"
    )
    return kelvin <= 0.1 and share <= 0.005


def our_run(name: str, cores: int, *settings: str) -> Timed:
    run = ours("room", *settings, ranks=cores)
    found = {probe: values["temperature"] for probe, values in run.summary["probes"].items()}
    found |= {
        "heat_flow": run.summary["environments"]["outside"]["heat_flow"],
        "unknowns": run.summary["unknowns"],
    }
    assert report(f"hygrothermal, {name}", run, found)
    return run


def living_room() -> None:
    """What mixed air and radiation cost."""
    for words, settings in (("without pictures", ()), ("with pictures", ("output.pictures=true",))):
        runs = {name: ours(name, *settings, repeats=2) for name in ("room", "room-living")}
        for name, run in runs.items():
            print(f"{f'{name}, {words}':48}{run.seconds:6.2f} s{run.megabytes:6.0f} MB")
        ratio, gigabytes = (
            runs["room-living"].seconds / runs["room"].seconds,
            runs["room-living"].megabytes / 1024,
        )
        verdict("The time of room-living over that of room", ratio, "at most 5", ratio <= 5)
        verdict("Its memory, GB", gigabytes, "under 2", gigabytes < 2)
    print()


def main() -> None:
    heading("The heated room, whole processes")
    living_room()
    if "--living" in sys.argv:
        return
    python = peer_python("ngsolve", NGSOLVE, "numpy")
    for cores in (1, 2):
        print(f"On {cores} core{'s' * (cores > 1)}")
        accurate = []
        for settings in [FASTEST_PEER, *OTHER_PEERS * ("--search" in sys.argv)]:
            run = timed([python, HERE / "room_ngsolve.py", *settings.split(), cores], repeats=2)
            accurate += [run.seconds] * report(
                f"NGSolve, {settings}", run, json.loads(run.output.splitlines()[-1])
            )
        alike = our_run("the peer's nine steps", cores, *LIKE_THE_PEER)
        shipped = our_run("error control, ten saved fields", cores)
        our_run("the same with pictures", cores, "output.pictures=true")
        ratio = min(accurate) / alike.seconds
        verdict("NGSolve's time over ours, same task", ratio, "at least 3", ratio >= 3)
        print(f"The same with our error control and saved fields: {min(accurate) / shipped.seconds:.3g}")
        verdict(
            "Our memory, GB", cores * shipped.megabytes / 1024, "under 2", cores * shipped.megabytes < 2048
        )
        print()
    seconds = timed([BIN / "hygrothermal", "--help"]).seconds
    verdict("--help, s", seconds, "under 0.5", seconds < 0.5)


if __name__ == "__main__":
    main()
