"""N1 from a night step test."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from favadlib.analysis.logs.cleaning import cleaned
from favadlib.analysis.logs.log import AZP, HOUR, INFLOW, MINUTE, usual_step
from favadlib.methods.checks import DataWarning, InputError, Numbers, SeriousWarning, number, warn, warn_if
from favadlib.methods.leakage import warn_of_unusual_n1

from .leak_law import LeakLaw, warn_if_law_cannot_hold
from .night_flow import night_leakage_m3_h
from .step_curve import StepCurve, returns

SMALLEST_STEP_M = 0.75  # a smaller change between readings is noise
SMALLEST_SPAN = 1.1  # highest pressure over lowest
SMALLEST_DRAW = 0.06  # ours: of the inflow
MEAN_OVER = 5 * MINUTE
RETURN_ADVICE = (
    "The step test has no return step. Night use often falls during a test, which looks like a higher N1, so the "
    "limits are wider. Next time, end with a step back to the first pressure."
)


@dataclass(frozen=True)
class N1Fit:
    """N1 with its 95% limits, which take the mean night use as exact. `steps` holds each step's settled mean.

    Under FAVAD, it is the N1 at the test's highest pressure, `law.at_m`.
    """

    n1: float
    low: float
    high: float
    night_use_m3_h: float
    steps: pd.DataFrame = field(repr=False, compare=False)
    curve: StepCurve = field(repr=False, compare=False)

    @property
    def law(self) -> LeakLaw:
        return self.curve.law

    def refit(self, night_use_m3_h: Numbers) -> Numbers:
        """The N1 that the same steps give for other night uses. Many are read off a curve through 25."""
        uses = np.asarray(night_use_m3_h, float)
        night_leakage_m3_h(self.steps[INFLOW].min(), uses)
        tried = np.unique(uses) if uses.size <= 25 else np.linspace(uses.min(), uses.max(), 25)
        return np.interp(uses, tried, [self.curve.n1(use) for use in tried])

    def by_law(self, leak_law: str) -> "N1Fit":
        """The same steps, fitted to that law."""
        if leak_law == self.law.name:
            return self
        curve = replace(self.curve, law=LeakLaw(leak_law, self.law.at_m))
        n1, half_width = curve.fit(self.night_use_m3_h)
        return replace(self, n1=n1, low=n1 - half_width, high=n1 + half_width, curve=curve)


def _step_numbers(pressure: pd.Series, step: pd.Timedelta) -> np.ndarray:
    """The count goes up at each change of pressure that stands clear of the logger's noise."""
    smallest_m = SMALLEST_STEP_M
    if step <= 2 * MINUTE:
        smallest_m = max(smallest_m, 4 * pressure.diff().abs().median())
        pressure = pressure.rolling(5, center=True, min_periods=1).median()
    return (~(pressure.diff().abs() < smallest_m)).cumsum().to_numpy()


def _settled(log: pd.DataFrame, settling: pd.Timedelta) -> pd.DataFrame:
    """The readings that have settled, each with the number of its step."""
    if usual_step(log.index) < MINUTE:
        log = log.resample(MINUTE, origin="start").mean().dropna()
    times, interval = log.index.to_series(), usual_step(log.index)
    step = _step_numbers(log[AZP], interval)
    if step[-1] == len(log):
        return log.assign(step=step)  # already a table of steps
    held = times - times.groupby(step).transform("first")
    is_last = times.groupby(step).cumcount(ascending=False) == 0  # it stands for the time until the next reading too
    return log.assign(step=step)[((held >= settling) | (is_last & (held + interval >= settling))).to_numpy()]


def _means(settled: pd.DataFrame, times: pd.DatetimeIndex) -> pd.DataFrame:
    """Over about five minutes each, with their `time` from -½ at the start of the test to ½ at its end."""
    time = np.asarray((settled.index - times[0]) / max(times[-1] - times[0], MINUTE)) - 0.5
    step = settled["step"].to_numpy()
    first, after = np.searchsorted(step, step), np.searchsorted(step, step, "right")  # of each reading's own step
    count = after - first
    parts = np.clip(np.round(count * (usual_step(settled.index) / MEAN_OVER)), 1, count)
    part = (np.arange(len(step)) - first) * parts // count
    return settled.assign(time=time).groupby(first + part).mean()


