"""Surface resistances that an environment names by their rule."""

import math

import numpy as np
import pytest
from mpi4py import MPI
from support import SCENARIOS, WALL, box, build, numbers, run_cli, slab, solve, solve_file, write

import hygrothermal
from hygrothermal.analyses.simulate import make_problem
from hygrothermal.assess.glaser.construction import read_construction
from hygrothermal.assess.wall import layered_wall
from hygrothermal.base.errors import InputError

MATERIALS = {"brick": {"conductivity": 0.5}}
OUTSIDE = {"temperature": 0, "surface_resistance": 0.04}
HOUSE = """
[geometry]
regions = [
    { fill = "outside", box = [[-1, -1], [2, 4]] },
    { fill = "brick", box = [[0, 0], [2, 2.4]] },
    { fill = "inside", box = [[0.3, 0.2], [2, 2.2]] },
]
[mesh]
size = 0.2
min_size = 0.1
[materials]
brick = { conductivity = 0.5 }
[environments]
inside = { temperature = 20, surface_resistance = "iso6946" }
outside = { temperature = 0, surface_resistance = 0.04 }
[bridge]
convention = "internal"
flanking = [
    { through = [1.9, 0.1], length = 1.7 },
    { through = [0.1, 1.2], length = 2 },
    { through = [1.9, 2.3], length = 1.7 },
]
"""


def air(temperature, resistance="iso6946"):
    return {"temperature": temperature, "surface_resistance": resistance}


def plate(fills, dimension=2):
    """Slabs 0.2 m thick between these environments, from the lowest."""
    wide = [1] * (dimension - 1)
    regions = [box("brick", [0] * (dimension - 1) + [0.8], [*wide, len(fills) - 1])]
    regions += [box(fill, [0] * (dimension - 1) + [n], [*wide, n + 0.8]) for n, fill in enumerate(fills)]
    return {"geometry": {"regions": regions}, "materials": MATERIALS, "mesh": {"size": 0.5, "min_size": 0.5}}


@pytest.mark.parametrize("written", ["iso6946", "ISO 6946", " Iso6946 ", "EN ISO 6946"])
@pytest.mark.parametrize(("tilt", "resistance"), [(90, 0.13), (0, 0.10), (180, 0.17)])
def test_layers_take_the_direction_from_the_tilt(tmp_path, written, tilt, resistance):
    settings = {"environments.inside.surface_resistance": written, "environments.outside.tilt": tilt}
    settings |= {f"environments.{name}.relative_humidity": 0.5 for name in ("inside", "outside")}
    settings |= {f"materials.{name}.vapour_resistance_factor": 5 for name in ("brick", "wool")}
    scenario = hygrothermal.load(write(tmp_path, WALL), settings)
    wall = layered_wall(scenario)
    assert wall.wall.u_value == pytest.approx(1 / (0.04 + 0.3 / 0.7 + 0.1 / 0.04 + resistance))
    assert not wall.warnings
    assert read_construction(scenario).inside.resistance == pytest.approx(resistance)


def test_a_layered_roof_runs_with_no_warning():
    airs = {"left": air(20), "right": OUTSIDE | {"tilt": 0}}
    summary = solve(geometry=slab(0.2), materials=MATERIALS, environments=airs).summary
    assert summary["environments"]["left"]["heat_flow"] == pytest.approx(20 / 0.54)
    assert not summary["warnings"]


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize(("fills", "resistance"), [(["room", "cold"], 0.10), (["cold", "room"], 0.17)])
def test_a_plane_element_has_the_resistance_of_its_direction(dimension, fills, resistance):
    summary = solve(**plate(fills, dimension), environments={"room": air(20), "cold": air(5)}).summary
    assert summary["section"]["u_value"] == pytest.approx(1 / (0.4 + 2 * resistance))
    assert summary["section"]["upper_resistance"] == pytest.approx(0.4 + 2 * resistance)
    assert not summary["warnings"]


@pytest.mark.parametrize(("order", "resistance"), [(1, 0.10), (-1, 0.17)])
def test_heat_passes_up_through_an_attic_and_down_through_a_cellar(order, resistance):
    airs = {"room": air(20), "between": air(8), "outside": OUTSIDE}
    coupling = solve(**plate(list(airs)[::order]), environments=airs).summary["coupling"]["between"]
    assert coupling == pytest.approx({"room": 1 / (0.4 + 2 * resistance), "outside": 1 / (0.44 + resistance)})


