"""The fast ways of parsing a table give what the plain ones do."""

import os

from hypothesis import given
from hypothesis import strategies as st
from logs import source

from hygrothermal.climate.signals import first_date, make_signal
from hygrothermal.readers import tables
from hygrothermal.readers.cells import split_line, split_text
from hygrothermal.readers.tables import Table
from hygrothermal.scenario.fields import TEMPERATURE


def test_a_file_is_parsed_once_until_it_changes(tmp_path, monkeypatch):
    parsed, find_layout = [], tables.find_layout
    monkeypatch.setattr(tables, "find_layout", lambda text: parsed.append(text) or find_layout(text))
    log = source(tmp_path, "time_h,T\n0,1\n2,1\n")
    assert first_date(log) is None and make_signal(log, TEMPERATURE, 7200).high == 1 and len(parsed) == 1
    before = log.file.stat()
    log.file.write_text("time_h,T\n0,2\n2,2\n")
    os.utime(log.file, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert make_signal(log, TEMPERATURE, 7200).high == 2


@given(st.lists(st.text(',; "a1é\t', max_size=90), min_size=1, max_size=5), st.sampled_from(",;\t "))
def test_a_whole_text_splits_as_its_lines_do(lines, separator):
    def trimmed(cells):
        return "\0".join(cells).rstrip("\0")

    grid = split_text("\n".join(lines), separator)
    assert [trimmed(cells) for _, cells in grid] == [trimmed(split_line(line, separator)) for line in lines]


@given(st.lists(st.floats(-1e70, 1e70), min_size=1), st.sampled_from(["", ".1f", ".4f", ".9f", "+.3e"]))
def test_numbers_are_those_of_python_to_the_last_bit(tmp_path, values, form):
    cells = [format(value, form) for value in values]
    table = Table(tmp_path, ["x"], [(line, [cell]) for line, cell in enumerate(cells)], ",")
    assert list(table.numbers(0)) == [float(cell) for cell in cells]
