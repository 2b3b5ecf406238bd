"""The decision on a zone: whether to fit a valve, with which control, and of what size."""

from dataclasses import dataclass, replace
from enum import StrEnum, auto

import numpy as np
import pandas as pd

from favadlib.analysis.leakage.site import check_supply_hours
from favadlib.analysis.logs.cleaning import CleanLog
from favadlib.analysis.systems.ranking import Progress
from favadlib.analysis.valves.fire import serves_fire
from favadlib.analysis.valves.fitness import noise_allowance_m
from favadlib.analysis.valves.model import held_at
from favadlib.analysis.valves.option import Control, ValveOption
from favadlib.analysis.valves.payback import SPREADS
from favadlib.analysis.valves.sizing import ValveDuty, valve_duty
from favadlib.findings import Finding, Findings, InputError, finding, serious_doubt

from .choice import Candidate, close_rivals, leader, safe_and_priced
from .decision import Chosen, Decision, Money, Verdict, by_worth, money_of
from .zone_study import ZoneStudy, study_zone

NO_SAVING = 0.005  # of the leakage: less than this is within the error of the loggers
NEAR_CAVITATION = 2.5


class Cavitation(StrEnum):
    UNLIKELY = auto()
    POSSIBLE = auto()
    A_RISK = auto()


@dataclass(frozen=True, eq=False)
class ValveOrder:
    """What an engineer needs to order the leading option.

    `close_rivals` would gain almost the same. `runner_up` is the next best of the `priced_count` that have a price.
    """

    duty: ValveDuty
    cavitation: Cavitation
    lowest_in_fire_m: float | None
    close_rivals: list[Candidate]
    runner_up: Candidate | None
    priced_count: int
    simplest_of_tie: Control
    runner_up_is_larger: bool  # but it may lose money


@dataclass(frozen=True, eq=False)
class ZoneDecision(Decision):
    """`best` is the leading option. It `is_a_scheme` unless it is unsafe, or no better than a valve that is there.

    There is an `order` only where a valve is to be fitted, set again or priced.
    """

    best: Candidate | None = None
    keeps_present_valve: bool = False
    is_a_scheme: bool = False
    order: ValveOrder | None = None


def _present_failure(option: ValveOption, chosen: Chosen) -> Finding | None:
    """How a valve that is there already fails the user's limits, if it does so by more than the logger's noise."""
    found, fire = option.zone.model.found, chosen["fire_flow_m3_h"]
    if not option.zone.has_valve:
        return None
    noise_m = noise_allowance_m(found.inflow, found.critical)
    if (lowest_m := found.critical.min()) < option.min_pressure_m - noise_m:
        pressures = {"lowest_m": lowest_m, "min_pressure_m": option.min_pressure_m}
        return finding("present_valve_too_low", control=option.control, **pressures)
    present = replace(option, rule=held_at(found.inlet), predicted=found)
    if fire and not serves_fire(present, fire, chosen["fire_min_pressure_m"] - noise_m):
        return finding("present_valve_fails_fire", control=option.control)
    return None


def _keeps_present_valve(option: ValveOption, chosen: Chosen) -> bool:
    saves_nothing = option.leakage_saved_m3_day < NO_SAVING * option.zone.leakage_m3_day
    return option.zone.has_valve and saves_nothing and not _present_failure(option, chosen)


def _no_safe_setting(option: ValveOption, chosen: Chosen) -> tuple[Verdict, Finding]:
    if option.keeps_minimum:
        fire = {name: chosen[name] for name in ("fire_flow_m3_h", "fire_min_pressure_m")}
        return Verdict.MEASURE, finding("fire_cannot_be_served", **fire)
    if option.predicted.azp.min() < option.critical_min_m:
        return Verdict.MEASURE, finding("wrong_critical_point", min_pressure_m=option.min_pressure_m)
    return Verdict.NOTHING, finding("minimum_cannot_be_kept", min_pressure_m=option.min_pressure_m)


def _verdict(best: Candidate, money: Money | None, serious: Findings, chosen: Chosen) -> tuple[Verdict, Finding]:
    """The first rule that applies decides. docs/decisions.md has them as a table."""
    if serious:
        return Verdict.MEASURE, finding("data_has_a_fault", fault=serious[0])
    if not best.is_safe:
        return _no_safe_setting(best.option, chosen)
    if failure := _present_failure(best.option, chosen):
        return Verdict.RESET, failure
    if _keeps_present_valve(best.option, chosen):
        return Verdict.NOTHING, finding("present_valve_is_best")
    if money is None:
        return Verdict.PRICES, finding("needs_all_prices")
    if best.cost is None:
        return Verdict.PRICES, finding("needs_valve_prices")
    action = "run_the_valve" if best.option.zone.has_valve else "fit_a_valve"
    return by_worth(money, finding(action, control=best.option.control))


