"""Columns on another scale than ours, where no title says so: kelvin, Fahrenheit, fractions, octas."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ...base.arrays import Floats
from ...base.constants import ZERO_CELSIUS
from .rows import COLUMNS, Remark, Rows

CLOUD_SCALES = {"octas": 8, "tenths": 10, "percent": 100}
LARGEST_FRACTION = 1.5  # no climate stays under 1.5 %
_CODES = (9, 9.9, 99, 99.9)  # for "missing"
_VERY_HOT = 52.0  # degC
_MONTH = 720  # rows


def settle_temperatures(path: Path, rows: Rows) -> None:
    """For temperatures without a unit. Kelvin are unmistakable; Fahrenheit are refused or doubted."""
    for name in ("temperature", "dew_point"):
        values = rows.columns.get(name, np.empty(0))
        if 2 * np.sum((values > 180) & (values < 345)) > np.sum((values > -90) & (values < 180)) + 1:
            rows.columns[name] = values - ZERO_CELSIUS
            concerns = "relative_humidity" if name == "dew_point" else name
            rows.remarks.append(Remark(concerns, f"its {name.replace('_', ' ')} was read as kelvin."))
    values = rows.columns.get("temperature", np.empty(0))
    hot = values[(values > _VERY_HOT) & (values < 135) & ~np.isin(values, _CODES)]
    if len(hot) <= 0.002 * len(values):
        return
    doubt = f"its temperature reaches {hot.max():g}, which looks like Fahrenheit"
    cure = 'Convert it to °C, or in a CSV give its unit in the title, as in "temperature [degF]".'
    if np.sum(hot > COLUMNS["temperature"].high) > 0.002 * len(values) and len(hot) > 2:
        raise ValueError(f"{path.name}: {doubt}. {cure}")
    rows.remarks.append(Remark("temperature", f"{doubt}, but was read as °C. {cure}"))


def settle_fractions(rows: Rows) -> None:
    """For a format whose humidity may be in fractions or in percent."""
    humidity = rows.columns.get("relative_humidity", np.empty(0))
    known = humidity[(humidity > 0) & (humidity <= COLUMNS["relative_humidity"].high)]
    if np.sum(known <= LARGEST_FRACTION) > 0.9 * len(known):
        humidity *= 100


def cloud_fraction(values: Floats, scale: str) -> Floats:
    """Nine octas, for a sky that cannot be seen, come out over 1 and so count as missing."""
    return values / CLOUD_SCALES[scale]


def settle_cloud(rows: Rows, name: str = "cloud_cover") -> None:
    """For a cloud cover without a unit, which ought to be a fraction."""
    values = rows.columns.get(name, np.empty(0))
    known = values[(values >= 0) & (values <= 100) & ~np.isin(values, _CODES)]
    over = known[known > 1.1]
    if len(over) <= (0 if np.all(known % 1 == 0) else 0.01 * len(known)):
        return
    if over.max() > 10:
        scale = "percent"
    elif over.max() > 9:
        scale = "tenths"
    elif over.max() == 8 and len(values) >= _MONTH:  # in tenths, a month would have had a 10
        scale = "octas"
    else:
        del rows.columns[name]
        rows.unusable[name] = (
            f"it reaches {over.max():g}, so it could be in octas or in tenths (give it from 0 to 1, "
            f'or in a CSV title it "{name} [octas]" or "{name} [tenths]")'
        )
        return
    rows.columns[name] = cloud_fraction(values, scale)
    rows.remarks.append(Remark(name, f"its cloud cover reaches {over.max():g}, and was read as {scale}."))
