"""A zone as it was logged: its sound readings, and its inflow parted into leakage and use."""

import copy
import statistics
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from favadlib.analysis.leakage.leak_law import LeakLaw, check_law
from favadlib.analysis.leakage.night_flow import MNF, minimum_night_flows, night_leakage_m3_h
from favadlib.analysis.leakage.quietest_hour import WHOLE_NIGHT
from favadlib.analysis.leakage.steps import N1Fit
from favadlib.analysis.logs.cleaning import cleaned
from favadlib.analysis.logs.log import AZP, CHANNELS, HOUR, Log, clock_hours
from favadlib.findings import Findings, found_if, gathering, refused, serious_doubt
from favadlib.methods.checks import Numbers, number
from favadlib.methods.leakage import power_law

from . import fitness
from .model import LOWEST_FLOW_M3_H, Day, ZoneModel


class Effects(NamedTuple):
    """What a valve does on an average day. The maximum pressure is that at the AZP, as the burst rule has it."""

    leakage_saved_m3_day: Numbers
    consumption_lost_m3_day: Numbers
    max_pressure_cut_pct: Numbers


def day_weights_h(log: Log) -> np.ndarray:
    """Hours of an average day that each reading stands for. Every clock hour counts alike, however often logged."""
    hours, step_h = log.readings.index.hour.to_numpy(), log.step / HOUR
    until_next_h = np.append(np.diff(log.readings.index.to_numpy()) / HOUR, step_h)
    # A repeated time still counts, and a gap does not.
    lasts_h = np.clip(until_next_h, step_h / 100, 2 * log.longest_step / HOUR)
    share_of_its_hour = lasts_h / np.bincount(hours, lasts_h)[hours]
    return 24 * share_of_its_hour / share_of_its_hour.sum()


class ZoneAsFound:
    """All of a `ZoneTest` but its valves. `doubts` are the findings that bear on every valve's settings."""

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
    ) -> None:
        levels = {"inlet_level_m": inlet_level_m, "azp_level_m": azp_level_m, "critical_level_m": critical_level_m}
        self.levels_m = [float(number(name, level)) for name, level in levels.items()]
        self._clean = cleaned(log, CHANNELS)
        with gathering() as self._of_the_log:
            self._take_readings(night)
            self.law = LeakLaw(leak_law, float(np.median(self._night_pressure_m)))
            self._assume(n1, night_use_m3_h, n3)
        self.doubts = fitness.head_loss_doubts(self.model, self.times) + fitness.valve_doubts(self.model)
        self.doubts += fitness.rare_peak_doubts(self.model, self.times)

    @property
    def findings(self) -> Findings:
        return [*self._of_the_log, *self._of_the_assumptions, *self.doubts]

    def _take_readings(self, night: tuple[str, str] | None) -> None:
        self._of_the_log += self._clean.findings
        sound, of_the_day = fitness.sound_day(self._clean)
        self._of_the_log += of_the_day
        self.log, self.times, self.weights_h = sound.readings, sound.readings.index, day_weights_h(sound)
        fitness.refuse_uphill_flow(self.log, self.levels_m)
        nights, of_the_nights = minimum_night_flows(self._clean, night)
        self._of_the_log += of_the_nights
        self.nights = nights.dropna(subset=[MNF, AZP])
        if self.nights.empty:
            first, last = night or WHOLE_NIGHT
            raise refused("no_sound_night", first=first, last=last)
        # Sliders work the zone out many times, which is quicker from plain arrays.
        inflow, *pressures = (self.log[name].to_numpy() for name in CHANNELS)
        self._readings = np.array([np.maximum(inflow, LOWEST_FLOW_M3_H), *pressures])
        self.clock_h = clock_hours(self.times)
        self._upstream_m = fitness.upstream_pressure_m(self.log)
        self._night_flow_m3_h, self._night_pressure_m = self.nights[MNF].to_numpy(), self.nights[AZP].to_numpy()

    def _assume(self, n1: float | N1Fit, night_use_m3_h: float, n3: float) -> None:
        self.step_test = n1.by_law(self.law.name) if isinstance(n1, N1Fit) else None
        fit = self.step_test
        self.n1 = float(number("n1", fit.law.n1_at(self.law.at_m, fit.n1) if fit else n1))
        self.night_use_m3_h = float(number("night_use_m3_h", night_use_m3_h))
        self.n3 = float(number("n3", n3))
        self.model = self.model_for(self.n1, self.night_use_m3_h)
        all_leakage = self.weights_h @ (self.model.found.leakage >= self.model.found.inflow)
        too_much = found_if(all_leakage > 2, serious_doubt("leakage_above_inflow", hours=all_leakage))
        self._of_the_assumptions = check_law(self.law, self.n1) + too_much

    def assuming(self, n1: float | N1Fit, night_use_m3_h: float, n3: float = 0) -> Self:
        """The same logged day under other assumptions."""
        other = copy.copy(self)
        other._assume(n1, night_use_m3_h, n3)
        return other

    def model_for(self, n1: Numbers, night_use_m3_h: Numbers) -> ZoneModel:
        """The median night sets the leakage. Columns of values give a model with a row for each."""
        inflow, inlet, azp, critical = self._readings
        inlet_level_m, azp_level_m, critical_level_m = self.levels_m
        night_leakage_m3_h(self.night_inflow_m3_h, night_use_m3_h)  # refuses a night use that leaves no leakage
        sizes = (self._night_flow_m3_h - night_use_m3_h) / self.law.flow(self._night_pressure_m, n1)
        leakage = np.median(sizes, axis=-1, keepdims=True) * self.law.flow(azp, n1)
        found = Day(inflow, np.minimum(leakage, inflow), inlet, azp, critical)
        rises_m = azp_level_m - inlet_level_m, critical_level_m - inlet_level_m
        return ZoneModel(found, *rises_m, n1, self.n3, self.law, self._upstream_m)

    @property
    def has_valve(self) -> bool:
        """Whether one is there already, as an upstream pressure shows."""
        return self._upstream_m is not None

    @property
    def set_aside(self) -> pd.DataFrame:
        return self._clean.set_aside

    @property
    def surges(self) -> pd.DataFrame:
        return self._clean.surges

    @property
    def night_inflow_m3_h(self) -> float:
        """The median night's minimum; the lower of the middle two, where there are two."""
        return float(statistics.median_low(self._night_flow_m3_h))

    @property
    def leakage_m3_day(self) -> float:
        return float(self.model.found.leakage @ self.weights_h)

    def effects(self, found: Day, new: Day) -> Effects:
        saved = (found.leakage - new.leakage) @ self.weights_h
        lost = (found.use * (1 - power_law(new.azp / found.azp, self.n3))) @ self.weights_h
        cut_pct = 100 * (1 - new.azp.max(axis=-1) / found.azp.max())
        return self.possible(Effects(saved, lost, cut_pct))

    def possible(self, effects: Effects) -> Effects:
        """Where there is no valve yet, pressure cannot rise, so a negative effect is only rounding."""
        return effects if self.has_valve else Effects(*(np.maximum(each, 0) for each in effects))
