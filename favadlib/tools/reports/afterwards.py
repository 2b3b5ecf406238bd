"""Reports on a finished scheme: the water that it saves, and the change in bursts."""

from typing import Any

import numpy as np
import pandas as pd

from favadlib.analysis.logs.cleaning import cleaned
from favadlib.analysis.logs.log import CRITICAL, INFLOW, INLET
from favadlib.analysis.proof.burst_change import JudgedBursts, judge_bursts
from favadlib.analysis.proof.measured import SPREADS, MeasuredSaving, measured_saving
from favadlib.display import pictures
from favadlib.display.charts import BLUE, ORANGE, Chart, Line, Picture, points
from favadlib.methods.checks import InputError, collected_warnings
from favadlib.words.labels import Shown

from . import settings as choices
from .report import Report, Section, assumptions_table, spread_rows

WHY_NOT_AS_PREDICTED = (
    " First look at the last chart below: does the valve have the settings of your prediction? If not, upload your "
    'saved workbook in lesson 13, and type the real ones under "Try a setting of your own". '
    "Then check the night use, and ask about leaks that began or were repaired."
)


def _required(chosen: choices.Chosen, *names: str) -> None:
    if lacking := [Shown().label(name) for name in names if chosen[name] is None]:
        raise InputError(f"Type these, and press Work it out: {', '.join(lacking)}.")


def saving_chart(saving: MeasuredSaving, shown: Shown) -> Chart:
    amounts = {"Leakage saved": saving.leakage_saved_m3_day, "Fall in inflow": saving.inflow_fall_m3_day}
    if saving.predicted_m3_day is not None:
        amounts["Predicted saving"] = saving.predicted_m3_day
    limits = np.full((len(amounts), 2), np.nan)
    limits[0] = saving.low_m3_day, saving.high_m3_day
    values, label = np.array(list(amounts.values())), pictures.axis_label("Water", "_m3_day", shown)
    values, limits = shown.value("_m3_day", values), shown.value("_m3_day", limits)
    return pictures.with_limits("What the scheme saves", label, list(amounts), values, limits)


def _saving_summary(saving: MeasuredSaving, shown: Shown) -> str:
    def water(m3_day: float) -> str:
        return shown.text("_m3_day", m3_day)

    text = (
        f"The scheme saves {water(saving.leakage_saved_m3_day)} of leakage, with 95% limits of "
        f"{water(saving.low_m3_day)} to {water(saving.high_m3_day)}."
    )
    if (predicted := saving.predicted_m3_day) is not None:
        within = "within" if saving.low_m3_day <= predicted <= saving.high_m3_day else "outside"
        text += f" The prediction was {water(predicted)}, which is {within} those limits."
        text += WHY_NOT_AS_PREDICTED if within == "outside" else ""
    inflow = "fell" if saving.inflow_fall_m3_day >= 0 else "rose"
    use = "rose" if saving.use_rise_m3_day >= 0 else "fell"
    return (
        f"{text} The inflow {inflow} by {water(abs(saving.inflow_fall_m3_day))}. That is not the saving: the "
        f"difference suggests that customers' use {use} by {water(abs(saving.use_rise_m3_day))}."
    )


def _log_after(after: pd.DataFrame, shown: Shown) -> Section:
    with collected_warnings():  # measuring the saving has raised them already
        log = cleaned(after, ())
    critical = log.readings.get(CRITICAL, pd.Series()).dropna()
    text = "This log has no critical point, so it cannot show that the minimum pressure is kept."
    if len(critical):
        text = f"The lowest pressure at the critical point is {shown.text('_m', critical.min())}."
    if len(valve := log.readings.reindex(columns=[INFLOW, INLET]).dropna()):
        tenth = len(valve) // 10 + 1
        ends = valve.nsmallest(tenth, INFLOW), valve.nlargest(tenth, INFLOW)
        quiet, busy = (shown.text("_m", end[INLET].median()) for end in ends)
        text += f" The pressure just after the valve is {quiet} at the quietest times, and {busy} at the busiest."
        text += " The chart shows whether it follows the clock or the flow."
    _, pressures = pictures.logged(log, shown)
    picture = Picture("The inlet pressure is just after the valve. A timer shows as steps.", [pressures])
    return Section("The log after the scheme", text, picture=picture)


