"""The scenarios that ship with the package."""

from __future__ import annotations

import re
import tomllib
from pathlib import Path

from ..base.errors import InputError, suggest

_PACKAGE = Path(__file__).parent.parent
# A wheel holds them inside the package, and a checkout beside it.
FOLDER = (_PACKAGE / "shipped" if (_PACKAGE / "shipped").is_dir() else _PACKAGE.parent) / "scenarios"
_FILE_KEY = re.compile(r'\b(file|weather)(\s*=\s*)"([^":]+)"')


def shipped() -> dict[str, str]:
    """Each example's title, by its name."""
    paths = sorted(FOLDER.glob("*.toml"), key=lambda path: path.stem)
    return {path.stem: tomllib.loads(path.read_text("utf-8"))["title"] for path in paths}


def example_path(name: str) -> Path:
    """The file of a shipped scenario. Raises InputError."""
    name = name.removesuffix(".toml")
    if name not in shipped():
        raise InputError("", f'there is no example "{name}". {suggest(name, shipped())}')
    return FOLDER / f"{name}.toml"


def copy_example(name: str, folder: Path) -> list[Path]:
    """Copy a scenario and the files that it names, side by side. A changed file is never overwritten."""
    source = example_path(name)
    text = source.read_text("utf-8")
    contents = {
        source.name: _FILE_KEY.sub(lambda key: f'{key[1]}{key[2]}"{Path(key[3]).name}"', text).encode()
    }
    contents |= {Path(key[3]).name: (FOLDER / key[3]).read_bytes() for key in _FILE_KEY.finditer(text)}
    targets = {folder / file: content for file, content in contents.items()}
    try:
        for target, content in targets.items():
            if target.exists() and target.read_bytes() != content:
                raise InputError(
                    "", "exists and differs from the example. Move it, or use another folder.", target
                )
        for target, content in targets.items():
            target.write_bytes(content)
    except OSError as error:
        raise InputError(
            "", f"cannot be written: {error.strerror}. Use another folder.", error.filename
        ) from None
    return list(targets)
