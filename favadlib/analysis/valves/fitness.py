"""Whether a logged day is fit to set a valve from."""

from itertools import combinations

import numpy as np
import pandas as pd

from favadlib.analysis.logs.log import CHANNELS, DAY, HOUR, INLET, PRESSURES, UPSTREAM, Log
from favadlib.findings import Findings, WithFindings, doubt, found_if, refused, serious_doubt
from favadlib.words.units import M_PER_FOOT

from .model import ZoneModel

LOGGER_ERROR_M = 1.5  # two loggers and two surveyed levels
LOSS_SCATTER_M = 2.0
NOISE_PEAK = 4  # the largest stray in a long log, over a change that nine in ten stay under
RARE_PEAK = 1.3  # times the usual day's highest inflow
VALVE_AT_WORK_M = 1.0
CURVE_EXPONENTS = (1.5, 1.85, 2)  # heavy leakage far from the inlet flattens a sound zone's curve
MOST_MISSING_HOURS = 4


def sound_day(log: Log) -> WithFindings[Log]:
    """The times at which a cleaned log has all four channels."""
    day = log.with_all(CHANNELS)
    missing = np.setdiff1d(range(24), day.readings.index.hour).tolist()
    if len(missing) > MOST_MISSING_HOURS:
        emptiest = log.readings[list(CHANNELS)].count().idxmin()
        code = "no_whole_day_of_one_logger" if log.readings[emptiest].isna().mean() > 0.1 else "no_whole_day"
        raise refused(code, count=len(missing), first_hour=missing[0], channel=emptiest)
    found = found_if(bool(missing), serious_doubt("hours_missing", hours=missing))
    return day, found + found_if(day.step > HOUR / 2, serious_doubt("coarse_readings"))


def _rise_in_head(pressures: np.ndarray, levels: np.ndarray) -> np.ndarray:
    """How far the head at the AZP and at the critical point stands above the inlet's, but for stray readings."""
    heads = pressures + levels
    return np.quantile(heads[:, 1:] - heads[:, :1], 0.95, axis=0)


def _likely_causes(pressures: np.ndarray, levels: np.ndarray, point: int) -> Findings:
    causes = [doubt("level_may_be_wrong", point=PRESSURES[point])]
    for a, b in combinations(range(3), 2):
        order = [0, 1, 2]
        order[a], order[b] = b, a
        if _rise_in_head(pressures[:, order], levels).max() < LOGGER_ERROR_M:
            causes.append(doubt("points_may_be_swapped", first=PRESSURES[a], second=PRESSURES[b]))
    if _rise_in_head(pressures, levels * M_PER_FOOT).max() < LOGGER_ERROR_M:
        causes.append(doubt("levels_may_be_in_feet"))
    usual_m = np.median(pressures, axis=0)
    if not 0.2 * usual_m[0] < usual_m[point] < 5 * usual_m[0]:
        causes.append(doubt("pressure_units_may_differ"))
    return [*causes, doubt("may_have_another_feed")]


def refuse_uphill_flow(log: pd.DataFrame, levels_m: list[float]) -> None:
    pressures, levels = np.column_stack([log[name].to_numpy() for name in PRESSURES]), np.array(levels_m)
    rise = _rise_in_head(pressures, levels)
    if rise.max() > LOGGER_ERROR_M:
        point = 1 + int(rise.argmax())
        heights = {"rise_in_level_m": rise.max(), "error_in_level_m": LOGGER_ERROR_M}
        raise refused("uphill_flow", **heights, point=PRESSURES[point], causes=_likely_causes(pressures, levels, point))


def upstream_pressure_m(log: pd.DataFrame) -> np.ndarray | None:
    """At each time, if it was logged at all. A blank is filled from the readings on each side of it."""
    if UPSTREAM not in log or log[UPSTREAM].isna().all():
        return None
    if (log[INLET] - log[UPSTREAM]).median() > LOGGER_ERROR_M:
        raise refused("upstream_below_inlet")
    return log[UPSTREAM].interpolate(limit_direction="both").to_numpy()


def valve_doubts(model: ZoneModel) -> Findings:
    """Friction makes an open inlet's pressure fall as the flow rises. Only a control makes it rise."""
    inflow, inlet = model.found.inflow, model.found.inlet
    quiet, busy = np.quantile(inflow, [0.15, 0.85])
    rise_m = np.median(inlet[inflow >= busy]) - np.median(inlet[inflow <= quiet])
    if model.upstream is not None or rise_m <= VALVE_AT_WORK_M:
        return []
    return [serious_doubt("valve_at_work", rise_m=rise_m)]


def rare_peak_doubts(model: ZoneModel, times: pd.DatetimeIndex) -> Findings:
    """The worst moment sets a valve. If that is a burst which ran only by day, no night shows it."""
    inflow, loss, worst = model.found.inflow, model.critical_loss, model.critical_loss.argmax()
    dates, near = times.normalize().to_numpy(), abs(times - times[worst]) < 7 * DAY
    days, counts = np.unique(dates[near], return_counts=True)
    other_days = [near & (dates == day) for day in days[counts > 0.8 * counts.max()] if day != dates[worst]]
    if not other_days:
        return []
    usual_inflow, usual_loss = np.median([(inflow[day].max(), loss[day].max()) for day in other_days], axis=0)
    if not (inflow[worst] > RARE_PEAK * usual_inflow and loss[worst] > usual_loss + LOSS_SCATTER_M):
        return []
    return [serious_doubt("rare_peak", time=times[worst], inflow_m3_h=inflow[worst], usual_m3_h=usual_inflow)]


def head_loss_doubts(model: ZoneModel, times: pd.DatetimeIndex) -> Findings:
    """Reasons, if any, not to trust the predicted settings."""
    doubts = []
    above_curves = [model.critical_loss - model.curve_loss(model.found.inflow, n) for n in CURVE_EXPONENTS]
    excess = min(above_curves, key=np.max)
    noise_m = float(np.quantile(np.abs(np.diff(excess)), 0.9))  # of the meter and the loggers together
    if excess.max() > max(LOSS_SCATTER_M, NOISE_PEAK * noise_m):
        doubts.append(serious_doubt("head_loss_off_curve", time=times[excess.argmax()], excess_m=excess.max()))
    if uphill := (np.minimum(model.azp_loss, model.critical_loss) < -max(LOGGER_ERROR_M, 2 * noise_m)).sum():
        doubts.append(serious_doubt("stray_uphill_readings", count=uphill))
    return doubts
