"""What the text of a STEP file (ISO 10303-21) says of its solids: their names, and the unit of length."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Iterator
from typing import NamedTuple

_STRING_OR_COMMENT = re.compile(r"'(?:[^']++|'')*+'?|/\*(?s:.*?)(?:\*/|\Z)")
_RECORD = re.compile(r"#(\d+)\s*=\s*(\w*)\s*([^;]*);?")
_REFERENCE = re.compile(r"#(\d+)")
_ESCAPE = re.compile(r"\\X([24])\\([0-9A-F]*)\\X0\\|\\X\\([0-9A-F]{2})|\\S\\(.)|\\\\", re.IGNORECASE)
_BODIES = ("MANIFOLD_SOLID_BREP", "BREP_WITH_VOIDS", "FACETED_BREP")
_NO_NAME = re.compile(r"|none|solid|compound|unnamed|open cascade step translator.*", re.IGNORECASE)
_UNITS = {".MILLI.": "mm", ".CENTI.": "cm", "$": "m"}
_AGAIN = "Export it again."


class _Record(NamedTuple):
    kind: str
    """Empty for one that is of several kinds."""
    arguments: str
    """With each string replaced by its number."""

    @property
    def references(self) -> list[str]:
        return _REFERENCE.findall(self.arguments)


class StepText:
    """Raises ValueError for a file that is incomplete. `file` is its name, for messages."""

    def __init__(self, text: str, file: str) -> None:
        self._strings: list[str] = []
        self._code = _STRING_OR_COMMENT.sub(self._set_aside, text).strip().upper()
        if not self._code.startswith("ISO-10303-21"):
            raise ValueError(f"{file} is not a STEP file: it does not begin with ISO-10303-21. {_AGAIN}")
        if "END-ISO-10303-21" not in self._code:
            raise ValueError(f"{file} is cut short: it does not end with END-ISO-10303-21. {_AGAIN}")
        self._records = {number: _Record(kind, rest) for number, kind, rest in _RECORD.findall(self._code)}
        if missing := set(_REFERENCE.findall(self._code)) - self._records.keys():
            raise ValueError(f"{file} is damaged: it uses #{min(missing)}, which it does not hold. {_AGAIN}")
        if re.search(r"APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT|DOCUMENT_FILE\s*\(", self._code):
            raise ValueError(f"{file} refers to other files for its parts. Export the assembly as one file.")
        if "LENGTH_UNIT" not in self._code:
            raise ValueError(f"{file} states no unit of length. {_AGAIN}")

    @property
    def unit(self) -> str | None:
        """ "m", "cm" or "mm", if that is the unit of all its lengths."""
        lengths = [record.arguments for record in self._records.values() if "LENGTH_UNIT" in record.arguments]
        prefixes = [re.search(r"SI_UNIT\s*\(\s*([^,\s]*)", arguments) for arguments in lengths]
        units = {_UNITS.get(prefix[1]) if prefix else None for prefix in prefixes}
        return units.pop() if len(units) == 1 else None

    def bodies(self) -> dict[str, tuple[str, ...]]:
        """For each solid's record, its own name and then its product's, as far as it has them."""
        products, found = self._products(), {}
        for number, shape in self._shapes():
            for item in shape.references:
                if self._records[item].kind in _BODIES:
                    names = [*self._names(item), *products.get(number, [])]
                    found[item] = tuple(dict.fromkeys(names))
        return found

    def without(self, bodies: Collection[str] = ()) -> str:
        """The file's text with these solids left out, and in plain ASCII."""
        shapes = dict(self._shapes())

        def items(listed: re.Match[str]) -> str:
            return f"({','.join(f'#{n}' for n in _REFERENCE.findall(listed[0]) if n not in bodies)})"

        def record(found: re.Match[str]) -> str:
            return re.sub(r"\([#\d\s,]*\)", items, found[0], count=1) if found[1] in shapes else found[0]

        def string(found: re.Match[str]) -> str:
            # The kernel knows a unit such as the inch by its name.
            return "'" + re.sub(r"[^A-Za-z0-9 _.;{}:-]", "_", self._strings[int(found[1])])[:200] + "'"

        code = _RECORD.sub(record, self._code) if bodies else self._code
        return re.sub(r"'(\d+)'", string, code) + "\n"

    def _set_aside(self, found: re.Match[str]) -> str:
        if found[0].startswith("/*"):
            return " "
        self._strings.append(found[0][1:-1].replace("\n", ""))
        return f"'{len(self._strings) - 1}'"

    def _shapes(self) -> Iterator[tuple[str, _Record]]:
        return (
            (n, record) for n, record in self._records.items() if record.kind.endswith("SHAPE_REPRESENTATION")
        )

    def _products(self) -> dict[str, list[str]]:
        """The name of the product that each shape belongs to."""
        found = {}
        for record in self._records.values():
            if record.kind == "SHAPE_DEFINITION_REPRESENTATION" and len(record.references) == 2:
                owner, shape = record.references
                # From the product's shape to its definition, its version and the product itself.
                for _ in range(3):
                    owner = next(iter(self._records[owner].references), owner)
                if self._records[owner].kind == "PRODUCT":
                    found[shape] = self._names(owner, 2)[-1:]
        # Many programs keep a part's solids in a second shape, which they tie to the first.
        ties = [r.references for r in self._records.values() if r.kind == "SHAPE_REPRESENTATION_RELATIONSHIP"]
        tied = {shape: found[other] for tie in ties for shape in tie for other in tie if other in found}
        return tied | found

    def _names(self, number: str, count: int = 1) -> list[str]:
        """Those of a record's first strings that name something."""
        strings = re.findall(r"'(\d+)'", self._records[number].arguments)[:count]
        names = [_decoded(self._strings[int(index)]) for index in strings]
        return [name for name in names if not _NO_NAME.fullmatch(name)]


def _decoded(string: str) -> str:
    def character(found: re.Match[str]) -> str:
        width, digits, byte, shifted = found.groups()
        if width:
            data = bytes.fromhex(digits[: len(digits) // 2 * 2])
            return data.decode("utf-16-be" if width == "2" else "utf-32-be", "replace")
        if byte:
            return chr(int(byte, 16))
        return chr(ord(shifted) % 128 + 128) if shifted else "\\"

    text = unicodedata.normalize("NFC", _ESCAPE.sub(character, string.replace("''", "'")))
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())
