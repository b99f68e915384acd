"""What the weather files held."""

from __future__ import annotations

from .part import Part


class TemperatureRange(Part):
    """The air temperature over a whole weather file."""

    min: float
    """In °C."""
    mean: float
    """In °C."""
    max: float
    """In °C."""


class WeatherFigures(Part):
    """A weather file."""

    file: str
    """Its name."""
    days: float
    """The time that it covers, in days."""
    temperature: TemperatureRange
    """Of the air."""
    yearly_rain_mm: float | None
    """In mm a year; null where it has no usable rain."""
    gaps_filled: dict[str, int]
    """The count of missing values that were filled, by column."""
    unusable: dict[str, str]
    """Why a column could not be used, by column."""
    ignored_columns: list[str] = []
    """The other columns of a WAC or CSV file, or the other .ccd files in its folder."""
