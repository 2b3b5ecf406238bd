"""N1 from a night step test."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from ..methods.checks import DataWarning, InputError, Numbers, SeriousWarning, number, warn, warn_if
from ..methods.constants import Z_95
from ..methods.leakage import warn_of_unusual_n1
from .cleaning import cleaned
from .leak_law import LeakLaw, warn_if_law_cannot_hold
from .log import AZP, HOUR, INFLOW, MINUTE, usual_step
from .night_flow import night_leakage_m3_h

SMALLEST_STEP_M = 0.75  # a smaller change between readings is noise
SMALLEST_SPAN = 1.1  # highest pressure over lowest
FLOW_ERROR = 0.01  # ours: no step's inflow is trusted to better than 1%, however neatly the points line up
MEAN_ERROR = 0.007  # ours: the same for a five-minute mean, of which each step has several
USUAL_DRIFT = 0.25  # ours: the standard deviation of night use's change during a test, as a share of its mean
SMALLEST_DRAW = 0.06  # ours: of the inflow
MEAN_OVER = 5 * MINUTE
RETURN_ADVICE = (
    "The step test has no return step. Night use often falls during a test, which looks like a higher N1, so the "
    "limits are wider. Next time, end with a step back to the first pressure."
)


def _returns(pressures_m: pd.Series) -> bool:
    """Whether a later step comes back at least most of the way to the first."""
    away_m = (pressures_m - pressures_m.iloc[0]).abs().to_numpy()
    return bool(away_m[away_m.argmax() :].min() < 0.3 * away_m.max())


def _steady_n1(means: pd.DataFrame, night_use_m3_h: float, law: LeakLaw) -> float:
    """If night use did not drift. Under the power law, it is the slope of ln(leakage) on ln(pressure)."""
    from scipy.optimize import least_squares

    leakage, pressure = means[INFLOW].to_numpy() - night_use_m3_h, means[AZP].to_numpy()

    def misses(n1: np.ndarray) -> np.ndarray:
        log_sizes = np.log(leakage / law.flow(pressure, n1))
        return log_sizes - log_sizes.mean()

    return float(least_squares(misses, [1.0], method="lm").x[0])


def _fit(means: pd.DataFrame, use_m3_h: float, law: LeakLaw, usual_drift: float = USUAL_DRIFT) -> tuple[float, float]:
    """N1 and half the width of its 95% limits, in inflow = leakage × law(pressure) + night use × (1 + drift × time).

    Time runs from -½ to ½. Stepping only down can hardly tell drift from N1, so drift is also held near 0.
    """
    from scipy.optimize import least_squares
    from scipy.special import stdtrit

    inflow, pressure, time = (means[name].to_numpy() for name in (INFLOW, AZP, "time"))
    one_a_step = means["step"].is_unique

    def misses(unknown: np.ndarray, error: float) -> np.ndarray:
        share, n1, drift = unknown
        expected = share * inflow.max() * law.flow(pressure, n1) + use_m3_h * (1 + drift * usual_drift * time)
        return np.append(np.log(np.maximum(expected / inflow, 1e-9)) / error, drift)

    least_error, spare = FLOW_ERROR if one_a_step else MEAN_ERROR, len(inflow) - 2
    best = least_squares(misses, [1 - use_m3_h / inflow.max(), 1, 0], method="lm", args=(least_error,))
    if spare:  # the scatter about the curve counts where it shows more error than the meter's own
        scatter = least_error * np.linalg.norm(best.fun[:-1]) / np.sqrt(spare) * stdtrit(spare, 0.975) / Z_95
        best = least_squares(misses, best.x, method="lm", args=(max(least_error, scatter),))
    half_width = float(Z_95 * np.sqrt(np.linalg.pinv(best.jac.T @ best.jac)[1, 1]))
    if one_a_step and not _returns(means[AZP]):  # a bend in so few points says nothing about drift
        return _steady_n1(means, use_m3_h, law), half_width
    return float(best.x[1]), half_width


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
    law: LeakLaw = field(repr=False, compare=False)
    means: pd.DataFrame = field(repr=False, compare=False)

    def refit(self, night_use_m3_h: Numbers) -> Numbers:
        """The N1 that the same steps give for other night uses. Many are read off a curve through 25."""
        uses = np.asarray(night_use_m3_h, float)
        night_leakage_m3_h(self.steps[INFLOW].min(), uses)
        tried = np.unique(uses) if uses.size <= 25 else np.linspace(uses.min(), uses.max(), 25)
        return np.interp(uses, tried, [_fit(self.means, use, self.law)[0] for use in tried])

    def by_law(self, leak_law: str) -> "N1Fit":
        """The same steps, fitted to that law."""
        if leak_law == self.law.name:
            return self
        law = LeakLaw(leak_law, self.law.at_m)
        n1, half_width = _fit(self.means, self.night_use_m3_h, law)
        return replace(self, n1=n1, low=n1 - half_width, high=n1 + half_width, law=law)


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
    in_step = settled.groupby("step")["step"]
    count = in_step.transform("size").to_numpy()
    parts = np.clip(np.round(count * (usual_step(settled.index) / MEAN_OVER)), 1, count)
    part = in_step.cumcount().to_numpy() * parts // count
    return settled.assign(time=time).groupby([settled["step"].to_numpy(), part]).mean()


def _warn_of_a_draw(means: pd.DataFrame) -> None:
    """Within a step the inflow is steady, unless somebody draws water."""
    inflow = np.log(means[INFLOW]).groupby(level=0)
    spans = (inflow.max() - inflow.min())[inflow.size() > 1]
    if len(spans) > 1 and spans.max() > max(SMALLEST_DRAW, 3 * spans.drop(spans.idxmax()).median()):
        step = means.loc[spans.idxmax()]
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
    log = clean.readings[[INFLOW, AZP]].dropna()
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
    night_leakage_m3_h(steps[INFLOW], night_use_m3_h)  # refuses a night use that leaves no leakage
    law, means = LeakLaw(leak_law, steps[AZP].max()), _means(settled, log.index)
    n1, half_width = _fit(means, night_use_m3_h, law)
    if n1 <= 0:
        raise InputError("Inflow does not fall with pressure, so this is not a night step test. Give only its hours.")
    _warn_of_a_draw(means)
    warn_if(len(steps) == 2, "Two steps cannot show whether the leak law fits. Use three or more.")
    poor = half_width > 0.25 and _fit(means, night_use_m3_h, law, usual_drift=0)[1] > 0.25
    warn_if(
        poor, f"The steps are too small or noisy to tell N1 well: it is {n1:.2f} ± {half_width:.2f}.", SeriousWarning
    )
    warn_if(np.ptp(log.index) > 6 * HOUR, "The step test spans over six hours; night use will not be steady.")
    warn_if(night_use_m3_h > 0 and not _returns(steps[AZP]), RETURN_ADVICE)
    warn_of_unusual_n1(n1)
    warn_if_law_cannot_hold(law, n1)
    return N1Fit(n1, n1 - half_width, n1 + half_width, night_use_m3_h, steps, law, means)
