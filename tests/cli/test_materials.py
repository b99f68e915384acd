"""The materials command."""

from support import assert_refused, cli


def test_the_materials_command(tmp_path):
    assert cli("materials").stdout.count("\n") > 17
    done = cli("materials", "solid_brick", "spruce", "--plot", tmp_path / "curves.png")
    assert "Vollziegel" in done.stdout
    assert (tmp_path / "curves.png").stat().st_size > 10_000
    assert_refused(cli("materials", "sprice"), "spruce")
