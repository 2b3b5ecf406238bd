"""A valve's settings, raised until a fire flow leaves enough pressure at the critical point. The method is ours."""

from dataclasses import replace

import numpy as np

from favadlib.methods.checks import InputError, collected_warnings, number

from .controls import ZoneTest, table_flows
from .model import Day, rising_table
from .option import TOLERANCE_M, ValveOption

FIRE_MINIMUM_M = 14.0  # 20 psi, as is usual in the US
ROUNDS = 12  # a higher setting means more leakage, and so more friction, which needs a higher setting
RAISED = ", raised for a fire"


def serves_fire(option: ValveOption, fire_flow_m3_h: float, fire_minimum_m: float) -> bool:
    return bool(option.with_fire_flow(fire_flow_m3_h).critical.min() >= fire_minimum_m - TOLERANCE_M)


def _by_period(zone: ZoneTest, option: ValveOption, needed_m: np.ndarray) -> ValveOption:
    own = zip(option.entries, option.periods.values(), strict=True)
    settings_m = [max(setting_m, np.ceil(10 * needed_m[during].max()) / 10) for (_, setting_m, _), during in own]
    return zone.by_period(option.name, option.min_pressure_m, option.periods, settings_m)


def _by_flow(zone: ZoneTest, option: ValveOption, fire: Day, needed_m: np.ndarray) -> ValveOption:
    """The table goes on to the flows of a fire, so it need not be raised for ordinary ones."""
    usual = zone.critical_point_control(option.min_pressure_m).predicted
    flows = table_flows(usual.inflow.min(), fire.inflow.max())
    outlets = np.maximum(rising_table(flows, usual.inflow, usual.inlet), rising_table(flows, fire.inflow, needed_m))
    highest_m = np.ceil(10 * zone.model.highest_outlet.max()) / 10
    return zone.flow_modulated(option.min_pressure_m, dict(zip(flows, np.minimum(outlets, highest_m), strict=True)))


def raised_for_fire(
    zone: ZoneTest, option: ValveOption, fire_flow_m3_h: float, fire_minimum_m: float = FIRE_MINIMUM_M
) -> ValveOption | None:
    """The option itself if it serves the fire; else the same control set higher; or None if no setting can."""
    for name, value in {"fire_flow_m3_h": fire_flow_m3_h, "fire_minimum_m": fire_minimum_m}.items():
        if np.ndim(number(name, value)):
            raise InputError(f"{name} must be one number, not several.")
    if serves_fire(option, fire_flow_m3_h, fire_minimum_m):
        return option
    tried = option
    with collected_warnings():  # the zone's own cautions came with the option
        for _ in range(ROUNDS):
            fire = tried.with_fire_flow(fire_flow_m3_h)
            needed_m = fire.inlet + fire_minimum_m - fire.critical
            if tried.periods:
                tried = _by_period(zone, tried, needed_m)
            elif isinstance(tried.entries[0][0], str):
                tried = zone.critical_point_control(max(option.min_pressure_m, fire_minimum_m))
            else:
                tried = _by_flow(zone, tried, fire, needed_m)
            if serves_fire(tried, fire_flow_m3_h, fire_minimum_m):
                return replace(tried, name=option.name + RAISED, min_pressure_m=option.min_pressure_m)
    return None
