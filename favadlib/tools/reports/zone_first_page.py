"""The first page of the report on a zone: which valve, at what setting and of what size."""

import numpy as np
import pandas as pd

from favadlib.analysis.decide.choice import Candidate
from favadlib.analysis.decide.decision import Chosen, Verdict, break_even_tariff_per_m3
from favadlib.analysis.decide.zone import Cavitation, ValveOrder, ZoneDecision
from favadlib.analysis.decide.zone_study import ZoneStudy
from favadlib.analysis.leakage.two_ways import BILLED_USE_CODES
from favadlib.analysis.logs.cleaning import CleanLog
from favadlib.analysis.logs.log import ADDED_UP, INFLOW
from favadlib.analysis.valves.fire import FIRE_MINIMUM_M
from favadlib.analysis.valves.option import Control, ValveOption
from favadlib.analysis.valves.sizing import SMALLEST_DROP_M, ValveDuty
from favadlib.display import pictures
from favadlib.display.charts import Picture
from favadlib.findings import finding
from favadlib.words.labels import Shown
from favadlib.words.numbers import number_text
from favadlib.words.sentences import say

from .first_page import first_page
from .report import Section

MM_PER_INCH, CV_PER_KV = 25, 1.156  # as valves are named: 100 mm is 4 inches
M3_H_PER_LITRE_S = 3.6
CHECKS = ("begin_high", "check_the_boundary", "test_a_hydrant")
ABOUT_THE_DAYS = ("one_day_sets_the_valve", "set_from_busier_days", "set_from_some_days", "supply_dip")
CAVITATION = {
    Cavitation.A_RISK: "cavitation_is_a_risk",
    Cavitation.POSSIBLE: "cavitation_is_possible",
    Cavitation.UNLIKELY: "cavitation_is_unlikely",
}


def _water(option: ValveOption, shown: Shown) -> str:
    water = {"change_m3_day": abs(option.leakage_saved_m3_day), "leakage_m3_day": option.zone.leakage_m3_day}
    return say("saves_leakage" if option.leakage_saved_m3_day >= 0 else "adds_leakage", shown, **water)


def _so_far(decision: ZoneDecision, option: ValveOption, shown: Shown) -> list[str]:
    """Where only the money is in doubt."""
    if decision.reason.code not in ("may_lose_money", "loses_money"):
        return []
    return [f"{say('best_control', control=option.control)} {_water(option, shown)}"]


def _comparison(best: Candidate, order: ValveOrder, shown: Shown) -> list[str]:
    option, said = best.option, []
    if best.cost is None:
        said.append(say("saves_most_water", control=option.control))
    said.append(_water(option, shown))
    if order.close_rivals:
        rivals = [finding("rival", control=each.option.control, cost=each.cost) for each in order.close_rivals]
        said.append(say("too_close_to_call", shown, rivals=rivals, control=order.simplest_of_tie))
    elif second := order.runner_up:
        money = {"cost": second.cost, "net_present_value": second.row["net_present_value"]}
        code = "larger_but_unsure" if order.runner_up_is_larger else "next_best"
        said.append(say(code, shown, count=order.priced_count, control=second.option.control, **money))
    return said


def _size(duty: ValveDuty, shown: Shown) -> list[str]:
    if np.isnan(duty.size_mm):
        said = [say("size_of_several_valves")]
    elif shown.us:
        said = [say("size_in_inches", inches=duty.size_mm / MM_PER_INCH)]
    else:
        said = [say("size_in_mm", size_mm=duty.size_mm)]
    coefficient, factor = ("Cv", CV_PER_KV) if shown.us else ("Kv", 1)
    needs = {"peak": duty.peak_kv, "fire": duty.fire_kv, "night": duty.night_kv}
    figures = {when: number_text(factor * kv, 0 if kv >= 10 else 1) for when, kv in needs.items()}
    said.append(say("kv_needed_with_fire" if duty.fire_kv else "kv_needed", coefficient=coefficient, **figures))
    if duty.is_sized_by_speed:
        said.append(say("sized_by_speed"))
    if duty.is_nearly_open:
        said.append(say("almost_fully_open", shown, drop_m=SMALLEST_DROP_M))
    if duty.may_hunt:
        said.append(say("almost_shut"))
    return said


def _fire(option: ValveOption, order: ValveOrder, chosen: Chosen, shown: Shown) -> list[str]:
    if order.lowest_in_fire_m is None:
        return []
    fire = {name: chosen[name] for name in ("fire_flow_m3_h", "fire_min_pressure_m")}
    fire |= {"litres": chosen["fire_flow_m3_h"] / M3_H_PER_LITRE_S, "lowest_m": round(order.lowest_in_fire_m, 1)}
    said = [say("fire_is_served" if shown.us else "fire_is_served_in_litres", shown, **fire)]
    if option.is_raised:
        said.append(say("raised_for_the_fire"))
    if chosen["fire_min_pressure_m"] == FIRE_MINIMUM_M:
        said.append(say("fire_minimum_is_from_the_us"))
    return said


