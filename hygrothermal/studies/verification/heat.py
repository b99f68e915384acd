"""ISO 10211's four cases, and the heated room. docs/validation.md gives the sources."""

from __future__ import annotations

from functools import partial

from .checks import Case, Check, balance_checks, flow_check, present, probe_checks, solved

_COLUMN = {  # by height in eighths, at x = 1/8 to 4/8
    7: (9.7, 13.4, 14.7, 15.1),
    6: (5.3, 8.6, 10.3, 10.8),
    5: (3.2, 5.6, 7.0, 7.5),
    4: (2.0, 3.6, 4.7, 5.0),
    3: (1.3, 2.3, 3.0, 3.2),
    2: (0.7, 1.4, 1.8, 1.9),
    1: (0.3, 0.6, 0.8, 0.9),
}
_ROOF = {"A": 7.1, "B": 0.8, "C": 7.9, "D": 6.3, "E": 0.8, "F": 16.4, "G": 16.3, "H": 16.8, "I": 18.3}
_WEIGHTS = {
    "alpha": {"gamma": 0.378, "alpha": 0.399, "beta": 0.223},
    "beta": {"gamma": 0.331, "alpha": 0.214, "beta": 0.455},
}
_CORNERS = {
    1.5: (0.088, 0.167, 0.234),
    3.0: (0.076, 0.121, 0.150),
    6.0: (0.060, 0.082, 0.093),
}  # by R of the insulation
_ROOM = {"behind_radiator": 27.54, "window_reveal": 11.04, "above_radiator": 18.47, "far_wall": 19.85}


def column() -> list[Check]:
    """Case 1: half a square column."""
    expected = {f"x{x}y{y}": value for y, row in _COLUMN.items() for x, value in enumerate(row, 1)}
    return probe_checks(solved("iso10211-case1").summary, expected, 0.1)


def roof() -> list[Check]:
    """Case 2: a roof in 2D."""
    summary = solved("iso10211-case2").summary
    flow = flow_check(summary, "inside", 9.5, 0.1, relative=False)
    return [*probe_checks(summary, _ROOF, 0.1), flow, *balance_checks(summary, heat=1e-6)]


def balcony() -> list[Check]:
    """Case 3: a balcony between two rooms."""
    summary = solved("iso10211-case3").summary
    surfaces = summary.environments
    flows = {"alpha": 46.09, "beta": 13.89, "gamma": -59.98}
    coupling = {("alpha", "gamma"): 1.781, ("beta", "gamma"): 1.624, ("alpha", "beta"): 2.094}
    return [
        *(flow_check(summary, name, value, 0.01) for name, value in flows.items()),
        *(
            Check(f"L {a}-{b}, W/K", value, summary.coupling[a][b], 0.01, True)
            for (a, b), value in coupling.items()
        ),
        *(
            Check(f"g {other} in {room}", value, present(surfaces[room].weighting_factors)[other], 0.005)
            for room, weights in _WEIGHTS.items()
            for other, value in weights.items()
        ),
        Check("coldest surface in alpha, °C", 11.32, surfaces["alpha"].min_surface_temperature, 0.1),
        Check("coldest surface in beta, °C", 11.11, surfaces["beta"].min_surface_temperature, 0.1),
        *balance_checks(summary, heat=1e-6),
    ]


def iron_bar() -> list[Check]:
    """Case 4: an iron bar through insulation."""
    summary = solved("iso10211-case4").summary
    warmest = summary.environments["outside"].max_surface_temperature
    return [
        flow_check(summary, "inside", 0.540, 0.01),
        Check("chi, W/K", 0.085, present(present(summary.bridge).chi), 0.005),
        Check("warmest outer surface, °C", 0.805, warmest, 0.005),
        *balance_checks(summary, heat=1e-6),
    ]


def corners() -> list[Check]:
    """Psi of an outer corner, in W/(m K), against SP 230's table."""
    checks = []
    for resistance, row in _CORNERS.items():
        for conductivity, expected in zip((0.2, 0.6, 1.8), row, strict=True):
            face = -250 - 50 * resistance
            settings = {f"geometry.regions[{n}].box[0]": [face - 50 * (1 - n)] * 2 for n in (0, 1)}
            summary = solved("corner", settings | {"materials.masonry.conductivity": conductivity}).summary
            psi = present(present(summary.bridge).psi)
            checks.append(Check(f"psi, R = {resistance}, λ = {conductivity}", expected, psi, 0.01))
    return checks


def room(example: str, kelvin: float, share: float) -> list[Check]:
    """The heated room: its probes to a tolerance in K, and its heat flow to a share."""
    summary = solved(example).summary
    flow = flow_check(summary, "outside", -1085.7, share)
    return [*probe_checks(summary, _ROOM, kelvin), flow, *balance_checks(summary, heat=1e-4)]


CASES: dict[str, Case] = {
    "iso10211-case1": column,
    "iso10211-case2": roof,
    "iso10211-case3": balcony,
    "iso10211-case4": iron_bar,
    "sp230-corners": corners,
    "room-boxes": partial(room, "room", 0.1, 0.005),
    "room-tetrahedra": partial(room, "room-tetrahedra", 0.3, 0.01),
}
