"""Scenarios and runners that the tests share."""

import json
import os
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest
from mpi4py import MPI

import hygrothermal
from hygrothermal.analyses.simulate import simulate

ROOT = Path(__file__).resolve().parent.parent
SCENARIOS = ROOT / "scenarios"
SHARED = ROOT.parent / "shared"
BIN = Path(sys.executable).parent
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the shared input files are absent")

BRICK = {"conductivity": 0.7, "density": 1800, "specific_heat": 880}
WALL = """
title = "Wall"
[geometry]
unit = "mm"
layers = [{ fill = "outside" }, { fill = "brick", thickness = 300 }, { fill = "wool", thickness = 100 }, { fill = "inside" }]
[materials]
brick = { conductivity = 0.7, density = 1800, specific_heat = 880 }
wool = { conductivity = 0.04, density = 60, specific_heat = 850 }
[environments]
outside = { temperature = -10, surface_resistance = 0.04 }
inside = { temperature = 20, surface_resistance = 0.13 }
[probes]
joint = [300]
"""
WALL_U = 1 / (0.04 + 0.3 / 0.7 + 0.1 / 0.04 + 0.13)


def build(**tables):
    return hygrothermal.Scenario.model_validate(tables)


def solve(**tables):
    return simulate(build(**tables), MPI.COMM_SELF)


def solve_file(path, overrides=None):
    return simulate(hygrothermal.load(path, overrides), MPI.COMM_SELF)


def slab(thickness, material="brick", left="left", right="right"):
    layers = [{"fill": left}, {"fill": material, "thickness": thickness}, {"fill": right}]
    return {"layers": [layer for layer in layers if layer["fill"]]}


def box(fill, low, high):
    return {"fill": fill, "box": [low, high]}


def write(folder, text=WALL, name="wall.toml"):
    path = Path(folder, name)
    path.write_text(textwrap.dedent(text), encoding="utf-8")
    return path


def launcher(ranks):
    return [BIN / "mpirun", "-n", ranks] * (ranks > 1)


def process(command, cwd=None, env=None, timeout=400):
    return subprocess.run(
        list(map(str, command)),
        cwd=cwd,
        env=os.environ | (env or {}),
        capture_output=True,
        text=True,
        timeout=timeout,
    )


def cli(*arguments, ranks=1, **options):
    return process([*launcher(ranks), BIN / "hygrothermal", *arguments], **options)


def run_cli(scenario, out, *settings, ranks=1, pictures=False):
    """Run a scenario that must succeed, and give its summary."""
    settings = [f"--set={text}" for text in (f"output.pictures={str(pictures).lower()}", *settings)]
    done = cli("run", scenario, "--out", out, *settings, ranks=ranks)
    assert done.returncode == 0, done.stderr
    return json.loads(Path(out, "summary.json").read_text("utf-8"))


def assert_refused(done, *words):
    assert done.returncode == 2, done.stderr
    assert len(done.stderr.strip().splitlines()) == 1, done.stderr
    assert all(word in done.stderr for word in words), done.stderr


def numbers(summary, groups=("probes", "environments", "materials", "coupling")):
    """Every number of a summary, by its path."""

    def walk(value, path):
        if isinstance(value, dict):
            return {
                key: leaf
                for name, part in value.items()
                for key, leaf in walk(part, f"{path}.{name}").items()
            }
        return {path: value} if isinstance(value, float) else {}

    return walk({group: summary.get(group, {}) for group in groups}, "")