def saving_report(before: pd.DataFrame, after: pd.DataFrame, **settings: Any) -> Report:
    given = choices.stated(choices.SAVING, settings)
    chosen = choices.with_defaults(choices.SAVING, given)
    _required(chosen, "night_use_m3_h")
    shown, options = choices.shown_by(chosen), {name: chosen[name] for name in ("predicted_m3_day", "n1")}
    with collected_warnings() as cautions:
        saving = measured_saving(before, after, chosen["night_use_m3_h"], **options)
    results = saving.nights.assign(leakage_m3_day=[saving.leakage_before_m3_day, saving.leakage_after_m3_day])
    source = "as you gave it" if chosen["n1"] is not None else "from the change between the two nights"
    text = f"N1 is {saving.n1:.2f}, {source}. The saving includes any leaks that were repaired between the two logs."
    picture = Picture("The measured saving with its limits, and the fall in inflow.", [saving_chart(saving, shown)])
    sections = [Section("Before and after", text, shown.table(results.reset_index(names="log")), picture)]
    sampled = {name: factor for name, factor in SPREADS.items() if name != "n1" or chosen["n1"] is not None}
    assumed = assumptions_table(choices.assumptions(choices.SAVING, given) + spread_rows(sampled, {}))
    summary = _saving_summary(saving, shown)
    on_page = [*sections, _log_after(after, shown)]
    return Report("Did it save water?", summary, cautions, on_page, assumed, results, sections, pd.DataFrame(), given)


def bursts_chart(judged: JudgedBursts) -> Chart:
    own, others = judged.counts.loc[judged.zone], judged.counts.drop(judged.zone)
    top = 1.1 * judged.counts.max(axis=None)
    trend = Line([0, top], [0, top * judged.expected_bursts / own["before"]], "Expected with no scheme", BLUE, "--")
    marks = [trend, points(others["before"], others["after"], "Other zones", BLUE)]
    marks.append(points([own["before"]], [own["after"]], "This zone", ORANGE, "D", 11))
    return Chart("Each zone's bursts", "Bursts before", "Bursts after", marks, (0, top), (0, top))


def _change(cut_pct: float) -> str:
    return f"{abs(cut_pct):.0f}% {'fewer' if cut_pct >= 0 else 'more'}"


def bursts_summary(judged: JudgedBursts) -> str:
    before, after = judged.counts.loc[judged.zone]
    verdict = "This does not show a change: good and bad years could explain it. A real change may still be hidden."
    if judged.changed:
        way = "fell" if judged.low_pct > 0 else "rose"
        verdict = f"Bursts really {way}: good and bad years are unlikely to explain it."
    return (
        f"Zone {judged.zone} had {before:,} bursts before and {after:,} after. From the other zones we expected "
        f"{judged.expected_bursts:.1f}, so it had {_change(float(judged.reduction_pct))} than expected. "
        f"The 95% limits are {_change(float(judged.high_pct))} to {_change(float(judged.low_pct))}. {verdict}"
    )


def bursts_report(bursts: pd.DataFrame, **settings: Any) -> Report:
    given = choices.stated(choices.BURSTS, settings)
    chosen = choices.with_defaults(choices.BURSTS, given)
    _required(chosen, "zone", "start")
    with collected_warnings() as cautions:
        judged = judge_bursts(bursts, chosen["zone"], chosen["start"], chosen["each_side_years"])
    text = f"Counted for {chosen['each_side_years']:g} year(s) on each side of the start. "
    text += "The more the other zones go up and down, the wider the limits."
    picture = Picture("A zone far below the line had fewer bursts than expected.", [bursts_chart(judged)])
    listed = judged.counts.assign(note=np.where(judged.counts.index == judged.zone, "This zone", ""))
    sections = [Section("Bursts in each zone", text, Shown().table(listed.reset_index()), picture)]
    read = ("Bursts read", f"{len(bursts):,}", " ".join(bursts.attrs.get("notes", ())))
    assumed = assumptions_table([*choices.assumptions(choices.BURSTS, given), read])
    title, summary = "Did bursts fall?", bursts_summary(judged)
    return Report(title, summary, cautions, sections, assumed, judged.counts, sections, pd.DataFrame(), given)