@pytest.mark.parametrize(("pitch", "resistance"), [(59, 0.10), (60, 0.13), (119, 0.13), (121, 0.17)])
def test_a_flow_within_30_degrees_of_the_horizontal_counts_as_horizontal(pitch, resistance):
    cos, sin = math.cos(math.radians(pitch)), math.sin(math.radians(pitch))
    strips = {"inside": (-1, 0), "brick": (0, 0.2), "outside": (0.2, 1)}
    regions = [
        {
            "fill": fill,
            "polygon": (np.array([[0, a], [1, a], [1, b], [0, b]]) @ [[cos, sin], [-sin, cos]]).tolist(),
        }
        for fill, (a, b) in strips.items()
    ]
    airs = {"inside": air(20), "outside": OUTSIDE}
    summary = solve(geometry={"regions": regions}, materials=MATERIALS, environments=airs).summary
    assert summary["coupling"]["inside"]["outside"] == pytest.approx(1 / (0.44 + resistance))


def test_one_room_gives_what_three_environments_do(tmp_path):
    path = write(tmp_path, HOUSE)
    summary = solve_file(path).summary
    flanks = [flank["u_value"] for flank in summary["bridge"]["flanking"]]
    assert flanks == pytest.approx([1 / (0.44 + 0.17), 1 / (0.64 + 0.13), 1 / (0.44 + 0.10)])
    assert not summary["warnings"]
    tables = hygrothermal.load(path).model_dump(exclude_unset=True)
    painted = [
        box("wall", [0.3, 0.2], [2, 2.2]),
        box("floor", [0.3001, 0.2], [2, 1]),
        box("top", [0.3001, 1], [2, 2.2]),
    ]
    tables["geometry"] |= {"regions": tables["geometry"]["regions"][:2] + painted, "snap": 0}
    tables["environments"] = {
        "wall": air(20, 0.13),
        "floor": air(20, 0.17),
        "top": air(20, 0.1),
        "outside": OUTSIDE,
    }
    assert summary["bridge"]["psi"] == pytest.approx(solve(**tables).summary["bridge"]["psi"], abs=1e-3)


def test_the_faces_keep_their_resistances_on_three_ranks(tmp_path):
    path, groups = write(tmp_path, HOUSE), ("coupling", "bridge")
    shared = run_cli(path, tmp_path / "out", ranks=3)
    assert numbers(shared, groups) == pytest.approx(numbers(solve_file(path).summary, groups))


def moist(**tables):
    materials = {"brick": {"library": "solid brick"}}
    return build(**tables | {"materials": materials}, analysis={"model": "en15026"})


def test_the_moisture_model_takes_faces_that_are_all_alike():
    airs = {name: own | {"relative_humidity": 0.5} for name, own in (("room", air(20)), ("outside", OUTSIDE))}
    problem = make_problem(moist(**plate(list(airs)), environments=airs), MPI.COMM_SELF)
    assert problem.climate.signal("room", "heat_transfer_coefficient").at(0.0) == pytest.approx(10)


@pytest.mark.parametrize(
    ("file", "settings", "words"),
    [
        ("junction-en15026.toml", {}, "the en15026 model does not take"),
        (None, {"analysis.method": "sor", "mesh": {"size": 0.1}}, '"sor" does not take'),
        (None, {"environments.inside.emissivity": 0.9}, "radiation twice"),
        (None, {"environments.inside.surface_resistance": "ISO 6964"}, 'Write "iso6946"'),
    ],
)
def test_what_is_not_built_is_refused(tmp_path, file, settings, words):
    if file:
        settings = {"environments.inside": air(20) | {"relative_humidity": 0.5}}
    with pytest.raises(InputError, match=words):
        solve_file(SCENARIOS / file if file else write(tmp_path, HOUSE), settings)


def test_tilts_that_disagree_are_refused():
    airs = {"left": air(20) | {"tilt": 180}, "right": OUTSIDE | {"tilt": 0}}
    with pytest.raises(InputError, match="suggest down and up"):
        solve(geometry=slab(0.2), materials=MATERIALS, environments=airs)


def test_still_air_outdoors_is_doubted_unless_its_role_is_given(tmp_path):
    settings = {"environments.outside.surface_resistance": "iso6946"}
    (warning,) = layered_wall(hygrothermal.load(write(tmp_path), settings)).warnings
    assert "In the wind it is 0.04" in warning
    settings["environments.outside.role"] = "outdoors"
    assert not layered_wall(hygrothermal.load(write(tmp_path), settings)).warnings
