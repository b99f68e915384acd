"""The check command."""

import pytest
from support import (
    SCENARIOS,
    cli,
)


@pytest.mark.parametrize(
    ("scenario", "picture"),
    [("corner", "geometry.png"), ("hamstad5", "geometry.png"), ("iso10211-case4", "geometry_z_0.5.png")],
)
def test_check_draws_and_tells_the_size(tmp_path, scenario, picture):
    done = cli("check", SCENARIOS / f"{scenario}.toml", "--out", tmp_path)
    assert "unknowns" in done.stdout and "GB" in done.stdout, done.stderr
    assert (tmp_path / picture).stat().st_size > 8000
