"""Nights on which a burst was running. They would pass for the zone's lasting leakage. The rule is ours."""

import numpy as np
import pandas as pd

from favadlib.analysis.logs.log import AZP, DAY, HOUR, INFLOW, INLET, Log, runs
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


def burst_cautions(log: Log, nights: pd.DataFrame) -> list[str]:
    sound = nights[(nights[MNF] > 0) & ~nights["note"].str.contains("gap|flat line")]
    periods = _burst_periods(sound, _meter_noise(log)) if len(sound) > 1 else []
    cautions = []
    for during, excess_m3_h in periods[:MOST_NAMED]:
        first_day = max(during[0] - DAY, nights.index[0])  # it may have started on the day before its first night
        days = f"{first_day:%Y-%m-%d} to {during[-1]:%Y-%m-%d}"
        span = " to ".join(dict.fromkeys(f"{night:%d %B %Y}" for night in (during[0], during[-1])))
        cautions.append(
            f"A burst seems to be running on the night(s) of {span}: the night flow is {excess_m3_h:.3g} m³/h above "
            "that of other nights. These days are still used, so the leakage may be too high. To leave them out, "
            f'type {days} under Leave out, or use fv.clean_log(log, leave_out="{days}").'
        )
    if len(periods) > MOST_NAMED:
        cautions[-1] += f" There seem to be {len(periods) - MOST_NAMED} later bursts too."
    return cautions