def _settings(option: ValveOption, shown: Shown) -> str:
    if option.control is Control.FLOW_MODULATION:
        return say("set_by_the_table")
    if option.control is Control.CRITICAL_POINT:
        outlets = {"lowest_m": option.predicted.inlet.min(), "highest_m": option.predicted.inlet.max()}
        return say("set_the_target", shown, target_m=option.target_m, cautious_m=option.cautious_target_m, **outlets)
    day_hours, day_m, cautious_day_m = option.entries[0]
    if option.control is Control.FIXED_OUTLET:
        is_one_setting = round(cautious_day_m, 1) == round(day_m, 1)
        return say(
            "set_the_outlet" if is_one_setting else "set_one_outlet", shown, setting_m=day_m, cautious_m=cautious_day_m
        )
    night_hours, night_m, cautious_night_m = option.entries[1]
    day = {"day_hours": day_hours, "day_m": day_m, "cautious_day_m": cautious_day_m}
    night = {"night_hours": night_hours, "night_m": night_m, "cautious_night_m": cautious_night_m}
    return say("set_two_outlets", shown, **day, **night)


def _flow_table(option: ValveOption, shown: Shown) -> pd.DataFrame | None:
    """A column for each flow, with the cautious setting above the final one."""
    if option.control is not Control.FLOW_MODULATION:
        return None
    table = shown.table(option.controller[["inflow_m3_h", "cautious_setting_m", "setting_m"]])
    flows = table.pop(shown.label("inflow_m3_h"))
    table = table.map(number_text, decimals=1).set_axis(flows.map(number_text))
    return table.T.rename_axis(columns=None).reset_index(names=flows.name)


def _details(best: Candidate, order: ValveOrder, study: ZoneStudy, chosen: Chosen, shown: Shown) -> list[str]:
    points = [
        _comparison(best, order, shown),
        _size(order.duty, shown),
        [say(CAVITATION[order.cavitation], index=order.duty.cavitation_index)],
        _fire(best.option, order, chosen, shown),
        [*_of_the_days(study, shown), _settings(best.option, shown)],
    ]
    return [" ".join(sentences) for sentences in points if sentences]


def _checks(decision: ZoneDecision, study: ZoneStudy, chosen: Chosen, shown: Shown) -> list[str]:
    """The last ones ask for a figure that no log can give."""
    if decision.verdict is Verdict.NOTHING:
        return []
    said = [say(code) for code in (CHECKS if study.step_test else (*CHECKS, "make_a_step_test"))]
    if chosen["highest_level_m"] is None:
        said.append(say("give_the_highest_house", shown, critical_level_m=chosen["critical_level_m"]))
    return said + _use(study, chosen, shown)


def _use(study: ZoneStudy, chosen: Chosen, shown: Shown) -> list[str]:
    if study.balance is None:
        return []
    uses = {"use_m3_day": study.balance.use_m3_day, "billed_m3_day": chosen["billed_m3_day"]}
    if chosen["billed_m3_day"] is None:
        return [say("use_is_unchecked", shown, **uses)]
    disagrees = any(found.code in BILLED_USE_CODES for found in study.findings)
    return [] if disagrees else [say("use_agrees", shown, **uses)]


def _beside_the_verdict(decision: ZoneDecision, study: ZoneStudy, chosen: Chosen, shown: Shown) -> str:
    """What was left blank or assumed, and could change it."""
    said = [] if chosen["fire_flow_m3_h"] or not decision.is_a_scheme else [say("no_fire_flow")]
    if decision.is_a_scheme and INFLOW in study.log.logged.attrs.get(ADDED_UP, ()):
        said.append(say("one_valve_for_all_inlets"))
    if decision.money and (tariff := break_even_tariff_per_m3(decision.money, chosen["water_cost_per_m3"])):
        said.insert(0, say("loses_above_this_tariff", shown, tariff_per_m3=tariff))
    if decision.money and not chosen["repair_cost_year"]:
        said.append(say("no_repair_costs"))
    elif decision.money and chosen["burst_factor"] is None:
        said.append(say("bursts_are_assumed"))
    return " ".join([*said, _own_setting(study, shown)]).strip()


def _of_the_days(study: ZoneStudy, shown: Shown) -> list[str]:
    return list(dict.fromkeys(each.worded(shown, "label") for each in study.findings if each.code in ABOUT_THE_DAYS))


def _other_faults(study: ZoneStudy, shown: Shown) -> list[str]:
    """The verdict gives only the first."""
    headings = dict.fromkeys(found.worded(shown, "heading") for found in study.findings if found.serious)
    return [say("another_fault", heading=heading) for heading in list(headings)[1:]]


def _own_setting(study: ZoneStudy, shown: Shown) -> str:
    if not study.valves or not study.valves.own:
        return ""
    own, code = study.valves.own.option, "your_own_setting"
    if not study.valves.own.is_safe:
        code = "own_setting_fails_fire" if own.keeps_minimum else "own_setting_is_too_low"
    return say(code, shown, saved_m3_day=own.leakage_saved_m3_day, lowest_m=own.critical_min_m)


def zone_first_page(decision: ZoneDecision, study: ZoneStudy, chosen: Chosen, shown: Shown) -> list[Section]:
    if (best := decision.best) is None:
        return first_page(decision, shown, checks=_use(study, chosen, shown))
    option, order, note = best.option, decision.order, _beside_the_verdict(decision, study, chosen, shown)
    if not decision.is_a_scheme:
        charts = pictures.logged(CleanLog(option.zone.log, option.zone.log), shown)
        return first_page(decision, shown, note=note, picture=Picture(say("zone_as_logged"), charts))
    return first_page(
        decision,
        shown,
        note=note,
        details=_details(best, order, study, chosen, shown)
        if order
        else _other_faults(study, shown) + _so_far(decision, option, shown),
        settings=_flow_table(option, shown) if order else None,
        money_title=say("money_for_control", control=option.control),
        picture=Picture(say("zone_with_valve"), pictures.valve_day(option, shown)),
        checks=_checks(decision, study, chosen, shown),
    )
