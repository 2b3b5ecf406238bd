"""Panels for lessons 04 and 08: counts of bursts."""

from dataclasses import replace
from typing import Any

import ipywidgets as widgets
import numpy as np

from favadlib import edge
from favadlib.display.charts import BLACK, PINK, Chart, Line, points, top_for
from favadlib.display.pictures import before_and_after, with_limits
from favadlib.methods import bursts
from favadlib.methods.asset_life import renewal_trigger_pct
from favadlib.teaching.papers import curves
from favadlib.teaching.widgets.number_box import moved_by_us
from favadlib.teaching.widgets.panel import OURS, Panel, View, extra, slider
from favadlib.words.language import tr
from favadlib.words.numbers import amount


def burst_rules() -> Panel:
    base, cuts = curves.burst_lines(), np.linspace(0, 100, 101)

    def view(cut_pct: float, multiple: float) -> View:
        planned = bursts.planned_burst_reduction_pct(cut_pct, multiple)
        low, average, high = (bursts.burst_reduction_pct(cut_pct, factor) for factor in bursts.BURST_FACTORS.values())
        rule = Line(cuts, bursts.planned_burst_reduction_pct(cuts, multiple), tr("Planning rule"), PINK, width=3)
        marks = [rule, points([cut_pct], [planned], tr("Your zone"), BLACK, "D")]
        by_lines = tr(
            "The 2007 lines give {average:.0f}% on average, and {low:.0f} to {high:.0f}% at their limits.",
            average=average,
            low=low,
            high=high,
        )
        sentence = " ".join([tr("Plan on {planned:.0f}% fewer bursts.", planned=planned), by_lines])
        x_range = 0, 70 if cut_pct <= 70 else 100
        return View(sentence, [replace(base, backdrop=base.marks, marks=marks, x_range=x_range)])

    text = tr("The three lines of 2007, field results from Thornton, Sturm & Kunkel (2008), and the planning rule.")
    cut_pct = slider(tr("Cut in maximum pressure (%)"), 16, 0, 68, 1)
    multiple = slider(tr("Bursts ÷ reference"), 11, 1, 12, 0.1)
    return Panel(view, text, cut_pct=cut_pct, multiple=multiple)


def _control_counts() -> dict[str, widgets.Widget]:
    """The control group's later count can be given as it is, or as a change. Each follows the other."""
    before = slider(tr("Control group bursts before"), 600, 50, 3000, 10)
    after = slider(tr("Control group bursts after"), 540, 50, 3000, 10)
    trend_pct = extra(slider(tr("Or the control group's change (%)"), -10, -50, 50, 1))

    def change_pct() -> float:
        return round(100 * (after.value / before.value - 1)) if before.value else 0

    def follow(change: Any) -> None:
        if trend_pct.value != change_pct():
            follower = after if change.owner is trend_pct else trend_pct
            count = round(before.value * (1 + trend_pct.value / 100))
            with moved_by_us(follower):
                follower.value = count if follower is after else change_pct()

    for control in (before, after, trend_pct):
        control.observe(follow, "value")
    return {"control_before": before, "control_after": after, "trend_pct": trend_pct}


def control_group() -> Panel:
    def view(before: float, after: float, control_before: float, control_after: float, **_trend: float) -> View:
        alone = edge.judge_scheme(before, after, control_before, control_before)
        change = edge.judge_scheme(before, after, control_before, control_after)
        cuts = np.array([(case.reduction_pct, case.low_pct, case.high_pct) for case in (alone, change)])
        names = [tr("The zone alone"), tr("Against the control group")]
        chart = with_limits(
            tr("The cut that the scheme can claim"), tr("Cut in bursts (%)"), names, cuts[:, 0], cuts[:, 1:]
        )
        counts = {"before": control_before, "after": amount(control_after, "bursts", ",.0f")}
        said = [
            tr(
                "The control group goes from {before:,.0f} to {after}. So without the scheme you would expect "
                "{expected:.0f} in the zone.",
                **counts,
                expected=change.expected_bursts,
            )
        ]
        cut = {"cut": change.reduction_pct, "low": change.low_pct, "high": change.high_pct}
        if change.low_pct <= 0 <= change.high_pct:
            said.append(
                tr("The cut is {cut:.0f}% (95% limits {low:.0f} to {high:.0f}%), which chance could explain.", **cut)
            )
        else:
            said.append(
                tr(
                    "The cut is {cut:.0f}% (95% limits {low:.0f} to {high:.0f}%), which chance is unlikely to explain.",
                    **cut,
                )
            )
        sentence = " ".join(said)
        return View(sentence, [replace(chart, x_range=(-top_for(50, -cuts[:, 0].min()), 100))])

    return Panel(
        view,
        tr("The cut in bursts, with its 95% limits. If the line crosses zero, the counts do not prove a change."),
        OURS,
        before=slider(tr("Zone bursts before"), 40, 5, 200, 1),
        after=slider(tr("Zone bursts after"), 18, 0, 100, 1),
        **_control_counts(),
    )


def renewal_rule() -> Panel:
    def view(rate: float, fewer_pct: float, count: float, length_km: float, years: float) -> View:
        rates = np.linspace(0, top_for(1.5, rate), 60)
        new_rate = rate * (1 - fewer_pct / 100)
        before, after, curve = (renewal_trigger_pct(at, count, length_km, years) for at in (rate, new_rate, rates))
        marks = [Line(rates, curve), *before_and_after((rate, before), (new_rate, after))]
        labels = tr("Pipes that meet the rule"), tr("Bursts per km a year"), tr("Share of lengths (%)")
        rule = {"bursts": amount(count, "bursts", ".0f"), "length_km": length_km, "years": amount(years, "years")}
        sentence = tr(
            "Under a rule of {bursts} in {length_km:g} km in {years}, {before:.1f}% of lengths are due for renewal "
            "before the scheme and {after:.1f}% after.",
            **rule,
            before=before,
            after=after,
        )
        return View(sentence, [Chart(*labels, marks, (0, rates[-1]), (0, 100))])

    return Panel(
        view,
        tr("The share of pipe that a renewal rule picks out, if bursts fall at random. The model is ours."),
        OURS,
        rate=slider(tr("Bursts now (per km a year)"), 0.4, 0.1, 1.4, 0.05),
        fewer_pct=slider(tr("Cut in bursts (%)"), 30, 0, 90, 5),
        count=slider(tr("Rule: X bursts"), 3, 1, 8, 1),
        length_km=slider(tr("in Y km"), 1, 0.25, 3, 0.25),
        years=slider(tr("in Z years"), 3, 1, 10, 1),
    )
