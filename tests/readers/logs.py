"""Writing a logger's file, and reading it as a signal."""

from datetime import datetime

import numpy as np

from hygrothermal import SignalFile
from hygrothermal.climate.signals import make_signal
from hygrothermal.scenario.fields import TEMPERATURE, Measure

HUMIDITY, FLUX = Measure("", 0, 1), Measure("W/m^2")
PRESSURE, RAIN = Measure("Pa", 0), Measure("kg/(m^2*s)", 0, 0.1)
START = datetime(2024, 1, 15, 11)
ROWS = "2024-01-15 11:00,50\n2024-01-15 12:00,59\n2024-01-15 13:00,68\n"


def source(folder, text, column="T", **options):
    (folder / "log.csv").write_text(text, encoding="utf-8")
    return SignalFile(file=folder / "log.csv", column=column, **options)


def read(folder, text, column="T", measure=TEMPERATURE, hours=2, **options):
    """The values at each whole hour, and the warnings."""
    signal = make_signal(source(folder, text, column, **options), measure, hours * 3600.0)
    return list(signal.at(np.arange(hours + 1) * 3600.0)), " ".join(signal.notes)


def read_cells(folder, title, cells, measure=TEMPERATURE, **options):
    text = f"time_h;{title}\n" + "".join(f"{hour};{cell}\n" for hour, cell in enumerate(cells))
    return read(folder, text, title, measure, len(cells) - 1, **options)
