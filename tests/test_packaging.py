"""The wheel works away from the checkout."""

import json
import sys
import zipfile

import pytest
from support import BIN, ROOT, process


@pytest.mark.skipif(not (BIN / "uv").exists(), reason="needs uv, which make install brings")
def test_the_wheel_runs_the_room(tmp_path):
    built = process([BIN / "uv", "build", "--wheel", "--python", sys.executable, "--out-dir", tmp_path, ROOT])
    assert built.returncode == 0, built.stderr
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path / "site")

    def python(*arguments):
        done = process([sys.executable, *arguments], cwd=tmp_path, env={"PYTHONPATH": str(tmp_path / "site")})
        assert done.returncode == 0, done.stderr
        return done.stdout

    assert str(tmp_path) in python("-c", "from hygrothermal.library.examples import FOLDER; print(FOLDER)")
    python("-m", "hygrothermal", "example", "room")
    python("-m", "hygrothermal", "run", "room.toml")
    summary = json.loads((tmp_path / "results/room/summary.json").read_text())
    assert summary["environments"]["outside"]["heat_flow"] == pytest.approx(-1085.7, rel=0.005)
    assert {f"temperature_z_{z}.png" for z in (0.1, 0.7, 1.95)} <= set(summary["files"])
