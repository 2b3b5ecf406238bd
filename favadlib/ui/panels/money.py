"""Panels for lessons 06 to 09: what a scheme is worth."""

import numpy as np

from ...charts import BLACK, BLUE, GREY, Chart, Line, lines, points
from ...methods import economics
from ...methods.asset_life import deferred_renewal_value, pipe_life_years
from ...methods.checks import Numbers, warn_if
from ...methods.constants import MONTHS_A_YEAR
from ...methods.consumption import N3_INSIDE, N3_OUTSIDE, consumption_reduction_pct, net_lost_income
from ...methods.unavoidable import leakage_index, uarl_ml_year
from ...papers.inputs import paper_inputs
from ...reports import pictures
from ...reports.labels import Shown
from ...systems.appraisal import HIGHEST_ECONOMIC_ILI, checked_schemes, scheme_results
from ..panel import OURS, Panel, View, choice, slider

ANYTOWN_SLIDERS = {
    "new_pressure_m": ("New average pressure (m)", 30, 65, 1),
    "max_pressure_cut_pct": ("Cut in maximum pressure (%)", 0, 40, 1),
    "n1": ("N1 for bursts", 0.5, 1.5, 0.05),
    "icf": ("Condition factor, ICF", 1, 5, 0.1),
    "mains_burst_factor": ("Burst factor, mains", 0, 2.8, 0.1),
    "service_burst_factor": ("Burst factor, services", 0, 2.8, 0.1),
    "rate_of_rise_m3_day_year": ("Rate of rise (m³/day/year)", 40, 1200, 10),
    "intervention_cost": ("Cost of a survey ($)", 20000, 200000, 5000),
    "water_cost_per_m3": ("Cost of water ($/m³)", 0.04, 1, 0.01),
    "service_repair_cost": ("Cost of a service repair ($)", 100, 1500, 50),
}


def anytown() -> Panel:
    town = {name: values[0] for name, values in checked_schemes(paper_inputs("anytown")).columns.items()}
    uarl, dollars = uarl_ml_year(town["mains_km"], town["connections"], town["pressure_m"]), Shown(currency="$")

    def view(**chosen: float) -> View:
        result = scheme_results(town | chosen)
        before, after = result["srell_before_ml_year"], result["srell_after_ml_year"]
        high = leakage_index(before, uarl) > HIGHEST_ECONOMIC_ILI
        warn_if(high, "These inputs give an ILI above 4, where an economic level means little.")
        saving = result["annual_saving"]
        sentence = f"SRELL goes from {before:,.1f} to {after:,.1f} Ml a year. The scheme saves ${saving:,.0f} a year."
        return View(sentence, [pictures.components(result), pictures.savings(result, dollars)])

    controls = {name: slider(label, town[name], *span) for name, (label, *span) in ANYTOWN_SLIDERS.items()}
    text = "The five parts of SRELL before and after the scheme, and the three parts of the saving."
    return Panel(view, text, **controls)


def consumption() -> Panel:
    ratios, sold_m3, water_cost = np.linspace(0.3, 1, 50), 1e6, 0.12

    def view(ratio: float, outside_pct: float, n3_inside: float, n3_outside: float, tariff: float) -> View:
        cut = consumption_reduction_pct(ratio, outside_pct, n3_inside, n3_outside)
        mixes = [(100, "All outside", GREY, "--"), (0, "All inside", GREY, ":"), (outside_pct, "Your mix", BLUE, "-")]
        marks = [
            Line(ratios, consumption_reduction_pct(ratios, share, n3_inside, n3_outside), label, colour, dash)
            for share, label, colour, dash in mixes
        ]
        marks.append(points([ratio], [cut], "Your zone"))
        lost = net_lost_income(sold_m3 * cut / 100, tariff, water_cost)
        sentence = (
            f"Use falls by {cut:.1f}%. On each 1,000 Ml sold, with water that costs ${water_cost} a m³ to make, "
            f"the net {'loss' if lost >= 0 else 'gain'} of income is ${abs(lost):,.0f}."
        )
        chart = Chart("Customers' use", "Pressure ratio, P1/P0", "Cut in use (%)", marks, (0.25, 1), (0, 65))
        return View(sentence, [chart])

    return Panel(
        view,
        "The cut in use against pressure. Any mix lies between all use inside and all use outside.",
        OURS,
        ratio=slider("Pressure ratio, P1/P0", 0.7, 0.3, 1, 0.05),
        outside_pct=slider("Use outside the house (%)", 30, 0, 100, 5),
        n3_inside=choice("Taps in the house are fed by", [("The mains", N3_INSIDE), ("A roof tank", 0.0)]),
        n3_outside=slider("N3 outside", N3_OUTSIDE, 0, 0.75, 0.05),
        tariff=slider("Tariff ($/m³)", 1, 0, 4, 0.05),
    )


