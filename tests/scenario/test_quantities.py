"""Units and formulas."""

import math
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hygrothermal.base.units import quantity
from hygrothermal.scenario.formula import Formula


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("9 h", "s", 32400),
        ("1.5h", "s", 5400),
        ("3 years", "s", 3 * 365 * 86400),
        ("2 weeks", "s", 14 * 86400),
        ("293 K", "degC", 19.85),
        ("−5 °C", "degC", -5),
        ("68 degF", "degC", 20),
        ("10 °C", "K", 10),
        ("50 %", "", 0.5),
        ("12 in", "m", 0.3048),
        ("0.14 mg/(m*h*Pa)", "kg/(m*s*Pa)", 0.14e-6 / 3600),
        ("0.88 kJ/(kg*K)", "J/(kg*K)", 880),
        ("8 W/m2K", "W/(m^2*K)", 8),
        ("8 W/(m²·°C)", "W/(m^2*K)", 8),
        ("0.7 W/mK", "W/(m*K)", 0.7),
        ("0.13 m2K/W", "m^2*K/W", 0.13),
        ("1.8 g/cm3", "kg/m^3", 1800),
    ],
)
def test_units_convert(text, unit, value):
    assert quantity(text, unit) == pytest.approx(value)


@pytest.mark.parametrize(
    "value", ["9 kg", "9 fortnites", "1,5 h", "h", "nan", math.inf, True, [1], "1 s^9^9^9"]
)
def test_a_wrong_quantity_is_refused(value):
    with pytest.raises(ValueError, match="unit|number"):
        quantity(value, "s")


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-25 + 3*sin(pi*t/12)", -22),
        ("2*t^2 + 1", 73),
        ("-t**2", -36),
        ("max(0, 1, t - 10)", 1),
        ("16 + 4*(5 < t % 24 < 22)", 20),
        ("where(t > 6, 1, 2) - (t > 1)", 1),
    ],
)
def test_formulas_compute(text, value):
    assert Formula(text, ("t",))(t=6.0) == pytest.approx(value)


@pytest.mark.parametrize(
    "text",
    ["__import__('os')", "t.real", "[t]", "lambda: 1", "'a'", "sin()", "x", "1 +", "1,5*t", "-" * 500 + "t"],
)
def test_what_is_not_arithmetic_is_refused(text):
    with pytest.raises(ValueError, match="not an arithmetic formula"):
        Formula(text, ("t",))


def test_a_tower_of_powers_overflows_at_once():
    assert Formula("9^9^9^9", ())() == math.inf


PIECES = [*"t()+-*/^%,.<> 0129", "sin(", "max(", "where(", "pi", "1e308", "**", "if", "é", "\0", "j", "_"]


@given(st.lists(st.sampled_from(PIECES), max_size=12).map("".join) | st.text(max_size=20))
def test_any_formula_ends_in_a_number_or_an_error(text):
    try:
        formula = Formula(text, ("t",))
    except ValueError as error:
        assert "formula" in str(error)
    else:
        assert isinstance(float(formula(t=1.5)), float)


@given(st.text("mshKWkgPaJ°C/*^()-% .2390", max_size=10), st.sampled_from(["s", "m", "degC", "", "W/(m*K)"]))
def test_any_unit_ends_in_a_number_or_an_error(unit, wanted):
    with suppress(ValueError):
        assert math.isfinite(quantity(f"2 {unit}", wanted))
