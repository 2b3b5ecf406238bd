"""Nights on which a burst was running. They would pass for the zone's lasting leakage. The rule is ours."""

import numpy as np
import pandas as pd

from favadlib.analysis.logs.kinds import Fault, codes_in
from favadlib.analysis.logs.log import AZP, DAY, HOUR, INFLOW, INLET, Log, runs
from favadlib.findings import Finding, Findings, doubt, serious_doubt
from favadlib.methods.constants import N1_VARIABLE_AREA
from favadlib.methods.leakage import power_law

from .quietest_hour import MNF

SMALLEST_BURST = 0.06  # of the night flow
WEEKEND_USE = 0.2  # of the night flow: Saturday's and Sunday's nights may be this much higher
NIGHTS_COMPARED = 61
MOST_NAMED = 3


def _meter_noise(log: Log) -> float:
    """The standard deviation of an hour's mean flow, as a share of it. A few nights alone cannot show this."""
    flow = log.readings[INFLOW]
    bends = np.log(flow.where(flow > 0)).diff().diff().abs().between_time("03:00", "04:30").dropna()
    of_a_reading = bends.median() / 1.65 if len(bends) >= 10 else 0  # the median size of a normal second difference
    return of_a_reading * np.sqrt(min(log.step / HOUR, 1))


def _burst_periods(nights: pd.DataFrame, meter_noise: float) -> list[tuple[pd.DatetimeIndex, float]]:
    """Each run of nights that jumps above the lowest nights around it, and by how much in m³/h."""
    flows = nights[MNF]
    changes = np.abs(np.diff(np.log(flows)))
    # A burst's own changes are the largest, and in a short log they are most of them.
    noise = 2.2 * np.quantile(changes, 0.25, method="lower") if len(changes) >= 4 else 0
    factor = 1 + max(SMALLEST_BURST, 5 * noise, 6 * meter_noise)
    lowest = allowed = flows.rolling(NIGHTS_COMPARED, center=True, min_periods=1).min()
    for name in {AZP, INLET} & set(nights):  # more pressure explains more flow
        ratio = nights[name] / nights[name].rolling(NIGHTS_COMPARED, center=True, min_periods=1).min()
        allowed = lowest * power_law(ratio.fillna(1), N1_VARIABLE_AREA)
    high = (flows > factor * allowed).to_numpy(copy=True)
    high[1:-1] |= high[:-2] & high[2:] & (flows > np.sqrt(factor) * allowed).to_numpy()[1:-1]  # one burst, not two
    periods = []
    for first, after in zip(*runs(high), strict=True):
        during, excess = flows.index[first:after], (flows - lowest).iloc[first:after].median()
        jumps = [changes[edge - 1] for edge in (first, after) if 0 < edge < len(flows)]
        weekend = (during.day_of_week >= 5).all() and excess < WEEKEND_USE * lowest.iloc[first]
        if max(jumps, default=0) > np.log(factor) / 2 and not weekend:
            periods.append((during, excess))
    return periods


def _burst(during: pd.DatetimeIndex, excess_m3_h: float, log_start: pd.Timestamp) -> Finding:
    first_day = max(during[0] - DAY, log_start)  # it may have started on the day before its first night
    remedy = doubt("leave_days_out", first=first_day, last=during[-1])
    nights = {"first_night": during[0], "last_night": during[-1], "count": len(during)}
    return serious_doubt("burst", **nights, excess_m3_h=excess_m3_h, remedy=remedy)


def check_for_bursts(log: Log, nights: pd.DataFrame) -> Findings:
    is_whole = [not codes_in(note) & {Fault.GAP, Fault.FLAT_LINE} for note in nights["note"]]
    sound = nights[(nights[MNF] > 0) & np.array(is_whole, bool)]
    periods = _burst_periods(sound, _meter_noise(log)) if len(sound) > 1 else []
    named = [_burst(during, excess_m3_h, nights.index[0]) for during, excess_m3_h in periods[:MOST_NAMED]]
    if len(periods) > MOST_NAMED:
        named[-1] = serious_doubt("burst_and_later_ones", burst=named[-1], later=len(periods) - MOST_NAMED)
    return named
