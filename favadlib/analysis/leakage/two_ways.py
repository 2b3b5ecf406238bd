"""A figure is checked against a second source. Engineers do so as a rule; the thresholds are ours."""

from dataclasses import dataclass

import numpy as np

from favadlib.analysis.logs.log import AZP, INFLOW
from favadlib.findings import Findings, doubt, found_if, serious_doubt

from .steps import N1Fit
from .usual_night import NOISE_WIDTHS, UsualNight

LOWEST_USE, HIGHEST_USE = 0.8, 1.35  # times the billed use
BILLED_USE_CODES = ("use_below_billed", "inflow_below_billed", "use_above_billed")
FLOW_FACTOR = 1.2  # between a step test and the log's nights, at one pressure
PRESSURE_SHARE, LEAST_PRESSURE_M = 0.05, 2


@dataclass(frozen=True)
class Balance:
    """Where the water of an average day goes, once any export is taken off."""

    leakage_m3_day: float
    use_m3_day: float


def check_billed_use(balance: Balance, billed_m3_day: float | None) -> Findings:
    """Water that is used at night, and is not in the night use, passes for leakage all day long."""
    if billed_m3_day is None:
        return []
    by_bills_m3_day = balance.leakage_m3_day + balance.use_m3_day - billed_m3_day
    values = {"billed_m3_day": billed_m3_day, "by_bills_m3_day": by_bills_m3_day, **vars(balance)}
    if balance.use_m3_day < LOWEST_USE * billed_m3_day:
        return [serious_doubt("use_below_billed" if by_bills_m3_day > 0 else "inflow_below_billed", **values)]
    return found_if(balance.use_m3_day > HIGHEST_USE * billed_m3_day, doubt("use_above_billed", **values))


def check_same_zone(fit: N1Fit, night: UsualNight, has_valve: bool) -> Findings:
    """A step test must meet the log's own nights. A valve that is there may have been set again since the test."""
    pressures_m, nights_m = fit.steps[AZP].to_numpy(), night.quiet[AZP].to_numpy()
    night_m, leakages = float(np.median(nights_m)), fit.steps[INFLOW].to_numpy() - fit.night_use_m3_h
    size = leakages.sum() / fit.law.flow(pressures_m, fit.n1).sum()
    expected_m3_h = float(fit.night_use_m3_h + size * fit.law.flow(night_m, fit.n1))
    allowed_m3_h = (FLOW_FACTOR - 1) * min(expected_m3_h, night.flow_m3_h) + NOISE_WIDTHS * night.error_m3_h
    away_m = np.abs(np.array([pressures_m[0], pressures_m.max()])[:, None] - nights_m).min()
    is_near = has_valve or away_m <= max(PRESSURE_SHARE * night_m, LEAST_PRESSURE_M)
    of_test = {"test_m3_h": fit.steps[INFLOW].iloc[0], "test_m": pressures_m[0]}
    differs = serious_doubt("step_test_differs", **of_test, night_m3_h=night.flow_m3_h, night_m=night_m)
    return found_if(abs(expected_m3_h - night.flow_m3_h) > allowed_m3_h or not is_near, differs)
