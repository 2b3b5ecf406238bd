"""Panels for lessons 06 to 09: what a scheme is worth."""

import numpy as np
import pandas as pd

from favadlib import edge
from favadlib.analysis.systems.appraisal import HIGHEST_ECONOMIC_ILI, checked_schemes, scheme_results
from favadlib.display import pictures
from favadlib.display.charts import BLACK, BLUE, GREY, Chart, Line, lines, points, top_for
from favadlib.findings import finding, found_if
from favadlib.methods import economics
from favadlib.methods.asset_life import deferred_renewal_value, pipe_life_years
from favadlib.methods.bursts import check_burst_factor
from favadlib.methods.checks import Numbers, number
from favadlib.methods.constants import MONTHS_A_YEAR
from favadlib.methods.consumption import (
    N3_INSIDE,
    N3_OUTSIDE,
    check_consumption_table,
    consumption_reduction_pct,
    net_lost_income,
)
from favadlib.methods.leakage import check_n1
from favadlib.methods.srell import PARTS, all_bursts_year
from favadlib.methods.unavoidable import leakage_index, uarl_ml_year
from favadlib.teaching.papers.inputs import is_as_printed, paper_inputs
from favadlib.teaching.widgets.panel import OURS, PAPERS, Panel, View, choice, extra, slider
from favadlib.words.labels import Shown
from favadlib.words.language import formatted, msg, tr
from favadlib.words.names import value_in_words
from favadlib.words.numbers import amount
from favadlib.words.sentences import say

ANYTOWN_SLIDERS = {
    "new_pressure_m": (msg("New average pressure (m)"), 30, 65, 1),
    "max_pressure_cut_pct": (msg("Cut in maximum pressure (%)"), 0, 40, 1),
    "n1": (msg("N1 for bursts"), 0.5, 1.5, 0.05),
    "mains_burst_factor": (msg("Burst factor, mains"), 0, 2.8, 0.1),
    "service_burst_factor": (msg("Burst factor, services"), 0, 2.8, 0.1),
}
MORE_OF_ANYTOWN = {
    "pressure_m": (msg("Average pressure now (m)"), 55, 100, 1),
    "icf": (msg("Condition factor, ICF"), 1, 5, 0.1),
    "mains_km": (msg("Mains (km)"), 50, 1500, 1),
    "connections": (msg("Service connections"), 3000, 50000, 500),
    "private_pipe_km": (msg("Private pipe (km)"), 0, 400, 10),
    "mains_bursts_year": (msg("Reported mains bursts a year"), 0, 400, 1),
    "service_bursts_year": (msg("Reported service bursts a year"), 0, 1500, 1),
    "unreported_service_bursts_year": (msg("Unreported service bursts a year"), 0, 1000, 1),
    "mains_repair_cost": (msg("Cost of a mains repair ($)"), 500, 10000, 100),
    "service_repair_cost": (msg("Cost of a service repair ($)"), 100, 1500, 50),
    "rate_of_rise_m3_day_year": (msg("Rate of rise (m³/day/year)"), 40, 1200, 10),
    "intervention_cost": (msg("Cost of a survey ($)"), 20000, 200000, 5000),
    "water_cost_per_m3": (msg("Cost of water ($/m³)"), 0.04, 1, 0.01),
}


def _about_a_rise(town: dict[str, Numbers]) -> str:
    if town["new_pressure_m"] <= town["pressure_m"]:
        return ""
    said = say("this_is_a_rise", now_m=float(town["pressure_m"]), new_m=float(town["new_pressure_m"]))
    if (cut_pct := float(town["max_pressure_cut_pct"])) > 0:
        said += f" {say('rise_with_a_cut', cut=cut_pct)}"
    return f"{said}\n"


