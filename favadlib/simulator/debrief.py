"""Judging a round: what could have been done, and which choice cost the most. The rules are ours.

A choice is priced by running the zone again with that one choice made well.
"""

from dataclasses import dataclass, replace
from enum import StrEnum, auto

from favadlib.analysis.decide.decision import Verdict
from favadlib.analysis.valves.option import Control
from favadlib.analysis.valves.sizing import LEAST_OPEN, SIZES_MM, open_kv
from favadlib.findings import Finding, Findings, InputError, finding, found_if
from favadlib.teaching.practice.accounts import worth_today
from favadlib.teaching.practice.outcome import Outcome
from favadlib.teaching.practice.zone import PracticeZone

from .boxes import readable_figure
from .measured import advice_for
from .round import Round
from .scheme import Scheme, Week, scheme_of, week_of
from .shortage import Choice, costliest_of, needed_size_mm, why_short
from .truth import average_level_m, true_night_use_m3_h
from .zones import ideal_schemes

MARGIN_M = 2  # that a careful engineer leaves, who cannot know the week to come
SLIGHT_M = 1
SMALL_SHARE, SMALL_COST = 0.15, 5000  # a loss below either of these is no mistake
WRONG_SHARE, WRONG_LEVEL_M = 0.25, 3  # of an estimate, and of the AZP logger's level
SIZES_TOO_LARGE = 2


class Result(StrEnum):
    WELL = auto()
    SLIGHTLY_SHORT = auto()
    SHORT = auto()
    LOST_MONEY = auto()
    GAINED_LESS = auto()
    HUNTS = auto()


@dataclass(frozen=True, eq=False)
class Debrief:
    """`best` is None where the best was to do nothing. `gain` is the net present value, less the measuring."""

    result: Result
    costliest: Finding
    remarks: Findings
    week: Week
    best: Outcome | None
    gain: float


def _verdict(played: Round, night_use_m3_h: float | None = None) -> Verdict | None:
    try:
        return advice_for(played, night_use_m3_h).decision.verdict
    except InputError:
        return None


def _wrong_night_use(played: Round) -> Finding | None:
    own_m3_h, true_m3_h = readable_figure(played, "night_use_m3_h"), true_night_use_m3_h(played.zone)
    if own_m3_h is None or abs(own_m3_h / true_m3_h - 1) <= WRONG_SHARE:
        return None
    code = "night_use_was_too_low" if own_m3_h < true_m3_h else "night_use_was_too_high"
    return finding(code, own_m3_h=own_m3_h, true_m3_h=true_m3_h)


def _oversized(scheme: Scheme | None, week: Week) -> Finding | None:
    if scheme is None or scheme.size_mm is None or week.outcome is None or week.is_harmed.any():
        return None
    needed_mm, least_kv = needed_size_mm(week.outcome.log)
    too_large = ((needed_mm < SIZES_MM) & (scheme.size_mm >= SIZES_MM)).sum() >= SIZES_TOO_LARGE
    if too_large and least_kv < LEAST_OPEN * open_kv(scheme.size_mm):
        return finding("valve_was_too_large", size_mm=scheme.size_mm, needed_mm=needed_mm)
    return None


def _careful_worths(zone: PracticeZone) -> dict[Control, float]:
    """The net present value of each control, with a margin on its ideal settings."""
    raised = (replace(each.valve, settings_m=each.valve.settings_m + MARGIN_M) for each in ideal_schemes(zone))
    return {valve.control: zone.try_valve(valve).net_present_value for valve in raised}


def _misled_by_night_use(played: Round, right: Verdict) -> Finding | None:
    """Only if the tool would have given this verdict with the true night use, and did not with the learner's."""
    if (wrong := _wrong_night_use(played)) is None or _verdict(played) is right:
        return None
    return wrong if _verdict(played, true_night_use_m3_h(played.zone)) is right else None


def _of_doing_nothing(played: Round, control: Control, worth: float) -> Finding:
    missed = {"control": control, "cost": worth}
    if _verdict(played) is Verdict.GO:
        return finding("advice_was_not_taken", **missed)
    return _misled_by_night_use(played, Verdict.GO) or finding("gave_up_too_soon", **missed)


def _must_act(zone: PracticeZone) -> bool:
    """Houses are short as it is, and a valve could serve them: the one that is there is set too low."""
    return Week(zone, None, None).connections_short > 0 and bool(ideal_schemes(zone))


def _why_no_gain(zone: PracticeZone, outcome: Outcome) -> Finding:
    unsold_m3_day, accounts = outcome.consumption_lost_m3_day, zone.accounts
    lost_income = accounts.annual_saving(0, 0, 0) - accounts.annual_saving(0, unsold_m3_day, 0)
    if worth_today(lost_income) > -outcome.net_present_value > 0:
        return finding("lost_sales_cost_more", unsold_m3_day=unsold_m3_day, lost_income=lost_income)
    return finding("valve_does_not_pay", cost=-outcome.net_present_value)


