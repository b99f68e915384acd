"""Names, units and colour scales of the quantities in results."""

from __future__ import annotations

from typing import NamedTuple


class Label(NamedTuple):
    title: str
    unit: str | tuple[str, str, str]
    """One unit, or one each for 1D, 2D and 3D."""
    colours: str = "viridis"

    def unit_in(self, dimension: int) -> str:
        """The unit in a run of 1, 2 or 3 dimensions."""
        return self.unit if isinstance(self.unit, str) else self.unit[dimension - 1]

    def caption(self, dimension: int) -> str:
        """The title and the unit, for an axis or a column."""
        unit = self.unit_in(dimension)
        return f"{self.title}, {unit}" if unit else self.title


_FLOW = ("kg/(m² s)", "kg/(m s)", "kg/s")
_VOLUME_FLOW = ("m³/(m² s)", "m³/(m s)", "m³/s")
_MASS = ("kg/m²", "kg/m", "kg")
_POWER = ("W/m²", "W/m", "W")
_PREFIXES = {"mean": "Mean", "min": "Lowest", "max": "Highest", "peak": "Highest local"}

# Every scale here is monotonic in lightness or safe for colour-blind readers.
LABELS = {
    "temperature": Label("Temperature", "°C", "inferno"),
    "mean_radiant_temperature": Label("Radiant temperature", "°C"),
    "operative_temperature": Label("Operative temperature", "°C"),
    "mean_radiant_temperature_amplitude": Label("Radiant amplitude", "K"),
    "mean_radiant_temperature_lag_h": Label("Radiant lag", "h"),
    "operative_temperature_amplitude": Label("Operative amplitude", "K"),
    "operative_temperature_lag_h": Label("Operative lag", "h"),
    "pmv": Label("PMV", ""),
    "ppd": Label("PPD", "%"),
    "heat_flow": Label("Heat flow in", _POWER),
    "air_temperature": Label("Air temperature", "°C"),
    "air_temperature_amplitude": Label("Amplitude of the air", "K"),
    "air_temperature_lag_h": Label("Lag of the air", "h"),
    "heating_power": Label("Heating power", _POWER),
    "cooling_power": Label("Cooling power", _POWER),
    "thermostat_power": Label("Power of the thermostat", _POWER),
    "thermostat_amplitude": Label("Amplitude of the thermostat's power", _POWER),
    "thermostat_lag_h": Label("Lag of that power", "h"),
    "supply_heat_flow": Label("Heat from the supply air", _POWER),
    "heat_flux": Label("Heat flux", "W/m²"),
    "min_surface_temperature": Label("Coldest", "°C"),
    "max_surface_temperature": Label("Warmest", "°C"),
    "vapour_pressure": Label("Vapour pressure", "Pa"),
    "relative_humidity": Label("Relative humidity", "", "cividis"),
    "water_content": Label("Water content", "kg/m³", "Blues"),
    "ice_content": Label("Ice content", "kg/m³", "Purples"),
    "water": Label("Water", _MASS),
    "peak_condensate": Label("Most condensate", _MASS),
    "condensation_rate": Label("Gathers", _FLOW),
    "freeze_thaw_cycles": Label("Freeze-thaw cycles", ""),
    "moisture_flow": Label("Moisture flow in", _FLOW),
    "air_flow": Label("Air flow in, net", _VOLUME_FLOW),
    "air_inflow": Label("Air that enters", _VOLUME_FLOW),
    "air_heat_flow": Label("Heat in with air", _POWER),
    "air_moisture_flow": Label("Vapour in with air", _FLOW),
    "total_air_moisture": Label("Vapour in with air, in all", _MASS),
    "air_pressure": Label("Air pressure", "Pa"),
    "amplitude": Label("Amplitude", "K", "magma"),
    "lag_h": Label("Lag", "h", "cividis"),
    "heat_flow_amplitude": Label("Its amplitude", _POWER),
    "heat_flow_lag_h": Label("Its lag", "h"),
    "mould_index": Label("Mould index", ""),
    "surface_mould_index": Label("Mould index", ""),
    "max_surface_humidity": Label("Highest humidity", ""),
    "highest_mould_index": Label("Highest mould index", ""),
    "run_off": Label("Run-off", _FLOW),
    "total_rain": Label("Rain in all", _MASS),
    "total_run_off": Label("Run-off in all", _MASS),
    "total_moisture": Label("Moisture in, in all", _MASS),
    "wood_moisture": Label("Wood moisture", "% by mass"),
    "wood_decay": Label("Wood lost to rot", "% by mass"),
    "frost": Label("Harmful frosts in a year", ""),
    "corrosion": Label("Humidity on metal", ""),
    "u_value": Label("U-value", "W/(m² K)"),
    "psi": Label("Psi", "W/(m K)"),
    "chi": Label("Chi", "W/K"),
    "f_rsi": Label("fRsi, at its own resistance", ""),
    "f_rsi_iso13788": Label("fRsi by ISO 13788", ""),
    "mould_humidity_iso13788": Label("Room humidity for mould, by ISO 13788", ""),
    "heat_flow_per_area": Label("Heat flow in per area", "W/m²"),
    "water_at_start": Label("Water at the start", _MASS),
    "mould_humidity": Label("Room humidity for mould", ""),
    "dew_humidity": Label("Room humidity for dew", ""),
    "water_grows": Label("Grows from year to year", ""),
    "area": Label("Area", ("", "m", "m²")),
    "coupling": Label("Coupling coefficient", ("W/(m² K)", "W/(m K)", "W/K")),
}


def label(quantity: str) -> Label:
    """A quantity's label. One that is not listed gets its name as a title, and no unit."""
    quantity = quantity.removeprefix("extremes.")
    if quantity in LABELS:
        return LABELS[quantity]
    prefix, _, rest = quantity.partition("_")
    if prefix in _PREFIXES and rest in LABELS:
        title = LABELS[rest].title
        return LABELS[rest]._replace(
            title=f"{_PREFIXES[prefix]} {title if title.isupper() else title.lower()}"
        )
    return Label(quantity.replace("_", " ").capitalize(), "")
