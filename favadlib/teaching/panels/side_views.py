"""Panels for lessons 00 and 09 to 11: the drawing of a zone, hour by hour."""

from collections.abc import Callable

import ipywidgets as widgets

from favadlib.analysis.valves.model import Day
from favadlib.analysis.valves.option import Control, ValveOption
from favadlib.edge import ZoneTest
from favadlib.teaching.scenes.zone import SideView, hillside
from favadlib.teaching.widgets.panel import OURS, Panel, View, choice, extra, slider
from favadlib.words.language import msg, tr
from favadlib.words.names import value_in_words

DRAWN = msg("Heights are to scale, and distances are not. A house below the minimum changes colour, under a ! sign.")
CONTROLS: dict[str, Callable[..., ValveOption]] = {
    Control.FIXED_OUTLET.value: ZoneTest.fixed_outlet,
    Control.TIME_MODULATION.value: ZoneTest.time_modulated,
    Control.FLOW_MODULATION.value: ZoneTest.flow_modulated,
}


def _described(zone: str) -> str:
    return f"{zone} {tr(DRAWN)}"


def _hour(start: float) -> widgets.FloatSlider:
    return slider(tr("Hour of the day (7.5 is 07:30)"), start, 0, 23.5, 0.5)


def _minimum(start_m: float = 20) -> widgets.FloatSlider:
    return extra(slider(tr("Minimum pressure (m)"), start_m, 10, 40, 1))


def _view(side: SideView, day: Day, hour: float, minimum_m: float, first: str = "") -> View:
    now = side.moment(hour)
    friction_m = day.inlet[now] - side.zone.model.critical_rise_m - day.critical[now]
    short = side.houses_short(day, now, minimum_m).sum()
    moment = {"time": side.zone.times[now], "inflow": day.inflow[now], "friction_m": friction_m}
    said = [
        first,
        tr("At {time:%H:%M} the inflow is {inflow:.0f} m³/h, and friction takes {friction_m:.1f} m.", **moment),
    ]
    if day.critical[now] >= 0.05:
        said.append(tr("The critical point has {critical_m:.1f} m.", critical_m=day.critical[now]))
    else:
        said.append(tr("The critical point has no water."))
    if short:
        said.append(tr("Houses below the minimum of {minimum_m:g} m: {short}.", minimum_m=minimum_m, short=short))
    else:
        said.append(tr("Houses below the minimum of {minimum_m:g} m: none.", minimum_m=minimum_m))
    leaks = {"leakage": day.leakage[now], "as_found": side.found.leakage[now]}
    if side.with_valve:
        said.append(tr("The leaks lose {leakage:.1f} m³/h, against {as_found:.1f} with no valve.", **leaks))
    else:
        said.append(tr("The leaks lose {leakage:.1f} m³/h.", **leaks))
    sentence = " ".join(said)
    return View(sentence.strip(), [side.at(now, day, minimum_m)])


def zone_and_valve(zone: ZoneTest | None = None) -> Panel:
    """Of `zone`, or of the simulated Hillside, as are the others here."""
    side = SideView(zone or hillside())
    needed_m = round(side.zone.fixed_outlet().settings_m.max() + 0.5)

    def view(outlet_m: float, hour: float, minimum_m: float) -> View:
        return _view(side, side.zone.fixed_outlet(minimum_m, outlet_m).predicted, hour, minimum_m)

    outlet_m = slider(tr("Valve's outlet pressure (m)"), needed_m, 30, round(side.found.inlet.max()), 1)
    text = _described(tr("A zone from the side, with a valve at its inlet."))
    return Panel(view, text, OURS, outlet_m=outlet_m, hour=_hour(7.5), minimum_m=_minimum())


def kinds_of_control(zone: ZoneTest | None = None) -> Panel:
    side = SideView(zone or hillside())

    def view(control: str, hour: float, minimum_m: float) -> View:
        option = CONTROLS[control](side.zone, minimum_m)
        first = tr(
            "{control} saves {saved:,.0f} m³ of leakage a day.",
            control=value_in_words(control),
            saved=option.leakage_saved_m3_day,
        )
        return _view(side, option.predicted, hour, minimum_m, first)

    text = _described(tr("A zone from the side. Each control is set as low as the minimum pressure allows."))
    return Panel(
        view,
        text,
        OURS,
        control=choice(tr("Control"), [(value_in_words(name), name) for name in CONTROLS]),
        hour=_hour(3),
        minimum_m=_minimum(),
    )


def night_and_day(zone: ZoneTest | None = None) -> Panel:
    side = SideView(zone or hillside(), with_valve=False)

    def view(hour: float, minimum_m: float) -> View:
        share = (side.found.leakage / side.found.inflow)[side.moment(hour)]
        seen = _view(side, side.found, hour, minimum_m)
        return View(seen.sentence + " " + tr("That is {share:.0%} of the inflow.", share=share), seen.charts)

    text = _described(tr("A zone with no valve, from the side."))
    return Panel(view, text, OURS, hour=_hour(7.5), minimum_m=_minimum())


def day_and_night_settings(zone: ZoneTest | None = None, min_pressure_m: float = 20) -> Panel:
    side = SideView(zone or hillside())
    highest_m = round(side.found.inlet.max())
    needed_m = side.zone.time_modulated(min_pressure_m).controller["setting_m"]
    day_m, night_m = (round(each_m + 0.5) for each_m in needed_m)

    def view(day_m: float, night_m: float, hour: float, minimum_m: float) -> View:
        option = side.zone.time_modulated(minimum_m, settings_m=(day_m, night_m))
        first = tr(
            "These settings save {leakage_saved_m3_day:,.0f} m³ of leakage a day.",
            leakage_saved_m3_day=option.leakage_saved_m3_day,
        )
        return _view(side, option.predicted, hour, minimum_m, first)

    return Panel(
        view,
        _described(tr("A zone from the side, with time modulation. The night is from 23:00 to 05:00.")),
        OURS,
        day_m=slider(tr("Outlet by day (m)"), day_m, 30, highest_m, 1),
        night_m=slider(tr("Outlet at night (m)"), night_m, 30, highest_m, 1),
        hour=_hour(7.5),
        minimum_m=_minimum(min_pressure_m),
    )
