"""The controls that a simulated valve can have."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from favadlib.analysis.logs.log import parse_night
from favadlib.analysis.valves.controls import VALVE_NIGHT
from favadlib.analysis.valves.option import Control, ValveOption
from favadlib.findings import refused
from favadlib.methods.checks import POSITIVE, number

QUARTERS_H = np.arange(0, 24, 0.25)


@dataclass(frozen=True, eq=False)
class Valve:
    """Straight lines join its `settings_m`, which stand at `points`: hours of the clock, or inflows.

    Under critical-point control there is one setting: what the logger at that point is to read.
    """

    control: Control
    settings_m: np.ndarray
    points: np.ndarray

    def outlet_m(self, hour: np.ndarray, inflow_m3_h: np.ndarray, outlet_less_sensor_m: np.ndarray) -> np.ndarray:
        if self.control is Control.CRITICAL_POINT:
            return self.settings_m[0] + outlet_less_sensor_m
        if self.control is Control.FLOW_MODULATION:
            return np.interp(inflow_m3_h, self.points, self.settings_m)
        return self.settings_m[np.searchsorted(self.points, np.round(hour, 6), "right") - 1]


def _pressures(given: object) -> np.ndarray:
    return np.atleast_1d(number("valve_setting", given, POSITIVE))


def by_clock(settings_m: float | Sequence[float], night: tuple[str, str] = VALVE_NIGHT) -> Valve:
    """One outlet pressure, or one for the day and one for the night."""
    pressures = _pressures(settings_m)
    if pressures.shape == (1,):
        return Valve(Control.FIXED_OUTLET, pressures, np.zeros(1))
    if pressures.shape != (2,):
        raise refused("which_control")
    start_h, length_h = parse_night(night or VALVE_NIGHT)
    at_night = (QUARTERS_H - start_h) % 24 < length_h
    return Valve(Control.TIME_MODULATION, pressures[at_night.astype(int)], QUARTERS_H)


def by_flow(table: Mapping[float, float]) -> Valve:
    flows = np.atleast_1d(number("table_flows", list(table)))
    pressures = _pressures(list(table.values()))[flows.argsort()]
    if len(flows) < 2 or pressures.ndim > 1 or (np.diff(pressures) < 0).any():
        raise refused("impossible_flow_table")
    return Valve(Control.FLOW_MODULATION, pressures, np.sort(flows))


def by_sensor(target_m: float) -> Valve:
    if (targets_m := _pressures(target_m)).shape != (1,):
        raise refused("several_numbers", name="target_m")
    return Valve(Control.CRITICAL_POINT, targets_m, np.zeros(1))


def as_recommended(option: ValveOption, cautious: bool) -> Valve:
    """Set as an operator would set it from the report. Nothing else of the prediction is used."""
    settings_m = option.controller["cautious_setting_m" if cautious else "setting_m"].to_numpy()
    if option.control is Control.CRITICAL_POINT:
        return by_sensor(option.cautious_target_m if cautious else option.target_m)
    if option.control is Control.FLOW_MODULATION:
        return by_flow(dict(zip(option.controller["inflow_m3_h"], settings_m, strict=True)))
    period = np.argmax(list(option.periods.values()), axis=0)  # of each logged time
    nearest = np.abs(option.zone.clock_h - QUARTERS_H[:, None]).argmin(axis=1)
    return Valve(option.control, settings_m[period[nearest]], QUARTERS_H)
