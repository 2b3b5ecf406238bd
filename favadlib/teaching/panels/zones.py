"""Panels for lessons 10 and 11: a logged zone."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from favadlib.analysis.logs.log import AZP, INFLOW, clock_hours
from favadlib.analysis.valves.option import Control
from favadlib.analysis.valves.payback import Prices, valve_worth
from favadlib.display import pictures
from favadlib.display.charts import ORANGE, SKY, Area, Chart, lines
from favadlib.edge import ZoneTest, fit_n1
from favadlib.methods.bursts import check_burst_factor
from favadlib.methods.economics import describe_payback
from favadlib.teaching.scenes.zone import clock_time
from favadlib.teaching.widgets.panel import OURS, Panel, View, choice, extra, slider
from favadlib.words.language import formatted, tr
from favadlib.words.names import value_in_words


def _zone_sliders(zone: ZoneTest) -> dict:
    return {
        "n1": slider(tr("Exponent N1"), round(zone.n1, 2), 0.5, 2.5, 0.01),
        "use": slider(tr("Night use (m³/h)"), zone.night_use_m3_h, 0, round(0.9 * zone.night_inflow_m3_h), 0.01),
    }


def _unrounded(n1: float, zone: ZoneTest) -> float:
    """The slider starts at the zone's N1 to two places. There, the results must still be the zone's own."""
    return zone.n1 if math.isclose(n1, round(zone.n1, 2)) else n1


def night_leakage(zone: ZoneTest) -> Panel:
    hours, inflow = clock_hours(zone.times), zone.model.found.inflow
    labels = tr("Where the inflow goes"), tr("Time of day (hours)"), tr("Flow (m³/h)")

    def view(n1: float, use: float) -> View:
        tried = zone.assuming(_unrounded(n1, zone), use)
        leakage, daily = tried.model.found.leakage, tried.leakage_m3_day
        marks = [
            Area(hours, 0, leakage, tr("Leakage"), ORANGE),
            Area(hours, leakage, inflow, tr("Customers' use"), SKY),
        ]
        share, factor_h = daily / (inflow @ zone.weights_h), daily / (zone.night_inflow_m3_h - use)
        sentence = tr(
            "Leakage is {daily:,.0f} m³ a day, {share:.0%} of the inflow. The night-day factor is {factor_h:.1f} "
            "hours.",
            daily=daily,
            share=share,
            factor_h=factor_h,
        )
        return View(sentence, [Chart(*labels, marks, (0, 24), (0, None), x_ticks=range(0, 25, 6))])

    text = tr("A day's inflow split into leakage and use. Leakage dips when use peaks.")
    return Panel(view, text, OURS, **_zone_sliders(zone))


def step_test(log: pd.DataFrame, night_use_m3_h: float) -> Panel:
    minutes = ((log.index - log.index[0]).total_seconds() / 60).to_numpy()
    curves = lines(minutes, {tr("Inflow (m³/h)"): log[INFLOW].to_numpy(), tr("AZP pressure (m)"): log[AZP].to_numpy()})
    record = Chart(tr("The test as logged"), tr("Minutes"), tr("m³/h, or m"), curves, (0, minutes[-1] + 1), (0, None))

    def view(use: float, settling: float) -> View:
        fit = fit_n1(log, use, settling)
        sentence = tr(
            "N1 is {n1:.2f}, with 95% limits of {low:.2f} to {high:.2f}.", n1=fit.n1, low=fit.low, high=fit.high
        )
        return View(sentence, [record, replace(pictures.step_fit(fit), y_range=(1, 4.2))])

    text = tr("Flow and pressure in a pressure step test, and the line through its settled steps on log scales.")
    use = slider(tr("Night use (m³/h)"), night_use_m3_h, 0, 2 * round(night_use_m3_h), 0.01)
    settling = slider(tr("Wait after each step (minutes)"), 10, 0, 14, 1)
    return Panel(view, text, OURS, use=use, settling=settling)


def valves(zone: ZoneTest, prices: Prices, costs: list[float], min_pressure_m: float = 20) -> Panel:
    def view(
        valve: int,
        minimum: float,
        n1: float,
        use: float,
        start: float,
        end: float,
        n3: float,
        cost_pct: float,
        **price: float,
    ) -> View:
        tried = zone.assuming(_unrounded(n1, zone), use, n3)
        timed = partial(tried.time_modulated, night=(clock_time(start), clock_time(end)))
        kinds: list[Callable] = [tried.fixed_outlet, timed, tried.flow_modulated, tried.critical_point_control]
        option = kinds[valve](minimum)
        worth = valve_worth(option, replace(prices, **price), costs[valve] * cost_pct / 100)
        outlets, cautious = np.array([entry[1:] for entry in option.entries]).T
        control = value_in_words(option.name)
        sentence = tr(
            "{control}: outlet {outlets} m (cautious: {cautious} m). It saves {saved:,.0f} m³ a day and "
            "${saving:,.0f} a year, costs ${cost:,.0f}, and {pays_back}.",
            control=control,
            outlets=_span(outlets),
            cautious=_span(cautious),
            saved=worth["leakage_saved_m3_day"],
            saving=worth["annual_saving"],
            cost=costs[valve] * cost_pct / 100,
            pays_back=describe_payback(float(worth["payback_months"])),
        )
        if not option.keeps_minimum:
            sentence = tr(
                "{control}: no setting keeps {minimum:g} m. Even with the valve fully open, the critical point falls "
                "to {lowest_m:.1f} m.",
                control=control,
                minimum=minimum,
                lowest_m=option.critical_min_m,
            )
        return View(sentence, pictures.valve_day(option), check_burst_factor(price["burst_factor"]))

    return Panel(
        view,
        tr("Pressures and flows through the day, as they were logged (dashed) and with the valve (solid)."),
        OURS,
        valve=choice(tr("Control"), [(value_in_words(name), i) for i, name in enumerate(Control)], 1),
        minimum=slider(tr("Minimum pressure (m)"), min_pressure_m, 10, 40, 1),
        start=slider(tr("Night starts (hour)"), 23, 18, 24, 1),
        end=slider(tr("Night ends (hour)"), 5, 3, 9, 1),
        **{name: extra(control) for name, control in _zone_sliders(zone).items()},
        n3=extra(slider(tr("Exponent N3"), zone.n3, 0, 0.5, 0.01)),
        water_cost_per_m3=extra(slider(tr("Cost of water ($/m³)"), prices.water_cost_per_m3, 0.05, 1, 0.01)),
        tariff_per_m3=extra(slider(tr("Tariff ($/m³)"), prices.tariff_per_m3 or prices.water_cost_per_m3, 0, 4, 0.05)),
        repair_cost_year=extra(slider(tr("Repairs now ($/year)"), prices.repair_cost_year, 0, 150000, 1000)),
        burst_factor=extra(slider(tr("Burst factor"), prices.burst_factor, 0, 2.8, 0.1)),
        cost_pct=extra(slider(tr("Valve's cost (% of the table's)"), 100, 25, 400, 5)),
    )


def _span(values: np.ndarray) -> str:
    low, high = (formatted(value, ".1f") for value in (values.min(), values.max()))
    return low if low == high else tr("{start} to {end}", start=low, end=high)


def own_setting(zone: ZoneTest, min_pressure_m: float = 20) -> Panel:
    def view(setting_m: float, fire_litres_s: float, minimum: float) -> View:
        option = zone.fixed_outlet(minimum, setting_m)
        sentence = tr(
            "Set to {setting_m:.1f} m, the valve saves {leakage_saved_m3_day:,.0f} m³ a day and leaves at least "
            "{critical_min_m:.1f} m at the critical point, where the minimum is {minimum:g} m.",
            setting_m=setting_m,
            leakage_saved_m3_day=option.leakage_saved_m3_day,
            critical_min_m=option.critical_min_m,
            minimum=minimum,
        )
        if fire_litres_s:
            sentence += " " + tr(
                "With the fire flow at the worst time: {lowest_m:.1f} m.",
                lowest_m=option.fire_pressure_m(3.6 * fire_litres_s),
            )
        return View(sentence, pictures.valve_day(option))

    text = tr("Pressures and flows through the day for a fixed outlet of your choice, without the fire flow.")
    setting_m = slider(tr("Fixed outlet (m)"), np.ceil(zone.fixed_outlet(min_pressure_m).settings_m.max()), 35, 70, 0.5)
    fire_litres_s = slider(tr("Fire flow (litres/second)"), 0, 0, 30, 1)
    minimum = extra(slider(tr("Minimum pressure (m)"), min_pressure_m, 10, 40, 1))
    return Panel(view, text, OURS, setting_m=setting_m, fire_litres_s=fire_litres_s, minimum=minimum)