def _of_the_money(played: Round, week: Week, careful: dict[Control, float]) -> list[Choice]:
    leading = max(careful, key=careful.__getitem__, default=None)
    pays = leading is not None and (careful[leading] > 0 or _must_act(played.zone))
    if (outcome := week.outcome) is None:
        if not pays or leading is None:
            return []
        return [Choice(careful[leading], _of_doing_nothing(played, leading, careful[leading]))]
    worth = outcome.net_present_value
    if not pays or leading is None:
        misled = _misled_by_night_use(played, Verdict.NOTHING)
        return [Choice(-worth, misled or _why_no_gain(week.zone, outcome))]
    own = careful.get(outcome.control, worth)
    of_control = finding("other_control_pays_more", control=outcome.control, other=leading, cost=careful[leading] - own)
    spare_m = week.lowest_m - week.zone.world.min_pressure_m
    code = "setting_was_too_high" if spare_m > MARGIN_M + SLIGHT_M else "setting_was_sometimes_high"
    of_setting = finding(code, spare_m=spare_m, cost=own - worth)
    return [Choice(careful[leading] - own, of_control), Choice(own - worth, of_setting)]


def _remarks(played: Round, week: Week) -> Findings:
    """What was wrong, although it may have cost nothing this time."""
    zone, logging = played.zone, played.log_in_use
    if logging is None:
        return [finding("nothing_was_logged")]
    found = [each for each in [_wrong_night_use(played)] if each]
    found += found_if(logging.days < 7 and week.outcome is not None, finding("log_was_short", count=logging.days))
    if logging.azp is not None:
        own_m, true_m = float(zone.world.network.level_m[logging.azp]), average_level_m(zone)
        if abs(own_m - true_m) > WRONG_LEVEL_M:
            found.append(finding("azp_was_misplaced", own_level_m=own_m, true_level_m=true_m))
    if logging.critical is not None:
        there_m = float(week.pressure_m[:, logging.critical].min())
        places = {"place": logging.critical, "true_place": week.lowest_place, "lowest_m": week.lowest_m}
        found += found_if(
            there_m > week.lowest_m + SLIGHT_M, finding("logger_was_misplaced", there_m=there_m, **places)
        )
    if week.outcome and (reported := readable_figure(played, "reported_m3_day")) is not None:
        true_m3_day = week.outcome.leakage_saved_m3_day
        is_wrong = abs(reported - true_m3_day) > WRONG_SHARE * abs(true_m3_day) + 1
        found += found_if(is_wrong, finding("wrong_saving_reported", own_m3_day=reported, true_m3_day=true_m3_day))
    return found


def _judged(played: Round, scheme: Scheme | None, week: Week) -> tuple[Result, Finding]:
    zone, loses = played.zone, week.outcome is not None and week.outcome.net_present_value < 0
    is_short = week.is_harmed.any() or (week.connections_short > 0 and _must_act(zone))
    is_slight, is_a_waste = week.lowest_m > zone.world.min_pressure_m - SLIGHT_M, loses and not _must_act(zone)
    if is_short and not (is_slight and is_a_waste):
        result = Result.SLIGHTLY_SHORT if is_slight else Result.SHORT
        return result, why_short(played, scheme, week) if scheme else finding("houses_were_left_short")
    careful = _careful_worths(played.zone)
    of_measuring = finding("little_was_lost", cost=played.spent) if played.logs else finding("nothing_was_logged")
    of_the_money = costliest_of(_of_the_money(played, week, careful) or [Choice(0, of_measuring)])
    if is_a_waste or of_the_money.size > max(SMALL_COST, SMALL_SHARE * max(careful.values(), default=0)):
        return Result.LOST_MONEY if loses else Result.GAINED_LESS, of_the_money.finding
    if oversized := _oversized(scheme, week):
        return Result.HUNTS, oversized
    return Result.WELL, of_the_money.finding if of_the_money.size > played.spent else of_measuring


def _best(played: Round, week: Week) -> Outcome | None:
    """The ideal settings are found by a rule, and a learner's own safe scheme can be better still."""
    own = [week.outcome] if week.outcome and not week.connections_short else []
    best = max([*ideal_schemes(played.zone), *own], key=lambda each: each.net_present_value, default=None)
    return best if best and (best.net_present_value > 0 or _must_act(played.zone)) else None


def debrief_of(played: Round) -> Debrief:
    scheme, week = scheme_of(played), week_of(played)
    result, costliest = _judged(played, scheme, week)
    remarks = [*_remarks(played, week), *filter(None, [_oversized(scheme, week)])]
    remarks += found_if(scheme is not None and _must_act(played.zone), finding("old_valve_was_too_low"))
    if result is Result.SHORT and week.outcome and _best(played, week) is None:
        remarks.insert(0, finding("no_valve_was_needed"))
    remarks = [each for each in remarks if each.code != costliest.code]
    gain = (week.outcome.net_present_value if week.outcome else 0) - played.spent
    return Debrief(result, costliest, remarks, week, _best(played, week), gain)
