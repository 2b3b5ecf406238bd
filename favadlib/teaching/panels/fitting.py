"""Panels for lesson 18: the inside of a valve, its faults, and surge."""

import functools

import numpy as np

from favadlib.analysis.valves.sizing import LEAST_OPEN, open_kv, valve_kv
from favadlib.display.charts import BLACK, BLUE, GREY, RED, SKY, Area, Chart, Line, Mark, top_for
from favadlib.methods.checks import NOT_NEGATIVE, POSITIVE, number
from favadlib.methods.hydraulics import surge_rise_m
from favadlib.teaching.practice.faults import HOURS, SETTING_M, UPSTREAM_M, Fault, Trace, trace_of
from favadlib.teaching.scenes.cutaway import cutaway
from favadlib.teaching.scenes.zone import hillside
from favadlib.teaching.widgets.panel import OURS, Panel, View, choice, slider
from favadlib.words.language import tr
from favadlib.words.sentences import say, term

SIZE_MM, MOST_FLOW_M3_H, SETTINGS_M = 100, 200, (20, 60)
LOGS = dict(
    zip(
        "ABCDEF",
        (Fault.HUNTING, Fault.STUCK_SHUT, Fault.CREEP, Fault.NONE, Fault.OPEN_BOUNDARY, Fault.STUCK_OPEN),
        strict=True,
    )
)
WORKING_M, PIPE_M = 50, 2000  # of the main in which the surge runs


def inside_the_valve() -> Panel:
    def view(flow_m3_h: float, setting_m: float, upstream_m: float) -> View:
        number("flow_m3_h", flow_m3_h, NOT_NEGATIVE)
        number("valve_setting", setting_m, POSITIVE)
        open_drop_m = float(valve_kv(flow_m3_h, 1, 0) / open_kv(SIZE_MM)) ** 2  # the drop follows the flow's square
        outlet_m = max(min(setting_m, float(number("upstream_pressure_m", upstream_m)) - open_drop_m), 0)
        if outlet_m < setting_m or outlet_m == upstream_m:
            code, opening = "valve_is_fully_open", 1.0
        else:
            opening = float(valve_kv(flow_m3_h, upstream_m, outlet_m) / open_kv(SIZE_MM))
            code = "valve_holds" if opening >= LEAST_OPEN else "valve_is_almost_shut" if flow_m3_h else "valve_is_shut"
        after = (
            tr("After: {outlet_m:.1f} m", outlet_m=outlet_m)
            if opening
            else tr("After: above {setting_m:g} m", setting_m=setting_m)
        )
        turned, flow = np.interp(setting_m, SETTINGS_M, (0, 1)), min(flow_m3_h / MOST_FLOW_M3_H, 1)
        chart = cutaway(opening, float(turned), flow, tr("Before: {upstream_m:g} m", upstream_m=upstream_m), after)
        return View(say(code, opening=opening, outlet_m=round(outlet_m, 1), setting_m=setting_m), [chart])

    return Panel(
        view,
        tr(
            "A valve of {size_mm} mm and its pilot, cut open. The orange parts move. Small movements are drawn larger.",
            size_mm=SIZE_MM,
        ),
        OURS,
        flow_m3_h=slider(tr("Demand in the zone (m³/h)"), 60, 0, MOST_FLOW_M3_H, 5),
        setting_m=slider(tr("Setting (m)"), 40, *SETTINGS_M, 1),
        upstream_m=slider(tr("Pressure before the valve (m)"), 65, 35, 90, 1),
    )


@functools.cache
def _trace(fault: Fault) -> Trace:
    return trace_of(hillside(), fault)


def _day(title: str, y_label: str, marks: list[Mark], top: float) -> Chart:
    return Chart(title, tr("Time of day (hours)"), y_label, marks, (0, 24), (-top / 50, top), x_ticks=range(0, 25, 6))


def name_the_fault() -> Panel:
    def view(log: str, answer: str) -> View:
        fault, ends = LOGS[log], np.array([0, 24])
        pressures: list[Mark] = [Line(ends, [UPSTREAM_M] * 2, tr("Before the valve"), GREY, "--")]
        pressures += [
            Line(ends, [SETTING_M] * 2, tr("Setting"), RED, ":"),
            Line(HOURS, _trace(fault).outlet_m, tr("Outlet")),
        ]
        flows: list[Mark] = [Line(HOURS, _trace(Fault.NONE).flow_m3_h, tr("A usual day"), GREY, "--")]
        flows.append(Line(HOURS, _trace(fault).flow_m3_h, tr("This day"), BLACK))
        charts = [
            _day(tr("Pressure"), tr("Pressure (m)"), pressures, 90),
            _day(tr("Flow through the valve"), "m³/h", flows, 200),
        ]
        if not answer:
            return View(say("name_the_fault", letter=log), charts)
        code = "fault_is_named" if answer == fault else "fault_is_another"
        return View(say(code, letter=log, answer=answer), charts)

    log = choice(tr("Log"), [(tr("Log {letter}", letter=letter), letter) for letter in LOGS])
    answer = choice(tr("Your answer"), [(tr("Choose one"), ""), *((term("fault", each), each) for each in Fault)])
    log.observe(lambda _change: setattr(answer, "value", ""), "value")
    return Panel(view, tr("One simulated day at a valve with a fixed outlet."), tr("log A"), log=log, answer=answer)


def surge() -> Panel:
    def view(velocity_m_s: float, wave_speed_m_s: float, seconds: float) -> View:
        rise_m = float(surge_rise_m(wave_speed_m_s, velocity_m_s))
        front_m = min(wave_speed_m_s * float(number("seconds", seconds)), PIPE_M)
        along_m, pressure_m = [0, front_m, front_m, PIPE_M], WORKING_M + rise_m * np.array([1, 1, 0, 0])
        marks: list[Mark] = [Area([0, front_m], WORKING_M, WORKING_M + rise_m, tr("The water here has stopped"), SKY)]
        marks.append(Line([0, PIPE_M], [WORKING_M] * 2, tr("Before the valve shut"), GREY, "--"))
        marks.append(Line(along_m, pressure_m, tr("Now"), BLUE))
        ranges = (0, PIPE_M), (0, top_for(300, WORKING_M + rise_m))
        chart = Chart(
            tr("A surge runs up the main"),
            tr("Distance upstream of the shut valve (m)"),
            tr("Pressure (m)"),
            marks,
            *ranges,
        )
        figures = {"rise_m": round(rise_m), "highest_m": round(WORKING_M + rise_m), "working_m": WORKING_M}
        return View(say("surge_runs", **figures, seconds=seconds, front_m=round(front_m)), [chart])

    return Panel(
        view,
        tr("The first wave after a valve shuts suddenly. Friction and the wave's return are left out."),
        OURS,
        velocity_m_s=slider(tr("Speed of the water (m/s)"), 0.5, 0.1, 1.5, 0.1),
        wave_speed_m_s=slider(tr("Speed of the wave (m/s)"), 1200, 300, 1400, 50),
        seconds=slider(tr("Time since the valve shut (s)"), 0.5, 0.1, 1.4, 0.1),
    )
