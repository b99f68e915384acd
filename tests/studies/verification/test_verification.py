"""The shipped reference cases."""

import pytest
from support import cli

from hygrothermal.studies.verification import CASES
from hygrothermal.studies.verification.checks import Check


@pytest.mark.parametrize("name", CASES)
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
