"""One run from end to end: prepare, solve, save."""

from __future__ import annotations

import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from mpi4py import MPI

from .analyses.simulate import make_analysis, make_problem, release, summarise
from .errors import HygrothermalError, blaming
from .models.problem import Problem
from .output.folder import FORMAT_VERSION, SUMMARY, ResultFolder, as_json, write_atomically
from .output.recorder import Recorder
from .output.result import Result
from .output.series import SERIES
from .output.xdmf import HDF5, XDMF
from .parallel import Comm, abort_on_surprise, from_root, on_root
from .scenario.model import Scenario
from .versions import versions


class Listener:
    """Hears how a run is going, on every rank. This one keeps quiet."""

    def prepared(self, problem: Problem) -> None:
        pass

    def reached(self, time: float) -> None:
        pass


def default_folder(scenario: Scenario) -> Path:
    return Path("results", scenario.source.stem if scenario.source else "scenario")


def check_scenario(scenario: Scenario, comm: Comm | None = None) -> Problem:
    comm = comm or MPI.COMM_WORLD
    with abort_on_surprise(comm), blaming(scenario.source):
        return make_problem(scenario, comm)


def run_scenario(
    scenario: Scenario, out: Path | None = None, comm: Comm | None = None, listener: Listener | None = None
) -> Result:
    comm, path = comm or MPI.COMM_WORLD, out or default_folder(scenario)
    with abort_on_surprise(comm), blaming(scenario.source):
        release(comm)
        watch = _Stopwatch()
        with watch("mesh"):
            problem = make_problem(scenario, comm)
        with open_folder(path, comm) as folder:
            return _Run(problem, path, folder, listener or Listener(), watch).complete()


@contextmanager
def open_folder(path: Path, comm: Comm) -> Iterator[Callable[[], ResultFolder]]:
    """Lock a results folder. The yielded function gives it to rank 0, the only rank that may ask."""
    folder = on_root(comm, lambda: ResultFolder(path))

    def get() -> ResultFolder:
        assert folder is not None
        return folder

    try:
        on_root(comm, lambda: get().start_afresh())
        yield get
    except HygrothermalError:
        if folder:
            folder.discard()
        raise
    finally:
        if folder:
            folder.close()


class _Stopwatch:
    def __init__(self) -> None:
        self.seconds: dict[str, float] = defaultdict(float)

    @contextmanager
    def __call__(self, name: str) -> Iterator[None]:
        """Time a block, less the blocks timed within it."""
        start = time.perf_counter() - sum(self.seconds.values())
        yield
        self.seconds[name] += time.perf_counter() - sum(self.seconds.values()) - start


class _Run:
    def __init__(
        self,
        problem: Problem,
        path: Path,
        folder: Callable[[], ResultFolder],
        listener: Listener,
        watch: _Stopwatch,
    ) -> None:
        self.problem, self.path, self.folder, self.listener, self.watch = (
            problem,
            path,
            folder,
            listener,
            watch,
        )
        self.comm, self.scenario = problem.comm, problem.scenario

    def complete(self) -> Result:
        working = from_root(self.comm, lambda: self.folder().claim(SUMMARY, SERIES, XDMF, HDF5).parent)
        self.listener.prepared(self.problem)
        summary = self._solve(Recorder(self.problem, working))
        return Result(self.path, from_root(self.comm, lambda: self._conclude(summary)))

    def _solve(self, recorder: Recorder) -> dict[str, Any]:
        with self.watch("solve"):
            analysis = make_analysis(self.problem)
            for frame in analysis.frames(self.listener.reached):
                with self.watch("output"):
                    recorder.record(frame)
            summary = summarise(self.problem, analysis, frame)
        with self.watch("output"):
            recorder.publish()
        return summary

    def _conclude(self, numbers: dict[str, Any]) -> dict[str, Any]:
        folder = self.folder()
        with self.watch("output"):
            if self.scenario.output.pictures:
                numbers["warnings"] += self._draw(folder)
        files = list(dict.fromkeys([SUMMARY, *folder.made()]))
        summary = {
            "format_version": FORMAT_VERSION,
            "title": self.scenario.title,
            **numbers,
            "material_numbers": {name: number for number, name in enumerate(self.scenario.materials)},
            "timings": {name: round(seconds, 4) for name, seconds in self.watch.seconds.items()},
            "files": files,
            "scenario": self.scenario.model_dump(mode="json", exclude_none=True),
            "versions": versions(),
        }
        write_atomically(folder.working / SUMMARY, as_json(summary))
        folder.publish(files)
        return summary

    def _draw(self, folder: ResultFolder) -> list[str]:
        try:
            from .output.pictures import draw_pictures

            return draw_pictures(self.scenario, folder.working, folder.claim)
        except Exception as error:  # no picture is worth losing the numbers for
            return [f"some pictures could not be drawn ({error}); the numbers are not affected."]
