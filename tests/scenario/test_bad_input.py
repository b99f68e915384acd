"""Every mistake gets a message with the file, the key and the cure."""

import re

import pytest
from support import SCENARIOS, WALL, assert_refused, box, cli, run_cli, solve_file, write

from hygrothermal import InputError, check, load

APART = [box("outside", [-1, 0], [0, 9]), box("inside", [9, 0], [10, 9]), box("brick", [0, 0], [9, 9])]
TRANSIENT = {"analysis.type": "transient", "analysis.duration": "24 h"}


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        (
            {"materials.brick.conductivty": 1},
            'materials.brick.conductivty: unknown key. Did you mean "conductivity"',
        ),
        ({"analysys.type": "steady"}, 'Did you mean "analysis"'),
        ({"analysis.type": "transiant"}, 'analysis.type: .*Did you mean "transient"'),
        (
            {"geometry.layers[1].fill": "brik"},
            r'geometry.layers\[1\].fill: "brik" is neither.*Did you mean "brick"',
        ),
        ({"materials.brik.density": 1}, 'Did you mean "brick"'),
        ({"materials.brick.conductivity": "0.7 kg"}, 'conductivity: the unit "kg"'),
        ({"materials.brick.conductivity": "0,7"}, "decimal point"),
        ({"materials.brick.conductivity": -1}, "conductivity: must be positive"),
        ({"materials.brick.density": float("nan")}, "density: must be a finite"),
        ({"materials.brick": {"density": 1}}, "brick.conductivity: is missing"),
        ({"materials.brick": {"conductivity": 1}, **TRANSIENT}, "brick.density: is missing"),
        ({"materials.brick": 3}, "materials.brick: should be a table"),
        ({"probes.joint": [401]}, "probes.joint: .*outside the materials"),
        ({"probes.joint": [1, 2]}, "probes.joint: has 2 coordinates"),
        ({"environments.attic": {"temperature": 5}}, "environments.attic: touches no material"),
        ({"environments.inside.temperature": "open('x')"}, "temperature: .* not an arithmetic formula"),
        ({"environments.inside.temperature": "sqrt(5 - t)", **TRANSIENT}, "temperature: at t = 5.0"),
        ({"environments.inside.temperature": -300}, "at least -273.15"),
        (
            {"environments.inside.temperature": {"file": "no.csv", "column": "T"}},
            "temperature: there is no file",
        ),
        (
            {"environments.inside.temperature": {"file": "no.csv", "colum": "T"}},
            "temperature.colum: unknown key",
        ),
        ({"environments.inside.heat_transfer_coefficient": 8}, "cannot be given together"),
        ({"environments.inside.emissivity": 90}, 'Write 0.9 or "90 %"'),
        ({"environments.inside": {"temperature": 1, "heat_flux": 5}}, "heat_flux: has no effect"),
        (
            {"environments": {"inside": {"heat_flux": 1}, "outside": {"heat_flux": 1}}},
            "no steady temperature",
        ),
        (
            {"geometry": {"regions": [*APART, box("wool", [2, 20], [3, 21])]}, "probes": {}},
            r"part at \(2, 20\) m",
        ),
        (
            {"geometry": {"regions": [*APART, box("wool", [2, 2], [2, 3])]}},
            r"regions\[3\].box: has no thickness",
        ),
        ({"geometry": {"regions": [*APART, box("wool", [2], [3])]}}, "is 1D"),
        (
            {"geometry": {"regions": [{"fill": "wool", "polygon": [[0, 0], [2, 2], [2, 0], [0, 1]]}]}},
            "crosses itself",
        ),
        ({"analysis.type": "transient"}, "analysis.duration: is missing"),
        ({**TRANSIENT, "analysis.output_interval": 1e-3}, "output_interval: .*over the limit"),
        ({"mesh.size": 1e-7}, "mesh: .*over the limit"),
        ({"mesh.order": 3}, "mesh.order"),
        ({"solver.petsc_options": {"pc_type": "nonsense"}}, "solver.petsc_options: PETSc refuses"),
        ({"solver.petsc_options": {"ksp_rtoll": 1e-3}}, "petsc_options.ksp_rtoll"),
    ],
)
def test_a_mistake_is_named(tmp_path, overrides, message):
    with pytest.raises(InputError, match=message):
        solve_file(write(tmp_path), overrides)


