"""A zone as it was logged: its sound readings, and its inflow parted into leakage and use."""

import copy
import statistics
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from favadlib.analysis.leakage.leak_law import LeakLaw, check_law
from favadlib.analysis.leakage.night_flow import MNF, minimum_night_flows, night_leakage_m3_h
from favadlib.analysis.leakage.quietest_hour import WHOLE_NIGHT
from favadlib.analysis.leakage.steps import N1Fit
from favadlib.analysis.leakage.two_ways import Balance, check_billed_use, check_same_zone
from favadlib.analysis.leakage.usual_night import usual_night
from favadlib.analysis.logs.cleaning import cleaned
from favadlib.analysis.logs.log import AZP, CHANNELS, EXPORT, Log, clock_hours, day_weights_h
from favadlib.findings import Findings, found_if, gathering, refused, serious_doubt
from favadlib.methods.checks import Numbers, number
from favadlib.methods.leakage import power_law

from . import fitness
from .head_loss import head_loss_doubts
from .model import LOWEST_FLOW_M3_H, Day, ZoneModel


class Effects(NamedTuple):
    """What a valve does on an average day. The maximum pressure is that at the AZP, as the burst rule has it."""

    leakage_saved_m3_day: Numbers
    consumption_lost_m3_day: Numbers
    max_pressure_cut_pct: Numbers


