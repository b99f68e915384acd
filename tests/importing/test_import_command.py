"""`hygrothermal import`, as a user types it."""

import tomllib

from support import assert_refused, cli, write
from therm_files import thmx


def test_it_writes_beside_the_user_says_what_is_lacking_and_never_overwrites(tmp_path):
    (tmp_path / "models").mkdir()
    text = thmx(materials={"Foam": {"Conductivity": -1, "Tir": 0.5}})
    source = write(tmp_path / "models", text, "old sill.THMX")
    done = cli("import", source, cwd=tmp_path, ranks=2)
    assert done.returncode == 0, done.stderr
    scenario = (tmp_path / "old sill.toml").read_text("utf-8")
    for words in ("Left out:", '- The infrared transmittance of "Foam"', "Still to do:", '- Give "Foam" a'):
        assert done.stdout.count(words) == 1 and f"# {words}" in scenario
    assert "hygrothermal check 'old sill.toml'" in done.stdout
    assert_refused(cli("import", source, cwd=tmp_path), "old sill.toml exists")
    assert (tmp_path / "old sill.toml").read_text("utf-8") == scenario


def test_out_names_a_file_or_a_folder(tmp_path):
    source = write(tmp_path, thmx(), "sill.thmx")
    for out, path in (("new.v2/a.toml", "new.v2/a.toml"), ("new.v2", "new.v2/sill.toml")):
        assert cli("import", source, "--out", out, cwd=tmp_path).returncode == 0
        assert tomllib.loads((tmp_path / path).read_text("utf-8"))["title"] == "sill"


def test_a_file_that_cannot_be_imported_leaves_nothing(tmp_path):
    assert_refused(cli("import", write(tmp_path, "", "a.THM"), cwd=tmp_path), "a.THM", "save it as .thmx")
    assert_refused(cli("import", "b.thmz", cwd=tmp_path), "no file b.thmz")
    assert_refused(cli("import", write(tmp_path, "<a>", "c.thmx"), cwd=tmp_path), "c.thmx", "line 1")
    assert not list(tmp_path.glob("*.toml"))
