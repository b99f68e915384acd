"""Streamlines of made-up flows, whose stream functions are known."""

import numpy as np
import pytest
import pyvista
from support import BRICK, box, build

import hygrothermal
from hygrothermal.base.arrays import Field
from hygrothermal.models.heat.model import HeatModel
from hygrothermal.report.flow import PlaneFlow, busiest_section
from hygrothermal.report.planes import section, whole_plane
from hygrothermal.report.streamlines import flow_figures
from hygrothermal.store.result import open_result
from hygrothermal.store.saved_fields import SavedFields

CLOSED = np.zeros(2, bool)


def saved_flow(folder, monkeypatch, velocity, size, on_cells, mesh, extra=(), pictures=False):
    """A block of air of that size at the origin, between two walls, with a velocity that is laid into its result."""
    fields, rest = HeatModel.fields, [0] * (len(size) - 1)

    def with_velocity(model, state):
        display = model.problem.display
        values = velocity(*(display.points[display.cells].mean(axis=1) if on_cells else display.points).T)
        values = np.column_stack(np.broadcast_arrays(*values))
        is_solid = display.per_cell(model.space.domain.cell_material).values != 0
        values[is_solid if on_cells else display.cells[is_solid]] = 0
        return fields(model, state) | {"velocity": Field(values, on_cells)}

    monkeypatch.setattr(HeatModel, "fields", with_velocity)
    regions = [
        box("warm", [-0.2, *rest], [0, *size[1:]]),
        box("cold", [0, *rest], [size[0] + 0.2, *size[1:]]),
        box("brick", [-0.1, *rest], [size[0] + 0.1, *size[1:]]),
        box("air", [0, *rest], size),
    ]
    scenario = build(
        geometry={"regions": [*regions, *extra]},
        mesh=mesh,
        materials={"air": {"conductivity": 0.1}, "brick": BRICK},
        environments={"warm": {"temperature": 20}, "cold": {"temperature": 0}},
        output={"pictures": pictures},
    )
    assert hygrothermal.run(scenario, folder).summary["warnings"] == []
    return SavedFields(folder)


def figures(folder):
    return [figure for _, figure in flow_figures(open_result(folder).scenario, SavedFields(folder))]


def roll(width, height):
    """Up at x = 0, with psi = -sin²(pi x / width) sin²(pi y / height)."""

    def velocity(x, y, z):
        a, b = np.pi * x / width, np.pi * y / height
        return -(np.sin(a) ** 2) * np.sin(2 * b) * width / height, np.sin(2 * a) * np.sin(b) ** 2, 0

    return velocity


def assert_closed(ends, size):
    starts, stops = (np.round(part / size, 7) @ [1, 1j] for part in ends.transpose(1, 0, 2))
    assert np.abs(starts[:, None] - stops).min(axis=1).max() < 1e-6


@pytest.mark.parametrize(("size", "on_cells"), [([1, 1], False), ([0.02, 2.5], True)])
def test_a_roll_has_closed_lines_that_turn_the_right_way(tmp_path, monkeypatch, size, on_cells):
    mesh = {"size": 0.1, "min_size": size[0] / 12, "growth": 1.1}
    saved = saved_flow(tmp_path, monkeypatch, roll(*size), size, on_cells, mesh, pictures=on_cells)
    ends = PlaneFlow(saved, whole_plane(saved), CLOSED).streamlines().ends
    assert_closed(ends, size)
    psi = (np.sin(np.pi * ends / size) ** 2).prod(axis=2)
    assert np.abs(16 * psi % 1 - 0.5).max() < 0.3  # sixteen even steps
    assert (np.linalg.det(ends - np.divide(size, 2)) < 1e-12).all()  # clockwise
    if on_cells:
        assert (tmp_path / "streamlines.png").exists()
        assert 'alt="Streamlines"' in (tmp_path / "report.html").read_text("utf-8")
    grid = pyvista.XdmfReader(tmp_path / "fields.xdmf").read()
    read = (grid.cell_data if on_cells else grid.point_data)["velocity"]
    assert read.shape[1] == 3 and np.array_equal(read, saved.field("velocity"))


def test_a_draught_goes_round_a_pipe_and_out_at_the_ends(tmp_path, monkeypatch):
    def past_a_cylinder(x, y, z):
        conjugate = 1j * -(1 + 0.1**2 / (x - 0.5 + 1j * (y - 0.5) + 1e-12) ** 2)
        return conjugate.real, -conjugate.imag, 0

    pipe = {"fill": "brick", "circle": {"center": [0.5, 0.5], "radius": 0.1}}
    saved = saved_flow(tmp_path, monkeypatch, past_a_cylinder, [1, 1], True, {"size": 0.1}, [pipe])
    ends = PlaneFlow(saved, whole_plane(saved), CLOSED).streamlines().ends
    assert np.linalg.norm(ends - 0.5, axis=2).min() > 0.099
    assert ends[:, :, 0].min() > 0 and ends[:, :, 0].max() < 1
    assert (ends[:, 0, 1] < 1e-9).sum() == (ends[:, 1, 1] > 1 - 1e-9).sum() == 16


def test_a_flow_with_a_source_is_drawn_in_strokes(tmp_path, monkeypatch):
    def spring(x, y, z):
        return np.sin(2 * np.pi * x), np.sin(2 * np.pi * y), 0

    saved = saved_flow(tmp_path, monkeypatch, spring, [1, 1], False, {"size": 0.2, "min_size": 0.2})
    assert PlaneFlow(saved, whole_plane(saved), CLOSED).streamlines() is None
    (figure,) = figures(tmp_path)
    strokes = np.concatenate(figure.axes[0].collections[-1].get_segments())
    assert len(strokes) > 100 and strokes.min() > -0.01 and strokes.max() < 1.01


def test_a_flow_in_3d_is_cut_along_its_plane(tmp_path, monkeypatch):
    mesh = {"size": 0.2, "min_size": 0.2}
    saved = saved_flow(tmp_path, monkeypatch, roll(1, 1), [1, 1, 0.6], False, mesh)
    axis, place = busiest_section(saved)
    assert axis == 2 and place == pytest.approx(0.3, abs=0.06)
    assert_closed(PlaneFlow(saved, section(saved, axis, place), CLOSED).streamlines().ends, 1)


def test_still_air_gets_no_picture(tmp_path, monkeypatch):
    saved_flow(tmp_path, monkeypatch, lambda x, y, z: (0 * x, 0, 0), [1, 1], True, {"size": 1})
    assert figures(tmp_path) == []