def _town_in_words(town: dict[str, Numbers], result: dict[str, Numbers]) -> str:
    before, after = result["srell_before_ml_year"], result["srell_after_ml_year"]
    parts = " + ".join(
        f"{tr(name).lower().replace(',', '')} {formatted(result[f'{part}_after_ml_year'], ',.1f')}"
        for part, name in PARTS.items()
    )
    savings = {part: result[f"{part}_saving"] for part in ("water", "repair", "survey")}
    repairs = sum(all_bursts_year(town, pipes) * town[f"{pipes}_repair_cost"] for pipes in ("mains", "service"))
    saving = float(result["annual_saving"])
    if saving >= 0:
        worth = tr("The scheme saves ${saving:,.0f} a year.", saving=saving)
    else:
        worth = tr("The scheme loses ${loss:,.0f} a year.", loss=-saving)
    lines = [
        tr("SRELL goes from {before:,.1f} to {after:,.1f} Ml a year.", before=before, after=after) + f" {worth}",
        tr("The new SRELL is: {parts}.", parts=parts),
        tr(
            "The saving is: water {water:,.0f} + repairs {repair:,.0f} + surveys {survey:,.0f}. All repairs cost "
            "${repairs:,.0f} a year before.",
            **savings,
            repairs=repairs,
        ),
    ]
    return _about_a_rise(town) + "\n".join(lines)


def anytown(inputs: pd.DataFrame | None = None) -> Panel:
    """It starts from the first row of `inputs`, or from the paper's."""
    start = PAPERS if inputs is None or is_as_printed("anytown", inputs) else OURS
    checked = checked_schemes(paper_inputs("anytown") if inputs is None else inputs)
    given, dollars = {name: values[0] for name, values in checked.columns.items()}, Shown(currency="$")

    def view(**chosen: float) -> View:
        town = given | {name: number(name, value) for name, value in chosen.items()}
        result = scheme_results(town)
        uarl = uarl_ml_year(town["mains_km"], town["connections"], town["pressure_m"], town["private_pipe_km"])
        high = leakage_index(result["srell_before_ml_year"], uarl) > HIGHEST_ECONOMIC_ILI
        found = check_burst_factor(np.fmax(town["mains_burst_factor"], town["service_burst_factor"]))
        found += check_n1(town["n1"]) + check_consumption_table(town["new_pressure_m"] / town["pressure_m"])
        found += found_if(high, finding("sliders_give_high_ili"))
        charts = [pictures.components(result), pictures.savings(result, dollars)]
        return View(_town_in_words(town, result), charts, found)

    known = {name: span for name, span in (ANYTOWN_SLIDERS | MORE_OF_ANYTOWN).items() if np.isfinite(given[name])}
    controls = {name: slider(tr(label), given[name], *span) for name, (label, *span) in known.items()}
    for name in MORE_OF_ANYTOWN:
        extra(controls[name])
    text = tr("The five parts of SRELL before and after the scheme, and the three parts of the saving.")
    return Panel(view, text, start, **controls)


def consumption() -> Panel:
    ratios = np.linspace(0.3, 1, 50)

    def view(
        ratio: float,
        outside_pct: float,
        n3_inside: float,
        n3_outside: float,
        tariff: float,
        sold_ml: float,
        water_cost: float,
    ) -> View:
        cut = edge.consumption_reduction_pct(ratio, outside_pct, n3_inside, n3_outside)
        mixes = [
            (100, tr("All outside"), GREY, "--"),
            (0, tr("All inside"), GREY, ":"),
            (outside_pct, tr("Your mix"), BLUE, "-"),
        ]
        marks = [
            Line(ratios, consumption_reduction_pct(ratios, share, n3_inside, n3_outside), label, colour, dash)
            for share, label, colour, dash in mixes
        ]
        marks.append(points([ratio], [cut], tr("Your zone")))
        lost = net_lost_income(1000 * sold_ml * cut / 100, tariff, water_cost)
        figures = {"cut": cut, "sold_ml": sold_ml, "income": abs(lost)}
        if lost >= 0:
            sentence = tr(
                "Use falls by {cut:.1f}%. On sales of {sold_ml:,g} Ml a year, the lost income is ${income:,.0f} a "
                "year.",
                **figures,
            )
        else:
            sentence = tr(
                "Use falls by {cut:.1f}%. On sales of {sold_ml:,g} Ml a year, the extra income is ${income:,.0f} a "
                "year.",
                **figures,
            )
        x_range = (0.25 if ratio >= 0.25 else 0, top_for(1, ratio))
        y_range = (0 if cut >= 0 else -100, top_for(65, cut))
        chart = Chart(tr("Customers' use"), tr("Pressure ratio, P1/P0"), tr("Cut in use (%)"), marks, x_range, y_range)
        return View(sentence, [chart])

    return Panel(
        view,
        tr("The cut in use against pressure. Any mix lies between all use inside and all use outside."),
        OURS,
        ratio=slider(tr("Pressure ratio, P1/P0"), 0.7, 0.3, 1, 0.05),
        outside_pct=slider(tr("Use outside the house (%)"), 30, 0, 100, 5),
        n3_inside=choice(tr("Taps in the house are fed by"), [(tr("The mains"), N3_INSIDE), (tr("A roof tank"), 0.0)]),
        n3_outside=slider(tr("N3 outside"), N3_OUTSIDE, 0, 0.75, 0.05),
        tariff=slider(tr("Tariff ($/m³)"), 1, 0, 4, 0.05),
        sold_ml=extra(slider(tr("Water sold (Ml/year)"), 1000, 100, 10000, 100)),
        water_cost=extra(slider(tr("Cost of water ($/m³)"), 0.12, 0.04, 1, 0.01)),
    )


