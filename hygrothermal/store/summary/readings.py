"""The values at the probes, on the surfaces and in the materials."""

from __future__ import annotations

from .part import Part


class Extremes(Part):
    """Over the start and the end of every step. Each is in the unit of the reading that it is named after."""

    min_temperature: float | None = None
    """Of a probe."""
    max_temperature: float | None = None
    """Of a probe."""
    min_relative_humidity: float | None = None
    """Of a probe or a zone."""
    max_relative_humidity: float | None = None
    """Of a probe or a zone."""
    min_water_content: float | None = None
    """Of a probe."""
    max_water_content: float | None = None
    """Of a probe."""
    min_mean_radiant_temperature: float | None = None
    """Of a probe in the air."""
    max_mean_radiant_temperature: float | None = None
    """Of a probe in the air."""
    min_operative_temperature: float | None = None
    """Of a probe in the air."""
    max_operative_temperature: float | None = None
    """Of a probe in the air."""
    min_pmv: float | None = None
    """Of a probe in the air."""
    max_pmv: float | None = None
    """Of a probe in the air."""
    max_ppd: float | None = None
    """Of a probe in the air."""
    max_vapour_pressure: float | None = None
    """Of a probe."""
    min_heat_flow: float | None = None
    """Of a surface."""
    max_heat_flow: float | None = None
    """Of a surface."""
    min_surface_temperature: float | None = None
    """Of a surface."""
    max_surface_temperature: float | None = None
    """Of a surface."""
    max_surface_humidity: float | None = None
    """Of a surface."""
    min_water: float | None = None
    """Of a material."""
    max_water: float | None = None
    """Of a material."""
    min_air_temperature: float | None = None
    """Of a zone."""
    max_air_temperature: float | None = None
    """Of a zone."""
    max_heating_power: float | None = None
    """Of a zone."""
    max_cooling_power: float | None = None
    """Of a zone."""


class ProbeReadings(Part):
    """The state at a probe at the final time; in a periodic run, its mean and its swing."""

    temperature: float
    """In °C. In a room's air, it is the air's."""
    mean_radiant_temperature: float | None = None
    """Of a small sphere, in °C. Probes in the air."""
    operative_temperature: float | None = None
    """In °C. Probes in the air."""
    pmv: float | None = None
    """The predicted mean vote of ISO 7730, from -3 for cold to 3 for hot; it has no unit. With [comfort]."""
    ppd: float | None = None
    """The predicted share of people who are dissatisfied, in %. With [comfort]."""
    relative_humidity: float | None = None
    """As a fraction. Moisture models, and with [comfort]."""
    vapour_pressure: float | None = None
    """In Pa. Moisture models, and with [comfort]."""
    water_content: float | None = None
    """In kg/m³. Moisture models."""
    ice_content: float | None = None
    """The frozen part of `water_content`, in kg/m³. Runs with ice."""
    mould_index: float | None = None
    """The VTT index, from 0 to 6. EN 15026 model."""
    peak_mould_index: float | None = None
    """The highest mould index of the run, from 0 to 6. EN 15026 model."""
    amplitude: float | None = None
    """Of the temperature, in K. Periodic runs."""
    lag_h: float | None = None
    """Of the temperature, in h, from 0 up to the period. Periodic runs."""
    mean_radiant_temperature_amplitude: float | None = None
    """In K. Probes in the air, in periodic runs."""
    mean_radiant_temperature_lag_h: float | None = None
    """In h, from 0 up to the period. Probes in the air, in periodic runs."""
    operative_temperature_amplitude: float | None = None
    """In K. Probes in the air, in periodic runs."""
    operative_temperature_lag_h: float | None = None
    """In h, from 0 up to the period. Probes in the air, in periodic runs."""
    mean_temperature: float | None = None
    """Over the run, in °C."""
    mean_mean_radiant_temperature: float | None = None
    """Over the run, in °C."""
    mean_operative_temperature: float | None = None
    """Over the run, in °C."""
    mean_pmv: float | None = None
    """Over the run; it has no unit."""
    mean_ppd: float | None = None
    """Over the run, in %."""
    mean_relative_humidity: float | None = None
    """Over the run, as a fraction."""
    mean_water_content: float | None = None
    """Over the run, in kg/m³."""
    extremes: Extremes | None = None
    """Transient runs."""


