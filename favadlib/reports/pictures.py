"""Charts of results, shared by the lessons and the reports."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ..charts import BLACK, BLUE, GREY, ORANGE, RED, SKY, Bars, Chart, Line, Mark, lines, points
from ..methods.srell import PARTS
from ..zone.log import HOUR, INFLOW, PRESSURES
from ..zone.night_flow import MNF
from ..zone.option import ValveOption
from ..zone.payback import Uncertainty
from ..zone.rise import RateOfRise
from ..zone.steps import N1Fit
from .labels import Shown, words

METRIC = Shown()


def axis_label(text: str, name: str, shown: Shown) -> str:
    """`text` with the unit of the quantity `name`."""
    return f"{text} ({unit})" if (unit := shown.unit(name)) else text


def components(result: Mapping[str, float], shown: Shown = METRIC) -> Chart:
    before, after = (
        shown.value("_ml_year", np.array([result[f"{part}_{when}_ml_year"] for part in PARTS], float))
        for when in ("before", "after")
    )
    marks = [Bars(before, "Before", ORANGE, 0, -0.19, 0.38), Bars(after, "After", BLUE, 0, 0.19, 0.38)]
    label = axis_label("Real losses", "_ml_year", shown)
    return Chart("Parts of SRELL", label, "", marks, categories=list(PARTS.values()))


def savings(result: Mapping[str, float], shown: Shown = METRIC) -> Chart:
    amounts = np.array([result[name] for name in ("water_saving", "repair_saving", "survey_saving")], float)
    names = ["Water", "Repairs", "Surveys"]
    if result["lost_income"]:
        amounts, names = np.r_[amounts, -result["lost_income"]], [*names, "Lost income"]
    label = axis_label("Saving a year", "saving", shown)
    return Chart("Where the saving comes from", label, "", [Bars(amounts)], categories=names)


def timeline(title: str, y_label: str, times: pd.DatetimeIndex, curves: Mapping[str, np.ndarray]) -> Chart:
    """Lines against hours, or against days for a longer log."""
    hours = ((times - times[0].normalize()) / HOUR).to_numpy()
    if hours[-1] <= 24:
        label = "Time of day (hours)"
        return Chart(title, label, y_label, lines(hours, curves), (0, 24), (0, None), x_ticks=range(0, 25, 6))
    label = f"Days from {times[0]:%d %B %Y}"
    return Chart(title, label, y_label, lines(hours / 24, curves), (0, np.ceil(hours[-1] / 24)), (0, None))


def logged(log: pd.DataFrame) -> list[Chart]:
    groups = {"Inflow (m³/h)": [INFLOW], "Pressure (m)": PRESSURES}
    curves = {
        label: {words(name): log[name].to_numpy() for name in names if name in log} for label, names in groups.items()
    }
    return [timeline(label.split()[0], label, log.index, found) for label, found in curves.items() if found]


def nights(flows: pd.DataFrame, rise: RateOfRise | None, shown: Shown = METRIC) -> Chart:
    days = (flows.index - flows.index[0]).days
    marks = [points(days, shown.value(MNF, flows[MNF]), "Night flow", SKY, size=6)]
    if rise:
        marks.append(Line(days, shown.value(MNF, rise.trend_m3_h.reindex(flows.index)), "Fitted rise", BLACK))
    x_label = f"Days from {flows.index[0]:%d %B %Y}"
    return Chart("Minimum night flow", x_label, axis_label("Flow", MNF, shown), marks, (-1, days[-1] + 1))


def valve_day(option: ValveOption, shown: Shown = METRIC) -> list[Chart]:
    found, day, times = option.zone.model.found, option.predicted, option.zone.times
    pressures = {
        "Inlet as found": found.inlet,
        "Valve outlet": day.inlet,
        "Critical as found": found.critical,
        "Critical with valve": day.critical,
        "Minimum": np.full(len(times), option.min_pressure_m),
    }
    flows = {
        "Inflow as found": found.inflow,
        "Inflow with valve": day.inflow,
        "Leakage as found": found.leakage,
        "Leakage with valve": day.leakage,
    }
    looks = [{"colour": c, "dash": d} for c, d in ((BLUE, "--"), (BLUE, "-"), (RED, "--"), (RED, "-"), (BLACK, ":"))]
    charts = []
    for title, name, curves in (("Pressure", "_m", pressures), ("Flow", "_m3_h", flows)):
        converted = {label: shown.value(name, values) for label, values in curves.items()}
        chart = timeline(title, axis_label(title, name, shown), times, converted)
        marks = [replace(line, **look) for line, look in zip(chart.marks, looks, strict=False)]  # type: ignore[arg-type]
        charts.append(replace(chart, marks=marks))
    return charts


def step_fit(fit: N1Fit, shown: Shown = METRIC) -> Chart:
    x = np.log(shown.value("_m", fit.steps["azp_pressure_m"].to_numpy()))
    y = np.log(shown.value("_m3_h", fit.steps[INFLOW].to_numpy() - fit.night_use_m3_h))
    marks = [Line(x, y.mean() + fit.n1 * (x - x.mean()), "Fitted line"), points(x, y, "Settled steps")]
    labels = f"ln(AZP pressure in {shown.unit('_m')})", f"ln(leakage in {shown.unit('_m3_h')})"
    return Chart("N1 is the slope", *labels, marks)


def tornado(uncertainty: Uncertainty, shown: Shown = METRIC) -> Chart:
    swings, central = uncertainty.swings, uncertainty.central_saving
    marks = [
        Bars(swings["at_low"].to_numpy() - central, "Input at its low limit", ORANGE, 0, -0.19, 0.38),
        Bars(swings["at_high"].to_numpy() - central, "Input at its high limit", BLUE, 0, 0.19, 0.38),
    ]
    label = axis_label("Change in the yearly saving", "saving", shown)
    return Chart("Which input matters most", label, "", marks, categories=[words(name) for name in swings.index])


def with_limits(title: str, x_label: str, names: Sequence[str], middle: np.ndarray, limits: np.ndarray) -> Chart:
    """A bar for each name, crossed by a line from its low to its high limit (the two columns of `limits`)."""
    x = np.c_[limits, np.full(len(names), np.nan)].ravel()
    marks: list[Mark] = [
        Bars(middle, "Best estimate", SKY),
        Line(x, np.arange(len(names)).repeat(3), "95% limits", GREY),
    ]
    return Chart(title, x_label, "", marks, categories=names)
