"""Which days of a log a valve is worked out from. The rules are ours."""

import numpy as np
import pandas as pd

from favadlib.analysis.logs.cleaning import CleanLog
from favadlib.analysis.logs.log import CHANNELS, CRITICAL, DAY, INLET
from favadlib.findings import Findings, WithFindings, finding, refused

LAST_DAYS = pd.Timedelta(days=7)
BUSIEST_DAYS = 3
DAYS_FOR_AN_EVENT = 50  # in a long log, one day in this many is taken to have had a fire or a burst
MORE_LOSS_M = 0.5


def _date(text: str) -> pd.Timestamp:
    try:
        return pd.to_datetime(text, format="%Y-%m-%d")
    except ValueError:
        raise refused("unreadable_test_day") from None


def chosen_days(log: CleanLog, first_day: str | None, last_day: str | None) -> WithFindings[CleanLog]:
    """The user's, or else the week up to the last time at which every channel was read. They give today's leakage."""
    times = log.readings.index
    complete = log.with_all([name for name in CHANNELS if name in log.readings]).readings.index
    last_time = complete[-1] if len(complete) else times[-1]
    end = _date(last_day) + DAY if last_day else last_time + pd.Timedelta(seconds=1)
    start = _date(first_day) if first_day else end - LAST_DAYS
    chosen = times[(times >= start) & (times < end)]
    if chosen.empty:
        raise refused("test_days_not_logged", first=times[0], last=times[-1])
    if len(chosen) == len(times):
        return log, []
    by_user = [finding("set_from_some_days", first=chosen[0], last=chosen[-1])] if first_day or last_day else []
    return log.between(start, end), by_user


def _fall_m(log: CleanLog) -> pd.Series:
    """From the inlet to the critical point. A valve's outlet must be the minimum pressure plus this."""
    return log.readings[INLET] - log.readings[CRITICAL]


def busier_days(log: CleanLog, week: CleanLog, of_nights: Findings) -> WithFindings[CleanLog | None]:
    """The busiest ordinary days before the week, if they need a higher setting than it does."""
    is_earlier = log.readings.index < week.readings.index[0]
    if not is_earlier.any():
        return None, []
    daily_m = _fall_m(log)[is_earlier].resample("D").max().dropna()
    for burst in (found.values for found in of_nights if found.code == "burst"):
        daily_m = daily_m.drop(daily_m[burst["first_night"] - DAY : burst["last_night"]].index)
    events = len(daily_m) // DAYS_FOR_AN_EVENT
    busiest_m = daily_m.nlargest(events + BUSIEST_DAYS).iloc[events:]
    if not (higher_m := busiest_m.max() - _fall_m(week).max()) > MORE_LOSS_M:
        return None, []
    rows = is_earlier & np.asarray(log.readings.index.normalize().isin(busiest_m.index))
    return log.only(rows), [finding("set_from_busier_days", day=busiest_m.idxmax(), higher_m=higher_m)]
