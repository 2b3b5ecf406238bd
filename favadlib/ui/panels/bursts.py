"""Panels for lessons 04 and 08: counts of bursts."""

from dataclasses import replace

import numpy as np

from ...charts import BLACK, RED, Chart, Line, points
from ...methods import bursts
from ...methods.asset_life import renewal_trigger_pct
from ...papers import curves
from ...reports.pictures import with_limits
from ..panel import Panel, View, slider
from .leaks import OURS


def burst_rules() -> Panel:
    base, cuts = curves.burst_lines(), np.linspace(0, 70, 71)

    def view(cut_pct: float, multiple: float) -> View:
        planned = bursts.planned_burst_reduction_pct(np.r_[cut_pct, cuts], multiple)
        low, average, high = bursts.burst_reduction_pct(cut_pct, list(bursts.BURST_FACTORS.values()))
        marks = [
            *base.marks,
            Line(cuts, planned[1:], "Planning rule", RED),
            points([cut_pct], planned[:1], "Your zone", RED, "D"),
        ]
        sentence = (
            f"Plan on {planned[0]:.0f}% fewer bursts. The 2007 lines give {average:.0f}% on average, "
            f"and {low:.0f} to {high:.0f}% at their limits."
        )
        return View(sentence, [replace(base, marks=marks)])

    return Panel(
        view,
        "The three lines of 2007, field results from Thornton, Sturm & Kunkel (2008), and the planning rule.",
        cut_pct=slider("Cut in maximum pressure (%)", 16, 0, 68, 1),
        multiple=slider("Bursts ÷ reference frequency", 11, 1, 12, 0.1),
    )


def control_group() -> Panel:
    control_before = 600

    def view(before: float, after: float, trend_pct: float) -> View:
        change = bursts.judge_scheme(before, after, control_before, control_before * np.array([1, 1 + trend_pct / 100]))
        limits = np.c_[change.low_pct, change.high_pct]
        names = ["If the control group had not changed", "Against the control group"]
        chart = with_limits(
            "The cut that the scheme can claim", "Cut in bursts (%)", names, change.reduction_pct, limits
        )
        low, high = limits[1]
        sentence = (
            f"Without the scheme you would expect {change.expected_bursts[1]:.0f} bursts. The cut is "
            f"{change.reduction_pct[1]:.0f}% (95% limits {low:.0f} to {high:.0f}%), "
            f"which chance {'could' if low <= 0 <= high else 'is unlikely to'} explain."
        )
        return View(sentence, [replace(chart, x_range=(-150 if change.reduction_pct.min() > -150 else None, 100))])

    return Panel(
        view,
        "The cut in bursts with its limits, for 600 control bursts. A line that crosses zero proves nothing.",
        OURS,
        before=slider("Zone bursts before", 40, 5, 200, 1),
        after=slider("Zone bursts after", 18, 0, 100, 1),
        trend_pct=slider("Change in the control group (%)", -10, -50, 50, 1),
    )


def renewal_rule() -> Panel:
    rates = np.linspace(0, 1.5, 60)

    def view(rate: float, fewer_pct: float, count: float, length_km: float, years: float) -> View:
        both = [rate, rate * (1 - fewer_pct / 100)]
        shares = renewal_trigger_pct(np.r_[both, rates], count, length_km, years)
        marks = [
            Line(rates, shares[2:]),
            points(both[:1], shares[:1], "Before", marker="s"),
            points(both[1:], shares[1:2], "After", BLACK),
        ]
        chart = Chart(
            "Pipes that meet the rule", "Bursts per km a year", "Share of lengths (%)", marks, (0, 1.5), (0, 100)
        )
        sentence = (
            f"Under a rule of {count:.0f} bursts in {length_km:g} km in {years:.0f} years, {shares[0]:.1f}% of lengths "
            f"are due for renewal before the scheme and {shares[1]:.1f}% after."
        )
        return View(sentence, [chart])

    return Panel(
        view,
        "The share of pipe that a renewal rule picks out, if bursts fall at random. The model is ours.",
        OURS,
        rate=slider("Bursts now (per km a year)", 0.4, 0.1, 1.4, 0.05),
        fewer_pct=slider("Cut in bursts (%)", 30, 0, 90, 5),
        count=slider("Rule: X bursts", 3, 1, 8, 1),
        length_km=slider("in Y km", 1, 0.25, 3, 0.25),
        years=slider("in Z years", 3, 1, 10, 1),
    )
