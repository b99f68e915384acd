"""What the benchmarks share: timed processes, and environments for the peers."""

import json
import os
import platform
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
SCENARIOS = HERE.parent / "scenarios"
BIN = Path(sys.executable).parent
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


@dataclass
class Timed:
    seconds: float
    megabytes: float
    """The peak memory of the largest process."""
    output: str
    summary: Any = None


def timed(command: list[Any], repeats: int = 3) -> Timed:
    """The fastest of several whole processes."""
    runs = []
    for _ in range(repeats):
        start = time.perf_counter()
        process = subprocess.Popen(
            list(map(str, command)),
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            env=os.environ | ONE_THREAD,
        )
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            raise SystemExit(f"{command} failed:\n{output}")
        runs.append(Timed(time.perf_counter() - start, usage.ru_maxrss / 1024, output))
    return min(runs, key=lambda run: run.seconds)


def ours(scenario: str | Path, *settings: str, ranks: int = 1, repeats: int = 3) -> Timed:
    """Time `hygrothermal run`, without pictures unless a setting asks. Repeats leave out compiling."""
    path = scenario if isinstance(scenario, Path) else SCENARIOS / f"{scenario}.toml"
    with tempfile.TemporaryDirectory() as out:
        command = [BIN / "mpirun", "-n", ranks] * (ranks > 1) + [
            BIN / "hygrothermal",
            "run",
            path,
            "--out",
            out,
        ]
        run = timed(command + [f"--set={text}" for text in ("output.pictures=false", *settings)], repeats)
        run.summary = json.loads(Path(out, "summary.json").read_text())
    return run


def peer_python(name: str, *requirements: str, base: str = sys.executable) -> Path:
    """The interpreter of a peer's own environment, installed from PyPI on first use."""
    folder = HERE / ".peers" / name
    if not (folder / "ready").exists():
        subprocess.run([base, "-m", "venv", folder], check=True)
        subprocess.run([folder / "bin/pip", "install", "--quiet", "--quiet", *requirements], check=True)
        (folder / "ready").touch()
    return folder / "bin/python"


def heading(title: str) -> None:
    lines = Path("/proc/cpuinfo").read_text().splitlines() if Path("/proc/cpuinfo").exists() else []
    processor = next(
        (line.split(":")[1].strip() for line in lines if "model name" in line), platform.processor()
    )
    print(f"{title}\n{processor}, {os.cpu_count()} cores\n", flush=True)


def verdict(what: str, value: float, target: str, met: bool) -> None:
    print(f"{what}: {value:.4g} (target {target}): {'met' if met else 'MISSED'}", flush=True)
