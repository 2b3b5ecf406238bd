"""A report's first page, from which a manager can decide. The rules for a recommendation are ours."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from favadlib.display.charts import Picture
from favadlib.words.labels import Shown
from favadlib.words.numbers import number_text

from .report import Section
from .settings import Chosen

DO_NOTHING, MEASURE_FIRST = "Do nothing", "Measure this first"
INPUTS = {  # each uncertain input in words, and how to make it surer
    "burst_response": ("how far bursts fall", "Begin the scheme in one zone, and count its bursts."),
    "n1": ("N1, the response of leaks to pressure", "A step test with a return step would narrow it."),
    "night_use": ("the night use", "Count the people, and read the large users' meters at night."),
    "icf": ("the background leakage (ICF)", "Measure the night flow just after a survey and its repairs."),
    "rate_of_rise_m3_day_year": ("the rate of rise", "Compare the night flows of several months."),
    "consumption_ml_year": ("the fall in water sold", "Check the billed use, and how much of it is outdoors."),
    "intervention_cost": ("the cost of a survey", "Get a price for one."),
    "scheme_cost": ("the cost of the scheme", "Get a firm price."),
    "water_cost": ("the cost of water", "Ask finance what it costs to produce a little more."),
    "repair_cost": ("the cost of repairs", "Ask finance for it."),
}
INPUTS["water_cost_per_m3"] = INPUTS["water_cost"]
INPUTS["mains_repair_cost"] = INPUTS["service_repair_cost"] = INPUTS["repair_cost"]


@dataclass(frozen=True)
class Verdict:
    headline: str
    why: str


def by_worth(action: str, row: Mapping[str, float], matters_most: str, shown: Shown, years: float) -> Verdict:
    """`action` is recommended only if it gains money even at the low end of its range."""
    worth, low = row["net_present_value"], row["net_present_value_low"]
    if worth <= 0:
        loss = shown.rounded("saving", -worth)
        why = f"The scheme below would lose about {loss} over {years:g} years, and none does better."
        return Verdict(DO_NOTHING, why)
    gain = f"about {shown.rounded('saving', worth)} over {years:g} years, after its cost"
    if low < 0:
        what, remedy = INPUTS[matters_most]
        why = f"The scheme may gain {gain}, but it could also lose money. {remedy}"
        return Verdict(f"{MEASURE_FIRST}: {what}", why)
    return Verdict(action, f"It gains {gain}, and it still gains at the low end of our range.")


def _months(value: float) -> str:
    return "never" if np.isinf(value) else f"{number_text(float(value), 1 if value < 10 else 0)} months"


def money_section(
    title: str, row: Mapping[str, float], cost_spread: float, upkeep: float, shown: Shown, chosen: Chosen
) -> Section:
    def money(*values: float) -> list[str]:
        return [shown.rounded("saving", value) for value in values]

    def with_range(name: str) -> list[str]:
        return money(row[name], row[f"{name}_low"], row[f"{name}_high"])

    cost, rows = row["scheme_cost"], {"Saving a year": with_range("annual_saving")}
    if not np.isnan(cost):
        months = (row[f"payback{end}_months"] for end in ("", "_low", "_high"))
        rows = {"Cost": money(cost, cost / cost_spread, cost * cost_spread), **rows}
        rows |= {"Payback": list(map(_months, months)), "Net present value": with_range("net_present_value")}
    cells = [(name, best, f"{low} to {high}") for name, (best, low, high) in rows.items()]
    table = pd.DataFrame(cells, columns=[" ", "Best estimate", "Range (95% limits)"])
    text = f"The saving is after upkeep of {money(upkeep)[0]} a year. " if upkeep else "No upkeep is counted. "
    if not row["lost_income"]:
        unsold = row.get("consumption_lost_m3_day", 0)
        size = f", but customers would use {shown.text('_m3_day', unsold)} less" if unsold > 0 else ""
        text += f"No fall in sales is counted{size}. Lost sales could change the decision. "
    text += (
        f"Net present value is what {chosen['appraisal_years']:g} years of savings are worth today, at "
        f"{chosen['discount_rate_pct']:g}% a year, less the cost. Savings arrive evenly through each year. "
        "The range assumes this discount rate."
    )
    return Section(title, text, table)


def assumption_section(name: str, swing: float, shown: Shown) -> Section:
    what, remedy = INPUTS[name]
    text = f"It is {what}. From its low to its high limit, the yearly saving moves by {shown.rounded('saving', swing)}."
    return Section("The assumption that matters most", f"{text} {remedy}")


def first_page(
    verdict: Verdict,
    details: Sequence[str] = (),
    settings: pd.DataFrame | None = None,
    money: Section | None = None,
    picture: Picture | None = None,
    assumption: Section | None = None,
    checks: Sequence[str] = (),
) -> list[Section]:
    """In the order in which a manager needs them. A part that the inputs do not reach is left out."""
    parts = [
        Section(f"We recommend: {verdict.headline}", verdict.why, settings, points=details),
        money,
        Section("", picture=picture) if picture else None,
        assumption,
        Section("What to check on site", points=checks) if checks else None,
    ]
    return [part for part in parts if part]
