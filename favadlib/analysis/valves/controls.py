"""Valve options from a 24-hour zone test. The papers name the test; the algorithm is ours."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from favadlib.analysis.logs.log import parse_night
from favadlib.methods.checks import POSITIVE, InputError, number, warn

from .as_found import ZoneAsFound
from .model import Day, Rule, by_table, held_at, rising_table
from .option import TOLERANCE_M, ValveOption

TABLE_POINTS = 8
VALVE_NIGHT = ("23:00", "05:00")


def table_flows(low_m3_h: float, high_m3_h: float) -> np.ndarray:
    """Evenly spaced flows that cover the range, rounded to the third figure of the highest."""
    unit = 10 ** np.floor(np.log10(high_m3_h) - 2)
    in_units = np.linspace(np.floor(low_m3_h / unit), np.ceil(high_m3_h / unit) + 1, TABLE_POINTS)
    return np.unique(in_units.round()) * unit


class ZoneTest(ZoneAsFound):
    """A day or more of inflow and three pressures, with the ground level of each logger.

    `n1` is a number, or the result of `fit_n1`, which lets the sampling refit it. `night` is where to look for
    the minimum night flow. Over several nights, the median night sets the leakage. `leak_law` is "power" or "favad".

    If the log has `upstream_pressure_m`, the zone has a valve already. An option may then raise the outlet as far as
    that pressure, and its saving may be negative.
    """

    def _needs(self, min_pressure_m: float) -> tuple[Day, np.ndarray]:
        """The day with the critical point held at the minimum, and the cautious outlet at each time."""
        number("min_pressure_m", min_pressure_m)
        needed, has_valve = self.model.solve(self.model.pinned(min_pressure_m)), self.model.upstream is not None
        critical = needed.critical + TOLERANCE_M if has_valve else self.model.found.critical
        if (below := critical < min_pressure_m).any():
            warn(
                f"The critical point is {'even with an open valve' if has_valve else 'already'} below the minimum of "
                f"{min_pressure_m:g} m for {self.weights_h @ below:.1f} hours a day, down to "
                f"{needed.critical.min():.1f} m. A valve cannot raise pressure: at those times it stands open."
            )
        return needed, np.maximum(self.model.cautious_outlet(min_pressure_m), needed.inlet)

    def _option(self, name: str, min_pressure_m: float, rule: Rule, cautious: Rule, entries: list) -> ValveOption:
        self._repeat_doubts()
        day = self.model.solve(rule)
        short = day.critical < np.minimum(min_pressure_m, self.model.found.critical) - TOLERANCE_M
        if short.any():
            lowest = f"{day.critical.min():.1f} m, below the minimum, at {self.times[day.critical.argmin()]:%H:%M}"
            warn(f"This setting takes the critical point down to {lowest}.")
        if (day.azp < np.minimum(min_pressure_m, day.critical) - TOLERANCE_M).any():
            lowest = f"{day.azp.min():.1f} m, below the minimum"
            warn(f"The AZP falls to {lowest}: the logged point is not the critical one.")
        return ValveOption(name, self, min_pressure_m, rule, cautious, day, entries)

    def by_period(self, name: str, minimum_m: float, periods: Mapping[str, np.ndarray], own_m: object) -> ValveOption:
        """An outlet pressure for each period, which says for each logged time whether it is within it."""
        needed, cautious = self._needs(minimum_m)
        if empty := [label for label, during in periods.items() if not during.any()]:
            raise InputError(f"No reading falls in the period {empty[0]}. Choose other switching times.")
        needed_m = [needed.inlet[during].max() for during in periods.values()]
        if own_m is None and min(needed_m) <= 0:
            raise InputError("By these levels, the zone would need no pressure at its inlet. Check the three levels.")
        settings_m = np.atleast_1d(number("the setting", needed_m if own_m is None else own_m, POSITIVE))
        if len(settings_m) != len(periods):
            raise InputError(f"Give {len(periods)} setting(s), for {' and '.join(periods)}, not {len(settings_m)}.")
        cautious_m = np.maximum([cautious[during].max() for during in periods.values()], settings_m)
        period = np.argmax(list(periods.values()), axis=0)  # the one that each time is in
        entries = list(zip(periods, settings_m, cautious_m, strict=True))
        option = self._option(name, minimum_m, held_at(settings_m[period]), held_at(cautious_m[period]), entries)
        return replace(option, periods=periods)

    def fixed_outlet(self, min_pressure_m: float = 20, setting_m: float | None = None) -> ValveOption:
        """One outlet pressure, enough for the worst moment. Give `setting_m` to try your own."""
        return self.by_period("Fixed outlet", min_pressure_m, {"all day": np.full(len(self.times), True)}, setting_m)

    def time_modulated(
        self,
        min_pressure_m: float = 20,
        night: tuple[str, str] = VALVE_NIGHT,
        settings_m: tuple[float, float] | None = None,
    ) -> ValveOption:
        """One outlet pressure by day and one by night. Give `settings_m=(day, night)` to try your own."""
        start_h, length_h = parse_night(night)
        at_night = (self._hours - start_h) % 24 < length_h
        periods = {f"{night[1]} to {night[0]}": ~at_night, f"{night[0]} to {night[1]}": at_night}
        return self.by_period("Time modulation", min_pressure_m, periods, settings_m)

    def flow_modulated(self, min_pressure_m: float = 20, table: Mapping[float, float] | None = None) -> ValveOption:
        """Outlet pressure rises with inflow. Give `table={flow_m3_h: outlet_m, ...}` to try your own."""
        needed, cautious = self._needs(min_pressure_m)
        if table is None:
            flows = table_flows(needed.inflow.min(), np.maximum(self.model.found.inflow, needed.inflow).max())
            outlets = rising_table(flows, needed.inflow, needed.inlet)
        else:
            flows = np.asarray(number("the table's flows", sorted(table)))
            outlets = np.asarray(number("the table's pressures", [table[flow] for flow in sorted(table)], POSITIVE))
            if len(flows) < 2 or (np.diff(outlets) < 0).any():
                raise InputError("A flow table needs two or more points, whose pressures do not fall as flow rises.")
        # Set against the lowest flows that may occur, so that a lower flow never brings too low a pressure.
        safe = np.maximum(rising_table(flows, needed.inflow, cautious), outlets)
        entries = list(zip(flows, outlets, safe, strict=True))
        return self._option("Flow modulation", min_pressure_m, by_table(flows, outlets), by_table(flows, safe), entries)

    def critical_point_control(self, min_pressure_m: float = 20) -> ValveOption:
        """The ideal: a sensor at the critical point holds it at the minimum."""
        needed, cautious = self._needs(min_pressure_m)
        entries = [("lowest", needed.inlet.min(), cautious.min()), ("highest", needed.inlet.max(), cautious.max())]
        rule = self.model.pinned(min_pressure_m)
        return self._option("Critical-point control", min_pressure_m, rule, held_at(cautious), entries)

    def options(self, min_pressure_m: float = 20, night: tuple[str, str] = VALVE_NIGHT) -> list[ValveOption]:
        """All four, simplest first."""
        fixed, timed = self.fixed_outlet(min_pressure_m), self.time_modulated(min_pressure_m, night)
        return [fixed, timed, self.flow_modulated(min_pressure_m), self.critical_point_control(min_pressure_m)]
