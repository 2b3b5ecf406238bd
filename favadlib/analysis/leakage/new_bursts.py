"""Nights on which a burst was running. They would pass for the zone's lasting leakage. The rule is ours."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from favadlib.analysis.logs.kinds import Fault, codes_in
from favadlib.analysis.logs.log import DAY
from favadlib.findings import Finding, Findings, doubt, serious_doubt

from .quietest_hour import MNF
from .usual_night import night_pressures_m, without_more_pressure

SMALLEST_BURST = 0.1  # of the night flow
SMALLEST_SHORT_BURST = 0.2  # for one of two nights, which could be any country's weekend
DEVIATIONS = 4
FEWEST_NIGHTS, MOST_NIGHTS = 2, 60  # a step that lasts for longer is the zone's new level
NIGHTS_BESIDE = 5  # on each side


def _beside(values: np.ndarray, run: slice) -> np.ndarray:
    return np.r_[values[max(run.start - NIGHTS_BESIDE, 0) : run.start], values[run.stop : run.stop + NIGHTS_BESIDE]]


def _stands_out(during: np.ndarray, others: np.ndarray, noise_m3_h: float) -> bool:
    """All of these nights are above all the others, and by far more than nights differ."""
    if len(others) < FEWEST_NIGHTS or during.min() <= others.max():
        return False
    squares = len(during) * during.var() + len(others) * others.var()
    deviation = np.sqrt(squares / (len(during) + len(others) - 2))
    deviation = max(deviation, noise_m3_h / 2)  # a few nights may agree by chance
    smallest = SMALLEST_BURST if len(during) > FEWEST_NIGHTS else SMALLEST_SHORT_BURST
    return bool(during.mean() - others.mean() > max(DEVIATIONS * deviation, smallest * others.mean()))


def _steps(flows: np.ndarray) -> Iterator[slice]:
    """The runs of nights that begin with a jump and end with a fall, or meet an end of the log. Long ones first."""
    change, least = np.diff(np.log(flows)), np.log1p(SMALLEST_BURST) / 2
    ends = [len(flows), *(np.flatnonzero(change < -least) + 1)[::-1]]
    for first in (0, *(np.flatnonzero(change > least) + 1)):
        yield from (slice(first, after) for after in ends if FEWEST_NIGHTS <= after - first <= MOST_NIGHTS)


def burst_periods(nights: pd.DataFrame, noise_m3_h: float) -> list[tuple[pd.DatetimeIndex, float]]:
    """The nights of each burst, and its size in m³/h."""
    flows, periods, next_free = nights[MNF].to_numpy(), [], 0
    pressures_m = night_pressures_m(nights)
    for run in _steps(flows):
        others = _beside(flows, run)
        if run.start < next_free or not len(others):
            continue
        during = without_more_pressure(flows[run], pressures_m[run], np.median(_beside(pressures_m, run)))
        if _stands_out(during, others, noise_m3_h):
            periods.append((nights.index[run], np.median(flows[run]) - np.median(others)))
            next_free = run.stop
    return periods


def _burst(during: pd.DatetimeIndex, excess_m3_h: float, log_start: pd.Timestamp) -> Finding:
    first_day = max(during[0] - DAY, log_start)  # it may have started on the day before its first night
    remedy = doubt("leave_days_out", first=first_day, last=during[-1])
    nights = {"first_night": during[0], "last_night": during[-1], "count": len(during)}
    return serious_doubt("burst", **nights, excess_m3_h=excess_m3_h, remedy=remedy)


def check_for_bursts(nights: pd.DataFrame, noise_m3_h: float) -> Findings:
    """A burst is a step in the night flow that lasts. `noise_m3_h` is that of one hour's mean flow."""
    is_whole = [not codes_in(note) & {Fault.GAP, Fault.FLAT_LINE} for note in nights["note"]]
    sound = nights[(nights[MNF] > 0) & np.array(is_whole, bool)]
    periods = burst_periods(sound, noise_m3_h)
    return [_burst(during, excess_m3_h, nights.index[0]) for during, excess_m3_h in periods]
