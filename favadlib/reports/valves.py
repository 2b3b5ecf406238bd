"""The part of a zone's report that compares its valve options."""

from collections.abc import Sequence
from dataclasses import fields

import numpy as np
import pandas as pd

from ..charts import Picture
from ..methods.economics import PAYBACK_KINDS, describe_payback
from ..systems.ranking import Progress
from ..zone.option import ValveOption
from ..zone.payback import Prices, payback_table, valve_uncertainty
from . import pictures
from .labels import Shown
from .report import Section
from .settings import VALVE_COSTS, Chosen, shown_by

NO_SAVING = 0.005  # of the leakage: less than this is within the error of the loggers
EFFECTS = ["leakage_saved_m3_day", "consumption_lost_m3_day", "max_pressure_cut_pct", "critical_min_m"]
SAVING_LIMITS = ["annual_saving_low", "annual_saving_high"]
PAYBACK_LIMITS = ["payback_low_months", "payback_high_months"]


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


def _leader(results: pd.DataFrame) -> int:
    """The quickest payback, then the most water. The user's own setting may break the minimum, so it never leads."""
    ours = results.reindex(columns=["payback_months", "leakage_saved_m3_day"]).head(len(VALVE_COSTS))
    return ours.reset_index(drop=True).sort_values(list(ours), ascending=[True, False]).index[0]


def _verdict(best: ValveOption, row: pd.Series, shown: Shown) -> str:
    saved_m3_day = row["leakage_saved_m3_day"]
    if best.zone.model.upstream is not None and saved_m3_day < NO_SAVING * best.zone.leakage_m3_day:
        return "No option saves more than the valve that is there now, so keep that valve and its settings."
    said = f"The leading option is {best.name.lower()}, which saves {shown.text('_m3_day', saved_m3_day)}"
    if "annual_saving" not in row:
        return f"{said}. Give the cost of water, and of each valve, for savings in money and payback."
    said += f" and {shown.text('saving', row['annual_saving'])} a year"
    if np.isnan(row["payback_months"]):
        return f"{said}. It leads because it saves most water: give the cost of each valve to compare paybacks."
    return f"{said}, and {describe_payback(row['payback_months'])}."


def compare(
    options: Sequence[ValveOption], costs: Sequence[float | None], chosen: Chosen, progress: Progress
) -> tuple[pd.DataFrame, str, list[Section]]:
    """A row of results per option, a summary, and the sections that set them out."""
    shown, names = shown_by(chosen), [option.name for option in options]
    results = pd.DataFrame([{name: getattr(option, name) for name in EFFECTS} for option in options], names)
    if fire := chosen["fire_flow_m3_h"]:
        results["with_fire_flow_m"] = [option.fire_pressure_m(fire) for option in options]
    spreads = []
    if chosen["water_cost_per_m3"] is not None:
        prices = Prices(**{price.name: chosen[price.name] for price in fields(Prices)})
        known = [cost or 0 for cost in costs]
        results = results.join(payback_table(options, prices, known).T.drop(columns=EFFECTS, errors="ignore"))
        for option, cost in zip(options, known, strict=True):
            spreads.append(valve_uncertainty(option, prices, cost))
            if progress:
                progress(len(spreads) / len(options))
        results[SAVING_LIMITS + PAYBACK_LIMITS] = [spread.annual_saving + spread.payback_months for spread in spreads]
        results.loc[[cost is None for cost in costs], ["scheme_cost", *PAYBACK_KINDS, *PAYBACK_LIMITS]] = np.nan

    lead = _leader(results)
    best, row = options[lead], results.iloc[lead]
    notes = ["The rows marked low and high are 95% limits."] if spreads else []
    if best.zone.model.upstream is not None:
        notes.append("The zone has a valve already. Each saving is against that valve: a negative one adds leakage.")
    day = Picture(f"{best.name}: as found (dashed) and with the valve (solid).", pictures.valve_day(best, shown))
    table = (
        shown.table(results.dropna(axis=1, how="all")).T.astype(object).reset_index(names="Result")
    )  # as Table 3 of the 2007 paper has it
    sections = [Section("Valve options", " ".join(notes), table, day)]
    if spreads:
        swings, text = pictures.tornado(spreads[lead], shown), f"{best.name}: each input moved alone to its limits."
        sections.append(Section("How sure", picture=Picture(text, [swings])))
    summary = f"The zone leaks {shown.text('_m3_day', best.zone.leakage_m3_day)}. {_verdict(best, row, shown)}"
    return results, summary, [*sections, _controller_section(options, shown)]
