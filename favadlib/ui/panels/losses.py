"""Panels for lessons 03 and 05: unavoidable and unreported losses."""

from dataclasses import replace

import numpy as np

from ...charts import BLACK, BLUE, GREEN, ORANGE, SKY, Bars, Chart, Line, lines, points
from ...methods import unavoidable
from ...methods.checks import collected_warnings
from ...methods.intervention import economic_intervention, survey_policy_costs
from ...papers import curves, sketches
from ...papers.inputs import paper_inputs
from ..panel import OURS, Panel, View, slider


def ili() -> Panel:
    town = paper_inputs("anytown").iloc[0]

    def view(losses: float, mains_km: float, connections: float, private_km: float, pressure_m: float) -> View:
        uarl = unavoidable.uarl_ml_year(mains_km, connections, pressure_m, private_km)
        alone = [(mains_km, 0, 0), (0, connections, 0), (0, 0, private_km)]
        with collected_warnings():  # each part alone would pass for a small system
            parts = [unavoidable.uarl_ml_year(km, count, pressure_m, private) for km, count, private in alone]
        ends, index = np.cumsum([0, *parts]), unavoidable.leakage_index(losses, uarl)
        looks = (("Mains", BLUE), ("Connections", SKY), ("Private pipe", GREEN))
        marks = [Bars([np.nan, ends[i + 1]], *look, start=ends[i]) for i, look in enumerate(looks)]
        marks.append(Bars([losses, np.nan], "All real losses", ORANGE))
        band, names = unavoidable.ili_band(max(index, 1)), ["Current", "Unavoidable"]
        sentence = f"UARL is {uarl:,.0f} Ml a year, so ILI is {index:.2f}: band {band} in a high-income country."
        chart = Chart("ILI is the ratio of the bars", "Ml/year", "", marks, (0, 4000), categories=names)
        return View(sentence, [chart])

    return Panel(
        view,
        "Current real losses above the unavoidable losses, which are split by where they arise.",
        OURS,
        losses=slider("Real losses (Ml/year)", 1400, 200, 4000, 20),
        mains_km=slider("Mains (km)", town.mains_km, 50, 1500, 1),
        connections=slider("Service connections", town.connections, 1000, 50000, 500),
        private_km=slider("Private pipe (km)", 0, 0, 400, 10),
        pressure_m=slider("Average pressure (m)", town.pressure_m, 15, 100, 1),
    )


def pressure_correction() -> Panel:
    town, base, pressures = paper_inputs("anytown").iloc[0], curves.pressure_correction(), np.linspace(10, 120, 60)

    def view(pressure_m: float, rigid_pct: float) -> View:
        cp = unavoidable.pressure_correction(pressure_m, rigid_pct, town.mains_km, town.connections)
        curve = unavoidable.pressure_correction(pressures, rigid_pct, town.mains_km, town.connections)
        linear = Line([0, 120], [1, 1], "Linear UARL", BLACK, ":")
        marks = [linear, Line(pressures, curve, "Cp"), points([pressure_m], [cp])]
        sentence = f"At {pressure_m:.0f} m, Cp is {cp:.2f}. An ILI of 2.0 is corrected to {2 / cp:.2f}."
        return View(sentence, [replace(base, marks=marks)])

    text = "Cp against pressure for Anytown's pipework. It is 1 at 50 m whatever the pipes are made of."
    pressure_m = slider("Average pressure (m)", 20, 10, 115, 1)
    rigid_pct = slider("Bursts on rigid pipe (%)", 50, 0, 100, 5)
    return Panel(view, text, OURS, pressure_m=pressure_m, rigid_pct=rigid_pct)


def survey_interval() -> Panel:
    town, months = paper_inputs("anytown").iloc[0], np.geomspace(3, 120, 70)

    def view(cost: float, water: float, rise: float, chosen: float) -> View:
        best = economic_intervention(cost, water, rise).interval_months
        surveys, lost = survey_policy_costs(months, cost, water, rise)
        least, yours = (sum(survey_policy_costs(interval, cost, water, rise)) for interval in (best, chosen))
        marks = lines(months, {"Total": surveys + lost, "Surveys": surveys, "Lost water": lost})
        marks += [points([best], [least], "Cheapest", BLACK, "s"), points([chosen], [yours], "Your interval")]
        cheapest = f"The cheapest interval is {best:.1f} months, at ${least:,.0f} a year."
        sentence = f"{cheapest} Surveying every {chosen:.0f} months costs {yours / least - 1:.0%} more."
        top = 2e5 * 2 ** np.ceil(np.log2(yours / 1.9e5)).clip(0)  # doubles to keep the dots in sight
        chart = Chart("The cost of a policy", "Months between surveys", "Dollars a year", marks, (0, 120), (0, top))
        return View(sentence, [chart])

    return Panel(
        view,
        "Survey cost falls and lost water rises with the interval. Their total is least where the two cross.",
        cost=slider("Cost of a survey ($)", town.intervention_cost, 20000, 160000, 5000),
        water=slider("Cost of water ($/m³)", town.water_cost_per_m3, 0.04, 1, 0.01),
        rise=slider("Rate of rise (m³/day/year)", town.rate_of_rise_m3_day_year, 80, 1200, 10),
        chosen=slider("Your interval (months)", 12, 6, 118, 1),
    )


def sawtooth() -> Panel:
    before = sketches.sawtooth()

    def view(cut_pct: float) -> View:
        after = sketches.sawtooth(cut_pct, "After")
        was, now = (next(mark.y[0] for mark in chart.marks if isinstance(mark, Line)) for chart in (before, after))
        sentence = f"With {cut_pct:.0f}% less pressure, average leakage goes from {was:.0f} to {now:.0f} m³ a day."
        return View(sentence, [before, after])

    text = "Four years of an illustrative system. With less pressure each layer is thinner and the teeth are longer."
    return Panel(view, text, OURS, cut_pct=slider("Cut in pressure (%)", 25, 0, 60, 1))
