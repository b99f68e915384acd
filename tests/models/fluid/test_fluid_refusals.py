"""What a fluid does not take."""

import pytest
import tomlkit
from mpi4py import MPI
from pydantic import ValidationError
from support import assert_refused, box, build, cli, slab, solve, write

from hygrothermal.analyses.simulate import make_problem
from hygrothermal.base.errors import InputError
from hygrothermal.models.fluid.model import FluidModel
from hygrothermal.models.registry import model_class
from hygrothermal.studies.verification.convection import heated_box, with_conducting_wall

FILMS = {
    "hot": {"temperature": 20, "surface_resistance": 0.13},
    "cold": {"temperature": 0, "surface_resistance": 0.04},
}


def check(tables):
    return make_problem(build(**tables), MPI.COMM_SELF)


def of_air(*sides):
    return heated_box(1, sides) | {"materials": {"air": {"fluid": "air"}}, "environments": FILMS}


def test_check_refuses_a_room(tmp_path):
    done = cli("check", write(tmp_path, tomlkit.dumps(of_air(4, 2.5))), cwd=tmp_path)
    assert_refused(done, "materials.air.fluid", "Rayleigh", "zone", "cavity")


@pytest.mark.parametrize(
    "tables",
    [
        heated_box(3e6),
        heated_box(3e4, (1, 20)),
        heated_box(2e5, (1, 1, 1)),
        heated_box(1e6, prandtl=0.02),
        of_air(4, 3, 2.5),
    ],
)
def test_beyond_the_range_is_refused_before_any_solve(tables):
    with pytest.raises(InputError, match="Rayleigh.*zone.*cavity"):
        check(tables)


@pytest.mark.parametrize("tables", [with_conducting_wall(2e7, 10), heated_box(5e5, axis=1)])
def test_what_only_a_solve_can_tell_is_refused_then(tables):
    check(tables)
    with pytest.raises(InputError, match="Rayleigh number on that width is at least"):
        solve(**tables)


@pytest.mark.parametrize("mesh", [{"refine": 3}, {"size": 1 / 14}])
def test_a_large_3d_mesh_is_refused(mesh):
    with pytest.raises(InputError, match="mesh: .*nodes.*may have"):
        check(heated_box(1e3, (1, 1, 1)) | {"mesh": mesh})


def test_a_thin_gap_of_tetrahedra_is_refused_before_it_is_meshed():
    tables = of_air(0.012, 1, 1)
    outline = [[0, 0], [0.012, 0], [0.012, 1], [0, 1]]
    tables["geometry"]["regions"][2] = {"fill": "air", "polygon": outline, "extrude": {"range": [0, 1]}}
    with pytest.raises(InputError, match="mesh: this would give about .* nodes"):
        check(tables)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"analysis": {"type": "transient", "duration": 60}}, "air.fluid.*transient"),
        ({"analysis": {"type": "periodic"}}, "air.fluid.*periodic"),
        ({"analysis": {"type": "transient", "duration": 60, "model": "en15026"}}, "air.fluid.*en15026"),
        ({"analysis": {"method": "sor"}}, "air.fluid.*sor"),
        ({"geometry": slab(0.02, "air", "hot", "cold")}, "air.fluid.*1D"),
        ({"mesh": {"order": 1}}, "mesh.order"),
        ({"solver": {"linear": "multigrid"}}, "solver.linear"),
        (
            {"bridge": {"convention": "external", "flanking": [{"through": [0.01, 0.01], "length": 0.02}]}},
            "air.fluid.*u_value",
        ),
    ],
)
def test_other_kinds_of_run_are_refused_by_name(tables, words):
    with pytest.raises(InputError, match=words):
        check(of_air(0.02, 0.02) | tables)


@pytest.mark.parametrize(
    ("other", "words"),
    [
        ({"conductivity": 0.04, "air_permeability": 1e-9}, "other.air_permeability.*fluid"),
        ({"cavity": "unventilated"}, "touches .*a cavity"),
        ({"fluid": "air", "conductivity": 0.017}, "touches .*another fluid"),
    ],
)
def test_neighbours_that_are_not_built(other, words):
    tables = of_air(0.02, 0.02)
    tables["geometry"]["regions"].append(box("other", [0.01, 0], [0.02, 0.02]))
    tables["materials"]["other"] = other
    with pytest.raises(InputError, match=words):
        check(tables)


@pytest.mark.parametrize(
    ("material", "words"),
    [
        ({"fluid": "water"}, "not known"),
        ({"fluid": {"viscosity": 1e-3}, "conductivity": 0.6}, "viscosity of its own"),
        ({"fluid": "air", "cavity": "unventilated"}, "does not go with fluid"),
        ({"fluid": "air", "emissivity": 0.1}, "wall_emissivity"),
        ({"fluid": {"radiation": False, "wall_emissivity": 0.5}}, "no effect"),
    ],
)
def test_keys_that_do_not_fit(material, words):
    with pytest.raises(ValidationError, match=words):
        build(**of_air(0.02, 0.02) | {"materials": {"air": material}})


def test_walls_that_only_reflect_need_no_view_factors():
    assert model_class(check(of_air(0.02, 0.02))) is FluidModel


def test_a_plan_is_refused():
    with pytest.raises(InputError, match="analysis.buoyancy"):
        check(of_air(0.05, 0.05) | {"analysis": {"buoyancy": False}})


@pytest.mark.parametrize(
    ("fluid", "words"), [("air", "emits no radiation"), ({"viscosity": 2.1e-5}, "no radiation crosses")]
)
def test_radiation_that_a_default_leaves_out_is_warned_of(fluid, words):
    tables = of_air(0.03, 0.03)
    tables["geometry"]["regions"].append(box("brick", [0, 0], [0.005, 0.03]))
    gas = {"fluid": fluid, "conductivity": 0.017, "density": 1.7, "specific_heat": 520}
    tables["materials"] = {"air": gas, "brick": {"conductivity": 0.7}}
    assert any(words in warning for warning in check(tables).warnings)


def test_a_zone_is_judged_at_its_solved_temperature():
    tables = of_air(0.25, 0.25)
    tables["environments"] = FILMS | {
        "hot": {"zone": {"volume": 1, "heat_source": 0.1}, "surface_resistance": 0.13}
    }
    summary = solve(**tables).summary
    assert summary["environments"]["cold"]["heat_flow"] == pytest.approx(-0.1, rel=1e-6)
    assert summary["fluids"][0]["rayleigh"] < 2e6
