"""The verdict: each criterion's status, from the worst that a run found."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, Literal

from ..scenario.criteria import Criteria
from ..scenario.draughts import air_leaks
from ..scenario.model import Scenario
from .evidence import FORESIGHT, MoistureEvidence, WaterHistory, Worst
from .unused import ignores_moisture

type Status = Literal["pass", "undecided", "fail"]

_DYING_OUT = 0.7  # a year's gain over that of the year before
_SETTLED = 0.002  # the share by which a material's water may differ from that of the year before
_FROM_BEST = ("pass", "undecided", "fail")
_SOURCES = {
    "mould": "ASHRAE 160-2016 (recalled), by the VTT mould index",
    "drying": "WTA 6-5 (recalled): no growth from year to year. The share is our choice",
    "condensate": "DIN 4108-3 (from secondary sources): the limit at a layer that takes up no water",
    "wood_moisture": "WTA 6-8 (from secondary sources): 20 % by mass in solid wood, and 18 % in boards",
    "wood_decay": "The VTT model of decay in pine sapwood, partly recalled. The limit is our choice",
    "frost": "After WTA 6-5 (recalled): no hard frost above the critical saturation",
    "corrosion": "ASHRAE 160 (recalled): the mean humidity on metal over 30 days",
    "f_rsi": "DIN 4108-2 (recalled), at the inside resistance of ISO 13788",
}


def judge_moisture(scenario: Scenario, found: MoistureEvidence) -> dict[str, Any]:
    """The summary's `verdict`, so far as moisture decides it."""
    limits = scenario.criteria
    # Of those that do not grow, the wettest is named.
    name, water = max(
        found.water.items(), key=lambda item: (_counted(item[1].growth, limits), item[1].at_end)
    )
    years = len(water.by_year) - 1
    allowed = Criteria().drying if limits.drying is False else limits.drying
    drying = _drying(water, allowed)
    unsettled = None
    if found.watched_from_h:
        unsettled = f"the nodes were watched only from {found.watched_from_h:g} h on. Run afresh"
    elif not years:
        unsettled = "a run of under a year is too short to tell"
    elif drying[0] != "pass":
        unsettled = f"it may get worse, as {name} is still wetting"
    rising = None
    if limits.mould is not False and found.mould_outlook > limits.mould:
        rising = f"the index still rises, at a rate that passes the limit within {FORESIGHT} years"
    growth = Worst(water.growth, name, time_h=years * found.year_h or found.time_h)
    status, reason = _at_most(found.mould, limits.mould, unsettled or rising)
    if found.mould.material and found.mould.value:
        reason += f'; its mould_class is "{scenario.materials[found.mould.material].mould_class}"'
    criteria = [
        _criterion("mould", limits, found.mould, status, reason),
        _criterion("drying", limits, growth, *drying),
        _criterion(
            "condensate", limits, found.condensate, *_at_most(found.condensate, limits.condensate, unsettled)
        ),
    ]
    for damage in found.damages:
        limit = getattr(limits, damage.name) if damage.limit is None else damage.limit
        status, reason = _at_most(damage.worst, limit, unsettled or damage.doubt)
        criteria.append(
            _criterion(damage.name, limits, damage.worst, status, f"{reason}; {damage.remark}", limit)
        )
    left_out = []
    if limits.mould is not False and found.unjudged_mould > max(limits.mould, found.mould.value or 0.0):
        where = " and ".join(["near outdoor faces", *(f"in {name}" for name in limits.mould_ignores)])
        left_out.append(f"a verdict on mould {where}, where the index reaches {found.unjudged_mould:.1f}")
    return {
        "criteria": [criterion for criterion in criteria if criterion],
        "highest_humidity": found.humidity._asdict(),
        "history": found.history,
        "not_computed": left_out,
    }


def has_settled(scenario: Scenario, found: MoistureEvidence) -> bool:
    """Whether the last year repeated the one before, and more years would not change the verdict."""
    histories = found.water.values()
    repeats = all(len(water.by_year) > 2 and abs(water.growth) <= _SETTLED for water in histories)
    statuses = {criterion["status"] for criterion in judge_moisture(scenario, found)["criteria"]}
    return repeats and ("fail" in statuses or "undecided" not in statuses)


def judge_lasting(
    limits: Criteria, mould: Worst, condensate: Worst, humidity: Worst, gathers: bool
) -> dict[str, Any]:
    """The summary's `verdict` on a steady state. One climate can fail a construction, but cannot pass it.

    `gathers` tells whether water gathers somewhere without end.
    """
    criteria = []
    for name, worst, is_endless, fate in (
        ("mould", mould, False, "it would come to that, if this climate lasted"),
        (
            "condensate",
            condensate,
            gathers,
            "that would gather in a year of this climate, and more in each one after",
        ),
    ):
        status, reason = _at_most(worst, getattr(limits, name), "a steady state says nothing of the seasons")
        if status == "fail" or is_endless:
            status, reason = "fail", fate
        criteria.append(_criterion(name, limits, worst._replace(time_h=None), status, reason))
    return {
        "criteria": [criterion for criterion in criteria if criterion],
        "highest_humidity": humidity._replace(time_h=None)._asdict(),
        "not_computed": ["drying, rot, frost and corrosion (they need a transient run)"],
    }


