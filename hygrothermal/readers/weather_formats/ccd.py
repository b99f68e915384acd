"""DELPHIN's .ccd files. Each holds one quantity, so a climate is several files in one folder."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats
from ...base.constants import DAY, HOUR, STEFAN_BOLTZMANN, ZERO_CELSIUS
from ...base.psychrometry import dew_point
from ...base.units import in_unit
from ..tables import MAX_MEGABYTES
from ..text import read_text
from .rows import COLUMNS, Remark, Rows, as_number
from .scales import settle_cloud, settle_fractions, settle_temperatures

_KEYWORDS = {
    "temperature": ("TEMPER", "TEMPERATURE"),
    "relative_humidity": ("RELHUM", "RELATIVEHUMIDITY"),
    "dew_point": ("VAPPRESS", "VAPORPRESSURE"),
    "direct_radiation": ("DIRRAD", "SWRADIATIONDIRECT"),
    "diffuse_radiation": ("DIFRAD", "SWRADIATIONDIFFUSE"),
    "sky_radiation": ("SKYEMISS", "LWRADIATIONSKYEMISSION"),
    "sky_temperature": ("SKYTEMP", "SKYTEMPERATURE"),
    "cloud_cover": ("CLOUDCOV", "CLOUDCOVERAGE"),
    "wind_direction": ("WINDDIR", "WINDDIRECTION"),
    "wind_speed": ("WINDVEL", "WINDVELOCITY"),
    "rain": ("HORRAIN", "RAINFLUXHORIZONTAL"),
}
_QUANTITIES = {keyword: name for name, keywords in _KEYWORDS.items() for keyword in keywords}
_ON_A_SURFACE = {"SHWRAD": ("global_radiation", "heat_flux"), "NORRAIN": ("rain", "rain")}
_RAIN_RATES = {"s": 1.0, "h": 1 / HOUR, "d": 1 / DAY}
# The words of a file's name that tell its quantity. The rest tell its climate.
_QUANTITY_WORD = re.compile(
    r"(air|luft|temp(er(ature?)?)?|rel(ative)?|hum(idity)?|feuchte|dir(e[ck]t(ion|e)?)?|dif(f(use?)?)?"
    r"|rad(iation)?|strahlung|solar|sun|sky|emiss(ion)?|counter|long|short|wave|wind|vel(ocity)?|speed"
    r"|richtung|geschwindigkeit|vertical|hor(izontal)?|rain|regen|precipitation|cloud|cov(er(age)?)?"
    r"|vap(ou?r)?|press(ure)?)+|t|ta|rh|rf|phi|lw|sw|ws|wd"
)
_INDOORS = {"in", "indoor", "indoors", "inside", "interior", "int", "innen", "room"}
_ROW = re.compile(r"(\d+)[\s;]+(\d+):(\d+)(?::(\d+))?[\s;]+([^\s;]+)[\s;]*")


class _Series(NamedTuple):
    times: Floats
    """In s from the start of the year."""
    values: Floats
    """In our unit; rain in mm/s."""


def is_ccd(path: Path) -> bool:
    """Whether the path names a .ccd file, or a folder of them."""
    return bool(ccd_files(path)) if path.is_dir() else path.suffix.lower() == ".ccd"


def ccd_files(path: Path) -> list[Path]:
    """Every .ccd file in that folder, or beside that file."""
    folder = path if path.is_dir() else path.parent
    return sorted(file for file in folder.glob("[!.]*.[cC][cC][dD]") if file.is_file())


def climate_files(path: Path) -> dict[str, Path]:
    """The file for each quantity of the climate that `path` belongs to. Raises ValueError."""
    return _chosen(path, _keywords(path))


def read_ccd(path: Path) -> Rows:
    """All quantities at the temperature's times, but at least hourly. Raises ValueError."""
    keywords = _keywords(path)
    files = _chosen(path, keywords)
    series = {name: _series(file, name) for name, file in files.items()}
    times = series["temperature"].times
    step = min(float(np.median(np.diff(times))), HOUR)
    count = round((times[-1] - times[0]) / step) + 1
    if count > 1e7:
        raise ValueError(f"{files['temperature'].name}: its rows span too long a time. Check the days.")
    stamps = times[0] + step * np.arange(count)
    columns = {name: _at(stamps, step, one, name) for name, one in series.items()}
    if "rain" in columns:
        columns["rain"] *= step
    if (sky := columns.pop("sky_temperature", None)) is not None:
        columns.setdefault("sky_radiation", STEFAN_BOLTZMANN * (sky + ZERO_CELSIUS) ** 4)
    day = times[0] // DAY
    rows = Rows(stamps - day * DAY, datetime(2001, 1, 1) + timedelta(days=day % 365), columns)
    rows.ignored = [file.name for file in keywords if file not in files.values()]
    for name, file in files.items():
        if _climate_of(file) != _climate_of(files["temperature"]):
            remark = f"its {name.replace('_', ' ')} is from {file.name}. Check that this is the same climate."
            rows.remarks.append(Remark(name, remark))
    for file, keyword in keywords.items():
        if keyword in _ON_A_SURFACE:
            rows.measured_on_a_surface(file.name, *_ON_A_SURFACE[keyword])
    settle_temperatures(files["temperature"], rows)
    settle_fractions(rows)
    settle_cloud(rows)
    return rows


