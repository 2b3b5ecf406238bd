"""Panels for lessons 15 and 16: the site visit, and the proof afterwards."""

from dataclasses import replace

import numpy as np
import pandas as pd

from favadlib import edge
from favadlib.analysis.leakage.site import average_zone_level_m
from favadlib.analysis.logs.log import INFLOW, clock_hours
from favadlib.analysis.valves.controls import fixed_outlet
from favadlib.analysis.valves.fire import FIRE_MINIMUM_M
from favadlib.analysis.valves.sizing import LOWEST_INDEX, cavitation_index, is_sized_by_speed, size_for_mm, valve_kv
from favadlib.display.charts import BLACK, BLUE, ORANGE, RED, SKY, Bars, Chart, Line, Mark, Shapes, points, top_for
from favadlib.edge import ZoneTest
from favadlib.teaching.scenes.shapes import box
from favadlib.teaching.scenes.zone import FireView, hillside
from favadlib.teaching.widgets.panel import OURS, Panel, View, extra, slider
from favadlib.words.language import msg, tr

AREAS = {  # the labels of each part's two sliders
    "low": (msg("Low part: level (m)"), msg("Low part: connections")),
    "middle": (msg("Middle part: level (m)"), msg("Middle part: connections")),
    "high": (msg("High part: level (m)"), msg("High part: connections")),
}


