"""The files of a run, in the programs that open them."""

import json
import os
import pty
import shutil
import subprocess
import sys

import numpy as np
import pytest
import pyvista
from support import BIN, SCENARIOS, WALL_U, cli, process, run_cli, write

import hygrothermal as ht

IN_TIME = ("analysis.type=transient", "analysis.duration=2 h", "analysis.output_interval=1 h")
PARAVIEW = """
    import json, sys
    from paraview import servermanager, simple
    found = []
    for path in sys.argv[1:]:
        newer = [kind(FileName=[path]) for kind in (simple.Xdmf3ReaderS, simple.Xdmf3ReaderT)]
        for reader in (simple.XDMFReader(FileNames=[path]), *newer):
            reader.UpdatePipeline(2.0)
            data = servermanager.Fetch(reader)
            names = sorted([*reader.PointData.keys(), *reader.CellData.keys()])
            top = reader.PointData["temperature"].GetRange()[1]
            found.append([data.GetClassName(), data.GetNumberOfPoints(), list(reader.TimestepValues), names, top])
    print(json.dumps(found))
"""


def block(dimension, shape):
    """A unit block between two faces that warm up, so fast that T = x + t."""
    rest = dimension - 1
    solid = f"box = {[[0] * dimension, [1] * dimension]}"
    if shape == "simplices":
        solid = "polygon = [[0, 0], [1, 0], [1, 1], [0, 1]]" + ", extrude = { range = [0, 1] }" * (
            dimension == 3
        )
    return f"""
        mesh = {{ size = 0.4, min_size = 0.4 }}
        geometry.regions = [
          {{ fill = "left", box = {[[-1] + [0] * rest, [0] + [1] * rest]} }},
          {{ fill = "right", box = {[[1] + [0] * rest, [2] + [1] * rest]} }},
          {{ fill = "solid", {solid} }},
        ]
        materials.solid = {{ conductivity = 3, density = 1e-4, specific_heat = 1e-3 }}
        environments = {{ left = {{ temperature = "t" }}, right = {{ temperature = "t + 1" }} }}
    """


@pytest.fixture(scope="module")
def blocks(tmp_path_factory):
    runs = {}
    for dimension, shape, ranks in [
        (1, "boxes", 2),
        (2, "boxes", 1),
        (2, "simplices", 2),
        (3, "boxes", 2),
        (3, "simplices", 1),
    ]:
        folder = tmp_path_factory.mktemp("block")
        summary = run_cli(write(folder, block(dimension, shape)), folder, *IN_TIME, ranks=ranks)
        runs[folder / "fields.xdmf"] = summary
    return runs


@pytest.mark.xdist_group("blocks")
def test_pyvista_opens_one_grid_with_every_field_and_time(blocks):
    for path, summary in blocks.items():
        assert pyvista.read(path).n_points == summary["unknowns"]
        reader = pyvista.get_reader(path)
        assert reader.time_values == [0, 1, 2]
        reader.set_active_time_value(2.0)
        grid = reader.read()
        assert grid["temperature"] == pytest.approx(grid.points[:, 0] + 2, abs=1e-6)
        assert grid["heat_flux"] == pytest.approx(np.tile([-3, 0, 0], (grid.n_cells, 1)), abs=1e-5)
        assert set(grid["material"]) == {0}
        sizes = grid.compute_cell_sizes()[("Length", "Area", "Volume")[summary["dimension"] - 1]]
        assert np.abs(sizes).sum() == pytest.approx(1)


@pytest.mark.xdist_group("blocks")
@pytest.mark.skipif(not shutil.which("pvpython"), reason="ParaView is not installed")
def test_paraview_opens_one_grid_with_every_field_and_time(blocks, tmp_path):
    done = process(
        [shutil.which("pvpython"), write(tmp_path, PARAVIEW, "read.py"), *blocks],
        env={"PATH": "/usr/bin:/bin"},
    )
    assert done.returncode == 0, done.stderr
    expected = [
        [
            "vtkUnstructuredGrid",
            summary["unknowns"],
            [0, 1, 2],
            ["heat_flux", "material", "temperature"],
            pytest.approx(3),
        ]
        for summary in blocks.values()
        for _ in range(3)
    ]
    assert json.loads(done.stdout.splitlines()[-1]) == expected


def test_typed_objects_run_and_the_results_reopen(tmp_path):
    layers = [ht.Layer(fill="out"), ht.Layer(fill="brick", thickness="35 cm"), ht.Layer(fill="in")]
    scenario = ht.Scenario(
        geometry=ht.Geometry(layers=layers),
        materials={"brick": ht.Material(conductivity=0.7)},
        environments={"out": ht.Environment(temperature="273.15 K"), "in": ht.Environment(temperature=20)},
        probes={'=A1,"x"': [0.175]},
    )
    result = ht.run(scenario, tmp_path)
    assert result.summary["environments"]["in"]["heat_flow"] == pytest.approx(40)
    assert ht.open_result(tmp_path).summary == result.summary
    assert ht.Scenario.model_validate(result.summary["scenario"]).model_dump() == scenario.model_dump()
    assert result.series['=A1,"x".temperature'] == pytest.approx([10])
    assert (tmp_path / "series.csv").read_text().startswith('time_h,"\'=A1,""x"".temperature"')
    assert (tmp_path / "temperature.png").stat().st_size > 5000


def test_the_public_api_is_all_there_and_loads_no_solver():
    code = "import sys, hygrothermal as h; [getattr(h, n) for n in h.__all__]; sys.exit('dolfinx' in sys.modules)"
    assert process([sys.executable, "-c", code]).returncode == 0


def test_a_machine_that_cannot_render_gets_its_numbers_and_sections(tmp_path):
    write(
        tmp_path,
        "import os, sys\nif 'hygrothermal.report.render' in sys.orig_argv: os.abort()",
        "sitecustomize.py",
    )
    done = cli("run", SCENARIOS / "iso10211-case4.toml", "--out", tmp_path, env={"PYTHONPATH": str(tmp_path)})
    assert done.returncode == 0
    assert "cannot render" in done.stderr
    assert {"summary.json", "temperature_z_0.5.png"} <= set(os.listdir(tmp_path))


def test_a_log_gets_plain_lines_and_a_terminal_a_bar(tmp_path):
    arguments = ["run", write(tmp_path), *(f"--set={text}" for text in (*IN_TIME, "output.pictures=false"))]
    log = cli(*arguments, cwd=tmp_path).stdout
    assert "100%" in log and f"{30 * WALL_U:.5g}" in log and "results/wall" in log
    assert "\x1b" not in log and "\r" not in log
    ours, theirs = pty.openpty()
    subprocess.run(
        [BIN / "hygrothermal", *arguments],
        stdout=theirs,
        cwd=tmp_path,
        env=os.environ | {"TERM": "xterm"},
        check=True,
    )
    os.close(theirs)
    shown = os.read(ours, 100_000).decode(errors="replace")
    assert "Solving" in shown and "\x1b" in shown


def test_examples_are_listed_and_copied_with_their_files(tmp_path):
    assert "iso10211-case3" in cli("example").stdout
    assert cli("example", "room-tetrahedra", cwd=tmp_path).returncode == 0
    assert cli("check", "room-tetrahedra.toml", "--set=output.pictures=false", cwd=tmp_path).returncode == 0
    (tmp_path / "room.geo").write_text("mine")
    assert cli("example", "room-tetrahedra", cwd=tmp_path).returncode == 2
    assert (tmp_path / "room.geo").read_text() == "mine"
    assert 'Did you mean "room"' in cli("example", "rom").stderr
