"""An [environments.<name>] table."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self

from pydantic import ValidationInfo, model_validator

from ..base.constants import ZERO_CELSIUS
from ..base.units import CELSIUS, FRACTION
from .fields import AnyCase, FilePath, KeyProblem, Measure, Section, SignalValue, Varying, positive
from .indoor_climates import IndoorClimateValue
from .wind import Wind
from .zones import Zone

Share = Annotated[float, Measure(FRACTION, low=0, high=1)]
_RULES = {"iso6946": r"6946", "iso10077": r"10077(-2)?"}


@dataclass(frozen=True)
class Resistance(Varying):
    """A surface resistance: a signal, or the name of a standard's rule."""

    def parse(self, value: Any, info: ValidationInfo | None = None) -> Any:
        named = isinstance(value, str) and re.fullmatch(
            r"(?:en)?iso[-_]?(.*)", "".join(value.lower().split())
        )
        if not named:
            return super().parse(value, info)
        for rule, number in _RULES.items():
            if re.fullmatch(number, named[1]):
                return rule
        raise ValueError('names no rule that is known. Write "iso6946", "iso10077" or a number.')


class Site(Section):
    """Where a weather file was recorded."""

    latitude: Annotated[float, Measure("degree", low=-90, high=90)]
    """North is positive."""
    longitude: Annotated[float, Measure("degree", low=-180, high=360)]
    """East is positive."""
    time_zone: Annotated[float, Measure("h", low=-14, high=14)]
    """Hours by which the file's clock is ahead of UTC."""


class DrivingRain(Section):
    """The factors of ISO 15927-3. `driving_rain = true` takes the defaults."""

    terrain: Literal["I", "II", "III", "IV"] = "II"
    """I is open sea or lake shore, II farmland, III suburbs, IV town."""
    height: Annotated[float, positive("m")] = 5.0
    """Of the surface above the ground."""
    topography: Annotated[float, Measure("", low=0, high=3)] = 1.0
    """C_T: 1 on flat ground."""
    obstruction: Share = 1.0
    """O: 1 with nothing within 120 m, down to 0.2 with a building at 4 to 8 m."""
    wall_factor: Share = 0.4
    """W: 0.2 to 0.5, by the wall's shape and the place on it."""
    absorbed: Share | None = None
    """The share that does not splash off. By default 1 on a flat roof and 0.7 on a wall, as in WUFI's help.
    It stays 1 up to a tilt of 60° and then falls on a line. Give 0.7 to get a roof's earlier result again."""