def judge_surfaces(limits: Criteria, factors: list[Worst]) -> dict[str, Any]:
    """The summary's `verdict`, from the lowest temperature factor of each room."""
    if not factors:
        return {}
    worst = min(factors, key=lambda factor: round(factor.value or 0.0, 7))
    status: Status = "pass" if (worst.value or 0.0) >= limits.f_rsi else "fail"
    reason = f"with at least {limits.inside_resistance:g} m² K/W inside"
    return {"criteria": [_criterion("f_rsi", limits, worst, status, reason)]}


def conclude(
    scenario: Scenario, verdict: dict[str, Any], outdoors: list[str], flaws: list[str]
) -> dict[str, Any]:
    """Add the status, and what was not computed. Nothing passes with no criterion, or in a model with `flaws`."""
    criteria = list(verdict.get("criteria", []))
    if flaws:
        doubted = {"status": "undecided", "reason": f"within the limit, but {flaws[0]}"}
        criteria = [
            criterion | doubted if criterion["status"] == "pass" else criterion for criterion in criteria
        ]
    if ignores_moisture(scenario):
        reason = "the scenario has moisture data, but moisture was not computed"
        unknown = (
            _criterion(name, scenario.criteria, Worst(), "undecided", reason)
            for name in ("mould", "condensate")
        )
        criteria += filter(None, unknown)
    status = max((criterion["status"] for criterion in criteria), key=_FROM_BEST.index, default="undecided")
    judged = {criterion["name"] for criterion in criteria}
    left_out = [*verdict.get("not_computed", []), *_left_out(scenario, judged, outdoors)]
    return {"status": status, **verdict, "criteria": criteria, "not_computed": left_out}


def _left_out(scenario: Scenario, judged: set[str], outdoors: list[str]) -> Iterator[str]:
    analysis = scenario.analysis
    if not analysis.traits.carries_humidity:
        yield 'moisture, so mould, drying and condensate within the construction (they need analysis.model = "en15026")'
    for name in outdoors:
        air = scenario.environments[name]
        asked = {"sun": air.solar_absorptance, "rain": air.has_rain or not analysis.traits.takes_rain}
        missing = [what for what, is_asked in asked.items() if not is_asked]
        if air.weather and missing and analysis.end:
            yield f"{' and '.join(missing)} from {name} (not asked for)"
    off = [name for name in _SOURCES if getattr(scenario.criteria, name) is False]
    if "f_rsi" not in judged and "f_rsi" not in off:
        cause = "no room faces a colder outside" if analysis.is_steady_heat else "it needs a steady heat run"
        yield f"fRsi ({cause})"
    if off:
        yield f"{', '.join(off)} (turned off in [criteria])"
    if analysis.traits.carries_humidity and not analysis.traits.takes_rain:
        yield "rot, frost, corrosion and air leaks"
    elif analysis.traits.takes_rain and not _has_leaks(scenario):
        yield "air leaks (no material has an infiltration)"


def _has_leaks(scenario: Scenario) -> bool:
    return air_leaks(scenario) or any(material.infiltration for material in scenario.materials.values())


def _counted(growth: float, limits: Criteria) -> float:
    """0 for a growth that shows as 0.0 %, unless the limit is finer than that."""
    return growth if abs(growth) > (5e-4 if limits.drying is False else min(5e-4, limits.drying)) else 0.0


def _drying(water: WaterHistory, allowed: float) -> tuple[Status, str]:
    """The first year forgets the start, so a gain in it, or in one year after it, shows no trend."""
    years = len(water.by_year) - 1
    if water.growth <= allowed:
        if not years:
            return "undecided", "a run of under a year is too short to tell"
        return "pass", "that is the most of any material in the last whole year"
    if years >= 3 and water.gain() > _DYING_OUT * water.gain(1) > 0:
        return "fail", "it gains water year after year, with no sign of settling"
    return "undecided", "it is still wetting: run for longer, to see whether it settles"


def _at_most(worst: Worst, limit: float | bool, doubt: str | None) -> tuple[Status, str]:
    if (worst.value or 0.0) > limit:
        return "fail", "over the limit"
    return ("undecided", doubt) if doubt else ("pass", "within the limit, and settled")


def _criterion(
    name: str, limits: Criteria, worst: Worst, status: Status, reason: str, limit: float | None = None
) -> dict[str, Any] | None:
    """None if it is turned off. `limit` is for one that depends on the material."""
    given = getattr(limits, name)
    if given is False:
        return None
    limit = given if limit is None else limit
    source = _SOURCES[name] if given == getattr(Criteria(), name) else f"criteria.{name} in the scenario"
    return {
        "name": name,
        "status": status,
        "limit": limit,
        **worst._asdict(),
        "reason": reason,
        "source": source,
    }
