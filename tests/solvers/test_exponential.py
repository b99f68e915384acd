"""The exponential integrator on the heat model."""

import numpy as np
import pytest
from mpi4py import MPI
from scipy.linalg import expm
from scipy.special import erfc
from support import BRICK, box, build, slab, solve

from hygrothermal.analyses.simulate import collect
from hygrothermal.analyses.transient import TransientAnalysis
from hygrothermal.models.heat.model import HeatModel
from hygrothermal.models.problem import prepare

EXPONENTIAL = {"type": "transient", "method": "exponential"}
TRIANGLE = {"fill": "brick", "polygon": [[0, 0], [0.3, 0], [0, 0.2]]}


@pytest.mark.parametrize("solid", [box("brick", [0, 0], [0.3, 0.2]), TRIANGLE], ids=["lumped", "consistent"])
def test_it_matches_a_dense_exponential(solid):
    scenario = build(
        geometry={"regions": [box("air", [-1, 0], [0, 1]), solid]},
        mesh={"size": 0.1, "min_size": 0.05},
        materials={"brick": BRICK | {"heat_source": 40}},
        environments={"air": {"temperature": "-5 + t", "heat_transfer_coefficient": 20}},
        analysis=EXPONENTIAL | {"duration": "10 h", "output_interval": "5 h", "tolerance": 1e-7},
        initial={"temperature": 10},
    )
    model = HeatModel(prepare(scenario, MPI.COMM_SELF))
    size = model.space.size
    mass = np.array([model.capacity @ column for column in np.eye(size)])
    rest = model.evaluate(np.zeros(size), 0.0).rate
    columns = [model.evaluate(column, 0.0).rate - rest for column in np.eye(size)]
    generator = np.zeros((size + 2, size + 2))  # of (T, 1, t in hours)
    generator[:size] = 3600 * np.linalg.solve(
        mass, np.array([*columns, rest, model.evaluate(np.zeros(size), 3600.0).rate - rest]).T
    )
    generator[-1, -2] = 1
    analysis = TransientAnalysis(model)
    collect(model.problem, analysis)
    exact = expm(10 * generator) @ np.concatenate([np.full(size, 10), [1, 0]])
    assert analysis.progress.state.values == pytest.approx(exact[:size], abs=1e-8)


def test_a_held_step_follows_the_error_function():
    run = solve(
        geometry=slab(3, right=None),
        materials={"brick": BRICK},
        environments={"left": {"temperature": "10*(t > 0.5)"}},
        analysis=EXPONENTIAL | {"duration": "6 h", "output_interval": "2 h"},
        initial={"temperature": 0},
        probes={"inner": [0.05]},
    )
    spread = np.sqrt(0.7 / 1800 / 880 * (run.series["time_h"][1:] - 0.5) * 3600)
    assert run.series["inner.temperature"][1:] == pytest.approx(10 * erfc(0.025 / spread), abs=1e-3)
    assert run.series["left.heat_flow"][1:] == pytest.approx(7 / np.sqrt(np.pi) / spread, rel=1e-4)
    assert run.summary["balance"]["heat"] < 1e-6


def test_with_radiation_and_a_long_history_it_matches_the_implicit_stepper():
    def run(**analysis):
        return solve(
            geometry={"regions": [box("sky", [-1, 0], [0, 1]), box("room", [0, -1], [1, 0]), TRIANGLE]},
            mesh={"size": 0.1, "min_size": 0.05},
            materials={"brick": BRICK},
            environments={
                "sky": {
                    "temperature": "30*sin(t)",
                    "heat_transfer_coefficient": "5 + 2*cos(t)",
                    "emissivity": 0.9,
                },
                "room": {"temperature": "20 + 5*cos(t/2)"},
            },
            analysis={"type": "transient", "duration": "36 h", "output_interval": "12 h", **analysis},
            initial={"temperature": 0},
            probes={"inner": [0.02, 0.1]},
        )

    exponential, implicit = run(method="exponential"), run(tolerance=1e-6)
    for column, values in implicit.series.items():
        assert exponential.series[column] == pytest.approx(values, abs=0.01), column
    assert len(exponential.summary["picard"]["windows"]) > 1
    assert exponential.summary["balance"]["heat"] < 1e-5