def average_level() -> Panel:
    def view(**given: float) -> View:
        levels_m, counts = ([given[f"{area}_{what}"] for area in AREAS] for what in ("m", "count"))
        level_m = average_zone_level_m(levels_m, counts)
        base_m = 100 * (min(levels_m) // 100)  # so that a town in the mountains still fills the chart
        right, height_m = top_for(2000, *counts), top_for(100, max(levels_m) - base_m)
        pairs = zip(levels_m, counts, strict=True)
        bars = [box(0, at_m - height_m / 80, count, at_m + height_m / 80) for at_m, count in pairs]
        marks: list[Mark] = [Shapes(bars, SKY), Line([0, right], [level_m] * 2, tr("Level of the AZP"), BLACK, "--")]
        ranges = (0, right), (base_m, base_m + height_m)
        chart = Chart(tr("Where the connections are"), tr("Connections"), tr("Ground level (m)"), marks, *ranges)
        highest_m = max(at_m for at_m, count in zip(levels_m, counts, strict=True) if count)  # where someone lives
        sentence = tr(
            "Put the AZP logger at a level of about {level_m:.1f} m. Look for the critical point first at "
            "{highest_m:g} m, far from the inlet.",
            level_m=level_m,
            highest_m=highest_m,
        )
        return View(sentence, [chart])

    controls = {}
    for area, level_m, count in zip(AREAS, (40, 47, 58), (500, 900, 600), strict=True):
        controls[f"{area}_m"] = slider(tr(AREAS[area][0]), level_m, 0, 100, 1)
        controls[f"{area}_count"] = slider(tr(AREAS[area][1]), count, 0, 2000, 10)
    return Panel(
        view, tr("Each bar is one part of the zone. The long bars pull the average to them."), OURS, **controls
    )


def night_use_error(zone: ZoneTest | None = None) -> Panel:
    """`zone` has the true night use, and an N1 from a step test."""
    zone = zone or hillside()
    true = zone.leakage_m3_day, zone.flow_modulated().leakage_saved_m3_day
    names = (tr("Leakage"), tr("Saving, with N1 guessed"), tr("Saving, with N1 measured"))

    def view(use: float) -> View:
        refitted = float(zone.step_test.refit(use)) if zone.step_test else zone.n1
        guessed, tested = zone.assuming(zone.n1, use), zone.assuming(refitted, use)
        savings = [each.flow_modulated().leakage_saved_m3_day / true[1] for each in (guessed, tested)]
        errors = 100 * (np.array([guessed.leakage_m3_day / true[0], *savings]) - 1)
        reach = top_for(50, *np.abs(errors))
        chart = Chart(
            tr("The error that follows"), tr("Error (%)"), "", [Bars(errors)], (-reach, reach), categories=names
        )
        leakage, with_guess, with_test = errors
        sentence = tr(
            "With a night use of {use:g} m³/h, the error in the leakage is {leakage:+.0f}%. That in the saving is "
            "{with_guess:+.0f}% with N1 guessed, and {with_test:+.0f}% with a pressure step test.",
            use=use,
            leakage=leakage,
            with_guess=with_guess,
            with_test=with_test,
        )
        return View(sentence, [chart])

    use = slider(tr("Night use that you enter (m³/h)"), round(1.3 * zone.night_use_m3_h), 4, 24, 0.5)
    return Panel(
        view, tr("The true night use is {night_use_m3_h:g} m³/h.", night_use_m3_h=zone.night_use_m3_h), OURS, use=use
    )


def valve_size() -> Panel:
    def view(flow: float, upstream_m: float, outlet_m: float) -> View:
        kv, index = valve_kv(flow, upstream_m, outlet_m), edge.cavitation_index(upstream_m, outlet_m)
        right = top_for(100, upstream_m)
        outlets_m = np.linspace(0, upstream_m - 0.5, 60)
        kvs, indices = valve_kv(flow, upstream_m, outlets_m), cavitation_index(upstream_m, outlets_m)
        size = [Line(outlets_m, kvs), points([outlet_m], [kv], colour=BLACK)]
        risk = [Line(outlets_m, indices), Line([0, right], [LOWEST_INDEX] * 2, tr("Risk below this"), RED, ":")]
        risk.append(points([outlet_m], [index], colour=BLACK))
        charts = [
            Chart(tr("The size needed"), tr("Outlet pressure (m)"), "Kv", size, (0, right), (0, top_for(400, kv))),
            Chart(
                tr("Cavitation"),
                tr("Outlet pressure (m)"),
                tr("Cavitation index"),
                risk,
                (0, right),
                (0, top_for(10, index)),
            ),
        ]
        size_mm = size_for_mm(float(kv), flow)
        if np.isnan(size_mm):
            valve = tr("This needs a Kv of {kv:.0f}: more than one valve.", kv=kv)
        elif is_sized_by_speed(size_mm, float(kv)):
            valve = tr(
                "This needs a Kv of {kv:.0f}: a valve of about {size_mm:.0f} mm, because in a smaller one the water "
                "is too fast.",
                kv=kv,
                size_mm=size_mm,
            )
        else:
            valve = tr("This needs a Kv of {kv:.0f}: a valve of about {size_mm:.0f} mm.", kv=kv, size_mm=size_mm)
        return View(valve + " " + tr("The cavitation index is {index:.2f}.", index=index), charts)

    return Panel(
        view,
        tr("A small drop in pressure needs a large valve. A large drop risks cavitation."),
        OURS,
        flow=slider(tr("Flow (m³/h)"), 150, 10, 400, 5),
        upstream_m=slider(tr("Pressure before the valve (m)"), 64, 61, 100, 1),
        outlet_m=slider(tr("Outlet pressure (m)"), 45, 10, 60, 1),
    )


def _fire_in_words(left_m: float, without_m: float, minimum_m: float) -> str:
    figures = {"left_m": left_m, "without_m": without_m, "minimum_m": minimum_m}
    if left_m >= minimum_m:
        with_valve = tr(
            "The critical point has {left_m:.1f} m, which is enough: the minimum in a fire is {minimum_m:g} m.",
            **figures,
        )
    else:
        with_valve = tr(
            "The critical point has {left_m:.1f} m, which is not enough: the minimum in a fire is {minimum_m:g} m.",
            **figures,
        )
    if without_m >= minimum_m:
        return with_valve + " " + tr("With no valve, it has {without_m:.1f} m, which is enough.", **figures)
    return with_valve + " " + tr("With no valve, it has {without_m:.1f} m, which is not enough.", **figures)


def fire_in_the_zone(zone: ZoneTest | None = None) -> Panel:
    side = FireView(zone or hillside())
    no_valve, _findings = fixed_outlet(side.zone, setting_m=side.found.inlet.max())

    def view(outlet_m: float, fire_l_s: float, hour: float, minimum_m: float) -> View:
        option, _findings = fixed_outlet(side.zone, setting_m=outlet_m)  # they are about normal supply at other hours
        now, day, without = side.moment(hour), *(each.with_fire_flow(3.6 * fire_l_s) for each in (option, no_valve))
        left_m = day.critical[now]
        inflow = tr(
            "At {time:%H:%M} the inflow is {inflow:.0f} m³/h.", time=side.zone.times[now], inflow=day.inflow[now]
        )
        sentence = f"{inflow} {_fire_in_words(max(left_m, 0), max(without.critical[now], 0), minimum_m)}"
        chart = side.at(now, day, minimum_m, without)
        return View(sentence, [replace(chart, marks=[*chart.marks, *side.fire_marks(fire_l_s, left_m > 0)])])

    return Panel(
        view,
        tr(
            "The zone during a fire. The dashed line is the same fire with no valve, and the dotted line is the "
            "minimum."
        ),
        OURS,
        outlet_m=slider(tr("Valve's outlet pressure (m)"), 56, 30, round(side.found.inlet.max()), 1),
        fire_l_s=slider(tr("Fire flow (l/s)"), 8, 0, 65, 1),
        hour=slider(tr("Hour of the day (7.5 is 07:30)"), 7.5, 0, 23.5, 0.5),
        minimum_m=extra(slider(tr("Minimum in a fire (m)"), FIRE_MINIMUM_M, 5, 25, 1)),
    )


def inflow_misleads(before: pd.DataFrame, after: pd.DataFrame, night_use_m3_h: float) -> Panel:
    """What if customers had used more, or less, in the daytime after the scheme?"""
    saving = edge.measured_saving(before, after, night_use_m3_h)
    hours, inflow = clock_hours(after.index), after[INFLOW].to_numpy()
    by_day = np.maximum(inflow - saving.nights.iloc[1, 0], 0)  # what is drawn above the night's flow
    found = Line(clock_hours(before.index), before[INFLOW].to_numpy(), tr("Before"), ORANGE, "--")
    names, top = (tr("Leakage saved"), tr("Fall in inflow")), 1.5 * before[INFLOW].max()

    def view(more_pct: float) -> View:
        extra_m3_h = by_day * more_pct / 100
        fall = saving.inflow_fall_m3_day - 24 * extra_m3_h.mean()
        marks = [found, Line(hours, inflow + extra_m3_h, tr("After"), BLUE)]
        day = Chart(tr("Inflow"), tr("Time of day (hours)"), "m³/h", marks, (0, 24), (0, top), x_ticks=range(0, 25, 6))
        reach = top_for(500, abs(fall), saving.leakage_saved_m3_day)
        answers = Bars([saving.leakage_saved_m3_day, fall])
        bars = Chart(tr("Two answers"), tr("m³ a day"), "", [answers], (-reach, reach), categories=names)
        figures = {"change": abs(fall), "saved": saving.leakage_saved_m3_day}
        if fall >= 0:
            sentence = tr(
                "The inflow falls by {change:.0f} m³ a day. The leakage saved is still {saved:.0f}.", **figures
            )
        else:
            sentence = tr(
                "The inflow rises by {change:.0f} m³ a day. The leakage saved is still {saved:.0f}.", **figures
            )
        return View(sentence, [day, bars])

    more_pct = slider(tr("More use by day afterwards (%)"), 0, -20, 25, 1)
    return Panel(view, tr("A change in daytime use moves the inflow, but not the night flow."), OURS, more_pct=more_pct)