class SurfaceReadings(Part):
    """An environment's surface at the final time. Flows are positive into the construction."""

    heat_flow: float
    """The heat that enters, in W/m² in 1D, W/m in 2D and W in 3D."""
    min_surface_temperature: float
    """In °C."""
    max_surface_temperature: float
    """In °C."""
    area: float
    """1 for each face in 1D, in m in 2D and in m² in 3D."""
    air_temperature: float | None = None
    """In °C. Zones."""
    relative_humidity: float | None = None
    """Of the air, as a fraction. Zones whose humidity is solved."""
    heating_power: float | None = None
    """In the unit of `heat_flow`. Zones with a thermostat."""
    cooling_power: float | None = None
    """In the unit of `heat_flow`, and positive. Zones with a thermostat."""
    supply_heat_flow: float | None = None
    """What the supply air brings, less what the exhaust takes, in the unit of `heat_flow`. Zones with a supply."""
    mean_air_temperature: float | None = None
    """Over the run, in °C. Zones."""
    mean_relative_humidity: float | None = None
    """Over the run, as a fraction. Zones."""
    mean_heating_power: float | None = None
    """Over the run, in the unit of `heat_flow`."""
    mean_cooling_power: float | None = None
    """Over the run, in the unit of `heat_flow`."""
    mean_supply_heat_flow: float | None = None
    """Over the run, in the unit of `heat_flow`."""
    air_temperature_amplitude: float | None = None
    """In K. Zones in periodic runs."""
    air_temperature_lag_h: float | None = None
    """In h, from 0 up to the period. Zones in periodic runs."""
    thermostat_amplitude: float | None = None
    """Of the cooling power if there is one, and else of the heating, in the unit of `heat_flow`. Zones in periodic runs."""
    thermostat_lag_h: float | None = None
    """In h, from 0 up to the period. Zones in periodic runs."""
    role: str | None = None
    """`room`, `outdoors` or `other`: as it was stated or inferred."""
    heat_flow_per_area: float | None = None
    """In W/m². Steady runs in 2D and 3D."""
    mean_heat_flow: float | None = None
    """Over the run, in W/m² in 1D, W/m in 2D and W in 3D. Transient runs."""
    extremes: Extremes | None = None
    """Transient runs."""
    heat_flow_amplitude: float | None = None
    """The swing, in W/m² in 1D, W/m in 2D and W in 3D. Periodic runs."""
    heat_flow_lag_h: float | None = None
    """In h, from 0 up to the period. Periodic runs."""
    coldest_point: list[float] | None = None
    """Its coordinates, in geometry.unit. Steady runs."""
    weighting_factors: dict[str, float] | None = None
    """Each environment's share in the temperature of the coldest point, as a fraction. Steady linear runs."""
    f_rsi: float | None = None
    """The temperature factor of the coldest point, without sources; it has no unit. Rooms in steady runs."""
    f_rsi_iso13788: float | None = None
    """The same with criteria.inside_resistance, 0.25 m² K/W by default; it has no unit. This one is judged."""
    mould_humidity_iso13788: float | None = None
    """As `mould_humidity`, with that resistance and without sources, as a fraction."""
    mould_humidity: float | None = None
    """The room's relative humidity, as a fraction, at which that of the coldest point is 0.8."""
    dew_humidity: float | None = None
    """The room's relative humidity, as a fraction, at which dew forms at the coldest point."""
    air_flow: float | None = None
    """The air that enters less what comes out, in m³/(m² s) in 1D, m³/(m s) in 2D and m³/s in 3D. Air flow."""
    air_inflow: float | None = None
    """All the air that enters, though some may come back out, in the unit of `air_flow`."""
    air_heat_flow: float | None = None
    """The heat that this air brings beside `heat_flow`, in its unit: from 0 °C, and with its latent heat."""
    air_moisture_flow: float | None = None
    """The part of `moisture_flow` that is vapour in this air, in its unit. EN 15026 model."""
    mean_air_flow: float | None = None
    """Over the run, in the unit of `air_flow`."""
    mean_air_inflow: float | None = None
    """Over the run, in the unit of `air_flow`."""
    mean_air_heat_flow: float | None = None
    """Over the run, in the unit of `heat_flow`."""
    total_air_moisture: float | None = None
    """The part of `total_moisture` that was vapour in this air, in its unit. EN 15026 model."""
    moisture_flow: float | None = None
    """The water that enters, in kg/(m² s) in 1D, kg/(m s) in 2D and kg/s in 3D. Moisture models."""
    run_off: float | None = None
    """The water that runs off, in kg/(m² s) in 1D, kg/(m s) in 2D and kg/s in 3D. EN 15026 model."""
    max_surface_humidity: float | None = None
    """The highest relative humidity on it, as a fraction. EN 15026 model, and zones whose humidity is solved."""
    surface_mould_index: float | None = None
    """The VTT index of its worst point, from 0 to 6. EN 15026 model."""
    peak_surface_mould_index: float | None = None
    """The highest surface mould index of the run, from 0 to 6. EN 15026 model."""
    total_moisture: float | None = None
    """The water that entered over the run, in kg/m² in 1D, kg/m in 2D and kg in 3D. EN 15026 model."""
    total_rain: float | None = None
    """The rain that fell on it over the run, in kg/m² in 1D, kg/m in 2D and kg in 3D. EN 15026 model."""
    total_run_off: float | None = None
    """The water that ran off over the run, in kg/m² in 1D, kg/m in 2D and kg in 3D. EN 15026 model."""


