"""The five-point grid, its relaxation, and the shape command."""

import json

import pytest
from support import SCENARIOS, WALL_U, assert_refused, box, cli, numbers, run_cli, solve, solve_file, write

from hygrothermal import InputError, SolverError

SQUARE = SCENARIOS / "square.toml"
SOR = {"analysis.method": "sor", "mesh.size": 5}
FIELD = [box("outside", [-1, -1], [3, 2]), box("soil", [0, 0], [2, 1])]


def disc(fill, x, y, radius):
    return {"fill": fill, "circle": {"center": [x, y], "radius": radius}}


def test_pipes_and_cables_of_any_shape_match_finite_elements():
    wedge = {"fill": "cold", "polygon": [[1.4, 0.2], [1.8, 0.3], [1.5, 0.7]]}
    tables = {
        "geometry": {"regions": [*FIELD, disc("cable", 0.3, 0.3, 0.033), disc("pipe", 0.8, 0.6, 0.1), wedge]},
        "materials": {"soil": {"conductivity": 1}, "cable": {"conductivity": 1, "heat_source": 2e4}},
        "environments": {
            "outside": {"temperature": 0, "surface_resistance": 0.1},
            "pipe": {"temperature": 60},
            "cold": {"temperature": -20},
        },
        "probes": {"cable": [0.3, 0.3], "rim": [0.86, 0.68], "corner": [0, 0]},
    }
    relaxed, elements = (
        solve(**tables, analysis={"method": "sor"}, mesh={"size": 0.01}).summary,
        solve(**tables).summary,
    )
    found = numbers(relaxed, ["environments", "coupling"])
    for key, value in numbers(elements, ["environments", "coupling"]).items():
        # Weighting factors are read at each mesh's own coldest node, and ISO 10211 allows them 0.005.
        assert found[key] == pytest.approx(
            value, **({"abs": 0.005} if "weighting" in key else {"rel": 0.02})
        ), key
    assert numbers(relaxed, ["probes"]) == pytest.approx(numbers(elements, ["probes"]), abs=1)
    assert sum(surface["heat_flow"] for surface in relaxed["environments"].values()) == pytest.approx(
        -2e4 * 3.14159 * 0.033**2, rel=2e-3
    )


def test_layers_on_the_grid_are_exact(tmp_path):
    spans = {"outside": (-9, 0), "brick": (0, 300), "wool": (300, 400), "inside": (400, 409)}
    regions = [box(name, [a, 0], [b, 100]) for name, (a, b) in spans.items()]
    summary = solve_file(
        write(tmp_path),
        {"geometry": {"unit": "mm", "regions": regions}, "probes": {}, **SOR, "mesh.size": 20},
    ).summary
    assert summary["coupling"]["inside"]["outside"] == pytest.approx(0.1 * WALL_U, rel=1e-7)


def test_the_estimated_factor_beats_its_neighbours():
    best = solve_file(SQUARE, SOR).summary["sor"]
    for factor in (1.8, 1.97):
        assert (
            solve_file(SQUARE, SOR | {"analysis.relaxation": factor}).summary["sor"]["iterations"]
            > 1.5 * best["iterations"]
        )
    with pytest.raises(SolverError, match="did not converge in 20 sweeps"):
        solve_file(SQUARE, SOR | {"analysis.max_iterations": 20})


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"mesh": {}}, "mesh.size: is missing"),
        ({"mesh.size": 7}, "between the lines"),
        ({"geometry.regions[0].box": [[-260, -260], [0, 74]]}, "ends between the nodes"),
        ({"mesh.size": 25}, "too small"),
        ({"environments.pipe.surface_resistance": 0.1}, "environments.pipe: .*curved"),
        ({"environments.outside": {"temperature": 0, "surface_resistance": 1, "emissivity": 1}}, "radiation"),
        ({"geometry": {"file": "../meshes/rectangle.geo"}}, "script file"),
        ({"geometry": {"layers": [{"fill": "solid", "thickness": 1}]}}, "not 2D"),
        ({"mesh.size": 1e-3}, "over the limit"),
    ],
)
def test_what_it_cannot_represent_is_refused(overrides, message):
    with pytest.raises(InputError, match=message):
        solve_file(SQUARE, SOR | overrides)


def test_one_and_three_ranks_agree(tmp_path):
    serial, parallel = (
        run_cli(SQUARE, tmp_path / str(n), "analysis.method=sor", "mesh.size=10", ranks=n) for n in (1, 3)
    )
    assert numbers(parallel) == pytest.approx(numbers(serial), rel=1e-6)


def test_the_shape_command(tmp_path):
    done = cli(
        "shape", "--radius", "25 mm", "--width", "1.5", "--height", "50 cm", "--json", "--out", tmp_path
    )
    assert json.loads(done.stdout)["shape_factor"] == pytest.approx(2.46998, rel=1e-4)
    assert (tmp_path / "shape.png").stat().st_size > 10_000
    assert_refused(cli("shape", "--radius", "2", "--width", "3"), "--radius")