def _money(best: Candidate, chosen: Chosen) -> Money | None:
    if best.spread is None:
        return None
    largest = best.spread.swings.iloc[0]
    swing = abs(largest["at_high"] - largest["at_low"])
    return money_of(best.row, SPREADS["scheme_cost"], chosen["upkeep_cost_year"], str(largest.name), swing, chosen)


def _cavitation(duty: ValveDuty) -> Cavitation:
    if duty.may_cavitate:
        return Cavitation.A_RISK
    return Cavitation.POSSIBLE if duty.cavitation_index < NEAR_CAVITATION else Cavitation.UNLIKELY


def _worth(candidate: Candidate) -> float:
    return candidate.row["net_present_value"]


def _order(best: Candidate, candidates: list[Candidate], fire_flow_m3_h: float | None) -> ValveOrder:
    duty, priced = valve_duty(best.option, fire_flow_m3_h or 0), safe_and_priced(candidates)
    runner_up = max((each for each in priced if each is not best), key=_worth, default=None)
    in_fire_m = best.option.lowest_in_fire_m(fire_flow_m3_h) if fire_flow_m3_h else None
    rivals = close_rivals(best, candidates)
    simplest = min((each.option.control for each in (best, *rivals)), key=list(Control).index)
    is_larger = runner_up is not None and _worth(runner_up) > _worth(best)
    return ValveOrder(duty, _cavitation(duty), in_fire_m, rivals, runner_up, len(priced), simplest, is_larger)


def night_flow_findings(study: ZoneStudy) -> Findings:
    """What the nights show, which is all that can be said where no valve is worked out."""
    found = [finding("night_flow", night_flow_m3_h=study.night_flow_m3_h, count=len(study.night.quiet))]
    if study.rise:
        limits = {"low_m3_day_year": study.rise.low_m3_day_year, "high_m3_day_year": study.rise.high_m3_day_year}
        found.append(finding("rate_of_rise", rise_m3_day_year=study.rise.m3_day_year, **limits))
    return found


def _without_valves(study: ZoneStudy, serious: Findings) -> Finding:
    known = {"so_far": night_flow_findings(study) + serious[:1], "lacking": study.lacking}
    if study.balance and not serious:
        return finding("leakage_is_known", leakage_m3_day=study.balance.leakage_m3_day, **known)
    return finding("valves_need_more", night_flow_m3_h=study.night_flow_m3_h, **known)


def decide_zone(study: ZoneStudy, chosen: Chosen) -> ZoneDecision:
    serious = [each for each in study.findings if each.serious]
    if of_supply := check_supply_hours(chosen["supply_hours_day"]):
        return ZoneDecision(Verdict.MEASURE, finding("no_valve_for_part_day", fault=of_supply[0]))
    if study.valves is None:
        return ZoneDecision(Verdict.MEASURE, _without_valves(study, serious))
    best = leader(study.valves.candidates)
    money, keeps_present = _money(best, chosen), _keeps_present_valve(best.option, chosen)
    verdict, reason = _verdict(best, money, serious, chosen)
    is_a_scheme = best.is_safe and (bool(serious) or not keeps_present)
    order = None
    if verdict in (Verdict.GO, Verdict.RESET, Verdict.PRICES):
        order = _order(best, study.valves.candidates, chosen["fire_flow_m3_h"])
    return ZoneDecision(verdict, reason, money if is_a_scheme else None, best, keeps_present, is_a_scheme, order)


def _worst_time(study: ZoneStudy, decision: ZoneDecision) -> pd.Timestamp | None:
    """Savings are averages, which one day hardly moves. Settings and safety come from the worst moment."""
    if decision.best is None or any(found.serious for found in study.findings):
        return None
    option = decision.best.option
    if not decision.best.is_safe:
        return option.zone.times[option.predicted.critical.argmin()]
    if decision.verdict is Verdict.RESET:
        return option.zone.times[option.zone.model.found.critical.argmin()]
    return next((found.values["time"] for found in study.findings if found.code == "one_day_sets_the_valve"), None)


def studied_and_decided(
    log: CleanLog, steps: pd.DataFrame | None, chosen: Chosen, progress: Progress = None
) -> tuple[ZoneStudy, ZoneDecision]:
    """No single day decides. If the verdict is another without the worst day, that day is a serious finding."""
    study = study_zone(log, steps, chosen, progress)
    decision = decide_zone(study, chosen)
    if (time := _worst_time(study, decision)) is None or log.is_kept(time):
        return study, decision
    other_days = log.only(np.asarray(log.readings.index.normalize() != time.normalize()))
    try:
        without = decide_zone(study_zone(other_days, steps, chosen), chosen) if len(other_days.readings) else decision
    except InputError:  # the other days are too few to say
        return study, decision
    if without.verdict in (decision.verdict, Verdict.MEASURE):
        return study, decision
    study = replace(study, findings=[*study.findings, serious_doubt("one_day_decides", time=time)])
    return study, decide_zone(study, chosen)