@pytest.mark.parametrize(
    ("overrides", "warning"),
    [
        ({"geometry.unit": "m"}, 'geometry.unit = "mm"'),
        ({"environments.inside.temperature": 293}, '"293 K"'),
        ({**TRANSIENT, "analysis.duration": 24}, '"24 h"'),
        ({"environments.inside.temperature": "20 + t"}, "value at t = 0"),
    ],
)
def test_a_likely_slip_gets_a_warning(tmp_path, overrides, warning):
    assert check(load(write(tmp_path))) == []
    (found,) = check(load(write(tmp_path), overrides))
    assert warning in found


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_a_scenario_in_any_encoding(tmp_path, encoding):
    text = WALL.replace('"brick"', '"красный кирпич"').replace("brick =", '"красный кирпич" =')
    (tmp_path / "стена 1.toml").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert "красный кирпич" in load(tmp_path / "стена 1.toml").materials


@pytest.mark.parametrize("ranks", [1, 3])
def test_the_command_gives_one_message_and_keeps_the_old_results(tmp_path, ranks):
    scenario, out = write(tmp_path), tmp_path / "out"
    run_cli(scenario, out)
    before = {path.name: path.read_bytes() for path in out.iterdir()}
    for setting, word in (("mesh.sise=1", "mesh.sise"), ("probes.joint=[999]", "probes.joint")):
        assert_refused(cli("run", scenario, "--out", out, "--set", setting, ranks=ranks), "wall.toml", word)
    failed = cli(
        "run",
        scenario,
        "--out",
        out,
        "--set",
        'solver.petsc_options={pc_type="none", ksp_max_it=1}',
        ranks=ranks,
    )
    assert (failed.returncode, failed.stderr.count("\n")) == (1, 1)
    assert {path.name: path.read_bytes() for path in out.iterdir()} == before


def test_files_that_cannot_be_read(tmp_path):
    assert_refused(cli("check", tmp_path / "none.toml"), "none.toml")
    assert_refused(
        cli("check", write(tmp_path, "[mesh]\nsize = 0,5")), "wall.toml", "line 2", "decimal point"
    )
    assert_refused(cli("run", write(tmp_path), "--out", tmp_path / "wall.toml"), "--out")


SIDES = [box("inside", [-1, 0], [0, 1]), box("brick", [0, 0], [1, 1])]


@pytest.mark.parametrize(
    ("regions", "warning"),
    [
        (
            [box("brick", [1, 1], [2, 2]), box("outside", [2, 1], [3, 2])],
            r"only in a point or an edge, near \(1, 1\)",
        ),
        ([box("brick", [1.01, 0], [2, 1]), box("outside", [2, 0], [3, 1])], "touches only"),
        ([box("wool", [1, 0], [2, 1]), box("outside", [1, 0], [3, 1])], 'paint over all of "wool"'),
    ],
)
def test_a_doubtful_geometry_gets_a_warning(tmp_path, regions, warning):
    found = check(load(write(tmp_path), {"geometry": {"regions": SIDES + regions}, "probes": {}}))
    (about_geometry,) = [text for text in found if not text.startswith("materials.wool is not used")]
    assert re.search(warning, about_geometry)


def test_touching_held_surfaces_and_lost_digits_get_a_warning(tmp_path):
    assert "without bound" in check(load(SCENARIOS / "iso10211-case1.toml"))[0]
    assert (
        "balances only to"
        in solve_file(write(tmp_path), {"materials.brick.conductivity": 1e12}).summary["warnings"][0]
    )
