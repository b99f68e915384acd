"""The temperatures and the comfort at the probes in a room's air."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...base.arrays import Floats
from ...base.parallel import total
from ...base.psychrometry import saturation_pressure
from ...climate.signals import Signal
from ...geometry.skin import BARE
from ...physics.comfort import STILL_AIR, operative_temperature, radiant_temperature, vote
from ...physics.radiosity import emissive_power, emissive_slope
from ...solvers.system import State
from ..model import Column, Readout, Rows, by_name
from ..problem import Problem

if TYPE_CHECKING:
    from ..radiation.parts import InEnvironments


class Swings(NamedTuple):
    """Complex amplitudes, one for each probe."""

    air: np.ndarray
    radiant: np.ndarray
    operative: np.ndarray


class AirReadings:
    """Collective. A probe's irradiation is a weighted mean of the emissive powers of the nodes and the airs.

    Faces with `radiation` send their radiosity, and those of other environments are black. Adiabatic faces and
    the open view are black at the temperature of the probe's own air.
    """

    def __init__(self, problem: Problem, radiation: InEnvironments | None = None) -> None:
        assert problem.air_probes
        self._problem, self._probes = problem, problem.air_probes
        probes, count = self._probes, len(problem.scenario.environments)
        of_faces = probes.sight.toarray() * (probes.environments != BARE)
        self._of_airs = np.zeros((len(probes.names), count))
        if radiation:
            of_faces, self._of_airs = radiation.emitters(of_faces, count)
        rest = 1 - of_faces.sum(axis=1) - self._of_airs.sum(axis=1)
        self._of_airs[np.arange(len(rest)), probes.rooms] += rest
        weights = probes.faces.weights[probes.environments != BARE]
        self._nodes = np.unique(weights.indices)
        self._of_nodes = (of_faces / probes.faces.shapes.sizes) @ probes.faces.weights[:, self._nodes]
        comfort = problem.scenario.comfort
        self._air_speed = comfort.air_speed if comfort else STILL_AIR

    def at(self, field: Floats, time: float) -> dict[str, dict[str, float]]:
        """By probe and quantity, for the temperatures of the owned nodes."""
        scenario, airs = self._problem.scenario, self._problem.climate.at("temperature", time)
        air, radiant = airs[self._probes.rooms], self._radiant(field, airs)
        found = {
            "temperature": air,
            "mean_radiant_temperature": radiant,
            "operative_temperature": operative_temperature(air, radiant, self._air_speed),
        }
        if scenario.comfort or scenario.analysis.traits.carries_humidity:
            humidity = np.array(
                [self._humidity(*pair, time) for pair in zip(self._probes.rooms, air, strict=True)]
            )
            found |= {"relative_humidity": humidity, "vapour_pressure": humidity * saturation_pressure(air)}
            if scenario.comfort:
                found |= vote(air, radiant, humidity, scenario.comfort)._asdict()
        return by_name(self._probes.names, found)

    def swings(self, mean: Floats, swing: np.ndarray, of_airs: np.ndarray) -> Swings:
        """From the complex swings of the field and of each environment, linearised about the field `mean`."""
        airs = self._problem.climate.at("temperature", 0.0)
        on_nodes, in_airs = emissive_slope(mean) * swing, emissive_slope(airs) * of_airs
        real, imaginary = (self._irradiation(part(on_nodes), part(in_airs)) for part in (np.real, np.imag))
        air = of_airs[self._probes.rooms]
        radiant = (real + 1j * imaginary) / emissive_slope(self._radiant(mean, airs))
        return Swings(air, radiant, operative_temperature(air, radiant, self._air_speed))

    def _radiant(self, field: Floats, airs: Floats) -> Floats:
        return radiant_temperature(self._irradiation(emissive_power(field), emissive_power(airs)))

    def _irradiation(self, on_nodes: Floats, in_airs: Floats) -> Floats:
        space = self._problem.space
        return (
            total(space.comm, self._of_nodes @ space.with_ghosts(on_nodes)[self._nodes])
            + self._of_airs @ in_airs
        )

    def _humidity(self, room: int, temperature: float, time: float) -> float:
        """The room's own, and else that of the table."""
        scenario = self._problem.scenario
        signals: dict[str, Signal] = list(self._problem.climate.signals.values())[room]
        if "vapour_pressure" in signals:
            return min(float(signals["vapour_pressure"].at(time) / saturation_pressure(temperature)), 1.0)
        if "relative_humidity" in signals:
            return float(signals["relative_humidity"].at(time))
        assert scenario.comfort
        return scenario.comfort.relative_humidity


class ReadoutWithAir:
    """Adds the probes in the air to another readout. `temperatures` gives those of the state that is being added."""

    def __init__(self, readout: Readout, air: AirReadings, temperatures: Callable[[], Floats]) -> None:
        self._readout, self._air, self._temperatures = readout, air, temperatures
        self._waiting: list[dict[Column, float]] = []

    def add(self, state: State) -> None:
        self._readout.add(state)
        self._waiting.append(
            {
                Column("probes", name, quantity): value
                for name, quantities in self._air.at(self._temperatures(), state.time).items()
                for quantity, value in quantities.items()
            }
        )

    def take(self) -> Rows:
        (columns, table), own = self._readout.take(), self._waiting
        self._waiting = []
        return Rows([*own[0], *columns], np.hstack([[list(row.values()) for row in own], table]))