def _warn_of_a_draw(means: pd.DataFrame) -> None:
    """Within a step the inflow is steady, unless somebody draws water."""
    inflow = np.log(means[INFLOW]).groupby(means["step"])
    spans = (inflow.max() - inflow.min())[inflow.size() > 1]
    if len(spans) > 1 and spans.max() > max(SMALLEST_DRAW, 3 * spans.drop(spans.idxmax()).median()):
        step = means[means["step"] == spans.idxmax()]
        warn(
            f"The inflow is not steady in the step at {step[AZP].mean():.1f} m: it runs from {step[INFLOW].min():.1f} "
            f"to {step[INFLOW].max():.1f} m³/h. Somebody may have drawn water, and N1 may be outside its limits. "
            "Leave those minutes out, or repeat the test.",
            SeriousWarning,
        )


def fit_n1(log: pd.DataFrame, night_use_m3_h: float, settling_minutes: float = 10, leak_law: str = "power") -> N1Fit:
    """N1 from a step test, allowing for night use that drifts. `night_use_m3_h` is its mean during the test.

    `log` has a row per settled step, or is a continuous record of the test, in which the first
    `settling_minutes` after each change of pressure are left out. `leak_law` is "power" or "favad".
    """
    night_use_m3_h = float(number("night_use_m3_h", night_use_m3_h))
    clean = cleaned(log, [INFLOW, AZP])
    log = clean.with_all([INFLOW, AZP]).readings[[INFLOW, AZP]].rename_axis(None)  # it may be named as a column is
    if left_out := len(clean.readings) - len(log):
        kinds = ", ".join(clean.faults.query("readings > 0 and fault != 'flat line'")["fault"].unique())
        warn(f"{left_out} faulty readings are left out of the step test: {kinds}.", DataWarning)
    settling = pd.Timedelta(minutes=number("settling_minutes", settling_minutes))
    settled = _settled(log, settling) if len(log) else log.assign(step=0)
    steps = settled.groupby("step").mean().reset_index(drop=True)
    if len(steps) < 2 or steps[AZP].max() < SMALLEST_SPAN * steps[AZP].min():
        raise InputError(
            f"The steps are too small or too short to tell N1: AZP pressure runs from {log[AZP].min():g} to "
            f"{log[AZP].max():g} m, in {len(steps)} settled step(s). Lower it by 10% at the very least, and hold "
            f"each step for longer than settling_minutes ({settling_minutes:g})."
        )
    night_leakage_m3_h(steps[INFLOW].min(), night_use_m3_h)  # refuses a night use that leaves no leakage
    law, means = LeakLaw(leak_law, steps[AZP].max()), _means(settled, log.index)
    if (means[INFLOW] == 0).any():
        raise InputError("The inflow is zero for part of a step, so no N1 fits. Leave those minutes out.")
    curve = StepCurve(means[INFLOW].to_numpy(), means[AZP].to_numpy(), means["time"].to_numpy(), len(steps), law)
    n1, half_width = curve.fit(night_use_m3_h)
    if n1 <= 0:
        raise InputError("Inflow does not fall with pressure, so this is not a night step test. Give only its hours.")
    if len(means) > len(steps):  # a draw shows only in a step that has several
        _warn_of_a_draw(means)
    warn_if(len(steps) == 2, "Two steps cannot show whether the leak law fits. Use three or more.")
    if half_width > 0.25 and replace(curve, usual_drift=0).fit(night_use_m3_h)[1] > 0.25:
        warn(f"The steps are too small or noisy to tell N1 well: it is {n1:.2f} ± {half_width:.2f}.", SeriousWarning)
    span = log.index[-1] - log.index[0]
    warn_if(span > 6 * HOUR, "The step test spans over six hours; night use will not be steady.")
    warn_if(night_use_m3_h > 0 and not returns(steps[AZP].to_numpy()), RETURN_ADVICE)
    warn_of_unusual_n1(n1)
    warn_if_law_cannot_hold(law, n1)
    return N1Fit(n1, n1 - half_width, n1 + half_width, night_use_m3_h, steps, curve)
