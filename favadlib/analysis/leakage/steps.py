"""N1 from a night step test."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from favadlib.analysis.logs.cleaning import cleaned
from favadlib.analysis.logs.kinds import Fault
from favadlib.analysis.logs.log import AZP, HOUR, INFLOW, MINUTE, reading_noise, usual_step
from favadlib.findings import (
    Findings,
    WithFindings,
    doubt,
    finding,
    found_if,
    gathering,
    refused,
    serious_doubt,
)
from favadlib.methods.checks import Numbers, number
from favadlib.methods.constants import N1_FIXED_AREA

from .leak_law import LeakLaw, check_law
from .night_flow import night_leakage_m3_h
from .step_curve import StepCurve, returns

SMALLEST_STEP_M = 0.75  # a smaller change between readings is noise
SMALLEST_SPAN = 1.1  # highest pressure over lowest
SMALLEST_DRAW = 0.06  # ours: of the inflow
DRAW_WIDTHS = 7
MEAN_OVER = 5 * MINUTE
WIDEST_LIMITS = 0.25  # of N1, on each side, for a test to count as good
USUAL_N1, USUAL_LIMITS = 1.0, 0.4  # with no test: the 2010 review's figure, and about half the width of our range


@dataclass(frozen=True)
class N1Fit:
    """N1 with its 95% limits, which take the mean night use as exact. `steps` holds each step's settled mean.

    Under FAVAD, it is the N1 at the test's highest pressure, `law.at_m`. A poor test is joined with what is known
    without one. `weight` is then the test's share in the result.
    """

    n1: float
    low: float
    high: float
    night_use_m3_h: float
    steps: pd.DataFrame = field(repr=False, compare=False)
    curve: StepCurve = field(repr=False, compare=False)
    weight: float = field(default=1, repr=False)

    @property
    def law(self) -> LeakLaw:
        return self.curve.law

    def refit(self, night_use_m3_h: Numbers) -> Numbers:
        """The N1 that the same steps give for other night uses. Many are read off a curve through 25."""
        uses = np.asarray(night_use_m3_h, float)
        night_leakage_m3_h(self.steps[INFLOW].min(), uses)
        tried = np.unique(uses) if uses.size <= 25 else np.linspace(uses.min(), uses.max(), 25)
        alone = np.interp(uses, tried, [self.curve.n1(use) for use in tried])
        return alone + (1 - self.weight) * (USUAL_N1 - alone)

    def by_law(self, leak_law: str) -> "N1Fit":
        """The same steps, fitted to that law."""
        if leak_law == self.law.name:
            return self
        curve = replace(self.curve, law=LeakLaw(leak_law, self.law.at_m))
        return _fit_of(curve, self.night_use_m3_h, self.steps)[0]


def _weight(half_width: float) -> float:
    """A test's share, when its N1 and the usual one each count by their precision. A good test stands alone."""
    return 1 if half_width <= WIDEST_LIMITS else USUAL_LIMITS**2 / (USUAL_LIMITS**2 + half_width**2)


def _joined(alone: float, half_width: float) -> np.ndarray:
    """The low limit, the best figure and the high limit, from the test together with what is known without one."""
    if (weight := _weight(half_width)) == 1:
        return alone + half_width * np.array([-1, 0, 1])
    return USUAL_N1 + weight * (alone - USUAL_N1) + USUAL_LIMITS * np.sqrt(1 - weight) * np.array([-1, 0, 1])


def _fit_of(curve: StepCurve, night_use_m3_h: float, steps: pd.DataFrame) -> WithFindings[N1Fit]:
    """Noise moves N1 towards the usual one. A drift in night use that may never have happened only moves its limits."""
    alone, half_width = curve.fit(night_use_m3_h)
    of_noise = half_width
    if half_width > WIDEST_LIMITS:
        of_noise = min(replace(curve, usual_drift=0).fit(night_use_m3_h)[1], half_width)
    if alone <= 0 and not alone + of_noise > N1_FIXED_AREA:
        raise refused("not_a_step_test")
    by_noise, in_all = _joined(alone, of_noise), _joined(alone, half_width)
    in_all += min(by_noise[0] - in_all[0], 0) + max(by_noise[2] - in_all[2], 0)  # moved until it holds the other
    low = min(by_noise[0], max(in_all[0], alone - half_width))
    high = max(by_noise[2], min(in_all[2], alone + half_width))
    fit = N1Fit(float(by_noise[1]), float(low), float(high), night_use_m3_h, steps, curve, _weight(of_noise))
    return fit, found_if(fit.weight < 1, doubt("poor_step_test", alone=alone, half_width=half_width, n1=fit.n1))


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