class ZoneAsFound:
    """All of a `ZoneTest` but its valves. `doubts` are the findings that bear on every valve's settings.

    `busier_days` are from earlier in a long log. The settings must serve them, but they count in no average.
    """

    def __init__(
        self,
        log: pd.DataFrame | Log,
        inlet_level_m: float,
        azp_level_m: float,
        critical_level_m: float,
        n1: float | N1Fit,
        night_use_m3_h: float,
        n3: float = 0,
        night: tuple[str, str] | None = None,
        leak_law: str = "power",
        *,
        billed_m3_day: float | None = None,
        busier_days: Log | None = None,
    ) -> None:
        levels = {"inlet_level_m": inlet_level_m, "azp_level_m": azp_level_m, "critical_level_m": critical_level_m}
        self.levels_m = [float(number(name, level)) for name, level in levels.items()]
        self.billed_m3_day = None if billed_m3_day is None else float(number("billed_m3_day", billed_m3_day))
        self._clean = cleaned(log, CHANNELS)
        with gathering() as self._of_the_log:
            self._take_readings(busier_days)
            self._take_nights(night)
            self.law = LeakLaw(leak_law, float(np.median(self._night_pressure_m)))
            self._assume(n1, night_use_m3_h, n3)
        self.doubts = head_loss_doubts(self.model, self.times) + fitness.valve_doubts(self.model)
        self.doubts += fitness.one_day_doubts(self.model, self.times)

    @property
    def findings(self) -> Findings:
        return [*self._of_the_log, *self._of_the_assumptions, *self.doubts]

    def _take_readings(self, busier_days: Log | None) -> None:
        self._of_the_log += self._clean.findings
        self._own = self._clean.without_export
        sound, of_the_day = fitness.sound_day(self._clean)
        self._of_the_log += of_the_day
        self.log, self.weights_h = sound.readings, day_weights_h(sound)
        if busier_days:
            earlier = busier_days.with_all(fitness.needed_channels(sound)).readings
            self.log, self.weights_h = pd.concat([earlier, self.log]), np.append(np.zeros(len(earlier)), self.weights_h)
        fitness.refuse_uphill_flow(self.log, self.levels_m)
        # Sliders work the zone out many times, which is quicker from plain arrays.
        inflow, *pressures = (self.log[name].to_numpy() for name in CHANNELS)
        self._readings = np.array([np.maximum(inflow, LOWEST_FLOW_M3_H), *pressures])
        self._export_m3_h = np.minimum(self.log[EXPORT].to_numpy(), inflow) if EXPORT in self.log else 0
        self.times, self.clock_h = self.log.index, clock_hours(self.log.index)
        self._upstream_m = fitness.upstream_pressure_m(self.log)

    def _take_nights(self, night: tuple[str, str] | None) -> None:
        nights, of_the_nights = minimum_night_flows(self._clean, night)
        self._of_the_log += of_the_nights
        self.nights = nights.dropna(subset=[MNF, AZP])
        if self.nights.empty:
            first, last = night or WHOLE_NIGHT
            raise refused("no_sound_night", first=first, last=last)
        self.usual_night = usual_night(self._own, self.nights)
        self._of_the_log += self.usual_night.findings
        self._night_flow_m3_h = self.usual_night.flows_m3_h
        self._night_pressure_m = self.usual_night.quiet[AZP].to_numpy()

    def _assume(self, n1: float | N1Fit, night_use_m3_h: float, n3: float) -> None:
        self.step_test = n1.by_law(self.law.name) if isinstance(n1, N1Fit) else None
        fit = self.step_test
        self.n1 = float(number("n1", fit.law.n1_at(self.law.at_m, fit.n1) if fit else n1))
        self.night_use_m3_h = float(number("night_use_m3_h", night_use_m3_h))
        self.n3 = float(number("n3", n3))
        self.model = self.model_for(self.n1, self.night_use_m3_h)
        all_leakage = self.weights_h @ (self.model.found.use <= 1e-9)
        too_much = found_if(all_leakage > 2, serious_doubt("leakage_above_inflow", hours=all_leakage))
        self._of_the_assumptions = (
            check_law(self.law, self.n1) + too_much + check_billed_use(self.balance, self.billed_m3_day)
        )
        if fit:
            self._of_the_assumptions += check_same_zone(fit, self.usual_night, self.has_valve)

    def assuming(self, n1: float | N1Fit, night_use_m3_h: float, n3: float = 0) -> Self:
        """The same logged day under other assumptions."""
        other = copy.copy(self)
        other._assume(n1, night_use_m3_h, n3)
        return other

    def model_for(self, n1: Numbers, night_use_m3_h: Numbers) -> ZoneModel:
        """The median of the quiet nights sets the leakage. Columns of values give a model with a row for each."""
        inflow, inlet, azp, critical = self._readings
        inlet_level_m, azp_level_m, critical_level_m = self.levels_m
        night_leakage_m3_h(self.night_inflow_m3_h, night_use_m3_h)  # refuses a night use that leaves no leakage
        sizes = (self._night_flow_m3_h - night_use_m3_h) / self.law.flow(self._night_pressure_m, n1)
        leakage = np.median(sizes, axis=-1, keepdims=True) * self.law.flow(azp, n1)
        found = Day(inflow, np.minimum(leakage, inflow - self._export_m3_h), inlet, azp, critical, self._export_m3_h)
        rises_m = azp_level_m - inlet_level_m, critical_level_m - inlet_level_m
        return ZoneModel(found, *rises_m, n1, self.n3, self.law, self._upstream_m)

    @property
    def has_valve(self) -> bool:
        """Whether one is there already, as an upstream pressure shows."""
        return self._upstream_m is not None

    @cached_property
    def noise_m(self) -> float:
        """How far the critical point's lowest reading may be below its true pressure."""
        return fitness.noise_m(self._readings[0], self._readings[3])

    def lowest_allowed_m(self, min_pressure_m: float) -> Numbers:
        """At the critical point. A zone that is short only by its logger's noise may stay as it is at those times."""
        found_m = self.model.found.critical
        return np.minimum(found_m, min_pressure_m) if found_m.min() >= min_pressure_m - self.noise_m else min_pressure_m

    @property
    def set_aside(self) -> pd.DataFrame:
        return self._clean.set_aside

    @property
    def surges(self) -> pd.DataFrame:
        return self._clean.surges

    @property
    def night_inflow_m3_h(self) -> float:
        """The median of the quiet nights, without any export; the lower of the middle two, where there are two."""
        return float(statistics.median_low(self._night_flow_m3_h))

    @property
    def leakage_m3_day(self) -> float:
        return float(self.model.found.leakage @ self.weights_h)

    @property
    def balance(self) -> Balance:
        return Balance(self.leakage_m3_day, float(self.model.found.use @ self.weights_h))

    @property
    def unexplained_night_m3_h(self) -> float:
        """How much more night use would leave customers all the water that they are billed for."""
        missing_m3_day = max((self.billed_m3_day or 0) - self.balance.use_m3_day, 0)
        return (self.night_inflow_m3_h - self.night_use_m3_h) * missing_m3_day / self.leakage_m3_day

    def effects(self, found: Day, new: Day) -> Effects:
        saved = (found.leakage - new.leakage) @ self.weights_h
        lost = (found.use * (1 - power_law(new.azp / found.azp, self.n3))) @ self.weights_h
        cut_pct = 100 * (1 - new.azp.max(axis=-1) / found.azp.max())
        return self.possible(Effects(saved, lost, cut_pct))

    def possible(self, effects: Effects) -> Effects:
        """Where there is no valve yet, pressure cannot rise, so a negative effect is only rounding."""
        return effects if self.has_valve else Effects(*(np.maximum(each, 0) for each in effects))
