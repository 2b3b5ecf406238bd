"""The curve through a step test: inflow = leakage × law(pressure) + night use × (1 + drift × time)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from favadlib.methods.constants import Z_95

from .leak_law import LeakLaw

FLOW_ERROR = 0.01  # ours: no step's inflow is trusted to better than 1%, however neatly the points line up
MEAN_ERROR = 0.007  # ours: the same for a five-minute mean, of which each step has several
USUAL_DRIFT = 0.25  # ours: the standard deviation of night use's change during a test, as a share of its mean
ORIGIN = 10  # is added to each unknown. The solver's trial steps are a share of it, which fails near 0


def returns(pressures_m: np.ndarray) -> bool:
    """Whether a later step comes back at least most of the way to the first."""
    away_m = np.abs(pressures_m - pressures_m[0])
    return bool(away_m[away_m.argmax() :].min() < 0.3 * away_m.max())


def _as_n1(unknown: float) -> float:
    """Rounded, so that the solver's last digits cannot put an exact 0 or 0.5 on the wrong side of a limit."""
    return round(float(unknown - ORIGIN), 6)


@dataclass(frozen=True, eq=False)
class StepCurve:
    """The test's settled means, with `time` from -½ to ½.

    Sampling fits it many times. On so few points, SciPy's `leastsq` is several times quicker than `least_squares`.
    """

    inflow: np.ndarray
    pressure: np.ndarray
    time: np.ndarray
    step_count: int
    law: LeakLaw
    usual_drift: float = USUAL_DRIFT

    @cached_property
    def _shows_drift(self) -> bool:
        """With one mean for each step and no return, a bend says nothing about it."""
        return len(self.inflow) > self.step_count or returns(self.pressure)

    @cached_property
    def _n1_by_use(self) -> dict[float, float]:
        return {}

    def _steady_n1(self, use_m3_h: float) -> float:
        """If night use did not drift. Under the power law, it is the slope of ln(leakage) on ln(pressure)."""
        from scipy.optimize import leastsq

        leakage = self.inflow - use_m3_h

        def misses(unknown: np.ndarray) -> np.ndarray:
            log_sizes = np.log(leakage / self.law.flow(self.pressure, unknown[0] - ORIGIN))
            return log_sizes - log_sizes.mean()

        return _as_n1(leastsq(misses, [ORIGIN + 1.0])[0][0])

    @np.errstate(over="ignore")  # a wild trial step, which the solver then takes back
    def _drifting_n1(self, use_m3_h: float) -> tuple[float, float]:
        """N1 and its variance. Stepping only down can hardly tell drift from N1, so drift is also held near 0."""
        from scipy.optimize import leastsq
        from scipy.special import stdtrit

        highest, drift_m3_h = self.inflow.max(), use_m3_h * self.usual_drift * self.time

        def misses(unknown: np.ndarray, error: float) -> np.ndarray:
            share, n1, drift = unknown - ORIGIN
            expected = share * highest * self.law.flow(self.pressure, n1) + use_m3_h + drift * drift_m3_h
            return np.append(np.log(np.maximum(expected / self.inflow, 1e-9)) / error, drift)

        error, spare = MEAN_ERROR if len(self.inflow) > self.step_count else FLOW_ERROR, len(self.inflow) - 2
        start = ORIGIN + np.array([1 - use_m3_h / highest, 1, 0])
        best, covariance, *_ = leastsq(misses, start, error, full_output=True)
        if spare:  # the scatter about the curve counts where it shows more error than the meter's own
            scatter = np.linalg.norm(misses(best, 1)[:-1]) / np.sqrt(spare) * stdtrit(spare, 0.975) / Z_95
            if scatter > error:
                best, covariance, *_ = leastsq(misses, best, scatter, full_output=True)
        return _as_n1(best[1]), np.inf if covariance is None else covariance[1, 1]

    def n1(self, use_m3_h: float) -> float:
        """Without its limits, which sampling does not need. Each of a report's options asks for the same ones."""
        if use_m3_h not in self._n1_by_use:
            n1 = self._drifting_n1(use_m3_h)[0] if self._shows_drift else self._steady_n1(use_m3_h)
            self._n1_by_use[use_m3_h] = n1
        return self._n1_by_use[use_m3_h]

    def fit(self, use_m3_h: float) -> tuple[float, float]:
        """N1 and half the width of its 95% limits. They allow for drift even where the test cannot show it."""
        n1, variance = self._drifting_n1(use_m3_h)
        return n1 if self._shows_drift else self._steady_n1(use_m3_h), float(Z_95 * np.sqrt(variance))
