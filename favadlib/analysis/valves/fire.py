"""A valve's settings, raised until a fire flow leaves enough pressure at the critical point. The method is ours."""

from dataclasses import replace

import numpy as np

from favadlib.findings import refused
from favadlib.methods.checks import number

from . import controls
from .as_found import ZoneAsFound
from .model import Day, rising_table
from .option import TOLERANCE_M, Control, ValveOption

FIRE_MINIMUM_M = 14.0  # 20 psi, as is usual in the US
ROUNDS = 12  # a higher setting means more leakage, and so more friction, which needs a higher setting
RAISED = ", raised for a fire"  # ends the name of such an option


def serves_fire(option: ValveOption, fire_flow_m3_h: float, fire_minimum_m: float) -> bool:
    return bool(option.lowest_in_fire_m(fire_flow_m3_h) >= fire_minimum_m - TOLERANCE_M)


def _by_period(zone: ZoneAsFound, option: ValveOption, needed_m: np.ndarray) -> ValveOption:
    own = zip(option.entries, option.periods.values(), strict=True)
    settings_m = [max(setting_m, np.ceil(10 * needed_m[during].max()) / 10) for (_, setting_m, _), during in own]
    return controls.by_period(zone, option.name, option.min_pressure_m, option.periods, settings_m)[0]


def _by_flow(zone: ZoneAsFound, option: ValveOption, fire: Day, needed_m: np.ndarray) -> ValveOption:
    """The table goes on to the flows of a fire, so it need not be raised for ordinary ones."""
    usual = controls.critical_point_control(zone, option.min_pressure_m)[0].predicted
    flows = controls.table_flows(usual.inflow.min(), fire.inflow.max())
    outlets = np.maximum(rising_table(flows, usual.inflow, usual.inlet), rising_table(flows, fire.inflow, needed_m))
    highest_m = np.ceil(10 * zone.model.highest_outlet.max()) / 10
    table = dict(zip(flows, np.minimum(outlets, highest_m), strict=True))
    return controls.flow_modulated(zone, option.min_pressure_m, table)[0]


def raised_for_fire(
    zone: ZoneAsFound, option: ValveOption, fire_flow_m3_h: float, fire_minimum_m: float = FIRE_MINIMUM_M
) -> ValveOption | None:
    """The option itself if it serves the fire; else the same control set higher; or None if no setting can.

    >>> import favadlib as fv
    >>> log = fv.read_log(fv.data_path("zones/simulated_hillside.csv"))
    >>> zone = fv.ZoneTest(log, 40, 48.5, 57.9, n1=1.15, night_use_m3_h=13.94)
    >>> raised_for_fire(zone, zone.fixed_outlet(), fire_flow_m3_h=36).controller["setting_m"].tolist()
    [57.5]
    """
    for name, value in {"fire_flow_m3_h": fire_flow_m3_h, "fire_minimum_m": fire_minimum_m}.items():
        if np.ndim(number(name, value)):
            raise refused("several_numbers", name=name)
    if serves_fire(option, fire_flow_m3_h, fire_minimum_m):
        return option
    tried = option
    for _ in range(ROUNDS):
        fire = tried.with_fire_flow(fire_flow_m3_h)
        needed_m = fire.inlet + fire_minimum_m - fire.critical
        if option.control is Control.CRITICAL_POINT:
            tried, _findings = controls.critical_point_control(zone, max(option.min_pressure_m, fire_minimum_m))
        elif option.control is Control.FLOW_MODULATION:
            tried = _by_flow(zone, tried, fire, needed_m)
        else:
            tried = _by_period(zone, tried, needed_m)
        if serves_fire(tried, fire_flow_m3_h, fire_minimum_m):
            return replace(tried, name=option.name + RAISED, min_pressure_m=option.min_pressure_m, is_raised=True)
    return None
