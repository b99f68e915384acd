"""THERM files as they are really saved, and damaged ones."""

import math
import re
import struct
import tomllib
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from therm_files import POLYGONS, drafted, members, rectangle, tables, thmx, thmz, written

SEEDED = settings(derandomize=True, database=None, deadline=None, max_examples=60)
ENTITY = '<!DOCTYPE a [<!ENTITY b "c">]><THERM-XML><Title>&b;</Title></THERM-XML>'
LONG = "<a>" + " " * 2_000_000 + "</a>"


def star(count):
    angles = [2 * math.pi * (count // 2) * n / count for n in range(count)]
    return [(1000 * math.cos(angle), 1000 * math.sin(angle)) for angle in angles]


def understated(data):
    """The archive's directory says that its first member has ten bytes."""
    start = data.index(b"PK\x01\x02") + 24
    return data[:start] + struct.pack("<I", 10) + data[start + 4 :]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_an_encoding_changes_nothing(tmp_path, encoding):
    text = thmx().replace("Wood", "Épicéa")
    assert tables(tmp_path, text.replace("\n", "\r\n").encode(encoding)) == tables(tmp_path, text)


def test_an_archive_may_be_packed_again_and_nothing_is_unpacked(tmp_path):
    again = {f"panel/{name.upper()}": text for name, text in members().items()} | {"../stray.xml": "<a/>"}
    (folder := tmp_path / "inner").mkdir()
    assert tables(folder, thmz(again)) == tables(folder, thmx())
    assert {path.name for path in tmp_path.rglob("*")} == {"inner", "panel.thmx", "panel.toml"}


REFUSED = {
    "is damaged, or is not XML": lambda: thmx()[:-30],
    "neither XML text nor an archive": lambda: bytes(range(256)),
    "is empty": lambda: "",
    "no THERM model": lambda: "<html/>",
    "entities, which are never read": lambda: ENTITY,
    "Model.xml declares a document type": lambda: thmz(members() | {"Model.xml": ENTITY}),
    "over 32 levels deep": lambda: "<a>" * 100_000,
    "over 300,000 elements": lambda: "<a>" + "<b></b>" * 300_001 + "</a>",
    "over 20 MB": lambda: " " * 21 * 2**20,
    "over the limit of 20 MB": lambda: thmz({"Model.xml": " " * 21 * 2**20}),
    "over 200 times its size": lambda: thmz({"Model.xml": LONG}),
    "over 1,000 members": lambda: thmz({str(number): "" for number in range(1001)}),
    "another method than deflate": lambda: thmz(members(), zipfile.ZIP_BZIP2),
    "no Model.xml": lambda: thmz({"inner.thmz": thmz(members()), "a/b/Model.xml": "<a/>"}),
    "Model.xml 2 times": lambda: thmz(members() | {"old/Model.xml": "<a/>"}),
    "damaged or cut short": lambda: thmz(members())[:-40],
    "archive is damaged": lambda: understated(thmz({"Model.xml": LONG})),
    "over the limit of 5,000": lambda: thmx(POLYGONS * 2501),
    "sides cross over 1,000 times": lambda: thmx([("Wood", star(101))]),
    "pairs of sides": lambda: thmx([("Wood", star(3001))]),
    "pairs of polygons": lambda: thmx([("Wood", rectangle(-n, -n, n, n)) for n in range(1, 500)]),
    "no polygons": lambda: thmx([]),
    "lost some of its points": lambda: thmx().replace('<Point x="0.000000" y="0.000000"/>', "", 1),
    "decimal point": lambda: thmx().replace("0.04", "0,04"),
    'polygon "1", a point has x = "nan"': lambda: thmx().replace("20.000000", "nan"),
    "H = -8": lambda: thmx().replace('H="8"', 'H="-8"'),
    "not SI": lambda: thmx(extra="<Units>IP</Units>"),
    "defined twice": lambda: thmx().replace('Name="Foam"', 'Name="Wood"'),
}


@pytest.mark.parametrize("words", REFUSED)
def test_a_bad_file_is_refused_with_its_cause(tmp_path, words):
    with pytest.raises(ValueError, match=re.escape(words)):
        drafted(tmp_path, REFUSED[words]())


def assert_read_or_refused(folder, content):
    try:
        draft = drafted(folder, content)
    except ValueError as error:
        assert type(error) is ValueError and re.search(r"\. [A-Z].*\.$", str(error), re.DOTALL), (
            "a cause and a cure"
        )
    else:
        assert tomllib.loads(written(folder, draft).read_text("utf-8"))["geometry"]["regions"]


@SEEDED
@given(st.booleans(), st.floats(0, 1), st.integers(0, 40), st.binary(max_size=4))
def test_damaged_bytes_are_read_or_refused(tmp_path_factory, is_archive, share, lost, gained):
    data = thmz(members()) if is_archive else thmx().encode()
    place = int(share * len(data))
    assert_read_or_refused(tmp_path_factory.mktemp("bytes"), data[:place] + gained + data[place + lost :])


@SEEDED
@given(
    st.booleans(),
    st.dictionaries(
        st.integers(0, 70),
        st.sampled_from(["", "-1", "0", "1e-9", "20", "60", "1e99", "NA", "x"]),
        max_size=4,
    ),
)
def test_wrong_numbers_are_read_or_refused(tmp_path_factory, is_archive, changes):
    counter = iter(range(1000))

    def changed(text):
        return re.sub(r'(?<=[">])-?[\d.]+(?=["<])', lambda found: changes.get(next(counter), found[0]), text)

    content = (
        thmz({name: changed(text) for name, text in members().items()}) if is_archive else changed(thmx())
    )
    assert_read_or_refused(tmp_path_factory.mktemp("numbers"), content)
