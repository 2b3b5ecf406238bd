"""Each night's quietest hour, from a cleaned log."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from favadlib.analysis.logs.cleaning import CleanLog
from favadlib.analysis.logs.kinds import Fault, as_note
from favadlib.analysis.logs.log import AZP, HOUR, INFLOW, INLET, clock_hours, parse_night
from favadlib.findings import Findings, WithFindings, doubt, refused

MNF = "minimum_night_flow_m3_h"
WHOLE_NIGHT, MIDDLE_OF_NIGHT, USUAL_HOURS = ("22:00", "08:00"), ("01:00", "05:00"), ("02:00", "04:00")
METER_ERROR = 0.01  # an hour outside the usual ones must be quieter by this, or noise would choose it
UNUSUAL = 0.05  # and by this, for the user to be told


def _within(log: CleanLog, hours: tuple[str, str]) -> tuple[np.ndarray, np.ndarray]:
    """The readings within these hours, and those of them from which a whole hour can run."""
    start_h, length_h = parse_night(hours)
    times, step_h = log.readings.index.to_numpy(), log.step / HOUR
    slack_h = min(step_h / 10, 1 / 120)  # for stamps that are a moment early or late
    into_h = (clock_hours(log.readings.index) - start_h + slack_h) % 24 - slack_h
    last_lasts_h = step_h if log.longest_step == log.step else 0
    room_h = np.minimum(length_h - into_h, (times[-1:] - times) / HOUR) + last_lasts_h
    inside = into_h <= length_h + slack_h
    return inside, inside & (room_h >= 1 - slack_h)


def _dates(times: pd.DatetimeIndex, night: tuple[str, str] | None) -> pd.DatetimeIndex:
    """A night belongs to the day on which it ends. By default, a log's last evening joins the night before it."""
    start_h, length_h = parse_night(night or WHOLE_NIGHT)
    to_midnight = pd.Timedelta(hours=24 - start_h if start_h + length_h >= 24 else 0)
    dates = (times.round("min") + to_midnight).normalize()
    return dates if night else dates.where(dates <= times[-1], times[-1].normalize())


class _Nights:
    """The readings that fall at night. An array here has a value for each of them, or for each night in `dates`."""

    def __init__(self, log: CleanLog, night: tuple[str, str] | None) -> None:
        self.inside, whole_hour = _within(log, night or WHOLE_NIGHT)
        self.times, self.whole_hour = log.readings.index[self.inside], whole_hour[self.inside]
        if self.times.empty or (not night and not (self.times.hour < 9).any()):
            first, last = night or ("00:00", WHOLE_NIGHT[1])
            raise refused("no_readings_at_night", first=first, last=last)
        self.start_h, self.lasts_h = (self.times - self.times[0]).to_numpy() / HOUR, log.lasts_h[self.inside]
        self.usual, self.usual_start = (where[self.inside] for where in _within(log, night or USUAL_HOURS))
        dates = _dates(self.times, night)
        self.dates = pd.date_range(dates[0], dates[-1], name="night")
        self.number = self.dates.searchsorted(dates)  # of each reading's night

    def total(self, values: np.ndarray) -> np.ndarray:
        return np.bincount(self.number, values)

    def has(self, where: np.ndarray) -> np.ndarray:
        return self.total(where) > 0

    def lowest(self, values: np.ndarray) -> np.ndarray:
        lowest = np.full(len(self.dates), np.nan)
        np.fmin.at(lowest, self.number, values)
        return lowest


class _Hours(NamedTuple):
    """The hour from each reading: its mean, and the share of it that was logged."""

    mean: np.ndarray
    logged: np.ndarray


def _hours(nights: _Nights, values: np.ndarray) -> _Hours:
    """Each reading is weighted by how long it stood."""
    start_h, lasts_h = nights.start_h, np.minimum(nights.lasts_h, 1)
    counted_h = np.where(np.isnan(values), 0, lasts_h)
    edges_h = np.column_stack([start_h, start_h + lasts_h]).ravel()

    def in_each_hour(amounts: np.ndarray) -> np.ndarray:
        after = amounts.cumsum()
        return np.interp(start_h + 1, edges_h, np.column_stack([after - amounts, after]).ravel()) - (after - amounts)

    logged, total = in_each_hour(counted_h).round(9), in_each_hour(np.nan_to_num(values) * counted_h)
    total[total.round(9) == 0] = 0  # or rounding could make an hour with no flow negative
    return _Hours(total / np.where(logged > 0, logged, np.nan), logged)