def pipe_life(life_table: pd.DataFrame | None = None) -> Panel:
    """It reads `life_table`, which is like `paper_inputs("ac_pipe_life")`, or the review's."""
    table = paper_inputs("ac_pipe_life") if life_table is None else life_table
    diameters, pressures = np.sort(table.index.to_numpy(float)), np.sort(table.columns.to_numpy(float))
    low_m, middle_m, high_m = pressures[0], (pressures[0] + pressures[-1]) / 2, pressures[-1]

    def view(diameter_mm: float, before_m: float, after_m: float, due: float, rate_pct: float, cost: float) -> View:
        before, after, curve = (pipe_life_years(table, diameter_mm, at) for at in (before_m, after_m, pressures))
        gain, curve = float(after - before), np.asarray(curve)
        worth = deferred_renewal_value(cost, due, max(gain, 0), rate_pct)
        marks = [Line(pressures, curve), *pictures.before_and_after((before_m, before), (after_m, after))]
        labels = tr("Life of asbestos-cement pipe"), tr("Maximum pressure (m)"), tr("Average life (years)")
        sentence = tr(
            "The pipe lasts {gain:.1f} years longer, worth ${worth:,.0f} today on ${cost:,.0f} of renewals.",
            gain=gain,
            worth=worth,
            cost=cost,
        )
        if gain < 0:
            sentence = tr("The pipe's life is {years:.1f} years shorter, so there is no gain.", years=-gain)
        return View(sentence, [Chart(*labels, marks, (low_m - 2, high_m + 2), (0, top_for(100, curve.max())))])

    return Panel(
        view,
        tr("Pipe life against maximum pressure for one diameter, interpolated in the 2010 table."),
        OURS,
        diameter_mm=slider(tr("Diameter (mm)"), np.median(diameters), diameters[0], diameters[-1], 10),
        before_m=slider(tr("Maximum pressure before (m)"), max(high_m - 5, middle_m), middle_m, high_m, 1),
        after_m=slider(tr("Maximum pressure after (m)"), max(middle_m - 5, low_m), low_m, middle_m, 1),
        due=slider(tr("Renewal is due in (years)"), 10, 0, 40, 1),
        rate_pct=slider(tr("Discount rate (%)"), 5, 0, 12, 0.5),
        cost=slider(tr("Cost of the renewal ($)"), 1e6, 1e5, 1e7, 1e5),
    )


def _cash_flow(names: list[str], cost: np.ndarray, saving: np.ndarray) -> Chart:
    months = np.array([0, 36])
    cash = {name: saving[i] * months / MONTHS_A_YEAR - cost[i] for i, name in enumerate(names)}
    marks = [Line(months, [0, 0], colour=GREY), *lines(months, cash)]
    lowest = -top_for(1e5, cost.max())
    return Chart(tr("Savings so far, less the cost"), tr("Months"), tr("Euros"), marks, (0, 36), (lowest, -3 * lowest))


