"""The first page of the report on a zone: which valve, at what setting and of what size."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from favadlib.analysis.decide.choice import Candidate, close_rivals, leader
from favadlib.analysis.logs.cleaning import CleanLog
from favadlib.analysis.valves.fire import RAISED, serves_fire
from favadlib.analysis.valves.model import held_at
from favadlib.analysis.valves.option import ValveOption
from favadlib.analysis.valves.payback import SPREADS
from favadlib.analysis.valves.sizing import SMALLEST_DROP_M, ValveDuty, valve_duty
from favadlib.display import pictures
from favadlib.display.charts import Picture
from favadlib.words.labels import Shown
from favadlib.words.numbers import number_text

from . import decision
from .decision import DO_NOTHING, MEASURE_FIRST, Verdict
from .report import Section
from .settings import Chosen, shown_by

NO_SAVING = 0.005  # of the leakage: less than this is within the error of the loggers
NEAR_CAVITATION = 2.5
LOGGER_NOISE_M = 0.5
MM_PER_INCH, CV_PER_KV = 25, 1.156  # as valves are named: 100 mm is 4 inches


def control_name(option: ValveOption) -> str:
    name = option.name.removesuffix(RAISED).lower()
    return f"a {name}" if name == "fixed outlet" else name


def _present_failure(option: ValveOption, chosen: Chosen) -> str:
    """How a valve that is there already fails the user's limits, if it does."""
    model, shown = option.zone.model, shown_by(chosen)
    if model.upstream is None:
        return ""
    if (lowest_m := model.found.critical.min()) < option.min_pressure_m - LOGGER_NOISE_M:
        minimum = shown.text("_m", option.min_pressure_m)
        return f"The critical point now falls to {shown.text('_m', lowest_m)}, below your minimum of {minimum}."
    present, fire = replace(option, rule=held_at(model.found.inlet), predicted=model.found), chosen["fire_flow_m3_h"]
    if fire and not serves_fire(present, fire, chosen["fire_min_pressure_m"] - LOGGER_NOISE_M):
        return "At the outlet pressures that were logged, the fire flow is not served."
    return ""


def keeps_present_valve(option: ValveOption, chosen: Chosen) -> bool:
    saves_nothing = option.leakage_saved_m3_day < NO_SAVING * option.zone.leakage_m3_day
    return option.zone.model.upstream is not None and saves_nothing and not _present_failure(option, chosen)


def _no_safe_setting(best: Candidate, chosen: Chosen, shown: Shown) -> Verdict:
    option = best.option
    if not option.keeps_minimum:
        minimum = shown.text("_m", option.min_pressure_m)
        if option.predicted.azp.min() < option.critical_min_m:
            why = f"The AZP would fall below {minimum} before the critical point does. Find the real critical point."
            return Verdict(MEASURE_FIRST, why)
        why = f"The critical point has less than your minimum of {minimum} even with the valve fully open."
        return Verdict(DO_NOTHING, f"{why} Mend that first, for example by supplying those houses another way.")
    fire, minimum = shown.text("_m3_h", chosen["fire_flow_m3_h"]), shown.text("_m", chosen["fire_min_pressure_m"])
    why = f"No setting can serve a fire flow of {fire} at {minimum}: by our estimate, even an open valve does not."
    return Verdict(MEASURE_FIRST, f"{why} Test a hydrant near the critical point before you lower any pressure.")


