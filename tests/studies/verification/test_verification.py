"""The shipped reference cases."""

import pytest
from support import cli

from hygrothermal.studies.verification import CASES
from hygrothermal.studies.verification.checks import Check

# These are left to `hygrothermal verify`. A quicker case of each kind runs here.
LONG = {
    *(f"bestest-{name}" for name in ("gc30b", "gc30c", "gc40b")),
    *(f"iso10077-{name}" for name in ("d1", "d5", "d10", "h1", "h6", "h11")),
    *("radiation-spheres", "view-factors-spheres", "view-factors-room", "radiant-temperature"),
    *("junction-exponential", "room-tetrahedra", "sor-rectangle", "convection-cube", "convection-slot"),
}


@pytest.mark.parametrize("name", [name for name in CASES if name not in LONG])
def test_reference_case(name):
    checks = CASES[name]()
    assert checks
    assert [check for check in checks if not check.passed] == []


def test_a_check_can_fail():
    assert not Check("", 100, 101.1, 0.01, relative=True).passed
    assert not Check("", 0, float("nan"), 1).passed


def test_the_command_prints_its_verdict():
    done = cli("verify", "iso10211-case2")
    assert done.returncode == 0
    assert all(
        word in done.stdout
        for word in ("expected", "computed", "tolerance", "verdict", "11 passed, 0 failed")
    )
