"""The short cut for large tables of numbers gives what the usual route gives."""

import numpy as np
import pytest

from hygrothermal.readers import bare_numbers
from hygrothermal.readers.tables import read_table

VALUES = np.random.default_rng(0).normal(0, 10, 3000).tolist()
CLEAN = "Logger 7\ntime_h,T °F\n" + "".join(f"{row / 60},{value}\n" for row, value in enumerate(VALUES))
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


def outcome(path, text):
    path.parent.mkdir()
    path.write_bytes(text.encode())
    try:
        table = read_table(path)
        found = table.header, table.times().tolist(), table.numbers(1).tobytes(), table.rows[-1], table.notes
    except ValueError as error:
        return None, str(error)
    return isinstance(table.rows, bare_numbers.BareRows), found


@pytest.mark.parametrize(
    ("text", "is_bare"),
    [
        (CLEAN, True),
        (GERMAN, True),
        ("\ufeff" + CLEAN.replace("\n", "\r\n"), True),
        (CLEAN.replace(",", "\t"), True),
        (CLEAN + "\n\n51,\n52\n53,-1e-3", True),
        (CLEAN + ",\n", False),
        (CLEAN + "51,#REF!\nMean,3\n", False),
        (CLEAN + "51,-\n", False),
        (CLEAN + "51,1,5\n", None),
        (CLEAN + "51,1e999\n", None),
        (CLEAN + "1,1\n", None),
        (GERMAN + "51;1.234\n", None),
    ],
    ids=range(12),
)
def test_both_routes_agree(tmp_path, monkeypatch, text, is_bare):
    _, usual = outcome(tmp_path / "usual/log.csv", text)
    monkeypatch.setattr(bare_numbers, "LEAST_BYTES", 0)
    monkeypatch.setattr(bare_numbers, "_WORTH_LOADING_PANDAS", 0)
    assert outcome(tmp_path / "short/log.csv", text) == (is_bare, usual)
