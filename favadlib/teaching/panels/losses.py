"""Panels for lessons 03 and 05: unavoidable and unreported losses."""

from dataclasses import replace

import numpy as np

from favadlib import edge
from favadlib.display.charts import BLACK, BLUE, GREEN, ORANGE, SKY, Bars, Chart, Line, lines, points, top_for
from favadlib.findings import finding, found_if
from favadlib.methods import unavoidable
from favadlib.methods.checks import POSITIVE, number
from favadlib.methods.intervention import economic_intervention, survey_policy_costs
from favadlib.teaching.papers import curves, sketches
from favadlib.teaching.papers.inputs import paper_inputs
from favadlib.teaching.widgets.panel import OURS, Panel, View, choice, extra, slider
from favadlib.words.language import tr
from favadlib.words.numbers import amount


def ili() -> Panel:
    town = paper_inputs("anytown").iloc[0]

    def view(
        losses: float, mains_km: float, connections: float, private_km: float, pressure_m: float, income: str
    ) -> View:
        uarl = edge.uarl_ml_year(mains_km, connections, pressure_m, private_km)
        alone = [(mains_km, 0, 0), (0, connections, 0), (0, 0, private_km)]
        parts = [unavoidable.uarl_ml_year(km, count, pressure_m, private) for km, count, private in alone]
        ends, index = np.cumsum([0, *parts]), unavoidable.leakage_index(losses, uarl)
        looks = ((tr("Mains"), BLUE), (tr("Connections"), SKY), (tr("Private pipe"), GREEN))
        marks = [Bars([np.nan, ends[i + 1]], *look, start=ends[i]) for i, look in enumerate(looks)]
        marks.append(Bars([losses, np.nan], tr("All real losses"), ORANGE))
        band, names = unavoidable.ili_band(max(index, 1), income), [tr("Current"), tr("Unavoidable")]
        figures = {"uarl": uarl, "index": index, "band": band}
        if income == "high":
            sentence = tr(
                "UARL is {uarl:,.0f} Ml a year, so ILI is {index:.2f}: band {band} in a high-income country.", **figures
            )
        else:
            sentence = tr(
                "UARL is {uarl:,.0f} Ml a year, so ILI is {index:.2f}: band {band} in a low-income country.", **figures
            )
        x_range = 0, top_for(4000, losses, uarl)
        chart = Chart(tr("ILI is the ratio of the bars"), tr("Ml/year"), "", marks, x_range, categories=names)
        return View(sentence, [chart], found_if(index < 1, finding("sliders_give_low_ili")))

    return Panel(
        view,
        tr("Current real losses above the unavoidable losses, which are split by where they arise."),
        OURS,
        losses=slider(tr("Real losses (Ml/year)"), 1400, 200, 4000, 20),
        mains_km=slider(tr("Mains (km)"), town.mains_km, 50, 1500, 1),
        connections=slider(tr("Service connections"), town.connections, 1000, 50000, 500),
        private_km=slider(tr("Private pipe (km)"), 0, 0, 400, 10),
        pressure_m=slider(tr("Average pressure (m)"), town.pressure_m, 15, 100, 1),
        income=choice(tr("The country's income"), [(tr("High"), "high"), (tr("Low or middle"), "low")]),
    )


