"""A zone's steady state, its step response and its swing, against closed forms."""

from __future__ import annotations

import cmath
import math
from functools import partial
from typing import Any

from mpi4py import MPI

from ...analyses.simulate import simulate
from ...analytic.zone import ZoneBehindSlab
from ...base.constants import DAY, HOUR
from ...base.psychrometry import saturation_pressure
from ...scenario.model import Scenario
from .checks import Case, Check, Solved, balance_checks, present

_VOLUME, _CHANGES, _POWER = 5.0, 0.5, 40.0  # m3, 1/h and W, for each m2 of wall
_VENTILATION = 1206 * _VOLUME * _CHANGES / HOUR
_EXACT = ZoneBehindSlab(1206 * _VOLUME, _VENTILATION, 0.13, 0.2, 0.3, 8e5, 0.04)
_CONDUCTANCE = 1 / (0.13 + 0.2 / 0.3 + 0.04) + _VENTILATION
_MOISTURE, _OUTDOOR_PRESSURE, _GAS_CONSTANT = 2e-6, 400.0, 8.314 / 0.018


def _solved(analysis: dict[str, Any], **zone: Any) -> Solved:
    block = {"conductivity": 0.3, "density": 800, "specific_heat": 1000}
    tables: dict[str, Any] = {
        "geometry": {"layers": [{"fill": "outside"}, {"fill": "block", "thickness": 0.2}, {"fill": "room"}]},
        "materials": {"block": block | {"sorption": 0, "vapour_resistance_factor": 1e5}},
        "environments": {
            "outside": {"temperature": 0, "vapour_pressure": _OUTDOOR_PRESSURE, "surface_resistance": 0.04},
            "room": {
                "surface_resistance": 0.13,
                "vapour_transfer_coefficient": 0,
                "zone": {"volume": _VOLUME, "air_changes": _CHANGES, "supply": "outside", **zone},
            },
        },
        "analysis": analysis,
        "initial": {"temperature": 0, "relative_humidity": 0.3},
    }
    return Solved.of(simulate(Scenario.model_validate(tables), MPI.COMM_WORLD))


def _humidity(temperature: float) -> float:
    excess = _MOISTURE * _GAS_CONSTANT * (temperature + 273.15) / (_CHANGES * _VOLUME / HOUR)
    return float((_OUTDOOR_PRESSURE + excess) / saturation_pressure(temperature))


def steady(model: str) -> list[Check]:
    """With a given source, and with a thermostat."""
    summary = _solved({"model": model}, heat_source=_POWER, moisture_source=_MOISTURE).summary
    room, air = summary.environments["room"], _POWER / _CONDUCTANCE
    held = _solved({"model": model}, heat_source=10, thermostat=20).summary.environments["room"]
    return [
        Check("air, °C", air, present(room.air_temperature), 1e-3),
        Check("its relative humidity", _humidity(air), present(room.relative_humidity), 1e-4),
        Check(
            "power for 20 °C, W/m²", 20 * _CONDUCTANCE - 10, present(held.heating_power), 1e-4, relative=True
        ),
        *balance_checks(summary, heat=1e-6, water=1e-6),
    ]


def step(model: str) -> list[Check]:
    """A heater that comes on at time 0."""
    tolerance = {"heat": 2e-5, "en15026": 1e-6}[model]  # of the field's range, and of 400 K
    analysis = {"type": "transient", "duration": "48 h", "output_interval": "15 min", "tolerance": tolerance}
    run = _solved(analysis | {"model": model}, heat_source=_POWER)
    checks = [
        Check(
            f"air after {hours:g} h, °C",
            _POWER * _EXACT.step_response(hours * HOUR),
            float(run.series["room.air_temperature"][round(4 * hours)]),
            0.01,
        )
        for hours in (0.25, 1, 6, 48)
    ]
    return checks + balance_checks(run.summary, heat=1e-6, water=1e-6)


def moisture_step() -> list[Check]:
    """A source that comes on in air at 0 °C, between walls that take no vapour."""
    analysis = {"type": "transient", "model": "en15026", "duration": "4 h", "output_interval": "1 h"}
    series = _solved(analysis | {"tolerance": 1e-5}, moisture_source=_MOISTURE / 4).series
    final = (_OUTDOOR_PRESSURE / 610.5 * 3 + _humidity(0.0)) / 4
    return [
        Check(
            f"relative humidity after {hours} h",
            final + (0.3 - final) * math.exp(-_CHANGES * hours),
            float(series["room.relative_humidity"][hours]),
            1e-3,
        )
        for hours in (1, 2, 4)
    ]


def buffering() -> list[Check]:
    """The same source in a room whose lining takes up vapour. Its heat capacity keeps the lining at 20 °C."""
    lining = {"conductivity": 10, "density": 1e5, "specific_heat": 1e4, "vapour_permeability": 2e-11}
    air = {"temperature": 20, "relative_humidity": 0.3, "surface_resistance": 0.13}
    zone = {"volume": _VOLUME, "air_changes": _CHANGES, "supply": "outside", "moisture_source": 4 * _MOISTURE}
    tables: dict[str, Any] = {
        "geometry": {
            "layers": [{"fill": "outside"}, {"fill": "lining", "thickness": 0.02}, {"fill": "room"}]
        },
        "materials": {"lining": lining | {"sorption": "10 * phi", "porosity": 0.5}},
        "environments": {
            "outside": air | {"vapour_transfer_coefficient": 1e-7},
            "room": {"zone": zone, "surface_resistance": 0.13, "vapour_transfer_coefficient": 2.5e-8},
        },
        "analysis": {"type": "transient", "model": "en15026", "duration": "48 h", "output_interval": "1 h"},
        "initial": {"temperature": 20, "relative_humidity": 0.3},
    }
    run = Solved.of(simulate(Scenario.model_validate(tables), MPI.COMM_WORLD))
    saturated, in_air = float(saturation_pressure(20.0)), _VOLUME / (_GAS_CONSTANT * 293.15)
    exact = ZoneBehindSlab(
        in_air, in_air * _CHANGES / HOUR, 1 / 2.5e-8, 0.02, 2e-11, 10 / saturated, 1 / 1e-7
    )
    checks = [
        Check(
            f"relative humidity after {hours} h",
            0.3 + 4 * _MOISTURE * exact.step_response(hours * HOUR) / saturated,
            float(run.series["room.relative_humidity"][hours]),
            2e-3,
        )
        for hours in (1, 6, 48)
    ]
    return checks + balance_checks(run.summary, heat=1e-6, water=1e-6)


def swing() -> list[Check]:
    """A source that swings daily."""
    room = _solved({"type": "periodic"}, heat_source=_POWER, heat_source_amplitude=20).summary.environments[
        "room"
    ]
    amplitude, phase = cmath.polar(20 * _EXACT.impedance(2j * math.pi / DAY))
    return [
        Check(
            "amplitude of the air, K", amplitude, present(room.air_temperature_amplitude), 1e-3, relative=True
        ),
        Check("its lag, h", -phase / (2 * math.pi) * 24, present(room.air_temperature_lag_h), 0.01),
    ]


CASES: dict[str, Case] = {
    **{f"zone-steady-{model}": partial(steady, model) for model in ("heat", "en15026")},
    **{f"zone-step-{model}": partial(step, model) for model in ("heat", "en15026")},
    "zone-moisture-step": moisture_step,
    "zone-moisture-buffering": buffering,
    "zone-swing": swing,
}
