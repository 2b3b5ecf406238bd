"""A dip in the supply on one day. No valve causes it or mends it, so it must not decide a case. The rule is ours."""

import numpy as np
import pandas as pd

from .log import INFLOW, Log, runs

SMALLEST_DIP_M = 3  # below the lowest pressure of the other days
LONGEST_DIP_H = 8
NEARBY_DAYS = 7


def _lowest_of_other_days(daily: pd.Series) -> np.ndarray:
    """For each day, among those near it. A dip may pass midnight, so the lowest other day is passed over."""
    padded = np.pad(daily.to_numpy(), NEARBY_DAYS, constant_values=np.nan)
    others = np.delete(np.lib.stride_tricks.sliding_window_view(padded, 2 * NEARBY_DAYS + 1), NEARBY_DAYS, axis=1)
    return np.sort(others, axis=1)[:, 1]  # blanks come last


def supply_dips(log: Log, is_faulty: np.ndarray) -> np.ndarray:
    """A fall that comes on several days is how the supply works. One that a high inflow explains is a peak."""
    dips, supply = np.zeros(len(is_faulty), bool), log.supply_channel
    if supply not in log.readings or INFLOW not in log.readings:
        return dips
    times, pressure_m, flow = log.readings.index, log.readings[supply].mask(is_faulty), log.readings[INFLOW]
    lowest_m = pressure_m.resample("D").min()
    limits_m = _lowest_of_other_days(lowest_m) - SMALLEST_DIP_M
    if not (lowest_m < limits_m).any():
        return dips
    day = lowest_m.index.searchsorted(times, "right") - 1
    usual_peak = flow.resample("D").max().median()
    first, after = runs(pressure_m.to_numpy() < limits_m[day])
    for run in map(slice, first, after):
        is_alone = (abs(day[first] - day[run.start]) <= NEARBY_DAYS).sum() == (day[first] == day[run.start]).sum()
        is_a_peak = flow.iloc[run].median() > 1.1 * usual_peak
        dips[run] = is_alone and not is_a_peak and log.lasts_h[run].sum() <= LONGEST_DIP_H
    return dips
