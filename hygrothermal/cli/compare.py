"""`hygrothermal compare`."""

from __future__ import annotations

from pathlib import Path

from ..store.folder import side_folder
from ..studies.comparison import Comparison
from ..studies.comparison_files import save_comparison
from .launch import say
from .tables import show_table


def compare_runs(first: Path, second: Path, out: Path | None) -> None:
    comparison = Comparison(first, second)
    out = out or Path("results", f"{first.resolve().name}-vs-{second.resolve().name}")
    with side_folder(out) as folder:
        table = save_comparison(comparison, folder)
        files = folder.made()
    final = [row for row in table["fields"] if row["time_h"] == table["time_h"]]
    header = [f"A - B at t = {table['time_h']:g} h", "least", "greatest"]
    show_table(header, ([row["field"], row["min"], row["max"]] for row in final))
    show_table(
        ["Reading", "A", "B", "A - B"], ([key, *row.values()] for key, row in table["readings"].items())
    )
    say(f"\nThe comparison is in {out}: {', '.join(files)}")
