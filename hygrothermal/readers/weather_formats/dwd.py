"""The test reference years of the German weather service, DWD, in the layouts of 2010 and of 2015."""

from __future__ import annotations

import math
import re
from pathlib import Path

from ...base.psychrometry import dew_point
from ..layout import split_rows
from .rows import Rows, Site, as_number, calendar, numbers, site_if_valid, table_of, titled_columns
from .scales import cloud_fraction

_TITLES = {
    "temperature": "t", "relative_humidity": "RF", "direct_radiation": "B", "diffuse_radiation": "D",
    "sky_radiation": "A", "cloud_cover": "N", "wind_direction": "WR", "wind_speed": "WG",
}  # fmt: skip
_TITLE_LINE = re.compile(r"\bMM\W+DD\W+HH\b.*\bRF\b")
_HEADER_LINES = 100
_ZONE = 1.0  # MEZ, all year
_VAPOUR_TO_AIR = 622.0  # g/kg: the ratio of their molar masses

# EPSG:3034, Lambert's conformal cone on the ellipsoid GRS 80.
_RADIUS = 6378137.0  # m
_ECCENTRICITY = 0.0818191910428
_PARALLELS = (35.0, 65.0)
_ORIGIN_LATITUDE, _ORIGIN_LONGITUDE = 52.0, 10.0
_ORIGIN_EAST, _ORIGIN_NORTH = 4_000_000.0, 2_800_000.0  # m


def is_reference_year(text: list[str]) -> bool:
    """Whether DWD's titles are among the first lines."""
    return any(_TITLE_LINE.search(line) for line in text[:_HEADER_LINES])


def read_reference_year(path: Path, text: list[str]) -> Rows:
    """Raises ValueError."""
    start = max(index for index, line in enumerate(text[:_HEADER_LINES]) if _TITLE_LINE.search(line))
    body = ["" if line.lstrip(' "').startswith("*") else line for line in text[start:]]
    lines, separator = split_rows([""] * start + body)
    titles = lines[0][1]
    table = table_of(path, titles, lines[1:], separator, least=len(list(filter(None, titles))))
    month, day, hour = (numbers(table, table.index(title)) for title in ("MM", "DD", "HH"))
    columns = titled_columns(table, _TITLES)
    if "cloud_cover" in columns:
        columns["cloud_cover"] = cloud_fraction(columns["cloud_cover"], "octas")
    air = titled_columns(table, {"mixing_ratio": "x", "pressure": "p"})
    if len(air) == 2:
        ratio, pressure = air["mixing_ratio"].clip(1e-6), 100 * air["pressure"].clip(1e-6)
        columns["dew_point"] = dew_point(pressure * ratio / (_VAPOUR_TO_AIR + ratio))
    first_row = dict(zip(titles, table.rows[0][1], strict=False))
    site = _site("\n".join(text[:start]), first_row, path.name)
    rows = Rows(*calendar(table, month, day, hour), columns, site, humidity_over="water")
    rows.unusable["rain"] = "a test reference year has no rain"
    return rows


def _site(header: str, first_row: dict[str, str], name: str) -> Site | None:
    """From degrees and minutes, from Lambert's coordinates, or from a name like TRY2015_507931060546."""
    if found := re.search(r"Lage\W+(\d+)\D{1,4}(\d+)\D{0,4}N\D*(\d+)\D{1,4}(\d+)\D{0,4}[OE]", header):
        north, north_minutes, east, east_minutes = map(int, found.groups())
        return site_if_valid(north + north_minutes / 60, east + east_minutes / 60, _ZONE)
    in_header = [re.search(rf"{word}\s*:\s*(\d+)", header) for word in ("Rechtswert", "Hochwert")]
    for texts in (
        [found[1] if found else "" for found in in_header],
        [first_row.get(title, "") for title in ("RW", "HW")],
    ):
        easting, northing = map(as_number, texts)
        if abs(easting - _ORIGIN_EAST) < 1e6 and abs(northing - _ORIGIN_NORTH) < 1e6:
            return (*from_lambert(easting, northing), _ZONE)
    if found := re.search(r"_((?:4[7-9]|5[0-5])\d{4})([01]\d{5})_", name):
        return int(found[1]) / 1e4, int(found[2]) / 1e4, _ZONE
    return None


def from_lambert(easting: float, northing: float) -> tuple[float, float]:
    """Latitude and longitude in degrees, from coordinates of EPSG:3034 in m."""
    lower, upper = map(math.radians, _PARALLELS)
    cone = math.log(_parallel_radius(lower) / _parallel_radius(upper)) / (
        _isometric(upper) - _isometric(lower)
    )
    at_equator = _parallel_radius(lower) / cone * math.exp(cone * _isometric(lower))  # distance from the apex
    at_origin = at_equator * math.exp(-cone * _isometric(math.radians(_ORIGIN_LATITUDE)))
    east, south = easting - _ORIGIN_EAST, at_origin - (northing - _ORIGIN_NORTH)
    isometric = math.log(at_equator / math.hypot(east, south)) / cone
    latitude = math.radians(_ORIGIN_LATITUDE)
    for _ in range(6):
        latitude += (isometric - _isometric(latitude)) * math.cos(latitude)
    return math.degrees(latitude), _ORIGIN_LONGITUDE + math.degrees(math.atan2(east, south)) / cone


def _parallel_radius(latitude: float) -> float:
    return _RADIUS * math.cos(latitude) / math.sqrt(1 - (_ECCENTRICITY * math.sin(latitude)) ** 2)


def _isometric(latitude: float) -> float:
    sine = math.sin(latitude)
    return math.atanh(sine) - _ECCENTRICITY * math.atanh(_ECCENTRICITY * sine)