def pipe_life() -> Panel:
    table, pressures = paper_inputs("ac_pipe_life"), np.linspace(40, 70, 7)

    def view(diameter_mm: float, before_m: float, after_m: float, due: float, rate_pct: float) -> View:
        before, after, curve = (pipe_life_years(table, diameter_mm, at) for at in (before_m, after_m, pressures))
        gain = after - before
        worth = deferred_renewal_value(1e6, due, gain, rate_pct)
        marks = [Line(pressures, curve), *pictures.before_and_after((before_m, before), (after_m, after))]
        labels = "Life of asbestos-cement pipe", "Maximum pressure (m)", "Average life (years)"
        sentence = f"The pipe lasts {gain:.1f} years longer, worth ${worth:,.0f} today on $1 million of renewals."
        return View(sentence, [Chart(*labels, marks, (38, 72), (45, 100))])

    return Panel(
        view,
        "Pipe life against maximum pressure for one diameter, interpolated in the 2010 table.",
        OURS,
        diameter_mm=slider("Diameter (mm)", 200, 100, 300, 10),
        before_m=slider("Maximum pressure before (m)", 65, 55, 70, 1),
        after_m=slider("Maximum pressure after (m)", 50, 40, 55, 1),
        due=slider("Renewal is due in (years)", 10, 0, 40, 1),
        rate_pct=slider("Discount rate (%)", 5, 0, 12, 0.5),
    )


def _cash_flow(names: list[str], cost: np.ndarray, saving: np.ndarray) -> Chart:
    months = np.array([0, 36])
    cash = {name: saving[i] * months / MONTHS_A_YEAR - cost[i] for i, name in enumerate(names)}
    marks = [Line(months, [0, 0], colour=GREY), *lines(months, cash)]
    return Chart("Cumulative cash flow", "Months", "Euros", marks, (0, 36), (-1e5, 3e5))


def _months_behind(payback: Numbers) -> np.ndarray:
    """Of the quickest valve, with the valves along the first axis. One that never pays is far behind."""
    months = np.minimum(payback, 999)
    return months - months.min(axis=0)


def brazil() -> Panel:
    zone, scale = paper_inputs("brazil"), np.linspace(10, 200, 58)
    names, (leakage, repairs, lost, costs) = list(zone.index), zone.to_numpy(float).T

    def view(water_pct: float, repairs_pct: float, income_pct: float, rate_pct: float, **cost_of: float) -> View:
        cost, rest = np.array(list(cost_of.values())), (repairs * repairs_pct - lost * income_pct) / 100
        saving = leakage * water_pct / 100 + rest
        payback = np.asarray(economics.payback_months(cost, saving))
        npv = np.asarray(economics.net_present_value(cost, saving, 10, rate_pct))
        at_any_value = economics.payback_months(cost[:, None], np.outer(leakage, scale) / 100 + rest[:, None])
        marks = lines(scale, dict(zip(names, _months_behind(at_any_value), strict=True)))
        marks.append(points([water_pct] * len(names), _months_behind(payback), colour=BLACK, size=6))
        labels = "The valve at zero is quickest", "Value of water (% of the paper's)", "Months behind"
        charts = [_cash_flow(names, cost, saving), Chart(*labels, marks, (0, 205), (-0.5, 8))]
        each = "; ".join(f"{name.lower()} {economics.describe_payback(payback[i])}" for i, name in enumerate(names))
        first = f"{names[payback.argmin()]} is quickest" if np.isfinite(payback).any() else "None pays"
        worth = f"The best net present value over 10 years is €{npv.max():,.0f}, from {names[npv.argmax()].lower()}."
        return View(f"{first}: {each}. {worth}", charts)

    labels = [f"Cost of {name.lower()} (€)" for name in names]
    return Panel(
        view,
        "Cash flow for each valve, which pays back where it crosses zero, and how water prices turn the ranking.",
        **{f"cost_{i}": slider(label, costs[i], 5000, 90000, 1000) for i, label in enumerate(labels)},
        water_pct=slider("Value of water (% of paper's)", 100, 10, 200, 5),
        repairs_pct=slider("Repairs saved (% of paper's)", 100, 0, 1000, 25),
        income_pct=slider("Lost income (% of paper's)", 100, 0, 1000, 25),
        rate_pct=slider("Discount rate, ours (%)", 8, 0, 20, 1),
    )