def pressure_correction() -> Panel:
    town, base = paper_inputs("anytown").iloc[0], curves.pressure_correction()
    no_correction = [Line([0, 1000], [1, 1], tr("No correction"), BLACK, ":")]

    def view(pressure_m: float, rigid_pct: float, ili: float, **size: float) -> View:
        pressures = np.linspace(5, top_for(120, pressure_m), 60)
        cp, curve = (unavoidable.pressure_correction(at, rigid_pct, **size) for at in (pressure_m, pressures))
        marks = [Line(pressures, curve, "Cp"), points([pressure_m], [cp])]
        uarl = unavoidable.uarl_ml_year(size["mains_km"], size["connections"], pressure_m, size["private_pipe_km"])
        corrected_uarl, corrected_ili = cp * uarl, number("ili", ili) / cp
        sentence = tr(
            "At {pressure_m:g} m, Cp is {cp:.3f}. So UARL is {corrected_uarl:,.0f} Ml a year, in place of "
            "{uarl:,.0f}. An ILI of {ili:g} is corrected to {corrected_ili:.2f}.",
            pressure_m=pressure_m,
            cp=cp,
            corrected_uarl=corrected_uarl,
            uarl=uarl,
            ili=ili,
            corrected_ili=corrected_ili,
        )
        ranges: dict = {"x_range": (0, pressures[-1]), "y_range": (0.2, top_for(1.6, cp))}
        return View(sentence, [replace(base, backdrop=no_correction, marks=marks, **ranges)])

    return Panel(
        view,
        tr("Cp against pressure. It is 1 at 50 m whatever the pipes are made of."),
        OURS,
        pressure_m=slider(tr("Average pressure (m)"), 20, 10, 115, 1),
        rigid_pct=slider(tr("Bursts on rigid pipe (%)"), 0, 0, 100, 5),
        ili=extra(slider(tr("ILI before the correction"), 2, 1, 16, 0.1)),
        mains_km=extra(slider(tr("Mains (km)"), town.mains_km, 50, 1500, 1)),
        connections=extra(slider(tr("Service connections"), town.connections, 1000, 50000, 500)),
        private_pipe_km=extra(slider(tr("Private pipe (km)"), 0, 0, 400, 10)),
    )


def survey_interval() -> Panel:
    town = paper_inputs("anytown").iloc[0]

    def view(cost: float, water: float, rise: float, chosen: float) -> View:
        best = economic_intervention(cost, water, number(tr("The rate of rise"), rise, POSITIVE)).interval_months
        months = np.geomspace(min(3, best, number("interval_months", chosen)), top_for(120, best, chosen), 70)
        surveys, lost = survey_policy_costs(months, cost, water, rise)
        least, yours = (sum(survey_policy_costs(interval, cost, water, rise)) for interval in (best, chosen))
        marks = lines(months, {tr("Total"): surveys + lost, tr("Surveys"): surveys, tr("Lost water"): lost})
        marks += [points([best], [least], tr("Cheapest"), BLACK, "s"), points([chosen], [yours], tr("Your interval"))]
        cheapest = tr("The cheapest interval is {best:.1f} months, at ${least:,.0f} a year.", best=best, least=least)
        dearer = tr(
            "Surveying every {interval} costs {more:.0%} more.",
            interval=amount(chosen, "months"),
            more=yours / least - 1,
        )
        sentence = f"{cheapest} {dearer}"
        labels = tr("The yearly cost of each interval"), tr("Months between surveys"), tr("Dollars a year")
        chart = Chart(*labels, marks, (0, months[-1]), (0, top_for(2e5, 1.05 * yours)))
        return View(sentence, [chart])

    return Panel(
        view,
        tr("Survey cost falls and lost water rises with the interval. Their total is least where the two cross."),
        cost=slider(tr("Cost of a survey ($)"), town.intervention_cost, 20000, 160000, 5000),
        water=slider(tr("Cost of water ($/m³)"), town.water_cost_per_m3, 0.04, 1, 0.01),
        rise=slider(tr("Rate of rise (m³/day/year)"), town.rate_of_rise_m3_day_year, 80, 1200, 10),
        chosen=slider(tr("Your interval (months)"), 12, 6, 118, 1),
    )


def sawtooth() -> Panel:
    before = sketches.sawtooth()

    def view(cut_pct: float) -> View:
        after = sketches.sawtooth(cut_pct, tr("After"))
        was, now = (next(mark.y[0] for mark in chart.marks if isinstance(mark, Line)) for chart in (before, after))
        sentence = tr(
            "With {cut_pct:g}% less pressure, average leakage goes from {was:.0f} to {now:.0f} m³ a day.",
            cut_pct=cut_pct,
            was=was,
            now=now,
        )
        return View(sentence, [before, after])

    text = tr(
        "Four years of a made-up system. With less pressure each layer is thinner, and surveys are further apart."
    )
    return Panel(view, text, OURS, cut_pct=slider(tr("Cut in pressure (%)"), 25, 0, 60, 1))