class Environment(Section):
    """Room air, outdoors, a pipe: it is not meshed, and acts on every material face that touches it."""

    temperature: Annotated[SignalValue, Varying(CELSIUS, low=-ZERO_CELSIUS)] | None = None
    """Its temperature. With no transfer coefficient or resistance, the surface is held at it."""
    zone: Zone | None = None
    """In place of a temperature and a humidity: well-mixed air, whose state is solved with the construction."""
    heat_transfer_coefficient: Annotated[SignalValue, Varying("W/(m^2*K)", low=0)] | None = None
    """Heat exchange with the surface, per kelvin."""
    surface_resistance: Annotated[SignalValue, Resistance("m^2*K/W", low=0)] | None = None
    """The inverse of the heat transfer coefficient; 0 holds the surface. Or a rule for a room's faces: "iso6946"
    gives 0.10, 0.13 or 0.17 by the direction of the heat flow, and "iso10077" 0.13, with 0.20 in sheltered corners."""
    emissivity: Annotated[SignalValue, Varying(FRACTION, low=0, high=1)] | None = None
    """Adds long-wave exchange by the fourth-power law. Under a weather file with no sky radiation, the sky follows
    from the opaque cloud cover, as in EnergyPlus. To get an earlier result again, from the total cover, set
    the file's opaque cover to 99."""
    radiation: bool = False
    """Its surfaces exchange long-wave radiation with each other, and with black surroundings at its temperature
    where they see no other. Its coefficient is then convective, and `emissivity` replaces the materials'."""
    heat_flux: Annotated[SignalValue, Varying("W/m^2")] | None = None
    """Heat into the material, on top of the exchange or alone."""
    temperature_amplitude: Annotated[float, Measure("K", low=0)] = 0.0
    """The temperature swings about its value by this times cos(2 pi (t - lag) / period)."""
    heat_flux_amplitude: Annotated[float, Measure("W/m^2", low=0)] = 0.0
    """The same for the heat flux."""
    lag: Annotated[float, Measure("s")] = 0.0
    """The time at which the swing peaks."""
    relative_humidity: Annotated[SignalValue, Varying(FRACTION, low=0, high=1)] | None = None
    """The humidity of its air. With neither this nor a vapour pressure, the surface is vapour-tight."""
    vapour_pressure: Annotated[SignalValue, Varying("Pa", low=0)] | None = None
    """In place of the relative humidity."""
    humidity_over: Annotated[Literal["water", "ice"], AnyCase] | None = None
    """What its relative humidity, or its weather file's, refers to below 0 °C. By default water, with a warning
    where a weather file looks like ice."""
    vapour_transfer_coefficient: Annotated[SignalValue, Varying("s/m", low=0)] | None = None
    """en15026: by default 7e-9 times the heat transfer coefficient's convective part, no longer the whole of it."""
    sd: Annotated[float, Measure("m", low=0)] = 0.0
    """en15026: a coating on the surface, as the thickness of air that is as tight to vapour."""
    rain: Annotated[SignalValue, Varying("kg/(m^2*s)", low=0, high=0.1)] | None = None
    """en15026: water that reaches the surface. What a saturated surface cannot take runs off."""
    air_pressure: Annotated[SignalValue, Varying("Pa", low=-1e4, high=2e5)] | None = None
    """Over that of the atmosphere. With neither this nor `wind`, no air passes its surface."""
    wind: Wind | None = None
    """Adds the wind's pressure. `wind = true` takes it from the weather file and the `azimuth`."""
    weather: FilePath | None = None
    """Gives the temperature and the humidity, and repeats: an EPW, TMY3, WAC or CSV file, a test reference year
    of DWD, or one of DELPHIN's .ccd files or their folder."""
    azimuth: Annotated[float, Measure("degree", low=0, high=360)] | None = None
    """Where the surface faces: 0 is north and 90 is east. Sun and rain need it."""
    tilt: Annotated[float, Measure("degree", low=0, high=180)] = 90.0
    """0 is a flat roof and 90 a wall."""
    solar_absorptance: Share = 0.0
    """The share of the weather's sunshine that the surface takes up."""
    ground_reflectance: Share = 0.2
    """The share of the sunshine that the ground throws back."""
    driving_rain: DrivingRain | None = None
    """Adds the weather's rain."""
    site: Site | None = None
    """For the sun, where the weather file does not give its place."""
    indoor_climate: IndoorClimateValue | None = None
    """Temperature and humidity that follow the outdoor air: by an occupancy of EN 15026, annex C, by a humidity
    class of ISO 13788, or by ASHRAE 160, which may also be a table. The last two standards are recalled."""
    role: Annotated[Literal["room", "outdoors", "other"], AnyCase] | None = None
    """Only a room has an fRsi, and outdoor faces do not fail on mould. By default it is inferred."""
    adiabatic: bool = False
    """Marks the faces that it touches as adiabatic and vapour-tight on purpose. It takes no other key."""

    @classmethod
    def expand(cls, data: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        if misplaced := sorted(data.keys() & Zone.model_fields.keys()):
            raise KeyProblem(misplaced[0], f"belongs in a zone. Write zone = {{ {misplaced[0]} = ... }}.")
        if "wind_speed" in data or not isinstance(data.get("wind"), bool | dict | Wind | None):
            key = "wind_speed" if "wind_speed" in data else "wind"
            raise KeyProblem(
                key,
                "is written wind = { speed = 4, coefficient = 0.6 }, or wind = true under a weather file.",
            )
        switches = [key for key in ("driving_rain", "wind") if isinstance(data.get(key), bool)]
        return data | {key: {} if data[key] else None for key in switches}

    @model_validator(mode="after")
    def _zone_is_not_given_its_state(self) -> Self:
        if self.zone is None:
            return self
        cures = {
            "temperature": "Remove it. To hold the air at a temperature, add a thermostat to the zone",
            "temperature_amplitude": "Remove it, or give the zone a heat_source_amplitude",
            **dict.fromkeys(
                ("relative_humidity", "vapour_pressure", "humidity_over", "weather", "indoor_climate"),
                "Give it to the environment that is the zone's supply",
            ),
            "rain": "Give it to an environment outdoors",
        }
        for key, cure in cures.items():
            if getattr(self, key) != type(self).model_fields[key].default:
                raise KeyProblem(key, f"does not go with a zone, whose air is solved for. {cure}.")
        return self

    @model_validator(mode="after")
    def _weather_is_complete(self) -> Self:
        self.refuse_together("weather", "indoor_climate")
        if self.wind:
            self.wind.require(bool(self.weather), self.azimuth, self.tilt)
        for key in ("solar_absorptance", "driving_rain"):
            if getattr(self, key) and not self.weather:
                raise KeyProblem(
                    key, "needs a weather file. Add weather, or give a heat_flux or rain of your own."
                )
            if getattr(self, key) and self.azimuth is None and self.tilt:
                raise KeyProblem(
                    "azimuth",
                    f"is missing, and {key} needs it. Add it: 0 is north, 90 is east. A flat roof has tilt = 0.",
                )
        if self.weather and not isinstance(self.emissivity, float | None):
            raise KeyProblem("emissivity", "must be a single number under a weather file. Give one.")
        if self.temperature_amplitude and self.temperature is None:
            raise KeyProblem("temperature", "is missing. Give the mean that the temperature swings about.")
        if self.has_rain and self.is_held and self.has_humidity and self.vapour_transfer_coefficient is None:
            raise KeyProblem(
                "heat_transfer_coefficient",
                "is missing, so the surface is held and rain does nothing. Add it.",
            )
        for key in ("vapour_transfer_coefficient", "sd"):
            if getattr(self, key) and not self.has_humidity:
                raise KeyProblem(
                    "relative_humidity", f"is missing, and {key} needs it. Add it, or a vapour_pressure."
                )
        return self

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.adiabatic:
            others = sorted(self.model_dump(exclude_defaults=True).keys() - {"adiabatic"})
            if others:
                raise KeyProblem(others[0], "has no effect on an adiabatic surface. Remove one of the two.")
            return self
        self.refuse_together("heat_transfer_coefficient", "surface_resistance")
        self.refuse_together("relative_humidity", "vapour_pressure")
        if not self.has_temperature:
            needing = self.given(
                "heat_transfer_coefficient", "surface_resistance", "emissivity", "relative_humidity"
            )
            if needing:
                raise KeyProblem("temperature", f"is missing, and {needing[0]} needs it. Add it.")
            if self.heat_flux is None and not self.heat_flux_amplitude and self.rain is None:
                raise KeyProblem(
                    "temperature", "is missing. Give a temperature, a heat_flux, both, or adiabatic = true."
                )
        if self.resistance_rule and (self.emissivity or self.radiation):
            raise KeyProblem(
                "emissivity" if self.emissivity else "radiation",
                f'would count radiation twice, since "{self.resistance_rule}" includes it. '
                "Remove this key, or give a convective heat_transfer_coefficient.",
            )
        if self.is_held:
            for key in ("emissivity", "radiation", "heat_flux", "heat_flux_amplitude", "solar_absorptance"):
                if getattr(self, key):
                    raise KeyProblem(
                        key,
                        "has no effect on a surface that is held at its temperature. "
                        "Add a heat_transfer_coefficient (it may be 0), or remove this key.",
                    )
        return self

    @property
    def has_temperature(self) -> bool:
        return bool(self.given("temperature", "weather", "indoor_climate", "zone"))

    @property
    def resistance_rule(self) -> str | None:
        """ "iso6946" or "iso10077", where the surface resistance is found face by face."""
        return next((rule for rule in _RULES if self.surface_resistance == rule), None)

    @property
    def is_held(self) -> bool:
        """Whether the surface takes the environment's temperature."""
        return self.has_temperature and self.heat_transfer_coefficient is None and not self.surface_resistance

    @property
    def has_humidity(self) -> bool:
        return bool(self.given("relative_humidity", "vapour_pressure", "weather", "indoor_climate", "zone"))

    @property
    def pressure_keys(self) -> list[str]:
        """Those that it has of the keys which open its surface to air."""
        return self.given("air_pressure", "wind")

    @property
    def has_rain(self) -> bool:
        return bool(self.given("rain", "driving_rain"))