def _paybacks_in_words(names: list[str], payback: np.ndarray, npv: np.ndarray, years: float) -> str:
    each = "; ".join(f"{name.lower()} {economics.describe_payback(payback[i])}" for i, name in enumerate(names))
    if np.isfinite(payback).any():
        first = tr("{control} is quickest: {paybacks}.", control=names[payback.argmin()], paybacks=each)
    else:
        first = tr("None pays: {paybacks}.", paybacks=each)
    best = {"years": amount(years, "years"), "worth": npv.max(), "control": names[npv.argmax()].lower()}
    worth = tr("The best net present value over {years} is €{worth:,.0f}, from {control}.", **best)
    if npv.max() < 0:
        worth = tr("Over {years} every one loses money: its net present value is below zero.", **best)
    return f"{first} {worth}"


def brazil(valves: pd.DataFrame | None = None) -> Panel:
    """It starts from `valves`, a table like `paper_inputs("brazil")`, or from the paper's."""
    zone = paper_inputs("brazil") if valves is None else valves
    names = [value_in_words(str(name)) for name in zone.index]
    amounts = {
        "leakage_saving": msg("{control}: leakage (€/year)"),
        "repair_saving": msg("{control}: repairs (€/year)"),
        "lost_income": msg("{control}: lost income (€/year)"),
    }

    def view(
        water_pct: float, repairs_pct: float, income_pct: float, rate_pct: float, years: float, **of: float
    ) -> View:
        cost, leakage, repairs, lost = (
            np.array([of[f"{kind}_{i}"] for i in range(len(names))]) for kind in ("cost", *amounts)
        )
        rest, scale = (repairs * repairs_pct - lost * income_pct) / 100, np.linspace(5, top_for(200, water_pct), 79)
        saving = leakage * water_pct / 100 + rest
        payback = np.asarray(economics.payback_months(cost, saving))
        npv = np.asarray(economics.net_present_value(cost, saving, years, rate_pct))
        at_any_value = economics.payback_months(cost[:, None], np.outer(leakage, scale) / 100 + rest[:, None])
        marks = lines(scale, dict(zip(names, np.asarray(at_any_value), strict=True)))
        marks.append(points([water_pct] * len(names), payback, colour=BLACK, size=6))
        labels = tr("The lowest line pays back first"), tr("Leakage saving (% of the table)"), tr("Payback (months)")
        top = 40 if payback.min() < 40 else top_for(160, payback.min())
        charts = [_cash_flow(names, cost, saving), Chart(*labels, marks, (0, 1.025 * scale[-1]), (0, top))]
        return View(_paybacks_in_words(names, payback, npv, years), charts)

    controls = {
        f"cost_{i}": slider(tr("Cost of {control} (€)", control=name.lower()), zone["cost"].iloc[i], 5000, 90000, 1000)
        for i, name in enumerate(names)
    }
    controls["water_pct"] = slider(tr("Leakage saving (% of the table)"), 100, 10, 200, 5)
    controls["repairs_pct"] = slider(tr("Repair saving (% of the table)"), 100, 0, 1000, 25)
    controls["income_pct"] = slider(tr("Lost income (% of the table)"), 100, 0, 1000, 25)
    controls["rate_pct"] = extra(slider(tr("Discount rate (%)"), 8, 0, 20, 1))
    controls["years"] = extra(slider(tr("Years of savings"), 10, 1, 30, 1))
    for i, name in enumerate(names):
        for kind, wording in amounts.items():
            label, highest = tr(wording, control=name), 100_000 if kind == "leakage_saving" else 20_000
            controls[f"{kind}_{i}"] = extra(slider(label, zone[kind].iloc[i], 0, highest, 1))
    text = tr(
        "Left: a control has paid back where its line crosses zero. Right: its payback for other leakage savings."
    )
    return Panel(view, text, PAPERS if is_as_printed("brazil", zone) else OURS, **controls)
