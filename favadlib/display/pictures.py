"""Charts of results, shared by the lessons and the reports."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from favadlib.analysis.leakage.night_flow import MNF
from favadlib.analysis.leakage.rise import RateOfRise
from favadlib.analysis.leakage.steps import N1Fit
from favadlib.analysis.logs.cleaning import cleaned
from favadlib.analysis.logs.log import DAY, HOUR, INFLOW, PRESSURES, UPSTREAM, Log
from favadlib.analysis.valves.option import ValveOption
from favadlib.analysis.valves.payback import Uncertainty
from favadlib.methods.checks import Numbers
from favadlib.methods.srell import PARTS, Figures
from favadlib.words.labels import METRIC, Shown, words
from favadlib.words.language import tr

from .charts import BLACK, BLUE, COLOURS, DASHES, GREY, ORANGE, RED, SKY, Bars, Chart, Line, points

MOST_POINTS = 3000  # of a line: a longer log is thinned out
LOOKS = tuple(zip(COLOURS, DASHES, strict=False))
VALVE_LOOKS = ((BLUE, "--"), (BLUE, "-"), (RED, "--"), (RED, "-"), (BLACK, ":"))  # as found is dashed


def axis_label(text: str, name: str, shown: Shown) -> str:
    """`text` with the unit of the quantity `name`."""
    return f"{text} ({unit})" if (unit := shown.unit(name)) else text


def _paired_bars(first: Numbers, first_label: str, second: Numbers, second_label: str) -> list[Bars]:
    return [Bars(first, first_label, ORANGE, 0, -0.19, 0.38), Bars(second, second_label, BLUE, 0, 0.19, 0.38)]


def components(result: Figures, shown: Shown = METRIC) -> Chart:
    before = shown.value("_ml_year", np.array([result[f"{part}_before_ml_year"] for part in PARTS], float))
    after = shown.value("_ml_year", np.array([result[f"{part}_after_ml_year"] for part in PARTS], float))
    label, marks = (
        axis_label(tr("Real losses"), "_ml_year", shown),
        _paired_bars(before, tr("Before"), after, tr("After")),
    )
    return Chart(tr("Parts of SRELL"), label, "", marks, categories=[tr(name) for name in PARTS.values()])


def savings(result: Figures, shown: Shown = METRIC, upkeep: float = 0, above_srell: float = 0) -> Chart:
    amounts = {
        tr("Water"): result["water_saving"],
        tr("Repairs"): result["repair_saving"],
        tr("Surveys"): result["survey_saving"],
    }
    if above_srell:
        amounts[tr("Water above SRELL")] = above_srell
    if result["lost_income"]:
        amounts[tr("Lost income")] = -result["lost_income"]
    if upkeep:
        amounts[tr("Upkeep")] = -upkeep
    label = axis_label(tr("Saving a year"), "saving", shown)
    return Chart(tr("Where the saving comes from"), label, "", [Bars(list(amounts.values()))], categories=list(amounts))


def timeline(title: str, y_label: str, times: pd.DatetimeIndex, curves: Mapping, looks: Sequence = LOOKS) -> Chart:
    """Lines against hours, or against days for a longer log. `looks` has a colour and a dash for each."""
    x = ((times - times[0].normalize()) / HOUR).to_numpy()
    if x[-1] <= 24:
        chart = Chart(title, tr("Time of day (hours)"), y_label, [], (0, 24), (0, None), x_ticks=range(0, 25, 6))
    else:
        x = x / 24
        chart = Chart(title, tr("Days from {day:%d %B %Y}", day=times[0]), y_label, [], (0, np.ceil(x[-1])), (0, None))
    marks = [Line(x, y, label, *look) for (label, y), look in zip(curves.items(), looks, strict=False)]
    return replace(chart, marks=marks)


def _apart(x: np.ndarray, y: np.ndarray, width: float, top: float) -> tuple[np.ndarray, np.ndarray]:
    """One point in each square of a coarse grid, as crosses that overlap cannot be seen."""
    squares = np.column_stack([x / width * 25, y / top * 20]).round()
    first = np.unique(squares, axis=0, return_index=True)[1]
    return x[first], y[first]


def logged(log: pd.DataFrame | Log, shown: Shown = METRIC) -> list[Chart]:
    """The readings that are used, with crosses on those that were set aside. One off the scale is at its edge."""
    clean, charts = cleaned(log, ()), []
    aside = clean.logged.where(clean.readings.isna())
    for title, unit, channels in ((tr("Inflow"), "_m3_h", [INFLOW]), (tr("Pressure"), "_m", (*PRESSURES, UPSTREAM))):
        used, marked = (shown.value(unit, each.filter(channels)) for each in (clean.readings, aside))
        if used.columns.empty:
            continue
        used = used.iloc[:: len(used) // MOST_POINTS + 1]
        curves = {words(name): values.to_numpy() for name, values in used.items()}
        chart = timeline(title, axis_label(title, unit, shown), used.index, curves)
        if len(marked := marked.stack().dropna()):
            x = (marked.index.get_level_values(0) - used.index[0].normalize()) / HOUR / (1 if chart.x_ticks else 24)
            width = 24 if chart.x_ticks else np.ptp(used.index) / DAY + 1
            top = 1.5 * used.max(axis=None) if used.notna().any(axis=None) else max(marked.max(), 1)
            places = _apart(x.to_numpy(), marked.clip(0, top).to_numpy(), width, top)
            crosses = points(*places, tr("Set aside"), RED, "X", 10)
            chart = replace(chart, marks=[*chart.marks, crosses], y_range=(-top / 40, None))
        charts.append(chart)
    return charts


def nights(flows: pd.DataFrame, rise: RateOfRise | None, shown: Shown = METRIC) -> Chart:
    days = (flows.index - flows.index[0]).days
    marks = [points(days, shown.value(MNF, flows[MNF]), tr("Night flow"), SKY, size=6)]
    if rise:
        marks.append(Line(days, shown.value(MNF, rise.trend_m3_h.reindex(flows.index)), tr("Fitted rise"), BLACK))
    x_label = tr("Days from {day:%d %B %Y}", day=flows.index[0])
    return Chart(tr("Minimum night flow"), x_label, axis_label(tr("Flow"), MNF, shown), marks, (-1, days[-1] + 1))


def valve_day(option: ValveOption, shown: Shown = METRIC) -> list[Chart]:
    found, day, counted = option.zone.model.found, option.predicted, option.zone.weights_h > 0
    times = option.zone.times[counted]  # without any busier days from long before

    def chart(title: str, unit: str, curves: Mapping[str, np.ndarray]) -> Chart:
        converted = {label: shown.value(unit, values[counted]) for label, values in curves.items()}
        return timeline(title, axis_label(title, unit, shown), times, converted, VALVE_LOOKS)

    inlet = {tr("Into the zone, as found"): found.inlet, tr("Valve outlet"): day.inlet}
    critical = {tr("Critical as found"): found.critical, tr("Critical with valve"): day.critical}
    minimum = {tr("Minimum"): np.full(len(counted), option.min_pressure_m)}
    inflow = {tr("Inflow as found"): found.inflow, tr("Inflow with valve"): day.inflow}
    leakage = {tr("Leakage as found"): found.leakage, tr("Leakage with valve"): day.leakage}
    return [chart(tr("Pressure"), "_m", inlet | critical | minimum), chart(tr("Flow"), "_m3_h", inflow | leakage)]


def step_fit(fit: N1Fit, shown: Shown = METRIC) -> Chart:
    x = np.log(shown.value("_m", fit.steps["azp_pressure_m"].to_numpy()))
    y = np.log(shown.value("_m3_h", fit.steps[INFLOW].to_numpy() - fit.night_use_m3_h))
    own_n1 = fit.n1 if fit.weight == 1 else fit.curve.n1(fit.night_use_m3_h)  # the line is that of the test alone
    curve = np.log(fit.law.flow(fit.steps["azp_pressure_m"].to_numpy(), own_n1))
    marks = [Line(x, y.mean() + curve - curve.mean(), tr("Fitted line")), points(x, y, tr("Settled steps"))]
    labels = (
        tr("ln(AZP pressure in {unit})", unit=shown.unit("_m")),
        tr("ln(leakage in {unit})", unit=shown.unit("_m3_h")),
    )
    return Chart(tr("N1 is the slope"), *labels, marks)


def tornado(uncertainty: Uncertainty, shown: Shown = METRIC) -> Chart:
    swings = uncertainty.swings - uncertainty.central_saving
    at_low, at_high = swings["at_low"].to_numpy(), swings["at_high"].to_numpy()
    marks = _paired_bars(at_low, tr("Input at its low limit"), at_high, tr("Input at its high limit"))
    label = axis_label(tr("Change in the yearly saving"), "saving", shown)
    return Chart(tr("Which input matters most"), label, "", marks, categories=[words(name) for name in swings.index])


def before_and_after(before: tuple[Numbers, Numbers], after: tuple[Numbers, Numbers]) -> list[Line]:
    return [
        points([before[0]], [before[1]], tr("Before"), marker="s"),
        points([after[0]], [after[1]], tr("After"), BLACK),
    ]


def with_limits(title: str, x_label: str, names: Sequence[str], middle: np.ndarray, limits: np.ndarray) -> Chart:
    """A bar for each name, crossed by a line from its low to its high limit (the two columns of `limits`)."""
    x = np.column_stack([limits, np.full(len(names), np.nan)]).ravel()  # a blank parts each line from the next
    spans = Line(x, np.arange(len(names)).repeat(3), tr("95% limits"), GREY)
    return Chart(title, x_label, "", [Bars(middle, tr("Best estimate"), SKY), spans], categories=names)
