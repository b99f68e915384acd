"""Measurements are read as any log is."""

import numpy as np
import pytest
from mpi4py import MPI
from support import WALL_U, write

from hygrothermal import load
from hygrothermal.studies.fit.fitting import fit
from hygrothermal.studies.fit.measurements import read_measurements


def test_units_codes_and_errors(tmp_path):
    text = "time_h,a.temperature °F,a.relative_humidity\n3,68,#DIV/0!\n2,-99.9,102\n1,50,55\n"
    known = ["a.temperature", "a.relative_humidity"]
    measured = read_measurements(write(tmp_path, text, "data.csv"), known, 1, True, None)
    assert list(measured.times) == [3600, 7200, 10800]
    assert measured.columns["a.temperature"] == pytest.approx([10, np.nan, 20], nan_ok=True)
    assert measured.columns["a.relative_humidity"] == pytest.approx([0.55, 1, np.nan], nan_ok=True)
    assert len(measured.notes) == 3 and not measured.ignored


def test_a_code_is_left_out_of_the_fit_and_warned_of(tmp_path):
    text = f"inside.heat_flow\n{30 * WALL_U + 0.01}\n-999\n{30 * WALL_U - 0.01}\n#REF!\n"
    key = "materials.wool.conductivity"
    figures = fit(load(write(tmp_path)), write(tmp_path, text, "data.csv"), [key], {}, MPI.COMM_SELF).figures
    assert figures["residuals"]["inside.heat_flow"] == {"count": 2, "rms": pytest.approx(0.01, rel=1e-3)}
    assert "-999 was taken as a code" in " ".join(figures["warnings"])
    assert "#REF!" in " ".join(figures["warnings"])