def _check_for_a_draw(means: pd.DataFrame, settled: pd.DataFrame) -> Findings:
    """Within a step the inflow is steady, but for the noise of separate taps, unless somebody draws a lot of water."""
    inflow = means[INFLOW].groupby(means["step"])
    spans = (inflow.max() - inflow.min())[inflow.size() > 1]
    if len(spans) < 2:
        return []
    noise_m3_h = reading_noise(settled[INFLOW].to_numpy()) * np.sqrt(len(means) / len(settled))  # of one mean
    worst = spans.idxmax()
    if spans[worst] > max(
        SMALLEST_DRAW * inflow.min()[worst], 3 * spans.drop(worst).median(), DRAW_WIDTHS * noise_m3_h
    ):
        step = means[means["step"] == worst]
        flows = {"lowest_m3_h": step[INFLOW].min(), "highest_m3_h": step[INFLOW].max()}
        return [serious_doubt("water_drawn_in_step", pressure_m=step[AZP].mean(), **flows)]
    return []


def _check_fit(fit: N1Fit, span: pd.Timedelta) -> Findings:
    use_m3_h = fit.night_use_m3_h
    found = found_if(len(fit.steps) == 2, finding("two_steps"))
    found += found_if(span > 6 * HOUR, finding("long_step_test"))
    found += found_if(use_m3_h > 0 and not returns(fit.steps[AZP].to_numpy()), finding("no_return_step"))
    return found + check_law(fit.law, fit.n1)


def _fitted(log: pd.DataFrame, night_use_m3_h: float, settling_minutes: float, leak_law: str) -> WithFindings[N1Fit]:
    settling = pd.Timedelta(minutes=number("settling_minutes", settling_minutes))
    settled = _settled(log, settling) if len(log) else log.assign(step=0)
    steps = settled.groupby("step").mean().reset_index(drop=True)
    if len(steps) < 2 or steps[AZP].max() < SMALLEST_SPAN * steps[AZP].min():
        pressures = {"lowest_m": log[AZP].min(), "highest_m": log[AZP].max()}
        raise refused("steps_too_small", **pressures, count=len(steps), minutes=settling_minutes)
    night_leakage_m3_h(steps[INFLOW].min(), night_use_m3_h)  # refuses a night use that leaves no leakage
    law, means = LeakLaw(leak_law, steps[AZP].max()), _means(settled, log.index)
    if (means[INFLOW] == 0).any():
        raise refused("no_flow_in_step")
    curve = StepCurve(means[INFLOW].to_numpy(), means[AZP].to_numpy(), means["time"].to_numpy(), len(steps), law)
    fit, found = _fit_of(curve, night_use_m3_h, steps)
    return fit, found + _check_for_a_draw(means, settled) + _check_fit(fit, log.index[-1] - log.index[0])


def fit_n1(
    log: pd.DataFrame, night_use_m3_h: float, settling_minutes: float = 10, leak_law: str = "power"
) -> WithFindings[N1Fit]:
    """N1 from a step test, allowing for night use that drifts. `night_use_m3_h` is its mean during the test.

    `log` has a row per settled step, or is a continuous record of the test, in which the first
    `settling_minutes` after each change of pressure are left out. `leak_law` is "power" or "favad".

    >>> import favadlib as fv
    >>> steps = fv.read_log(fv.data_path("zones/simulated_hillside_steps_and_return.csv"))
    >>> round(fv.fit_n1(steps, night_use_m3_h=13.94).n1, 2)
    1.16
    """
    night_use_m3_h = float(number("night_use_m3_h", night_use_m3_h))
    clean = cleaned(log, [INFLOW, AZP]).without_export
    log = clean.with_all([INFLOW, AZP]).readings[[INFLOW, AZP]].rename_axis(None)  # it may be named as a column is
    with gathering() as found:
        if left_out := len(clean.readings) - len(log):
            blank = clean.faults[(clean.faults["readings"] > 0) & (clean.faults["fault"] != Fault.FLAT_LINE)]
            found.append(doubt("faulty_steps", count=left_out, kinds=list(map(Fault, blank["fault"].unique()))))
        fit, of_fit = _fitted(log, night_use_m3_h, settling_minutes, leak_law)
    return fit, found + of_fit


def resembles_a_step_test(readings: pd.DataFrame) -> bool:
    """It lasts less than a night, and its pressure moves further than it would in a night with no test."""
    pressures_m = readings.filter(like="pressure_m")
    is_short = readings.index[-1] - readings.index[0] < pd.Timedelta(hours=6)
    return bool(is_short and (pressures_m.max() - pressures_m.min() > 5).any())
