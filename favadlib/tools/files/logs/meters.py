"""Flow from a meter that logs volumes: a running total, or the volume of each interval."""

import re

import numpy as np
import pandas as pd

from favadlib.analysis.logs.log import GAP_STEPS, HOUR, longest_step, usual_step
from favadlib.findings import Findings, doubt, finding

BINARY_LIMITS = (2.0**16, 2.0**24, 2.0**31, 2.0**32)  # where a counter starts again, if not at a power of ten
SAYS_TOTAL = re.compile("(?i)total|cumul|index|count|conta|compt|reading|leitura|lectura")
NEAR = 3  # intervals on each side, which show what a meter could have passed


def _is_far_above_its_changes(readings: pd.Series) -> bool:
    return bool(readings.median() > 300 * readings.diff().abs().median())


def only_rises(readings: pd.Series) -> bool:
    """As a total does, but for a rollover or a reset. A flow falls about as often as it rises."""
    readings = readings[~readings.index.duplicated(keep=False)].dropna()  # a clock that went back mixes their order
    changes = readings.diff()
    falls, rises = (changes < 0).sum(), (changes > 0).sum()
    if rises > 3 * falls and _is_far_above_its_changes(readings):
        return True
    small_falls = ((changes < 0) & (readings > -changes)).sum()
    return bool(rises > falls and small_falls <= 0.05 * rises and falls <= max(2, 0.2 * rises))


def seems_a_total(flow: pd.Series) -> bool:
    """For a column that is headed as a flow. A real flow can rise for a whole morning, so more is asked of it."""
    flow = flow.dropna()
    if len(flow) < 6 or (flow.diff() > 0).mean() < 0.5 or not only_rises(flow):
        return False
    changes = flow.diff().dropna()
    follows_use = flow.index[-1] - flow.index[0] >= 12 * HOUR and np.isclose(changes, changes.median()).mean() < 0.8
    return bool(follows_use or _is_far_above_its_changes(flow))


def _hours_to_next(times: pd.DatetimeIndex) -> pd.Series:
    """Blank across a gap, and where the clock went back: the volume there belongs to no one interval."""
    lengths = pd.Series(times).diff().shift(-1)
    repeated = pd.Series(times.duplicated(keep=False))
    is_gap = lengths > GAP_STEPS * longest_step(times, usual_step(times))
    return (lengths / HOUR).mask(is_gap | repeated | repeated.shift(-1, fill_value=False))


def _after_rollover(change: pd.Series, before: pd.Series) -> pd.Series:
    """The volume that passed, if the counter reached the first limit above its last reading and began again."""
    limit = 10 ** (np.floor(np.log10(before.clip(lower=1))) + 1)
    for binary in BINARY_LIMITS:
        limit = limit.mask((before < binary) & (binary < limit) & (before > 0.9 * binary), binary)
    return change + limit


def _from_total(written: pd.Series, m3: pd.Series, notes: Findings, doubts: Findings) -> pd.Series:
    times, hours = written.index, _hours_to_next(written.index)
    m3_per_count = (m3 / written).median()  # the counter rolls over in its own unit
    counts = written.reset_index(drop=True)
    change = counts.diff().shift(-1)
    rate = m3.reset_index(drop=True).diff().shift(-1) / hours
    jumped = rate > 50 * rate[rate > 0].quantile(0.75)  # a new meter, or the return after a false zero
    nearby = rate.where((rate >= 0) & ~jumped).rolling(2 * NEAR + 1, center=True, min_periods=1).max()
    fell = (change < 0) & ((-rate > nearby) | (change < -counts / 2))  # a small fall is water that flowed back
    rolled = _after_rollover(change[fell], counts[fell]) * m3_per_count / hours[fell]
    rolled = rolled[rolled <= 1.5 * nearby[fell]]
    lost = (fell | jumped) & ~rate.index.isin(rolled.index) & hours.notna()
    if len(rolled):
        notes.append(finding("meter_rolled_over", count=len(rolled), first=times[rolled.index[0]]))
    if lost.any():
        doubts.append(doubt("meter_was_reset", count=lost.sum(), first=times[lost][0]))
    return rate.mask(fell | jumped).fillna(rolled).set_axis(times)


def flow_m3_h(header: str, written: pd.Series, m3: pd.Series, notes: Findings, doubts: Findings) -> pd.Series:
    """The mean flow from each time to the next, so the last time has none. Both columns are in time order."""
    if only_rises(m3):
        if np.ptp(m3.index) < 12 * HOUR and not _is_far_above_its_changes(m3) and not SAYS_TOTAL.search(header):
            doubts.append(doubt("may_not_be_a_total", header=header))
        notes.append(finding("totals_to_flow"))
        return _from_total(written, m3, notes, doubts).iloc[:-1]
    notes.append(finding("volumes_to_flow"))
    return (m3.shift(-1) / _hours_to_next(m3.index).to_numpy()).iloc[:-1]
