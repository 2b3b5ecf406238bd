"""The part of a zone's report that compares its valve options."""

from collections.abc import Sequence
from dataclasses import fields, replace

import numpy as np
import pandas as pd

from favadlib.analysis.decide.choice import Candidate, leader, priced
from favadlib.analysis.systems.ranking import Progress
from favadlib.analysis.valves.controls import ZoneTest
from favadlib.analysis.valves.fire import RAISED, raised_for_fire, serves_fire
from favadlib.analysis.valves.option import TOLERANCE_M, ValveOption
from favadlib.analysis.valves.payback import Prices
from favadlib.display import pictures
from favadlib.display.charts import Picture
from favadlib.methods.economics import describe_payback
from favadlib.words.labels import Shown

from .report import Section
from .settings import Chosen, shown_by
from .zone_decision import keeps_present_valve

EFFECTS = ["leakage_saved_m3_day", "consumption_lost_m3_day", "max_pressure_cut_pct", "critical_min_m"]
OWN = "Your setting"  # it is there to be compared, and is never recommended
Costed = tuple[ValveOption, float | None]


def _with_raised(zone: ZoneTest, options: Sequence[Costed], chosen: Chosen) -> list[Costed]:
    """After the others, each of our options that fails a fire, set as high as the fire needs."""
    if not (fire := chosen["fire_flow_m3_h"]):
        return list(options)
    ours = [(option, cost) for option, cost in options if option.name != OWN]
    raised = [(raised_for_fire(zone, option, fire, chosen["fire_min_pressure_m"]), cost) for option, cost in ours]
    return [*options, *((option, cost) for option, cost in raised if option and RAISED in option.name)]


def candidates(zone: ZoneTest, options: Sequence[Costed], chosen: Chosen, progress: Progress) -> list[Candidate]:
    options, fire, found = _with_raised(zone, options, chosen), chosen["fire_flow_m3_h"], []
    for option, cost in options:
        passes_fire = not fire or serves_fire(option, fire, chosen["fire_min_pressure_m"])
        is_safe = option.name != OWN and option.keeps_minimum and passes_fire
        if chosen["water_cost_per_m3"] is None:
            found.append(Candidate(option, cost, is_safe, {}))
        else:
            prices = Prices(**{price.name: chosen[price.name] for price in fields(Prices)})
            found.append(priced(option, cost, is_safe, prices, chosen["appraisal_years"], chosen["discount_rate_pct"]))
        if progress:
            progress(len(found) / len(options))
    return found


def results_table(found: Sequence[Candidate], fire_flow_m3_h: float | None) -> pd.DataFrame:
    rows = {}
    for each in found:
        fire = {"with_fire_flow_m": each.option.fire_pressure_m(fire_flow_m3_h)} if fire_flow_m3_h else {}
        rows[each.option.name] = {name: getattr(each.option, name) for name in EFFECTS} | fire | each.row
    return pd.DataFrame(list(rows.values()), list(rows))


def _controller_section(options: Sequence[ValveOption], shown: Shown) -> Section:
    rows = [
        (option.name, when if isinstance(when, str) else f"at {shown.text('_m3_h', when)}", setting, cautious)
        for option in options
        for when, setting, cautious in option.entries
    ]
    table = pd.DataFrame(rows, columns=["valve", "applies", "setting_m", "cautious_setting_m"])
    text = (
        "Pressures just after the valve. The cautious setting assumes that head loss does not fall at all. "
        "Start from it, step down, and keep a logger at the critical point: another point may become critical."
    )
    return Section("Valve settings", text, shown.table(table))


def _fire_section(results: pd.DataFrame, chosen: Chosen, shown: Shown) -> Section:
    rows = results[~results.index.str.endswith(RAISED)]
    table = rows[["with_fire_flow_m"]].reset_index(names="valve")
    passes = [serves >= chosen["fire_min_pressure_m"] - TOLERANCE_M for serves in rows["with_fire_flow_m"]]
    remedy = ["Raised until it passes" if name + RAISED in results.index else "Fails" for name in rows.index]
    text = (
        "The lowest pressure at the critical point in a fire, before any setting is raised. "
        f"The minimum is {shown.text('_m', chosen['fire_min_pressure_m'])}."
    )
    return Section("Fire flow", text, shown.table(table.assign(result=np.where(passes, "Passes", remedy))))


def summary(found: Sequence[Candidate], chosen: Chosen) -> str:
    best, shown = leader(found), shown_by(chosen)
    start = f"The zone leaks {shown.text('_m3_day', best.option.zone.leakage_m3_day)}."
    if not best.is_safe:
        return f"{start} No setting keeps your limits on pressure."
    if keeps_present_valve(best.option, chosen):
        return f"{start} No option saves more than the valve that is there now, so keep that valve and its settings."
    saved = shown.text("_m3_day", best.option.leakage_saved_m3_day)
    said = f"{start} The leading option is {best.option.name.lower()}, which saves {saved}"
    if not best.row:
        return f"{said}. Give the cost of water, and of each valve, for savings in money and payback."
    said += f" and {shown.text('saving', best.row['annual_saving'])} a year"
    if best.cost is None:
        return f"{said}. It leads because it saves most water: give the cost of each valve to compare them."
    return f"{said}, and {describe_payback(best.row['payback_months'])}."


def with_own_setting(page: list[Section], found: Sequence[Candidate], chosen: Chosen) -> list[Section]:
    """The first page, with a line on the user's own setting if there is one."""
    if not (own := next((each.option for each in found if each.option.name == OWN), None)):
        return page
    shown = shown_by(chosen)
    saved, lowest = shown.text("_m3_day", own.leakage_saved_m3_day), shown.text("_m", own.critical_min_m)
    said = f"Your own setting, for comparison, saves {saved} and leaves {lowest} at the critical point."
    return [replace(page[0], text=f"{page[0].text} {said}"), *page[1:]]


def sections(found: Sequence[Candidate], results: pd.DataFrame, chosen: Chosen) -> list[Section]:
    """An option that was raised for a fire takes the place of the one that failed."""
    shown, best, by_name = shown_by(chosen), leader(found), {each.option.name: each.option for each in found}
    listed = [by_name.get(name + RAISED, option) for name, option in by_name.items() if RAISED not in name]
    notes = ["The rows marked low and high are 95% limits."] if best.spread else []
    if best.cost is not None:
        notes.append(f"{best.option.name} leads. To see the first page for the next best, leave this one's cost blank.")
    if best.option.zone.model.upstream is not None:
        notes.append("The zone has a valve already. Each result is against that valve: a negative one is worse.")
    table = shown.table(results.loc[[option.name for option in listed]].dropna(axis=1, how="all"))
    parts = [Section("Valve options", " ".join(notes), table.T.astype(object).reset_index(names="Result"))]
    if chosen["fire_flow_m3_h"]:
        parts.append(_fire_section(results, chosen, shown))
    if best.spread:
        text = f"{best.option.name}: each input moved alone to its limits."
        parts.append(Section("How sure", picture=Picture(text, [pictures.tornado(best.spread, shown)])))
    return [*parts, _controller_section(listed, shown)]
