"""Window frames of ISO 10077-2, on the default mesh. The standard allows 3 % in L2D."""

from __future__ import annotations

from functools import partial

from .checks import Case, Check, balance_checks, solved

_ALLOWED = 0.03
# L2D in W/(m K): annex D of 2012, as conducteö's validation report quotes it.
_BY_EQUIVALENT = {"d1": 0.550, "d4": 0.346, "d5": 0.408, "d7": 0.285, "d9": 0.207, "d10": 0.481}
# Annex H of 2017, with the frame of annex D that each is: both are recalled.
_BY_RADIOSITY = {
    "h1": ("d1", 0.539),
    "h5": ("d4", 0.344),
    "h6": ("d5", 0.407),
    "h8": ("d7", 0.281),
    "h10": ("d9", 0.208),
    "h11": ("d10", 0.478),
}


def frame(shape: str, method: str, expected: float, remark: str = "") -> list[Check]:
    summary = solved(f"iso10077-{shape}", {"analysis.cavities": method, "criteria.f_rsi": False}).summary
    l2d = summary.coupling["inside"]["outside"]
    return [
        Check(f"L2D{remark}, W/(m K)", expected, l2d, _ALLOWED, relative=True),
        *balance_checks(summary, heat=1e-7),
    ]


CASES: dict[str, Case] = {
    **{f"iso10077-{name}": partial(frame, name, "equivalent", l2d) for name, l2d in _BY_EQUIVALENT.items()},
    **{
        f"iso10077-{name}": partial(frame, shape, "radiosity", l2d, " (recalled value)")
        for name, (shape, l2d) in _BY_RADIOSITY.items()
    },
}