def _keywords(path: Path) -> dict[Path, str]:
    """The keyword of each file. One that cannot be read only matters if it is the one named."""
    keywords = {} if path.is_dir() else {path: _opened(path)[0]}
    for file in ccd_files(path):
        try:
            keywords[file] = keywords.get(file) or _opened(file)[0]
        except ValueError:
            keywords[file] = ""
    return keywords


def _chosen(path: Path, keywords: dict[Path, str]) -> dict[str, Path]:
    offers: dict[str, list[Path]] = {}
    for file, keyword in keywords.items():
        if keyword in _QUANTITIES:
            offers.setdefault(_QUANTITIES[keyword], []).append(file)
    temperatures = offers.get("temperature", [])
    if path.is_dir():
        outdoors = [file for file in temperatures if not _climate_of(file) & _INDOORS] or temperatures
        named = _the_one(path, "temperature", outdoors)
    else:
        named = path
    climate = _climate_of(named) if named else frozenset()
    others = {_climate_of(file) for file in temperatures} if len(temperatures) > 1 else set()
    chosen = {}
    for name, files in offers.items():
        same = [file for file in files if _climate_of(file) == climate]
        possible = [
            file
            for file in files
            if _climate_of(file) not in others
            and bool(_climate_of(file) & _INDOORS) == bool(climate & _INDOORS)
        ]
        if one := named if named in files else _the_one(path, name, same or possible):
            chosen[name] = one
    if "temperature" not in chosen:
        raise ValueError(
            f"{path.name}: no .ccd file of this climate gives the temperature (keyword TEMPER). "
            "Put one in the same folder, or name it."
        )
    return chosen


def _the_one(path: Path, name: str, files: list[Path]) -> Path | None:
    if len(files) > 1:
        raise ValueError(
            f"{path.name}: {' and '.join(file.name for file in files)} each give the {name.replace('_', ' ')}, "
            "and their names do not tell which belongs to this climate. Keep each climate in its own folder."
        )
    return files[0] if files else None


def _climate_of(file: Path) -> frozenset[str]:
    """The words of the file's name, less those for its quantity."""
    stem = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", file.stem).casefold()
    return frozenset(
        word for word in re.findall(r"[^\W\d_]+|\d+", stem) if not _QUANTITY_WORD.fullmatch(word)
    )


