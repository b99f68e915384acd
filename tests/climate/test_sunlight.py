"""The sun and the sky, against pvlib."""

import numpy as np
import pandas as pd
import pvlib
import pytest

from hygrothermal.climate.sunlight import diffuse_part, on_tilted, place_sun

MOMENTS = pd.date_range("2001-01-01 00:30", periods=8760, freq="h", tz="UTC")
DAYS = ((MOMENTS - pd.Timestamp("2000-01-01 12:00", tz="UTC")) / pd.Timedelta(days=1)).to_numpy()


@pytest.mark.parametrize(
    ("latitude", "longitude"), [(60.8, 23.5), (36.1, 280.05), (-33.9, 151.2), (1.3, -78.5)]
)
def test_the_sun_is_where_nrels_algorithm_puts_it(latitude, longitude):
    sun = place_sun(DAYS, latitude, longitude)
    exact = pvlib.solarposition.spa_python(MOMENTS, latitude, longitude)
    is_up = exact["apparent_zenith"].to_numpy() < 90
    assert sun.zenith[is_up] == pytest.approx(exact["apparent_zenith"][is_up].to_numpy(), abs=0.02)
    turn = (sun.azimuth - exact["azimuth"].to_numpy() + 180) % 360 - 180
    assert np.abs(turn * np.sin(np.radians(sun.zenith))).max() < 0.02
    assert sun.outside_air == pytest.approx(
        pvlib.irradiance.get_extra_radiation(MOMENTS.day_of_year.to_numpy()), rel=2e-3
    )


@pytest.mark.parametrize(("azimuth", "tilt"), [(0, 0), (225, 90), (90, 40), (0, 135)])
def test_the_light_on_a_surface_is_pvlibs(azimuth, tilt):
    sun = place_sun(DAYS, 48, 11)
    total = np.random.default_rng(0).uniform(0, 1200, 8760) * np.maximum(np.cos(np.radians(sun.zenith)), 0)
    parts = pvlib.irradiance.erbs(total, sun.zenith, MOMENTS.day_of_year.to_numpy())
    diffuse, beam = parts["dhi"], parts["dni"]
    assert diffuse_part(sun, total) == pytest.approx(diffuse, rel=0.01)
    exact = pvlib.irradiance.get_total_irradiance(
        tilt,
        azimuth,
        np.minimum(sun.zenith, 87),
        sun.azimuth,
        beam,
        total,
        diffuse,
        sun.outside_air,
        albedo=0.3,
        model="haydavies",
    )
    assert on_tilted(sun, beam, diffuse, 0.3 * total, azimuth, tilt) == pytest.approx(
        exact["poa_global"], abs=1e-6
    )
