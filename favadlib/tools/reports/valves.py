"""The part of a zone's report that compares its valve options."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from favadlib.analysis.decide.choice import Candidate
from favadlib.analysis.decide.decision import Chosen
from favadlib.analysis.decide.valve_study import ValveStudy, passes_fire
from favadlib.analysis.valves.option import ValveOption
from favadlib.display import pictures
from favadlib.display.charts import Picture
from favadlib.words.labels import Shown
from favadlib.words.language import tr
from favadlib.words.names import value_in_words
from favadlib.words.sentences import say

from .report import Section


def _controller_section(options: Sequence[ValveOption], shown: Shown) -> Section:
    rows = [
        (
            option.name,
            when if isinstance(when, str) else tr("at {flow}", flow=shown.text("_m3_h", when)),
            cautious,
            setting,
        )
        for option in options
        for when, setting, cautious in option.entries
    ]
    table = pd.DataFrame(rows, columns=["valve", "applies", "cautious_setting_m", "setting_m"])
    text = tr(
        "Pressures just after the valve. The cautious setting assumes that head loss does not fall at all. "
        "Start from it, step down, and keep a logger at the critical point: another point may become critical."
    )
    return Section(tr("Valve settings"), text, shown.table(table))


def _fire_result(valves: ValveStudy, candidate: Candidate, chosen: Chosen) -> str:
    if passes_fire(candidate.option, chosen):
        return tr("Passes")
    return tr("Raised until it passes") if valves.raised_version(candidate) else tr("Fails")


def _fire_section(valves: ValveStudy, results: pd.DataFrame, chosen: Chosen, shown: Shown) -> Section:
    table = results.loc[[each.option.name for each in valves.as_first_set], ["with_fire_flow_m"]]
    table["result"] = [_fire_result(valves, each, chosen) for each in valves.as_first_set]
    text = say("about_the_fire_table", shown, fire_min_pressure_m=chosen["fire_min_pressure_m"])
    return Section(tr("Fire flow"), text, shown.table(table.reset_index(names="valve")))


def _leading_option(best: Candidate, shown: Shown) -> str:
    values = {"option": value_in_words(best.option.name).lower(), "saved_m3_day": best.option.leakage_saved_m3_day}
    if best.spread is None:
        return say("leading_option_has_no_prices", shown, **values)
    values |= {"saving": best.row["annual_saving"], "months": best.row["payback_months"]}
    if best.cost is None:
        return say("leading_option_has_no_cost", shown, **values)
    pays_back = np.isfinite(best.row["payback_months"])
    return say("leading_option" if pays_back else "leading_option_never_pays", shown, **values)


def summary(best: Candidate, keeps_present_valve: bool, shown: Shown) -> str:
    leaks = say("zone_leaks", shown, leakage_m3_day=best.option.zone.leakage_m3_day)
    if not best.is_safe:
        return f"{leaks} {say('no_safe_setting')}"
    return f"{leaks} {say('keep_the_present_valve') if keeps_present_valve else _leading_option(best, shown)}"


def sections(valves: ValveStudy, best: Candidate, results: pd.DataFrame, chosen: Chosen, shown: Shown) -> list[Section]:
    """An option that was raised for a fire takes the place of the one that failed."""
    listed = [(valves.raised_version(each) or each).option for each in valves.as_first_set]
    notes = [tr("The rows marked low and high are 95% limits.")] if best.spread else []
    if best.cost is not None and best.is_safe:
        notes.append(say("option_leads", option=value_in_words(best.option.name)))
    if best.option.zone.has_valve:
        notes.append(tr("The zone has a valve already. Each result is against that valve: a negative one is worse."))
    table = shown.table(results.loc[[option.name for option in listed]].dropna(axis=1, how="all"))
    parts = [
        Section(
            tr("Valve options"),
            " ".join(notes),
            table.rename(index=value_in_words).T.astype(object).reset_index(names=tr("Result")),
        )
    ]
    if valves.fire_flow_m3_h:
        parts.append(_fire_section(valves, results, chosen, shown))
    if best.spread:
        text = say("about_the_swings", option=value_in_words(best.option.name))
        parts.append(Section(tr("How sure"), picture=Picture(text, [pictures.tornado(best.spread, shown)])))
    return [*parts, _controller_section(listed, shown)]
