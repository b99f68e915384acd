"""The picture of a closed room."""

import numpy as np
import pytest
from PIL import Image
from support import BRICK, box, build

import hygrothermal


def test_the_warm_wall_is_seen_from_inside(tmp_path):
    """Only the wall at x = 0 has heat behind it, and the room's air keeps the others cool."""
    regions = [
        box("oven", [-1, 0, 0], [0, 2, 2]),
        box("brick", [0, 0, 0], [2, 2, 2]),
        box("room", [0.1] * 3, [1.9] * 3),
    ]
    room = {"zone": {"volume": 6, "thermostat": {"cooling": 20}}, "heat_transfer_coefficient": 8}
    scenario = build(
        geometry={"regions": regions},
        mesh={"size": 0.5, "min_size": 0.2},
        materials={"brick": BRICK},
        environments={"oven": {"temperature": 60}, "room": room},
        output={"report": False},
    )
    if any("cannot render" in text for text in hygrothermal.run(scenario, tmp_path).summary["warnings"]):
        pytest.skip("this machine has no OpenGL")
    red, green, blue = np.array(Image.open(tmp_path / "temperature_inside.png").convert("RGB"), int)[:680].T
    assert ((red > 180) & (green > 120) & (blue < green - 40)).mean() > 0.04  # the warm end of the scale
