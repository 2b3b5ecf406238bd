"""The part of a zone's report that compares its valve options."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..charts import Picture
from ..methods.economics import PAYBACK_KINDS, describe_payback
from ..zone.option import ValveOption
from ..zone.payback import Prices, payback_table, valve_uncertainty
from . import pictures
from .labels import Shown
from .report import Section

EFFECTS = ("leakage_saved_m3_day", "consumption_lost_m3_day", "max_pressure_cut_pct", "critical_min_m")
LIMITS = ("annual_saving_low", "annual_saving_high", "payback_low_months", "payback_high_months")


def _controller_section(options: Sequence[ValveOption], shown: Shown) -> Section:
    rows = [
        (option.name, when if isinstance(when, str) else f"at {shown.text('_m3_h', when)}", setting, cautious)
        for option in options
        for when, setting, cautious in option.entries
    ]
    table = pd.DataFrame(rows, columns=["valve", "applies", "setting_m", "cautious_setting_m"])
    text = (
        "Pressures just below the valve. The cautious setting assumes that head loss does not fall at all. "
        "Start from it, step down, and keep a logger at the critical point: another point may become critical."
    )
    return Section("Valve settings", text, shown.table(table))


def _on_its_side(results: pd.DataFrame, shown: Shown) -> pd.DataFrame:
    """A column per option, as in Table 3 of Fantozzi & Lambert (2007)."""
    return shown.table(results).T.astype(object).reset_index(names="Result")


def compare(
    options: Sequence[ValveOption],
    costs: Sequence[float | None],
    values: Mapping[str, Any],
    shown: Shown,
    progress: Callable[[float], None] | None,
) -> tuple[pd.DataFrame, str, list[Section]]:
    """A row of results per option, a summary, and the sections that set them out."""
    names = [option.name for option in options]
    results = pd.DataFrame([{name: getattr(option, name) for name in EFFECTS} for option in options], names)
    if fire := values["fire_flow_m3_h"]:
        results["with_fire_flow_m"] = [option.fire_pressure_m(fire) for option in options]
    spreads = []
    if values["water_cost_per_m3"] is not None:
        prices = Prices(
            *(values[name] for name in ("water_cost_per_m3", "tariff_per_m3", "repair_cost_year", "burst_factor"))
        )
        known = [cost or 0 for cost in costs]
        results = results.join(payback_table(options, prices, known).T.drop(columns=list(EFFECTS), errors="ignore"))
        for option, cost in zip(options, known, strict=True):
            spreads.append(valve_uncertainty(option, prices, cost))
            if progress:
                progress(len(spreads) / len(options))
        results[list(LIMITS)] = [(*spread.annual_saving, *spread.payback_months) for spread in spreads]
        results.loc[[cost is None for cost in costs], ["scheme_cost", *PAYBACK_KINDS, *LIMITS[2:]]] = np.nan

    # The user's own setting may save most by breaking the minimum, so it never leads.
    ours = results.reindex(columns=["payback_months", "leakage_saved_m3_day"])[:4].reset_index(drop=True)
    lead = ours.sort_values(list(ours), ascending=[True, False]).index[0]
    best, row = options[lead], results.iloc[lead]
    summary = (
        f"The zone leaks {shown.text('_m3_day', best.zone.leakage_m3_day)}. The leading option is "
        f"{best.name.lower()}, which saves {shown.text('_m3_day', row['leakage_saved_m3_day'])}"
    )
    day = Picture(f"{best.name}: as found (dashed) and with the valve (solid).", pictures.valve_day(best, shown))
    sections = [
        Section("Valve options", "Low and high are 95% limits." * bool(spreads), _on_its_side(results, shown), day)
    ]
    if not spreads:
        summary += ". Give the cost of water, and of each valve, for savings in money and payback."
    else:
        summary += (
            f" and {shown.text('saving', row['annual_saving'])} a year, and {describe_payback(row['payback_months'])}."
        )
        chart = pictures.tornado(spreads[lead], shown)
        sections.append(
            Section("How sure", picture=Picture(f"{best.name}: each input moved alone to its limits.", [chart]))
        )
    return results, summary, [*sections, _controller_section(options, shown)]