def _verdict(best: Candidate, serious: Sequence[str], chosen: Chosen) -> Verdict:
    shown = shown_by(chosen)
    if serious:
        return Verdict(MEASURE_FIRST, f"{serious[0]} Until that is settled, the figures below may be wrong.")
    if not best.is_safe:
        return _no_safe_setting(best, chosen, shown)
    if failure := _present_failure(best.option, chosen):
        why = f"{failure} That must be mended, even if it costs money."
        return Verdict(f"Change the valve's settings, and use {control_name(best.option)}", why)
    if keeps_present_valve(best.option, chosen):
        return Verdict(DO_NOTHING, "Keep the valve that is there now, and its settings. No other control saves more.")
    if best.spread is None or best.cost is None:
        lacking = "of water and of each control" if best.spread is None else "of each control"
        return Verdict("Get prices first", f"A valve would save water, but to choose one we need the cost {lacking}.")
    action = f"Fit a valve with {control_name(best.option)}"
    if best.option.zone.model.upstream is not None:
        action = f"Run the valve with {control_name(best.option)}, at new settings"
    return decision.by_worth(action, best.row, best.spread.swings.index[0], shown, chosen["appraisal_years"])


def _settings(option: ValveOption, shown: Shown) -> tuple[str, pd.DataFrame | None]:
    """What to enter, in a sentence and, for flow modulation, a table."""

    def metres(value: float) -> str:
        return f"{number_text(float(shown.value('_m', value)), 1)} {shown.unit('_m')}"

    if option.periods:
        said = [
            f"{metres(setting)} {when} (cautious: {metres(cautious)})" for when, setting, cautious in option.entries
        ]
        return f"Set the outlet to {', and '.join(said)}.", None
    if isinstance(option.entries[0][0], str):
        outlets = f"{metres(option.predicted.inlet.min())} to {metres(option.predicted.inlet.max())}"
        target = f"Set it to hold the critical point at {metres(option.critical_min_m)}"
        return f"{target}, but begin with a higher target. The outlet will be {outlets}.", None
    entries = np.array(option.entries).T
    flows, (settings, cautious) = shown.value("_m3_h", entries[0]), shown.value("_m", entries[1:])
    rows = {f"Cautious setting ({shown.unit('_m')})": cautious, f"Setting ({shown.unit('_m')})": settings}
    table = pd.DataFrame(
        {name: [f"{value:.1f}" for value in values] for name, values in rows.items()}, map(number_text, flows)
    )
    said_first = "Begin at the cautious setting. Then lower it to the setting in the last row, for this saving."
    return said_first, table.T.reset_index(names=f"Inflow ({shown.unit('_m3_h')})")


def _size(duty: ValveDuty, shown: Shown) -> str:
    name, factor = ("Cv", CV_PER_KV) if shown.us else ("Kv", 1)
    needs = {"at the busiest time": duty.peak_kv, "in a fire": duty.fire_kv, "at night": duty.night_kv}
    said = ", ".join(f"{number_text(factor * kv, 0 if kv >= 10 else 1)} {when}" for when, kv in needs.items() if kv)
    size = f"{duty.size_mm / MM_PER_INCH:.2g} inches" if shown.us else f"{duty.size_mm:.0f} mm"
    text = f"Size: {'more than one valve' if np.isnan(duty.size_mm) else f'about {size}'}. It needs a {name} of {said}."
    text += " In a smaller valve the water is too fast." if duty.is_sized_by_speed else ""
    if duty.is_nearly_open:
        text += f" At times it is almost fully open, so we sized it for a drop of {shown.text('_m', SMALLEST_DROP_M)}."
    return text + (" At night it is almost shut, so ask about a small valve beside it." if duty.may_hunt else "")


def _cavitation(duty: ValveDuty) -> str:
    index = f"The cavitation index is {duty.cavitation_index:.1f} at its lowest"
    if duty.may_cavitate:
        return f"Cavitation is a risk. {index}: ask for an anti-cavitation trim, or use two valves in series."
    if duty.cavitation_index < NEAR_CAVITATION:
        return f"Cavitation is possible. {index}, only just above the limit of 2. Check the maker's chart."
    return f"Cavitation is unlikely. {index}, well above the limit of 2."


