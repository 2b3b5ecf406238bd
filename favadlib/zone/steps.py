"""N1 from a night step test."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ..methods.checks import DataWarning, InputError, Numbers, number, warn, warn_if
from ..methods.constants import Z_95
from ..methods.leakage import warn_of_unusual_n1
from .log import AZP, HOUR, INFLOW, checked_log, usual_step
from .night_flow import night_leakage_m3_h

SMALLEST_STEP_M = 0.75  # a smaller change between readings is noise
SMALLEST_SPAN = 1.1  # highest pressure over lowest
FLOW_ERROR = 0.01  # ours: no step's inflow is trusted to better than 1%, however neatly the points line up


@dataclass(frozen=True)
class N1Fit:
    """N1 with its 95% interval, which takes the night use as exact. `steps` holds the settled readings."""

    n1: float
    low: float
    high: float
    night_use_m3_h: float
    steps: pd.DataFrame = field(repr=False, compare=False)

    def refit(self, night_use_m3_h: Numbers) -> Numbers:
        """The N1 that the same steps give for other night uses."""
        return _slope(self.steps, night_use_m3_h)


def _log_pressures(steps: pd.DataFrame) -> np.ndarray:
    x = np.log(steps[AZP].to_numpy())
    return x - x.mean()


def _slope(steps: pd.DataFrame, night_use_m3_h: Numbers) -> Numbers:
    """Least squares, for one night use or for each of many."""
    x = _log_pressures(steps)
    leakage = night_leakage_m3_h(steps[INFLOW].to_numpy(), np.asarray(night_use_m3_h)[..., None])
    return np.log(leakage) @ x / (x @ x)


def _half_width(steps: pd.DataFrame, night_use_m3_h: float, n1: float) -> float:
    """Of the 95% interval: what the meter's error allows, or what the scatter about the line shows if that is more."""
    from scipy.special import stdtrit

    x, inflow = _log_pressures(steps), steps[INFLOW].to_numpy()
    leakage = inflow - night_use_m3_h
    from_meter = Z_95 * np.linalg.norm(x * FLOW_ERROR * inflow / leakage) / (x @ x)
    spare_steps = len(steps) - 2
    if not spare_steps:
        warn("Two steps cannot show whether the power law fits. The interval assumes a 1% flow error.")
        return float(from_meter)
    residuals = np.log(leakage) - np.log(leakage).mean() - n1 * x
    from_scatter = stdtrit(spare_steps, 0.975) * np.sqrt(residuals @ residuals / spare_steps / (x @ x))
    return float(max(from_meter, from_scatter))


def _settled_steps(log: pd.DataFrame, settling: pd.Timedelta) -> pd.DataFrame:
    """A row per pressure step: the mean of its readings once they have settled."""
    steady = log[AZP].diff().abs() < SMALLEST_STEP_M
    if not steady.any():
        return log  # already a table of steps
    times, step = log.index.to_series(), (~steady).cumsum().to_numpy()
    held = times - times.groupby(step).transform("first")
    is_last = times.groupby(step).cumcount(ascending=False) == 0  # it stands for the time until the next reading too
    settled = ((held >= settling) | (is_last & (held + usual_step(log.index) >= settling))).to_numpy()
    return log[settled].groupby(step[settled]).mean()


def fit_n1(log: pd.DataFrame, night_use_m3_h: float, settling_minutes: float = 10) -> N1Fit:
    """N1, the slope of ln(inflow - night use) on ln(AZP pressure).

    `log` has a row per settled step, or is a continuous record of the test, in which the first
    `settling_minutes` after each change of pressure are left out.
    """
    night_use_m3_h = float(number("night_use_m3_h", night_use_m3_h))
    log = checked_log(log, [INFLOW, AZP], optional=[]).readings
    sound = (log > 0).all(axis=1)
    warn_if(~sound, f"{(~sound).sum()} missing, zero or negative readings are left out of the step test.", DataWarning)
    steps = _settled_steps(log[sound], pd.Timedelta(minutes=number("settling_minutes", settling_minutes)))
    if len(steps) < 2 or steps[AZP].max() < SMALLEST_SPAN * steps[AZP].min():
        raise InputError(
            f"The steps are too small or too short to tell N1: AZP pressure runs from {log[AZP].min():g} to "
            f"{log[AZP].max():g} m, in {len(steps)} settled step(s). Lower it by 10% at the very least, and hold "
            f"each step for longer than settling_minutes ({settling_minutes:g})."
        )
    n1 = float(_slope(steps, night_use_m3_h))
    if n1 <= 0:
        raise InputError("Inflow does not fall with pressure, so this is not a night step test. Give only its hours.")
    half_width = _half_width(steps, night_use_m3_h, n1)
    warn_if(half_width > 0.25, f"The steps are too small or noisy to tell N1 well: it is {n1:.2f} ± {half_width:.2f}.")
    warn_if(np.ptp(log.index) > 6 * HOUR, "The step test spans over six hours; night use will not be steady.")
    warn_of_unusual_n1(n1)
    return N1Fit(n1, n1 - half_width, n1 + half_width, night_use_m3_h, steps.reset_index(drop=True))
