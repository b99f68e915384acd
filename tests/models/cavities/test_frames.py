"""The [frame] table."""

import pytest
from support import SCENARIOS, solve_file

from hygrothermal import InputError

COARSE = {"mesh.size": 12, "mesh.min_size": 1, "criteria.f_rsi": False}


def summary(name, **overrides):
    return solve_file(SCENARIOS / f"iso10077-{name}.toml", COARSE | overrides).summary


def test_uf_is_what_the_panel_leaves():
    found = summary("d4")
    l2d = found["environments"]["inside"]["heat_flow"] / 20
    assert found["frame"]["l2d"] == pytest.approx(l2d)
    assert found["frame"]["u_f"] == pytest.approx((l2d - 0.19 / (0.17 + 0.028 / 0.035)) / 0.11)
    assert found["frame"]["u_f"] == pytest.approx(1.36, rel=0.01)


def test_psi_takes_ug_from_a_gas_gap():
    found = summary(
        "d10", **{"materials.gas": {"cavity": {"gas": "air"}}, "materials.glass.emissivity": 0.837}
    )
    rayleigh = 9.81 * 0.02**3 * 15 * 1.232**2 * 1008 / (283 * 1.761e-5 * 0.02496)
    gap = 4 * 5.67e-8 * 283**3 / (2 / 0.837 - 1) + 0.035 * rayleigh**0.38 * 0.02496 / 0.02
    u_g, frame = 1 / (0.17 + 0.008 + 1 / gap), found["frame"]
    assert frame["infill"]["u_value"] == pytest.approx(u_g, rel=1e-4)
    assert frame["psi"] == pytest.approx(frame["l2d"] - 1.36 * 0.11 - u_g * 0.19, abs=1e-4)
    assert found["cavities"][0]["conductivity"] == pytest.approx(0.02 * gap, rel=1e-4)


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"frame.panel.length": 205}, "section is 300 mm long"),
        ({"frame.width": 0.11}, "section is 300 mm long"),
        ({"frame.width": 150, "frame.panel.length": 150}, "at least 190 mm"),
        ({"frame.width": 95, "frame.panel.length": 205}, "only 190 mm of it show"),
        ({"environments.inside.surface_resistance": 0.25}, "iso10077"),
        ({"materials.cavity": {"conductivity": 0.025}}, "the air alone"),
        (
            {"geometry.regions[11].fill": "outside", "materials.groove": {"cavity": "vacuum"}},
            "fills the groove",
        ),
        ({"materials.panel.conductivity": 0.04}, "0.035"),
    ],
)
def test_slips_are_warned_of(overrides, words):
    (warning,) = [text for text in summary("d4", **overrides)["warnings"] if "is not used" not in text]
    assert words in warning


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"frame.panel.through": [45, 30]}, "no U-value of its own"),
        ({"environments.inside.temperature": 0}, "two temperatures"),
        ({"frame.u_f": 1.2}, "what a run with a panel finds"),
    ],
)
def test_what_has_no_uf_is_refused(overrides, words):
    with pytest.raises(InputError, match=words):
        summary("d4", **overrides)
