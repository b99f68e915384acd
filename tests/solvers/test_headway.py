"""A run that creeps is stopped, and one that is merely long is not."""

import itertools
from types import SimpleNamespace

import pytest
from mpi4py import MPI
from support import SCENARIOS, solve_file

from hygrothermal import SolverError
from hygrothermal.solvers import headway

YEAR = 365 * 86400.0


def seconds_until_lost(monkeypatch, steps, each, end=YEAR):
    """On a clock where every attempt takes `each` seconds, between monthly stops. None if it is not in ten minutes."""
    clock, reached = SimpleNamespace(now=0.0), 0.0
    monkeypatch.setattr(headway, "time", SimpleNamespace(monotonic=lambda: clock.now))
    watch = headway.Headway(MPI.COMM_SELF, 0.0, end)
    for step in steps:
        if watch.is_lost(reached, 30 * 86400.0):
            return clock.now
        clock.now, reached = clock.now + each, reached + step
        if clock.now > 600 or reached > end:
            return None


@pytest.mark.parametrize("each", [1e-3, 0.02, 0.5])
def test_creeping_is_found_within_a_minute(monkeypatch, each):
    steps = itertools.chain([600.0] * int(20 / each), itertools.repeat(0.01))
    assert 20 < seconds_until_lost(monkeypatch, steps, each) <= 20 + 60


def test_slow_steps_growing_steps_and_a_near_end_are_no_creeping(monkeypatch):
    assert seconds_until_lost(monkeypatch, itertools.repeat(100.0), each=5) is None
    assert seconds_until_lost(monkeypatch, (1e-6 * 1.05**n for n in itertools.count()), each=1) is None
    assert seconds_until_lost(monkeypatch, itertools.repeat(0.01), each=1e-3, end=3600) is None


def test_a_creeping_run_names_the_time_the_place_and_a_cure(monkeypatch):
    ticks = itertools.count()
    monkeypatch.setattr(headway, "time", SimpleNamespace(monotonic=lambda: next(ticks)))
    settings = {"analysis.tolerance": 1e-10, "analysis.duration": "3 a", "analysis.output_interval": "3 a"}
    with pytest.raises(
        SolverError, match=r"t = .* h near \(.*\) m: it makes no headway.*raise analysis.tolerance"
    ):
        solve_file(SCENARIOS / "hamstad2.toml", settings)
