"""The questions of the exam and of the class's case. Each function takes its figures, and the library answers it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from favadlib.analysis.leakage.night_flow import night_leakage_m3_h
from favadlib.analysis.logs.log import CRITICAL, INLET
from favadlib.findings import Finding, finding
from favadlib.methods.bursts import burst_multiple, judge_scheme, planned_burst_reduction_pct
from favadlib.methods.economics import four_paybacks, payback_months
from favadlib.methods.intervention import economic_intervention
from favadlib.methods.leakage import power_law
from favadlib.methods.unavoidable import leakage_index, uarl_ml_year
from favadlib.simulator.zones import Level, pressures_as_found_m, zone_for
from favadlib.teaching.practice.faults import Fault
from favadlib.words.language import tr, translated

LETTERS, WITHIN = "ABCD", 0.02  # a number is right within this share of the answer
CLEAR_M = 3  # by which a wrong place is lower than the critical point, and has more pressure


@dataclass(frozen=True)
class Question:
    """`about` has its text and its working. The answer is a number, or the letter of one of the `choices`.

    `slips` has the wrong answer that each usual slip gives, by the slip's name in terms.toml.
    """

    lesson: str
    about: Finding
    answer: float | str
    unit: str = ""
    slips: Mapping[str, float | str] = field(default_factory=dict)
    choices: Sequence[Finding] = ()
    within: float = 0

    @property
    def tolerance(self) -> float:
        return 0 if isinstance(self.answer, str) else self.within or WITHIN * abs(self.answer)

    @property
    def is_clear(self) -> bool:
        """Whether no two of its answer and its slips could be taken for each other."""
        if isinstance(self.answer, str):
            return True
        values = sorted(map(float, (self.answer, *self.slips.values())))
        gaps = zip(np.diff(values), values[1:], strict=True)
        return math.isfinite(values[-1]) and all(gap > 3 * (self.within or WITHIN * abs(at)) for gap, at in gaps)


def _choice(lesson: str, about: Finding, choices: Sequence[Finding], right: int, slips: Mapping[str, int]) -> Question:
    wrong = {slip: LETTERS[place] for slip, place in slips.items() if place != right}
    return Question(lesson, about, LETTERS[right], "", wrong, choices)


def lower_all_day(peak_m: float, night_m: float, cut_m: float, min_pressure_m: float) -> Question:
    left = {"peak_left_m": peak_m - cut_m, "night_left_m": night_m - cut_m}
    about = finding("exam_lower", peak_m=peak_m, night_m=night_m, cut_m=cut_m, min_pressure_m=min_pressure_m, **left)
    right = sum(each < min_pressure_m for each in left.values())
    choices = [finding("safe_all_day"), finding("safe_at_night"), finding("never_safe")]
    return _choice("00", about, choices, right, {"night_only": 0})


def leakage_saved(leakage_m3_day: float, before_m: float, after_m: float, n1: float) -> Question:
    left = leakage_m3_day * float(power_law(after_m / before_m, n1))
    about = finding("exam_leakage", now_m3_day=leakage_m3_day, before_m=before_m, after_m=after_m, n1=n1, left=left)
    slips = {"still_leaks": left, "no_exponent": leakage_m3_day * (1 - after_m / before_m)}
    return Question("01", about, leakage_m3_day - left, translated("m³/day", "unit"), slips)


def ili(mains_km: float, connections: int, pressure_m: float, losses_ml_year: float) -> Question:
    uarl = float(uarl_ml_year(mains_km, connections, pressure_m))
    size = {"mains_km": mains_km, "connections": connections, "pressure_m": pressure_m}
    about, answer = (
        finding("exam_ili", **size, losses_ml_year=losses_ml_year, uarl=uarl),
        leakage_index(losses_ml_year, uarl),
    )
    return Question(
        "03", about, float(answer), "", {"no_pressure": float(answer * pressure_m), "upside_down": float(1 / answer)}
    )


def worse_town(percents: Sequence[int], indices: Sequence[float]) -> Question:
    about = finding("exam_towns", p_share=percents[0], q_share=percents[1], p_ili=indices[0], q_ili=indices[1])
    choices = [finding("town_p"), finding("town_q"), finding("towns_are_alike")]
    return _choice("03", about, choices, int(np.argmax(indices)), {"by_percentage": int(np.argmax(percents))})


def bursts_avoided(connections: int, bursts: int, highest_m: float, average_m: float, cut_m: float) -> Question:
    multiple = float(burst_multiple(bursts, connections, "services"))

    def avoided(pressure_m: float) -> float:
        return bursts * float(planned_burst_reduction_pct(100 * cut_m / pressure_m, multiple)) / 100

    within = max(0.6, WITHIN * avoided(highest_m)) if avoided(highest_m) > 10 else 0  # a whole number is right too
    factor = avoided(highest_m) / (bursts * cut_m / highest_m)
    pressures = {"highest_m": highest_m, "average_m": average_m, "cut_m": cut_m}
    about = finding(
        "exam_bursts", connections=connections, bursts=bursts, multiple=multiple, factor=factor, **pressures
    )
    slips = {"average_pressure": avoided(average_m), "bursts_left": bursts - avoided(highest_m)}
    return Question("04", about, avoided(highest_m), tr("bursts a year"), slips, within=within)


def payback(cost: float, water_saving: float, repair_saving: float, lost_income: float) -> Question:
    months = four_paybacks(cost, water_saving, repair_saving, lost_income)
    about = finding(
        "exam_payback", cost=cost, water_saving=water_saving, repair_saving=repair_saving, lost_income=lost_income
    )
    slips = {"no_lost_income": months["payback_leakage_repairs_months"], "years": months["payback_months"] / 12}
    return Question(
        "09",
        about,
        float(months["payback_months"]),
        translated("months", "unit"),
        {k: float(v) for k, v in slips.items()},
    )


def quickest_control(controls: Sequence[str], costs: Sequence[float], savings: Sequence[float]) -> Question:
    months = payback_months(np.array(costs), np.array(savings))
    offers = zip(controls, costs, savings, strict=True)
    choices = [finding("an_offer", control=name, cost=cost, annual_saving=saving) for name, cost, saving in offers]
    slips = {"largest_saving": int(np.argmax(savings)), "lowest_cost": int(np.argmin(costs))}
    return _choice(
        "09", finding("exam_controls", months=np.round(months, 1).tolist()), choices, int(np.argmin(months)), slips
    )


def survey_interval(survey_cost: float, water_cost_per_m3: float, rise_m3_day_year: float) -> Question:
    months = float(economic_intervention(survey_cost, water_cost_per_m3, rise_m3_day_year).interval_months)
    about = finding(
        "exam_survey", survey_cost=survey_cost, water_cost_per_m3=water_cost_per_m3, rise_m3_day_year=rise_m3_day_year
    )
    return Question("05", about, months, translated("months", "unit"), {"no_root": months**2, "years": months / 12})


def town_saving(fall_ml_year: float, water_cost_per_m3: float, bursts: int, repair_cost: float) -> Question:
    water, repairs = 1000 * fall_ml_year * water_cost_per_m3, bursts * repair_cost
    prices = {"water_cost_per_m3": water_cost_per_m3, "repair_cost": repair_cost}
    about = finding("exam_saving", fall_ml_year=fall_ml_year, bursts=bursts, **prices)
    return Question(
        "06", about, water + repairs, tr("dollars a year"), {"water_only": water, "megalitres": water / 1000 + repairs}
    )


def daily_leakage(night_flow_m3_h: float, night_use_m3_h: float, factor_h: float) -> Question:
    leakage_m3_h = float(night_leakage_m3_h(night_flow_m3_h, night_use_m3_h))
    about = finding("exam_night", flow_m3_h=night_flow_m3_h, use_m3_h=night_use_m3_h, factor_h=factor_h)
    slips = {"all_night_flow": night_flow_m3_h * factor_h, "times_24": leakage_m3_h * 24}
    return Question("10", about, leakage_m3_h * factor_h, translated("m³/day", "unit"), slips)


def did_bursts_fall(before: int, after: int, others_before: int, others_after: int) -> Question:
    change = judge_scheme(before, after, others_before, others_after)
    counts = {"before": before, "after": after, "others_before": others_before, "others_after": others_after}
    about = finding("exam_proof", **counts, expected=change.expected_bursts, cut=change.reduction_pct)
    cuts = {"right": float(change.reduction_pct), "no_control_group": 100 * (1 - after / before)}
    return Question("16", about, cuts.pop("right"), "%", cuts, within=1)


def valve_fault(faults: Sequence[Fault], right: int) -> Question:
    alike = {Fault.CREEP: Fault.OPEN_BOUNDARY, Fault.OPEN_BOUNDARY: Fault.CREEP}.get(faults[right])
    slips = {"flow_not_read": faults.index(alike)} if alike in faults else {}
    choices = [finding("a_fault", fault=each) for each in faults]
    return _choice("18", finding("exam_fault", fault=faults[right]), choices, right, slips)


def critical_place(number: int, turn: int) -> Question | None:
    """None if the zone has too few places that are clearly not critical. `turn` moves the right choice."""
    zone = zone_for(number, Level.KIND)
    network, lowest_m, critical = zone.world.network, pressures_as_found_m(zone).min(axis=0), zone.world.critical_node
    is_clear = (network.level_m < network.level_m[critical] - CLEAR_M) & (lowest_m > lowest_m[critical] + CLEAR_M)
    others = np.flatnonzero(is_clear[1:]) + 1
    if len(others) < len(LETTERS):
        return None
    distances_m = np.hypot(network.east_m - network.east_m[0], network.north_m - network.north_m[0])
    farthest = int(others[distances_m[others].argmax()])
    by_level = sorted(set(others.tolist()) - {farthest}, key=lambda place: network.level_m[place])
    places = np.roll([critical, farthest, by_level[0], by_level[-1]], turn).tolist()
    about = finding("exam_place", place=critical, level_m=network.level_m[critical])
    slips = {"far_not_high": places.index(farthest), "low_ground": places.index(by_level[0])}
    return _choice("00", about, [finding("a_place", place=each) for each in places], places.index(critical), slips)


def cautious_setting(number: int) -> Question:
    zone = zone_for(number, Level.KIND)
    log, minimum_m = zone.log(), zone.world.min_pressure_m
    peak, night = (log.loc[time].round(1) for time in (log[CRITICAL].idxmin(), log[CRITICAL].idxmax()))
    read = {
        "inlet_m": peak[INLET],
        "critical_m": peak[CRITICAL],
        "night_inlet_m": night[INLET],
        "night_m": night[CRITICAL],
    }
    answer, at_night = (float(each[INLET] - each[CRITICAL] + minimum_m) for each in (peak, night))
    slips = {"set_for_the_night": at_night, "spare_pressure": float(peak[CRITICAL] - minimum_m)}
    return Question("00", finding("exam_setting", **read, min_pressure_m=minimum_m), answer, "m", slips, within=0.3)


def run_the_zone(number: int) -> Question:
    choices = [finding("round_went_well"), finding("round_went_otherwise")]
    return _choice("17", finding("exam_round", number=str(number)), choices, 0, {"round_went_wrong": 1})
