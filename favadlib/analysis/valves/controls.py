"""The four kinds of control, set from a 24-hour zone test. The papers name the test; the algorithm is ours."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from favadlib.analysis.logs.log import parse_night
from favadlib.findings import Findings, WithFindings, finding, refused
from favadlib.methods.checks import POSITIVE, number

from .as_found import ZoneAsFound
from .model import Day, Rule, by_table, held_at, rising_table
from .option import TOLERANCE_M, Control, ValveOption

TABLE_POINTS = 8
VALVE_NIGHT = ("23:00", "05:00")


def table_flows(low_m3_h: float, high_m3_h: float) -> np.ndarray:
    """Evenly spaced flows that cover the range, rounded to the third figure of the highest."""
    unit = 10 ** np.floor(np.log10(high_m3_h) - 2)
    in_units = np.linspace(np.floor(low_m3_h / unit), np.ceil(high_m3_h / unit) + 1, TABLE_POINTS)
    return np.unique(in_units.round()) * unit


def _needs(zone: ZoneAsFound, min_pressure_m: float) -> tuple[Day, np.ndarray, Findings]:
    """The day with the critical point held at the minimum, and the cautious outlet at each time."""
    number("min_pressure_m", min_pressure_m)
    needed, found = zone.model.solve(zone.model.pinned(min_pressure_m)), []
    critical = needed.critical + TOLERANCE_M if zone.has_valve else zone.model.found.critical
    if (below := critical < zone.lowest_allowed_m(min_pressure_m)).any():
        code = "short_with_open_valve" if zone.has_valve else "already_short"
        hours, lowest_m = zone.weights_h @ below, needed.critical.min()
        found.append(finding(code, min_pressure_m=min_pressure_m, hours=hours, lowest_m=lowest_m))
    return needed, np.maximum(zone.model.cautious_outlet(min_pressure_m), needed.inlet), found


def _check_pressures(zone: ZoneAsFound, day: Day, min_pressure_m: float) -> Findings:
    found = []
    if (day.critical < np.minimum(min_pressure_m, zone.model.found.critical) - TOLERANCE_M).any():
        found.append(finding("setting_too_low", lowest_m=day.critical.min(), time=zone.times[day.critical.argmin()]))
    if (day.azp < np.minimum(min_pressure_m, day.critical) - TOLERANCE_M).any():
        found.append(finding("low_azp", lowest_m=day.azp.min()))
    return found


def _option(
    zone: ZoneAsFound, control: Control, min_pressure_m: float, rule: Rule, cautious: Rule, entries: list
) -> WithFindings[ValveOption]:
    day = zone.model.solve(rule)
    option = ValveOption(control.value, control, zone, min_pressure_m, rule, cautious, day, entries)
    return option, zone.doubts + _check_pressures(zone, day, min_pressure_m)


def by_period(
    zone: ZoneAsFound, name: str, minimum_m: float, periods: Mapping[str, np.ndarray], own_m: object
) -> WithFindings[ValveOption]:
    """An outlet pressure for each period, which says for each logged time whether it is within it."""
    needed, cautious, of_needs = _needs(zone, minimum_m)
    if empty := [label for label, during in periods.items() if not during.any()]:
        raise refused("empty_period", period=empty[0])
    needed_m = [needed.inlet[during].max() for during in periods.values()]
    if own_m is None and min(needed_m) <= 0:
        raise refused("no_pressure_needed")
    settings_m = np.atleast_1d(number("valve_setting", needed_m if own_m is None else own_m, POSITIVE))
    if len(settings_m) != len(periods):
        raise refused("wrong_count_of_settings", count=len(periods), periods=list(periods), given=len(settings_m))
    cautious_m = np.maximum([cautious[during].max() for during in periods.values()], settings_m)
    period = np.argmax(list(periods.values()), axis=0)  # the one that each time is in
    entries = list(zip(periods, settings_m, cautious_m, strict=True))
    control = Control.FIXED_OUTLET if len(periods) == 1 else Control.TIME_MODULATION
    rules = held_at(settings_m[period]), held_at(cautious_m[period])
    option, found = _option(zone, control, minimum_m, *rules, entries)
    return replace(option, name=name, periods=periods), of_needs + found


def fixed_outlet(
    zone: ZoneAsFound, min_pressure_m: float = 20, setting_m: float | None = None
) -> WithFindings[ValveOption]:
    """One outlet pressure, enough for the worst moment. Give `setting_m` to try your own."""
    periods = {"all day": np.full(len(zone.times), True)}
    return by_period(zone, Control.FIXED_OUTLET.value, min_pressure_m, periods, setting_m)


def time_modulated(
    zone: ZoneAsFound,
    min_pressure_m: float = 20,
    night: tuple[str, str] = VALVE_NIGHT,
    settings_m: tuple[float, float] | None = None,
) -> WithFindings[ValveOption]:
    """One outlet pressure by day and one by night. Give `settings_m=(day, night)` to try your own."""
    start_h, length_h = parse_night(night)
    at_night = (zone.clock_h - start_h) % 24 < length_h
    periods = {f"{night[1]} to {night[0]}": ~at_night, f"{night[0]} to {night[1]}": at_night}
    return by_period(zone, Control.TIME_MODULATION.value, min_pressure_m, periods, settings_m)


def flow_modulated(
    zone: ZoneAsFound, min_pressure_m: float = 20, table: Mapping[float, float] | None = None
) -> WithFindings[ValveOption]:
    """Outlet pressure rises with inflow. Give `table={flow_m3_h: outlet_m, ...}` to try your own."""
    needed, cautious, of_needs = _needs(zone, min_pressure_m)
    if table is None:
        flows = table_flows(needed.inflow.min(), np.maximum(zone.model.found.inflow, needed.inflow).max())
        outlets = rising_table(flows, needed.inflow, needed.inlet)
    else:
        flows = np.asarray(number("table_flows", sorted(table)))
        outlets = np.asarray(number("table_pressures", [table[flow] for flow in sorted(table)], POSITIVE))
        if len(flows) < 2 or (np.diff(outlets) < 0).any():
            raise refused("impossible_flow_table")
    # Set against the lowest flows that may occur, so that a lower flow never brings too low a pressure.
    safe = np.maximum(rising_table(flows, needed.inflow, cautious), outlets)
    rules, entries = (by_table(flows, outlets), by_table(flows, safe)), list(zip(flows, outlets, safe, strict=True))
    option, found = _option(zone, Control.FLOW_MODULATION, min_pressure_m, *rules, entries)
    return option, of_needs + found


def critical_point_control(zone: ZoneAsFound, min_pressure_m: float = 20) -> WithFindings[ValveOption]:
    """The ideal: a sensor at the critical point holds it at the minimum."""
    needed, cautious, of_needs = _needs(zone, min_pressure_m)
    entries = [("lowest", needed.inlet.min(), cautious.min()), ("highest", needed.inlet.max(), cautious.max())]
    rules = zone.model.pinned(min_pressure_m), held_at(cautious)
    option, found = _option(zone, Control.CRITICAL_POINT, min_pressure_m, *rules, entries)
    return option, of_needs + found


def options(
    zone: ZoneAsFound, min_pressure_m: float = 20, night: tuple[str, str] = VALVE_NIGHT
) -> WithFindings[list[ValveOption]]:
    """All four, simplest first."""
    four = [fixed_outlet(zone, min_pressure_m), time_modulated(zone, min_pressure_m, night)]
    four += [flow_modulated(zone, min_pressure_m), critical_point_control(zone, min_pressure_m)]
    return [option for option, _ in four], [each for _, found in four for each in found]