def _usable(log: CleanLog, nights: _Nights) -> np.ndarray:
    """A flat line may be a stuck meter, so it counts only where the night has nothing better."""
    has_flow = ~np.isnan(log.readings[INFLOW].to_numpy()[nights.inside])
    flat = log.found[INFLOW].get(Fault.FLAT_LINE, np.zeros_like(nights.inside))[nights.inside]
    has_better = nights.has(nights.usual & has_flow & ~flat)[nights.number]
    return has_flow & ~(flat & has_better)


def _is_poor(nights: _Nights, flow: _Hours) -> np.ndarray:
    """Under three quarters of an hour is the last resort."""
    return (flow.logged < 0.74) | ~nights.whole_hour


def _quietest(nights: _Nights, flow: _Hours, usable: np.ndarray) -> np.ndarray:
    """The reading that starts each night's quietest hour. Part of an hour would win by noise, so it pays a penalty."""
    score = flow.mean * (1 + 0.4 * (1 - flow.logged)) * np.where(nights.usual_start, 1, 1 + METER_ERROR)
    ranked = np.lexsort([score, _is_poor(nights, flow)])  # by the last of these first
    ranked = ranked[usable[ranked]]
    _, first_of_each_night = np.unique(nights.number[ranked], return_index=True)
    return ranked[first_of_each_night]


def _check_the_hour(nights: _Nights, flow: _Hours, usable: np.ndarray, best: np.ndarray) -> Findings:
    usual_m3_h = nights.lowest(np.where(usable & nights.usual_start & ~_is_poor(nights, flow), flow.mean, np.nan))
    starts = nights.times[best].round("s")
    clock_h = clock_hours(starts)
    odd = (flow.mean[best] < (1 - UNUSUAL) * usual_m3_h[nights.number[best]]) & ((clock_h < 1) | (clock_h > 4.1))
    if odd.sum() <= len(best) / 4:
        return []
    return [doubt("unusual_quietest_hour", count=odd.sum(), nights=len(best), first=starts[odd][0])]


def _faults(log: CleanLog, nights: _Nights, night: tuple[str, str] | None) -> list[list[Fault]]:
    """What was wrong on each night. A night that lacks over a tenth of its hours has a gap."""
    faults = log.found[INFLOW] | log.found["all"]
    seen = {kind: nights.has(where[nights.inside]) for kind, where in faults.items() if kind != Fault.LEFT_OUT}
    seen[Fault.REPEATED_TIME] = nights.has(nights.times.duplicated())
    length_h, step_h = parse_night(night or USUAL_HOURS)[1], log.step / HOUR
    # With hourly readings there are so few that those at both ends are needed.
    least_h = length_h + 0.5 if np.isclose(step_h, 1, rtol=0.01) else 0.9 * length_h - min(step_h, 1) / 2
    is_short = nights.total(nights.lasts_h * nights.usual).round(9) < round(least_h, 9)
    seen[Fault.GAP] = (is_short & (step_h <= 1.01)) | (np.bincount(nights.number) == 0)
    return [[kind for kind in seen if seen[kind][i]] for i in range(len(nights.dates))]


def quietest_hours(log: CleanLog, night: tuple[str, str] | None) -> WithFindings[pd.DataFrame]:
    """A row per night, within the hours of `night`, or wherever in the night that hour falls."""
    nights = _Nights(log, night)
    usable = _usable(log, nights)
    channels = [INFLOW, *[name for name in (AZP, INLET) if name in log.readings][:1]]
    readings = {name: np.where(usable, log.readings[name].to_numpy()[nights.inside], np.nan) for name in channels}
    flow = _hours(nights, readings[INFLOW])
    best, found = _quietest(nights, flow, usable), []
    if not night:
        # An evening or a dawn alone is no night, unless the log has nothing else.
        has_middle = nights.has(usable & _within(log, MIDDLE_OF_NIGHT)[0][nights.inside])
        best = best[has_middle[nights.number[best]]] if has_middle.any() else best
        found = _check_the_hour(nights, flow, usable, best)

    numbers, faults = nights.number[best], _faults(log, nights, night)
    dates, starts = nights.dates[numbers], nights.times[best].round("s")
    if len(best) > 2 and dates[0] + (starts - dates).median() + HOUR <= log.readings.index[0]:
        faults[numbers[0]] = faults[numbers[0]] or [Fault.GAP]  # the log began after the other nights' quietest hour
    means = {MNF: flow.mean[best]} | {name: _hours(nights, readings[name]).mean[best] for name in channels[1:]}
    lowest = {"lowest_hour": starts, "lowest_reading_m3_h": nights.lowest(readings[INFLOW])[numbers]}
    table = pd.DataFrame(means | lowest, dates).reindex(nights.dates)
    return table.assign(note=list(map(as_note, faults))), found