class Flood(Part):
    """When and where a material's condensate and drained water came to 0.5 kg/m²."""

    since_h: float
    """In h."""
    place: list[float]
    """Its wettest point then, in geometry.unit."""


class MaterialReadings(Part):
    """The water in a material."""

    water: float
    """At the final time, in kg/m² in 1D, kg/m in 2D and kg in 3D."""
    water_at_start: float | None = None
    """In the unit of `water`."""
    mean_water: float | None = None
    """Over the run, in the unit of `water`."""
    extremes: Extremes | None = None
    """Transient runs."""
    peak_relative_humidity: float | None = None
    """The highest at any of its nodes and steps, as a fraction."""
    peak_water_content: float | None = None
    """The highest at any of its nodes and steps, in kg/m³."""
    peak_mould_index: float | None = None
    """The highest at any of its nodes, from 0 to 6. The verdict leaves out those whose state is the weather's."""
    freeze_thaw_cycles: int | None = None
    """The most times that water froze at any of its nodes, with over a quarter of the pores filled."""
    condensation_rate: float | None = None
    """What gathers in it without end, in kg/(m² s) in 1D, kg/(m s) in 2D and kg/s in 3D. Steady runs."""
    water_by_year: list[float] | None = None
    """At the start and after each whole year, in kg/m² in 1D, kg/m in 2D and kg in 3D. EN 15026 model."""
    water_grows: bool | None = None
    """Whether it grew by over 1 % in the last whole year; null before two years. EN 15026 model."""
    water_sources: dict[str, float] = {}
    """What each source gave it over the run, in the unit of `water`. `drainage` is negative. EN 15026 model."""
    peak_condensate: float | None = None
    """The most that it held beyond the end of its isotherm, in the unit of `water`. EN 15026 model."""
    flooded: Flood | None = None
    """Null unless it was ever flooded. EN 15026 model."""
