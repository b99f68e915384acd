"""A draft as the text of a scenario, laid out as a person would write it."""

from __future__ import annotations

import os
import re
import textwrap
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import tomlkit

from .draft import Draft

_WIDTH = 110
_INDENT = "  "
_OF_NAMED_TABLES = ("materials", "environments", "u_factors")
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")

type _Key = tuple[str, ...]


def scenario_text(draft: Draft, source: Path, folder: Path) -> str:
    """For a file in `folder`. What was left out, and what is still to do, stand at its top."""
    lines = _comment(f"Imported from {source.name}.")
    for heading, sentences in notices(draft):
        lines += ["#", f"# {heading}"]
        for sentence in sentences:
            lines += _comment(sentence, "# - ", "#   ")
    lines += _table((), _plain(draft.tables, folder), draft.comments)
    return "\n".join(lines) + "\n"


def notices(draft: Draft) -> list[tuple[str, list[str]]]:
    """Each heading that has sentences, with them."""
    lists = {"Left out:": draft.left_out, "Still to do:": draft.to_do}
    return [(heading, [printable(text) for text in texts]) for heading, texts in lists.items() if texts]


def printable(text: str) -> str:
    """On one line, so that a name can neither end a comment nor steer a terminal."""
    return _UNPRINTABLE.sub(" ", text)


def _plain(value: Any, folder: Path) -> Any:
    """With Python's own types, paths relative to the folder, and no key that is None."""
    if isinstance(value, Path):
        return Path(os.path.relpath(value.parent.resolve() / value.name, folder.resolve())).as_posix()
    if isinstance(value, Mapping):
        return {str(key): _plain(part, folder) for key, part in value.items() if part is not None}
    if isinstance(value, list | tuple):
        return [_plain(part, folder) for part in value]
    return value.tolist() if hasattr(value, "tolist") else value


def _table(path: _Key, table: dict[str, Any], comments: dict[_Key, str]) -> Iterator[str]:
    inner = [key for key in table if _has_heading((*path, key), table[key], comments)]
    if len(inner) < len(table) or not table or path in comments:
        yield ""
        yield from _comment(comments.get(path, ""))
        if path:
            yield f"[{'.'.join(map(_key, path))}]"
    for key, value in table.items():
        if key not in inner:
            yield from _entry(key, value, comments.get((*path, key), ""))
    for key in inner:
        yield from _table((*path, key), table[key], comments)


def _has_heading(path: _Key, value: Any, comments: dict[_Key, str]) -> bool:
    if not isinstance(value, dict):
        return False
    has_remarks = any(key[:-1] == path for key in comments)
    is_long = len(_inline(value)) > _WIDTH - 20
    return len(path) == 1 or path[-2] in _OF_NAMED_TABLES or has_remarks or is_long


def _entry(key: str, value: Any, remark: str) -> list[str]:
    lines = _value(f"{_key(key)} = ", value, "")
    beside = f"{lines[0]}  # {printable(remark)}"
    if remark and len(beside) <= _WIDTH:
        return [beside, *lines[1:]]
    return [*_comment(remark), *lines]


def _value(start: str, value: Any, indent: str) -> list[str]:
    """`start` and the value. TOML lets a line break within a list alone."""
    line = start + _inline(value)
    if len(line) < _WIDTH or not value or not isinstance(value, list | dict):
        return [line]
    if isinstance(value, dict):
        lines = [start + "{ "]
        for key, part in value.items():
            lines[-1:] = _value(f"{lines[-1]}{_key(key)} = ", part, indent)
            lines[-1] += ", "
        return [*lines[:-1], lines[-1].removesuffix(", ") + " }"]
    return [start + "[", *_items(value, indent + _INDENT), indent + "]"]


def _items(values: list[Any], indent: str) -> list[str]:
    """A table takes a line of its own; numbers and points fill theirs."""
    lines: list[str] = []
    for value in values:
        text = _inline(value)
        if lines and not isinstance(value, dict) and len(lines[-1]) + len(text) + 2 <= _WIDTH:
            lines[-1] += f" {text},"
        else:
            lines += _value(indent, value, indent)
            lines[-1] += ","
    return lines


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        pairs = ", ".join(f"{_key(key)} = {_inline(part)}" for key, part in value.items())
        return f"{{ {pairs} }}" if pairs else "{}"
    if isinstance(value, list):
        return f"[{', '.join(map(_inline, value))}]"
    if isinstance(value, str):
        return _quoted(value)
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        value = int(value)
    return tomlkit.item(value).as_string()


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _quoted(name)


def _quoted(text: str) -> str:
    # tomlkit writes the escape character as TOML 1.1 does, which Python cannot read yet.
    parts = text.encode("utf-8", "replace").decode().split("\x1b")
    return '"' + "\\u001b".join(tomlkit.string(part).as_string()[1:-1] for part in parts) + '"'


def _comment(text: str, first: str = "# ", later: str = "# ") -> list[str]:
    return textwrap.wrap(
        printable(text),
        _WIDTH,
        initial_indent=first,
        subsequent_indent=later,
        break_long_words=False,
        break_on_hyphens=False,
    )
