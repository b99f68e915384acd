"""The PNG pictures of a run: each field at the final time, and the sections that the scenario names."""

from __future__ import annotations

import json
import subprocess
import sys
import textwrap
from collections.abc import Callable
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from ..base.labels import label
from ..scenario.model import Scenario
from ..store.saved_fields import SavedFields
from .close_up import close_ups, view_title
from .drawing import DPI, Ruler, draw_plane, draw_profile, figure_for, style
from .planes import Plane, section, whole_plane
from .sketch import sketch
from .streamlines import flow_figures

PICTURED = ("temperature", "water_content", "relative_humidity", "ice_content", "amplitude", "lag_h")
INSIDE = "temperature_inside.png"
_RENDER_TIMEOUT = 300  # s


def draw_pictures(scenario: Scenario, folder: Path, claim: Callable[[str], Path]) -> list[str]:
    """Draw the fields saved in `folder`. Returns a warning for each picture that could not be made."""
    saved, warnings = SavedFields(folder), []
    names = [name for name in PICTURED if name in saved.names]
    when = f", t = {saved.hours[-1]:g} h" if scenario.analysis.type == "transient" else ""
    if saved.dimension == 3:
        rooms = [list(scenario.environments).index(name) for name in scenario.rooms_with_air]
        job = {
            "title": scenario.title + when,
            "fields": {name: str(claim(f"{name}.png")) for name in names},
            "rooms": rooms,
            "inside": rooms and str(claim(INSIDE)),
        }
        renderer = _start_renderer(folder, job)
    ruler = Ruler(scenario.geometry.unit, scenario.geometry.scale)
    with style():
        for place, plane in views(scenario, saved).items():
            if plane is None and saved.dimension == 3:
                warnings.append(f"output.sections: {place} meets no material, so it has no picture.")
                continue
            for name in names:
                title = ", ".join(filter(None, [scenario.title, view_title(place, ruler.unit)])) + when
                figure = field_figure(saved, plane, name, ruler, title.lstrip(", "))
                figure.savefig(claim(_file_name(name, place)), dpi=DPI)
        for place, figure in flow_figures(scenario, saved, (scenario.title + when).lstrip(", ")):
            figure.savefig(claim(_file_name("streamlines", place)), dpi=DPI)
    return warnings + (_finish(renderer) if saved.dimension == 3 else [])


def draw_sketches(scenario: Scenario, folder: Path, claim: Callable[[str], Path]) -> None:
    """Draw the geometry saved in `folder`. A 3D one that names no sections is cut along all three axes."""
    saved = SavedFields(folder)
    with style():
        for place, plane in views(scenario, saved, axes=(0, 1, 2)).items():
            if plane or saved.dimension == 1:
                sketch(scenario, saved, plane, place).savefig(claim(_file_name("geometry", place)), dpi=DPI)


def _file_name(subject: str, place: str) -> str:
    return "_".join([subject, *place.replace(" =", "").split()]) + ".png"


def views(scenario: Scenario, saved: SavedFields, axes: tuple[int, ...] = (2,)) -> dict[str, Plane | None]:
    """The planes to draw, by their place. A 3D run that names none is cut through its middle.

    One more cuts through the faces that look adiabatic by oversight. A floor on the ground gets a close-up.
    """
    if saved.dimension == 1:
        return {"": None}
    if saved.dimension == 2:
        whole = whole_plane(saved)
        return {"": whole, **close_ups(scenario, whole)}
    geometry = scenario.geometry
    cuts = [(cut.plane[0], geometry.metres(cut.plane[1])) for cut in scenario.output.sections]
    cuts = cuts or [
        (axis, float(saved.points[:, axis].min() + saved.points[:, axis].max()) / 2) for axis in axes
    ]
    if saved.unpainted.any():
        points = saved.points[saved.unpainted]
        axis = int(np.ptp(points, axis=0).argmax())
        cuts.append((axis, float(np.median(points[:, axis]))))
    return {
        f"{'xyz'[axis]} = {place / geometry.scale:g}": section(saved, axis, place) for axis, place in cuts
    }


def field_figure(saved: SavedFields, plane: Plane | None, name: str, ruler: Ruler, title: str) -> Figure:
    """A field at the final time, on a plane or as a 1D profile."""
    figure = figure_for(plane)
    axes, caption = figure.add_subplot(), label(name).caption(saved.dimension)
    if plane is None:
        draw_profile(axes, saved, saved.field(name), saved.on_cells(name), ruler)
        axes.set_ylabel(caption)
    else:
        filled = draw_plane(axes, plane, saved.field(name), saved.on_cells(name), ruler, label(name).colours)
        figure.colorbar(filled, label=caption)
    figure.suptitle(textwrap.fill(title, 70, max_lines=2))
    return figure


def _start_renderer(folder: Path, job: object) -> subprocess.Popen[str]:
    """In a process of its own, because without OpenGL VTK does not raise: it kills the process."""
    command = [sys.executable, "-m", "hygrothermal.report.render", str(folder), json.dumps(job)]
    return subprocess.Popen(
        command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, text=True
    )


def _finish(renderer: subprocess.Popen[str]) -> list[str]:
    try:
        if renderer.wait(_RENDER_TIMEOUT) == 0:
            return []
    except subprocess.TimeoutExpired:
        renderer.kill()
    return [
        "this machine cannot render the 3D view; the numbers and sections are not affected. "
        "On Debian or Ubuntu run: sudo apt-get install libegl1 libgl1-mesa-dri"
    ]
