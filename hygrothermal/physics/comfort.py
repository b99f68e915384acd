"""What a person feels of a room. Temperatures are in °C."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats
from ..base.constants import STEFAN_BOLTZMANN, ZERO_CELSIUS
from ..scenario.comfort import Comfort

STILL_AIR = 0.1  # m/s: below this, the body's own plume sets the convection
_SOLVABLE = (-50.0, 100.0)  # °C: Fanger's iteration converges between these


class Vote(NamedTuple):
    pmv: Floats
    """The predicted mean vote, from -3 for cold to 3 for hot."""
    ppd: Floats
    """The predicted share of people who are dissatisfied, in %."""


def radiant_temperature(irradiation: Floats) -> Floats:
    """That of black surroundings which would send a small sphere as much: T = (G / sigma)^(1/4)."""
    return (np.maximum(irradiation, 0) / STEFAN_BOLTZMANN) ** 0.25 - ZERO_CELSIUS


def operative_temperature(air: np.ndarray, radiant: np.ndarray, air_speed: float) -> np.ndarray:
    """(t_a sqrt(10 v) + t_r) / (1 + sqrt(10 v)), after ISO 7726. In still air it is their mean."""
    weight = math.sqrt(10 * max(air_speed, STILL_AIR))
    return (weight * air + radiant) / (1 + weight)


def vote(air: Floats, radiant: Floats, humidity: Floats, person: Comfort) -> Vote:
    """By ISO 7730, and by its formula also outside its range. `humidity` is a fraction."""
    from pythermalcomfort.models import pmv_ppd_iso

    found = pmv_ppd_iso(
        tdb=np.clip(air, *_SOLVABLE),
        tr=np.clip(radiant, *_SOLVABLE),
        vr=person.air_speed,
        rh=100 * np.clip(humidity, 0, 1),
        met=person.metabolic_rate,
        clo=person.clothing,
        limit_inputs=False,
        round_output=False,
    )
    return Vote(np.asarray(found.pmv), np.asarray(found.ppd))
