"""Faces that are adiabatic by oversight."""

import numpy as np
import pytest
from PIL import Image
from slipped import AIRS, DETAILS, as_prism, solve_regions
from support import box, cli, write

from hygrothermal import Environment
from hygrothermal.store.saved_fields import SavedFields

WALL = [
    box("inside", [300, 0], [350, 1000]),
    box("wool", [0, 0], [100, 1000]),
    box("masonry", [100, 0], [300, 1000]),
]
OUTSIDE = box("outside", [-50, 0], [0, 1000])
OVERSIGHTS = {
    "half a facade": ([box("outside", [-50, 0], [0, 620]), *WALL], "380 mm near (0, 810) mm"),
    "a recess": (
        [OUTSIDE, WALL[0], WALL[2], box("wool", [0, 300], [100, 1000]), box("wool", [40, 0], [100, 300])],
        "340 mm near (37.6, 167.6) mm",
    ),
    "a hole": (
        [OUTSIDE, *WALL[:2], box("masonry", [100, 0], [300, 400]), box("masonry", [100, 500], [300, 1000])]
        + [box("masonry", [200, 400], [300, 500])],
        "400 mm near (150, 450) mm",
    ),
    "one of two facades": (
        [box("outside", [-450, -400], [-400, 800]), *DETAILS["nested"][1:]],
        "1200 mm near (200, -400) mm",
    ),
}


@pytest.mark.parametrize("as_polygons", [False, True])
@pytest.mark.parametrize("case", OVERSIGHTS)
def test_an_oversight_is_named_with_its_length_and_place(case, as_polygons):
    regions, expected = OVERSIGHTS[case]
    (warning,) = solve_regions(list(map(as_prism, regions)) if as_polygons else regions)["warnings"]
    assert expected in warning


def test_in_3d_it_is_named_with_its_area():
    regions = [box("outside", [-50, 0, 0], [0, 400, 150]), *DETAILS["bracket"][1:]]
    (warning,) = solve_regions(regions)["warnings"]
    assert "0.1 m² near (0, 200, 275) mm" in warning


def test_cut_ends_need_not_lie_on_the_outline():
    slab = box("concrete", [100, 400], [900, 600])
    roof = box("concrete", [100, 1000], [1500, 1200])
    airs = [
        box("outside", [-50, 0], [100, 1250]),
        box("outside", [100, 1200], [1500, 1250]),
        box("inside", [300, 0], [900, 1000]),
        box("inside", [300, 900], [1500, 1000]),
    ]
    regions = [*airs, *WALL[1:], slab, roof]
    assert not solve_regions(regions)["warnings"]


def test_a_face_may_be_adiabatic_on_purpose():
    regions, _ = OVERSIGHTS["half a facade"]
    marked = solve_regions(
        [box("cover", [-50, 620], [0, 1000]), *regions], environments=AIRS | {"cover": {"adiabatic": True}}
    )
    assert not marked["warnings"]
    assert marked["environments"]["cover"]["heat_flow"] == 0
    assert marked["coupling"]["inside"] == pytest.approx(solve_regions(regions)["coupling"]["inside"])
    with pytest.raises(ValueError, match="has no effect on an adiabatic"):
        Environment(adiabatic=True, temperature=5)


@pytest.mark.parametrize("ranks", [1, 3])
def test_it_is_drawn(tmp_path, ranks):
    text = """
        [geometry]
        regions = [
          { fill = "outside", box = [[-1, 0], [0, 0.6]] },
          { fill = "inside", box = [[0.3, 0], [1, 1]] },
          { fill = "brick", box = [[0, 0], [0.3, 1]] },
        ]
        [materials]
        brick = { conductivity = 1 }
        [environments]
        outside = { temperature = 0, surface_resistance = 0.04 }
        inside = { temperature = 20, surface_resistance = 0.13 }
    """
    done = cli("check", write(tmp_path, text), "--out", tmp_path / "out", ranks=ranks)
    assert "0.4 m near (0, 0.8) m" in done.stderr
    saved = SavedFields(tmp_path / "out")
    assert np.array_equal(saved.unpainted, (saved.points[:, 0] < 1e-9) & (saved.points[:, 1] > 0.6 - 1e-9))
    picture = np.asarray(Image.open(tmp_path / "out/geometry.png").convert("RGB"))
    assert np.all(picture[:, : picture.shape[1] // 2] == (0xE4, 0x00, 0x7C), axis=2).sum() > 500
