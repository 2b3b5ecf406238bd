"""N1 from a night step test."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ..methods.checks import DataWarning, InputError, Values, number, warn_if
from ..methods.constants import Z_95
from ..methods.leakage import warn_of_unusual_n1
from . import log as quality
from .log import INFLOW
from .night_flow import night_leakage_m3_h

AZP = "azp_pressure_m"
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

    def refit(self, night_use_m3_h: Values) -> Values:
        """The N1 that the same steps give for other night uses."""
        return _slope(self.steps, night_use_m3_h)


def _log_pressures(steps: pd.DataFrame) -> np.ndarray:
    x = np.log(steps[AZP].to_numpy())
    return x - x.mean()


def _slope(steps: pd.DataFrame, night_use_m3_h: Values) -> Values:
    x = _log_pressures(steps)
    return np.log(night_leakage_m3_h(steps[INFLOW].to_numpy(), np.asarray(night_use_m3_h)[..., None])) @ x / (x @ x)


def settled_steps(log: pd.DataFrame, settling_minutes: float) -> pd.DataFrame:
    """A row per pressure step: the mean of its readings once they have settled."""
    moved = ~(log[AZP].diff().abs() < SMALLEST_STEP_M)
    if moved.all():
        return log  # already a table of steps
    times, step = log.index.to_series(), moved.cumsum().to_numpy()
    settling = pd.Timedelta(minutes=settling_minutes)
    held = times - times.groupby(step).transform("first")
    last = np.diff(step, append=-1) != 0
    settled = ((held >= settling) | (last & (held + quality.usual_step(log.index) >= settling))).to_numpy()
    return log[settled].groupby(step[settled]).mean()


def fit_n1(log: pd.DataFrame, night_use_m3_h: float, settling_minutes: float = 10) -> N1Fit:
    """N1, the slope of ln(inflow - night use) on ln(AZP pressure).

    `log` has a row per settled step, or is a continuous record of the test, in which the first
    `settling_minutes` after each change of pressure are left out.
    """
    from scipy.special import stdtrit

    night_use_m3_h = float(number("night_use_m3_h", night_use_m3_h))
    log = quality.require_log(log, (INFLOW, AZP))
    sound = (log > 0).all(axis=1)
    warn_if(~sound, f"{(~sound).sum()} missing, zero or negative readings are left out of the step test.", DataWarning)
    steps = settled_steps(log[sound], number("settling_minutes", settling_minutes))
    if len(steps) < 2 or steps[AZP].max() < SMALLEST_SPAN * steps[AZP].min():
        raise InputError(
            f"The steps are too small or too short to tell N1: AZP pressure runs from {log[AZP].min():g} to "
            f"{log[AZP].max():g} m, in {len(steps)} settled step(s). Lower it by 10% at the very least, and hold "
            f"each step for longer than settling_minutes ({settling_minutes:g})."
        )
    n1 = float(_slope(steps, night_use_m3_h))
    if n1 <= 0:
        raise InputError("Inflow does not fall with pressure, so this is not a night step test. Give only its hours.")

    x, inflow = _log_pressures(steps), steps[INFLOW].to_numpy()
    leakage = inflow - night_use_m3_h
    half_width = Z_95 * np.linalg.norm(x * FLOW_ERROR * inflow / leakage) / (x @ x)
    if spare := len(steps) - 2:
        residuals = np.log(leakage) - np.log(leakage).mean() - n1 * x
        half_width = max(half_width, stdtrit(spare, 0.975) * np.sqrt(residuals @ residuals / spare / (x @ x)))
    warn_if(not spare, "Two steps cannot show whether the power law fits. The interval assumes a 1% flow error.")
    warn_if(half_width > 0.25, f"The steps are too small or noisy to tell N1 well: it is {n1:.2f} ± {half_width:.2f}.")
    warn_if(np.ptp(log.index) > 6 * quality.HOUR, "The step test spans over six hours; night use will not be steady.")
    warn_of_unusual_n1(n1)
    return N1Fit(n1, float(n1 - half_width), float(n1 + half_width), night_use_m3_h, steps.reset_index(drop=True))
