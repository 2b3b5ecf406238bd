"""Head loss must follow the inflow, and must be nothing where there is no flow. The thresholds are ours."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from favadlib.analysis.logs.log import AZP, CRITICAL, INLET
from favadlib.findings import Findings, serious_doubt

from .model import ZoneModel

LOGGER_ERROR_M = 1.5  # two loggers and two surveyed levels
LOSS_SCATTER_M = 2.0
NOISE_PEAK = 4  # the largest stray in a long log, over a change that nine in ten stay under
CURVE_EXPONENTS = np.array([1.5, 1.85, 2])  # heavy leakage far from the inlet flattens a sound zone's curve
FAR_BELOW = 0.35  # of the curve. A large user near the inlet adds little loss, and does no harm


class Curves(NamedTuple):
    """Loss = offset + K Qⁿ, fitted for each exponent. `friction_m` has a row for each, and a column for each time."""

    offsets_m: np.ndarray
    friction_m: np.ndarray


def fitted_curves(inflow_m3_h: np.ndarray, loss_m: np.ndarray) -> Curves:
    powers = inflow_m3_h ** CURVE_EXPONENTS[:, None]
    centred = powers - powers.mean(axis=1, keepdims=True)
    slopes = np.maximum(centred @ loss_m, 0) / np.maximum((centred**2).sum(axis=1), 1e-12)
    friction_m = slopes[:, None] * powers
    return Curves(loss_m.mean() - friction_m.mean(axis=1), friction_m)


def offset_m(curves: Curves) -> float:
    """The head loss at no flow, by the curve that leaves least of it."""
    return float(np.clip(0, curves.offsets_m.min(), curves.offsets_m.max()))


def _off_the_curve(curves: Curves, loss_m: np.ndarray, times: pd.DatetimeIndex) -> Findings:
    misses_m = loss_m - curves.offsets_m[:, None] - curves.friction_m
    best = np.abs(misses_m).max(axis=1).argmin()
    noise_m = float(np.quantile(np.abs(np.diff(misses_m[best])), 0.9))  # of the meter and the loggers together
    allowed_m, above_m = max(LOSS_SCATTER_M, NOISE_PEAK * noise_m), misses_m[misses_m.max(axis=1).argmin()]
    if above_m.max() > allowed_m:
        return [serious_doubt("head_loss_off_curve", time=times[above_m.argmax()], excess_m=above_m.max())]
    below_m = np.where(-misses_m[best] > FAR_BELOW * curves.friction_m[best], -misses_m[best], 0)
    if below_m.max() > allowed_m:
        return [serious_doubt("head_loss_below_curve", time=times[below_m.argmax()], short_m=below_m.max())]
    return []


def _is_wrong(curves: Curves) -> bool:
    """Leaks do not lie where customers do. Far ones add head loss at night, and near ones take a little of it away."""
    at_night_m = curves.friction_m[0].min()
    return not -max(LOGGER_ERROR_M, at_night_m / 2) <= offset_m(curves) <= LOGGER_ERROR_M + at_night_m


def _at_no_flow(curves: Mapping[str, Curves]) -> Findings:
    offsets_m = {point: offset_m(each) for point, each in curves.items()}
    wrong = [point for point, each in curves.items() if _is_wrong(each)]
    if not wrong:
        return []
    worst_m = max((offsets_m[point] for point in wrong), key=abs)
    is_shared = abs(offsets_m[AZP] - offsets_m[CRITICAL]) < abs(worst_m) / 2  # then the inlet is the odd one
    point = INLET if is_shared else max(wrong, key=lambda name: abs(offsets_m[name]))
    code = "head_too_high" if (worst_m < 0) != is_shared else "head_too_low"
    return [serious_doubt(code, point=point, error_in_level_m=abs(worst_m))]


def head_loss_doubts(model: ZoneModel, times: pd.DatetimeIndex) -> Findings:
    """Reasons, if any, not to trust the predicted settings. A curve that does not fit can show no offset."""
    losses_m = {AZP: model.azp_loss, CRITICAL: model.critical_loss}
    curves = {point: fitted_curves(model.found.inflow, loss_m) for point, loss_m in losses_m.items()}
    return _off_the_curve(curves[CRITICAL], losses_m[CRITICAL], times) or _at_no_flow(curves)
