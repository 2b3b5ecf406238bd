"""Valve options from a 24-hour zone test. The papers name the test; the algorithm is ours."""

import copy
from collections.abc import Mapping

import numpy as np
import pandas as pd

from ..methods.checks import POSITIVE, InputError, Values, number, warn_if
from ..methods.leakage import power_law, warn_of_unusual_n1
from . import fitness as zone_checks
from . import log as quality
from .model import Day, Rule, ZoneModel, by_table, held_at, rising_table
from .night_flow import MNF, NIGHT, night_flows, night_leakage_m3_h
from .option import ValveOption
from .steps import N1Fit

TABLE_POINTS = 8
VALVE_NIGHT = ("23:00", "05:00")


class ZoneTest:
    """A day or more of inflow and three pressures, with the ground level of each logger.

    `n1` is a number, or the result of `fit_n1`, which lets the sampling refit it. `night` is where to look for
    the minimum night flow. Over several nights, the median night sets the leakage.
    """

    def __init__(
        self,
        log: pd.DataFrame,
        inlet_level_m: float,
        azp_level_m: float,
        critical_level_m: float,
        n1: float | N1Fit,
        night_use_m3_h: float,
        n3: float = 0,
        night: tuple[str, str] = NIGHT,
    ) -> None:
        levels = {"inlet_level_m": inlet_level_m, "azp_level_m": azp_level_m, "critical_level_m": critical_level_m}
        self.levels_m = [float(number(name, level)) for name, level in levels.items()]
        self.log = zone_checks.sound_readings(log)
        zone_checks.refuse_uphill_flow(self.log, self.levels_m)
        self.times, self.weights_h = self.log.index, zone_checks.day_weights(self.log.index)
        self.nights = night_flows(self.log, night).dropna(subset=MNF)
        if self.nights.empty:
            raise InputError(f"No sound inflow was logged from {night[0]} to {night[1]}. Choose others with `night`.")
        self._hours = quality.clock_hours(self.times)
        self._readings = self.log.to_numpy().T.copy()
        self._night_flow_m3_h, self._night_pressure_m = (self.nights[c].to_numpy() for c in (MNF, "azp_pressure_m"))
        self._assume(n1, night_use_m3_h, n3)
        self._doubts = zone_checks.head_loss_doubts(self.model, self.times)
        self._repeat_doubts()

    def _assume(self, n1: float | N1Fit, night_use_m3_h: float, n3: float) -> None:
        self.step_test = n1 if isinstance(n1, N1Fit) else None
        self.n1 = float(number("n1", n1.n1 if isinstance(n1, N1Fit) else n1))
        self.night_use_m3_h = float(number("night_use_m3_h", night_use_m3_h))
        self.n3 = float(number("n3", n3))
        warn_of_unusual_n1(self.n1)
        self.model = self.model_for(self.n1, self.night_use_m3_h)
        all_leakage = self.weights_h @ (self.model.found.leakage >= self.model.found.inflow)
        warn_if(all_leakage > 2, f"Leakage would exceed the inflow for {all_leakage:.0f} hours a day. Check night use.")

    def assuming(self, n1: float | N1Fit, night_use_m3_h: float, n3: float = 0) -> "ZoneTest":
        """The same logged day under other assumptions."""
        other = copy.copy(self)
        other._assume(n1, night_use_m3_h, n3)
        return other

    def model_for(self, n1: Values, night_use_m3_h: Values) -> ZoneModel:
        """The zone as found. Columns of values give a model with a row for each."""
        inflow, inlet, azp, critical = self._readings
        night_leakage_m3_h(self.night_inflow_m3_h, night_use_m3_h)  # refuses a night use that leaves no leakage
        at_one_metre = (self._night_flow_m3_h - night_use_m3_h) / power_law(self._night_pressure_m, n1)
        leakage = np.minimum(np.median(at_one_metre, axis=-1, keepdims=True) * power_law(azp, n1), inflow)
        rises = (level - self.levels_m[0] for level in self.levels_m[1:])
        return ZoneModel(Day(inflow, leakage, inlet, azp, critical), next(rises), next(rises), n1, self.n3)

    @property
    def night_inflow_m3_h(self) -> float:
        """The median night's minimum; the lower of the middle two, where there are two."""
        return float(np.sort(self._night_flow_m3_h)[(len(self._night_flow_m3_h) - 1) // 2])

    @property
    def leakage_m3_day(self) -> float:
        return float(self.model.found.leakage @ self.weights_h)

    def effects(self, found: Day, new: Day) -> tuple[Values, Values, Values]:
        """Leakage saved and consumption lost (m³ a day), and the cut in maximum AZP pressure (%)."""
        saved = (found.leakage - new.leakage) @ self.weights_h
        lost = ((found.inflow - found.leakage) * (1 - power_law(new.azp / found.azp, self.n3))) @ self.weights_h
        cut_pct = 100 * (1 - new.azp.max(axis=-1) / found.azp.max())
        return np.maximum(saved, 0), np.maximum(lost, 0), np.maximum(cut_pct, 0)

    def _repeat_doubts(self) -> None:
        for doubt in self._doubts:
            warn_if(True, doubt)

    def _needs(self, min_pressure_m: float) -> tuple[Day, np.ndarray]:
        """The day with the critical point held at the minimum, and the cautious outlet at each time."""
        number("min_pressure_m", min_pressure_m)
        critical = self.model.found.critical
        if (below := critical < min_pressure_m).any():
            warn_if(
                True,
                f"The critical point is already below the minimum of {min_pressure_m:g} m for "
                f"{self.weights_h @ below:.1f} hours a day, down to {critical.min():.1f} m. A valve cannot raise "
                "pressure: at those times it stands open.",
            )
        return self.model.solve(self.model.pinned(min_pressure_m)), self.model.cautious_outlet(min_pressure_m)

    def _option(self, name: str, min_pressure_m: float, rule: Rule, cautious: Rule, entries: list) -> ValveOption:
        self._repeat_doubts()
        day = self.model.solve(rule)
        short = day.critical < np.minimum(min_pressure_m, self.model.found.critical) - 0.05
        warn_if(short, f"This setting takes the critical point down to {day.critical.min():.1f} m, below the minimum.")
        warn_if(
            day.azp < np.minimum(min_pressure_m, day.critical) - 0.05,
            f"The AZP falls to {day.azp.min():.1f} m, below the minimum: the logged point is not the critical one.",
        )
        return ValveOption(name, self, min_pressure_m, rule, cautious, day, entries)

    def _by_period(
        self, name: str, min_pressure_m: float, periods: Mapping[str, np.ndarray], settings_m: Values
    ) -> ValveOption:
        needed, cautious = self._needs(min_pressure_m)
        if empty := [label for label, during in periods.items() if not during.any()]:
            raise InputError(f"No reading falls in the period {empty[0]}. Choose other switching times.")
        if settings_m is None:
            settings_m = [needed.inlet[during].max() for during in periods.values()]
        settings_m = np.atleast_1d(number("the setting", settings_m, POSITIVE))
        if len(settings_m) != len(periods):
            raise InputError(f"Give {len(periods)} setting(s), for {' and '.join(periods)}, not {len(settings_m)}.")
        cautious_m = np.maximum([cautious[during].max() for during in periods.values()], settings_m)
        which = np.argmax(list(periods.values()), axis=0)
        entries = list(zip(periods, settings_m, cautious_m, strict=True))
        return self._option(name, min_pressure_m, held_at(settings_m[which]), held_at(cautious_m[which]), entries)

    def fixed_outlet(self, min_pressure_m: float = 20, setting_m: float | None = None) -> ValveOption:
        """One outlet pressure, enough for the worst moment. Give `setting_m` to try your own."""
        return self._by_period("Fixed outlet", min_pressure_m, {"all day": np.full(len(self.times), True)}, setting_m)

    def time_modulated(
        self,
        min_pressure_m: float = 20,
        night: tuple[str, str] = VALVE_NIGHT,
        settings_m: tuple[float, float] | None = None,
    ) -> ValveOption:
        """One outlet pressure by day and one by night. Give `settings_m=(day, night)` to try your own."""
        start, end = quality.parse_period("night", night)
        at_night = (self._hours - start) % 24 < (end - start) % 24
        periods = {f"{night[1]} to {night[0]}": ~at_night, f"{night[0]} to {night[1]}": at_night}
        return self._by_period("Time modulation", min_pressure_m, periods, settings_m)

    def flow_modulated(self, min_pressure_m: float = 20, table: Mapping[float, float] | None = None) -> ValveOption:
        """Outlet pressure rises with inflow. Give `table={flow_m3_h: outlet_m, ...}` to try your own."""
        needed, cautious = self._needs(min_pressure_m)
        if table is None:
            low, high = needed.inflow.min(), self.model.found.inflow.max()
            unit = 10 ** np.floor(np.log10(high) - 2)  # three figures
            flows = np.linspace(np.floor(low / unit), np.ceil(high / unit) + 1, TABLE_POINTS)
            flows = np.unique(flows.round()) * unit
            outlets = rising_table(flows, needed.inflow, needed.inlet)
        else:
            flows = number("the table's flows", sorted(table))
            outlets = number("the table's pressures", [table[flow] for flow in sorted(table)], POSITIVE)
            if len(flows) < 2 or (np.diff(outlets) < 0).any():
                raise InputError("A flow table needs two or more points, whose pressures do not fall as flow rises.")
        # Set against the lowest flows that may occur, so that a lower flow never brings too low a pressure.
        safe = np.maximum(rising_table(flows, needed.inflow, cautious), outlets)
        entries = list(zip(flows, outlets, safe, strict=True))
        return self._option("Flow modulation", min_pressure_m, by_table(flows, outlets), by_table(flows, safe), entries)

    def critical_point_control(self, min_pressure_m: float = 20) -> ValveOption:
        """The ideal: a sensor at the critical point holds it at the minimum."""
        needed, cautious = self._needs(min_pressure_m)
        entries = [(when, pick(needed.inlet), pick(cautious)) for when, pick in (("lowest", min), ("highest", max))]
        rule = self.model.pinned(min_pressure_m)
        return self._option("Critical-point control", min_pressure_m, rule, held_at(cautious), entries)

    def options(self, min_pressure_m: float = 20, night: tuple[str, str] = VALVE_NIGHT) -> list[ValveOption]:
        """All four, simplest first."""
        return [
            self.fixed_outlet(min_pressure_m),
            self.time_modulated(min_pressure_m, night),
            self.flow_modulated(min_pressure_m),
            self.critical_point_control(min_pressure_m),
        ]