def _opened(file: Path) -> tuple[str, str, Iterator[tuple[int, str]]]:
    """The keyword, the unit, and the numbered lines after them that are neither empty nor comments."""
    text = (line.partition("#")[0].strip() for line in read_text(file, MAX_MEGABYTES).split("\n"))
    lines = ((number, line) for number, line in enumerate(text, 1) if line)
    _, first = next(lines, (0, ""))
    heading = re.fullmatch(r"([A-Za-z]\w*)\s+(\S+)", first)
    if heading is None:
        raise ValueError(
            f'{file.name}: it does not start with a keyword and a unit, such as "TEMPER C". Add them.'
        )
    return heading[1].upper(), heading[2], lines


def _series(file: Path, name: str) -> _Series:
    keyword, unit, lines = _opened(file)
    times: list[float] = []
    values = []
    for number, line in lines:
        row = _ROW.fullmatch(line)
        value = as_number(row[5]) if row else np.nan
        if row is None or (math.isnan(value) and row[5].casefold() != "nan"):
            raise ValueError(
                f'{file.name}: line {number} is not a day, a time and a value, as in "0 13:00:00 4.5". Repair it.'
            )
        time = int(row[1]) * DAY + int(row[2]) * HOUR + int(row[3]) * 60 + int(row[4] or 0)
        if times and time <= times[-1]:
            raise ValueError(
                f"{file.name}: line {number}: the time does not advance. Give each time once, in order."
            )
        times.append(time)
        values.append(value)
    if len(times) < 2:
        raise ValueError(f"{file.name}: it has fewer than two rows. Add rows.")
    try:
        return _Series(np.array(times), _converted(np.array(values), unit, name))
    except ValueError as error:
        raise ValueError(f"{file.name}: {keyword}: {error}") from None


def _converted(values: Floats, unit: str, name: str) -> Floats:
    if name == "rain":
        rate = re.fullmatch(r"(?:(?:l|kg)/\(?m2\*?|mm/)([shd])\)?", unit.casefold().replace("²", "2"))
        if rate is None:
            raise ValueError(f'"{unit}" is not a rate of rain. Use l/m2h.')
        return values * _RAIN_RATES[rate[1]]
    if name == "dew_point":
        return dew_point(in_unit(values, unit, "Pa").clip(1e-6))
    if name == "wind_direction":
        return np.degrees(values) if unit.casefold() == "rad" else values
    return in_unit(
        values, unit.replace("W/m2", "W/m^2"), "degC" if name == "sky_temperature" else COLUMNS[name].unit
    )


def _at(stamps: Floats, step: float, series: _Series, name: str) -> Floats:
    """On a line between the rows, as in DELPHIN. Its files leave out rows where nothing changes."""
    times, values = series
    own_step = float(np.median(np.diff(times)))
    period = len(stamps) * step
    if abs(times[-1] + own_step - times[0] - period) < step / 2:  # 0:00 on the first day is 24:00 on the last
        times = np.concatenate([[times[-1] - period], times, [times[0] + period]])
        values = np.concatenate([values[-1:], values, values[:1]])
    if name == "rain" and np.any((times - stamps[0]) % step):  # a shower between two stamps must not be lost
        fallen = np.cumsum(np.diff(times, prepend=times[0]) * (values + np.roll(values, 1)).clip(0) / 2)
        found = (np.interp(stamps, times, fallen) - np.interp(stamps - step, times, fallen)) / step
    elif name == "wind_direction":
        turns = np.where((values >= 0) & (values <= 360), np.exp(1j * np.radians(values)), np.nan)
        found = np.degrees(np.angle(np.interp(stamps, times, turns))).round(9) % 360
    else:
        found = np.interp(stamps, times, values)
    after = np.searchsorted(times, stamps).clip(1, len(times) - 1)
    between = (times[after - 1] < stamps) & (stamps < times[after])
    gap = (
        between & (np.diff(times)[after - 1] > 1.5 * max(own_step, step)) & (np.diff(values)[after - 1] != 0)
    )
    return np.where(gap | (stamps < times[0]) | (stamps > times[-1]), np.nan, found)
