"""The decision on a zone: whether to fit a valve, with which control, and of what size."""

from dataclasses import dataclass, replace
from enum import StrEnum, auto

from favadlib.analysis.leakage.quietest_hour import MNF
from favadlib.analysis.leakage.site import check_supply_hours
from favadlib.analysis.valves.fire import serves_fire
from favadlib.analysis.valves.model import held_at
from favadlib.analysis.valves.option import ValveOption
from favadlib.analysis.valves.payback import SPREADS
from favadlib.analysis.valves.sizing import ValveDuty, valve_duty
from favadlib.findings import Finding, Findings, finding

from .choice import Candidate, close_rivals, leader, safe_and_priced
from .decision import Chosen, Decision, Money, Verdict, by_worth, money_of
from .zone_study import ZoneStudy

NO_SAVING = 0.005  # of the leakage: less than this is within the error of the loggers
NEAR_CAVITATION = 2.5
LOGGER_NOISE_M = 0.5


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
    """How a valve that is there already fails the user's limits, if it does."""
    found, fire = option.zone.model.found, chosen["fire_flow_m3_h"]
    if not option.zone.has_valve:
        return None
    if (lowest_m := found.critical.min()) < option.min_pressure_m - LOGGER_NOISE_M:
        pressures = {"lowest_m": lowest_m, "min_pressure_m": option.min_pressure_m}
        return finding("present_valve_too_low", control=option.control, **pressures)
    present = replace(option, rule=held_at(found.inlet), predicted=found)
    if fire and not serves_fire(present, fire, chosen["fire_min_pressure_m"] - LOGGER_NOISE_M):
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


def _order(best: Candidate, candidates: list[Candidate], fire_flow_m3_h: float | None) -> ValveOrder:
    duty, priced = valve_duty(best.option, fire_flow_m3_h or 0), safe_and_priced(candidates)
    runner_up = leader([each for each in priced if each is not best]) if len(priced) > 1 else None
    in_fire_m = best.option.lowest_in_fire_m(fire_flow_m3_h) if fire_flow_m3_h else None
    return ValveOrder(duty, _cavitation(duty), in_fire_m, close_rivals(best, candidates), runner_up, len(priced))


def night_flow_findings(study: ZoneStudy) -> Findings:
    """What the nights show, which is all that can be said where no valve is worked out."""
    found = [finding("night_flow", night_flow_m3_h=study.night_flow_m3_h, count=study.nights[MNF].count())]
    if study.rise:
        found.append(finding("rate_of_rise", rise_m3_day_year=study.rise.m3_day_year))
    return found


def decide_zone(study: ZoneStudy, chosen: Chosen) -> ZoneDecision:
    if of_supply := check_supply_hours(chosen["supply_hours_day"]):
        return ZoneDecision(Verdict.MEASURE, finding("no_valve_for_part_day", fault=of_supply[0]))
    if study.valves is None:
        reason = finding("valves_need_more", so_far=night_flow_findings(study), lacking=study.lacking)
        return ZoneDecision(Verdict.MEASURE, reason)
    best, serious = leader(study.valves.candidates), [each for each in study.findings if each.serious]
    money, keeps_present = _money(best, chosen), _keeps_present_valve(best.option, chosen)
    verdict, reason = _verdict(best, money, serious, chosen)
    is_a_scheme = best.is_safe and (bool(serious) or not keeps_present)
    order = None
    if verdict in (Verdict.GO, Verdict.RESET, Verdict.PRICES):
        order = _order(best, study.valves.candidates, chosen["fire_flow_m3_h"])
    return ZoneDecision(verdict, reason, money if is_a_scheme else None, best, keeps_present, is_a_scheme, order)