def _fire(option: ValveOption, chosen: Chosen, shown: Shown) -> str:
    if not (fire := chosen["fire_flow_m3_h"]):
        return "No fire flow was given, so none was checked."
    left = shown.text("_m", round(float(option.with_fire_flow(fire).critical.min()), 1))
    raised = " The settings were raised for this, and the saving allows for that." if RAISED in option.name else ""
    minimum = shown.text("_m", chosen["fire_min_pressure_m"])
    flow = shown.text("_m3_h", fire) + ("" if shown.us else f" ({fire / 3.6:.3g} l/s)")
    return f"A fire flow of {flow} is served: it leaves {left}, and needs {minimum}.{raised}"


def _comparison(best: Candidate, candidates: Sequence[Candidate], shown: Shown) -> str:
    leakage = shown.text("_m3_day", best.option.zone.leakage_m3_day)
    saved = shown.text("_m3_day", abs(best.option.leakage_saved_m3_day))
    text = f"It saves {saved} of" if best.option.leakage_saved_m3_day >= 0 else f"It adds {saved} to"
    text += f" the {leakage} that now leak."
    priced = [each for each in candidates if each.is_safe and each.worths is not None]
    if rivals := close_rivals(best, candidates):
        others = [f"{control_name(each.option)} (cost {shown.rounded('saving', each.cost or 0)})" for each in rivals]
        return f"{text} The choice of control is too close to call: {' or '.join(others)} would gain almost the same."
    if len(priced) < 2:
        return text
    second = leader([each for each in priced if each is not best])
    cost, worth = (shown.rounded("saving", money) for money in (second.cost or 0, second.row["net_present_value"]))
    return (
        f"{text} Of the {len(priced)} controls priced, it is worth most. "
        f"Next is {control_name(second.option)}, which costs {cost} and is worth {worth}."
    )


def _checks(has_step_test: bool) -> list[str]:
    checks = [
        "Begin high. Lower the setting in small steps, with a logger at the critical point.",
        "Check that the zone's boundary valves are shut, and look for tall buildings and sprinklers.",
        "Test a hydrant, and confirm the size and cavitation on the maker's chart.",
    ]
    return checks if has_step_test else [*checks, "Make a step test: N1 was not measured."]


def zone_first_page(candidates: Sequence[Candidate], serious: Sequence[str], chosen: Chosen) -> list[Section]:
    best, shown = leader(candidates), shown_by(chosen)
    option, verdict = best.option, _verdict(best, serious, chosen)
    if not best.is_safe or (keeps_present_valve(option, chosen) and not serious):
        charts = pictures.logged(CleanLog(option.zone.log, option.zone.log), shown)
        return decision.first_page(verdict, picture=Picture("The zone as it was logged.", charts))
    details, table = [], None
    if not verdict.headline.startswith((DO_NOTHING, MEASURE_FIRST)):
        duty, (settings, table) = valve_duty(option, chosen["fire_flow_m3_h"] or 0), _settings(option, shown)
        first = _comparison(best, candidates, shown)
        details = [first, _size(duty, shown), _cavitation(duty), _fire(option, chosen, shown), settings]
        if best.cost is None:
            details[0] = f"The most water is saved by {control_name(option)}. {first}"
    money = assumption = None
    if best.spread:
        title, upkeep = f"The money for {control_name(option)}", chosen["upkeep_cost_year"]
        money = decision.money_section(title, best.row, SPREADS["scheme_cost"], upkeep, shown, chosen)
        swing = best.spread.swings.iloc[0]
        assumption = decision.assumption_section(str(swing.name), abs(swing["at_high"] - swing["at_low"]), shown)
    picture = Picture("As found (dashed) and with the valve (solid).", pictures.valve_day(option, shown))
    checks = _checks(option.zone.step_test is not None) if verdict.headline != DO_NOTHING else []
    return decision.first_page(verdict, details, table, money, picture, assumption, checks)


def without_options(what_is_needed: str) -> list[Section]:
    return decision.first_page(Verdict(MEASURE_FIRST, what_is_needed))
