"""Whether two logs can stand for the times before and after a scheme. The rules are ours."""

import numpy as np
import pandas as pd

from favadlib.analysis.logs.cleaning import CleanLog
from favadlib.analysis.logs.log import AZP, DAY, EXPORT
from favadlib.findings import Findings, WithFindings, doubt, found_if
from favadlib.methods.constants import DAYS_A_YEAR

OTHER_SEASON_DAYS = 60
LEAST_M, SHARE_OF_CHANGE = 1, 0.15


def _days_like_the_other(pressure_m: pd.Series, settled_m: pd.Series, other_m: float) -> pd.DatetimeIndex:
    """Those whose pressure has moved from that of the settled day, hour for hour, towards that of the other log."""
    by_hour_m, change_m = settled_m.groupby(settled_m.index.hour).mean(), other_m - settled_m.mean()
    away_m = (pressure_m - by_hour_m.reindex(pressure_m.index.hour).to_numpy()).resample("D").mean()
    has_moved = away_m * np.sign(change_m) > max(LEAST_M, SHARE_OF_CHANGE * abs(change_m))
    return away_m.index[has_moved & ~away_m.index.isin(settled_m.index[[len(settled_m) // 2]].normalize())]


def _settled_end(pressure_m: pd.Series, other_m: float) -> pd.Series:
    """The first or the last 24 hours: those that are least like the other log."""
    ends = pressure_m[: pressure_m.index[0] + DAY], pressure_m[pressure_m.index[-1] - DAY :]
    return max(ends, key=lambda end_m: abs(end_m.mean() - other_m))


def settled_days(before: CleanLog, after: CleanLog) -> WithFindings[list[CleanLog]]:
    """A valve may be switched on within either log, or may fail within the second."""
    first_m, second_m = (log.readings[AZP].dropna() for log in (before, after))
    if first_m.empty or second_m.empty:
        return [before, after], []
    end_m = _settled_end(second_m, first_m[: first_m.index[0] + DAY].mean())
    start_m = _settled_end(first_m, end_m.mean())
    odd = {
        "unsettled_days_before": _days_like_the_other(first_m, start_m, end_m.mean()),
        "unsettled_days_after": _days_like_the_other(second_m, end_m, start_m.mean()),
    }
    logs, found = [], []
    for log, (code, days) in zip((before, after), odd.items(), strict=True):
        logs.append(log.only(~log.readings.index.normalize().isin(days)) if len(days) else log)
        if len(days):
            found.append(doubt(code, count=len(days), first=days[0], last=days[-1]))
    return logs, found


def check_seasons(before: CleanLog, after: CleanLog) -> Findings:
    """Night use changes with the season, most of all where gardens are watered."""
    first, second = (log.readings.index[len(log.readings) // 2] for log in (before, after))
    apart_days = abs((second - first).days) % DAYS_A_YEAR
    is_other = min(apart_days, DAYS_A_YEAR - apart_days) > OTHER_SEASON_DAYS
    return found_if(is_other, doubt("other_season", before=first, after=second))


def check_exports(before: CleanLog, after: CleanLog) -> Findings:
    with_one = [name for name, log in {"before": before, "after": after}.items() if EXPORT in log.readings]
    return [doubt("export_in_one_log", log=with_one[0])] if len(with_one) == 1 else []
