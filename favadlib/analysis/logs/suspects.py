"""Which readings of a log do not show the zone at its normal work. Every rule and threshold here is ours.

A fault comes and goes abruptly, stands well clear of the channel's own noise, and is not explained by another channel.
So a morning peak, a timer's step and a large user all survive.
"""

from collections.abc import Iterator
from functools import reduce

import numpy as np
import pandas as pd

from favadlib.methods.constants import N1_VARIABLE_AREA
from favadlib.methods.leakage import N1_HIGHEST_SEEN, power_law

from .kinds import Fault
from .log import AZP, CRITICAL, DAY, HOUR, INFLOW, INLET, MINUTE, Log, runs

Masks = dict[Fault, np.ndarray]  # for each kind of fault, the readings that have it

# Pressures can be steady all night, and at an inlet valve all day, so they get longer or are not tested.
FLAT_HOURS = {INFLOW: 2, AZP: 12, CRITICAL: 12}
FLAT_READINGS = 5
FINE_STEP = 15.5 * MINUTE  # over longer steps, real demand can double and fall back
FEWEST_FOR_NOISE = 20
MOST_IN_A_MEDIAN = 30  # on each side
NEARBY_READINGS = 1000
NO_PRESSURE_M, GOOD_PRESSURE_M = 2, 8
SHUT_SHARE = 0.25  # of the usual pressure
NEAR_SHARE = 0.75  # a pressure that keeps this much of another is the same setting
LONGEST_STEP_TEST = 12 * HOUR
SMALLEST_SURGE_M = 3
REAL_RESPONSE_M = 1  # a real change of flow moves the pressure in the zone by at least this


def _filled(values: np.ndarray) -> np.ndarray:
    """With a straight line through the blanks."""
    known = ~np.isnan(values)
    if known.all() or not known.any():
        return values
    return np.interp(np.arange(len(values)), np.flatnonzero(known), values[known])


def _is_mirrored(values: np.ndarray) -> bool:
    """Mirrored ends let a fault at an end stand out, but in a handful of readings they would count it twice."""
    return len(values) >= FEWEST_FOR_NOISE


def _around(values: np.ndarray, log: Log, reach: pd.Timedelta) -> np.ndarray:
    """The median within some hours on each side, from a sample of the readings."""
    from scipy.ndimage import median_filter

    each_side = min(max(reach // log.step, 1), (len(values) - 1) // 2)
    ends = "mirror" if _is_mirrored(values) else "nearest"
    stride = each_side // MOST_IN_A_MEDIAN + 1
    medians = median_filter(_filled(values)[::stride], 2 * (each_side // stride) + 1, mode=ends)
    return medians.repeat(stride)[: len(values)]


def _brief_departures(values: np.ndarray, log: Log, reach: pd.Timedelta, fewest: int, least: float) -> np.ndarray:
    """How far each reading is from the median within `reach`, which follows a step or a slope but nothing briefer.

    Most of a long log is smooth, so a reading that is within `least` of four of its neighbours is given 0 at once.
    """
    each_side = min(max(reach // log.step, fewest), 200, (len(values) - 1) // 2)
    padded = np.pad(_filled(values), each_side, "reflect" if _is_mirrored(values) else "edge")
    around = np.lib.stride_tricks.sliding_window_view(padded, 2 * each_side + 1)
    tried = {round(2 * each_side * thirds / 3) for thirds in range(4)}
    at = np.flatnonzero(reduce(np.logical_or, (abs(values - around[:, place]) > least for place in tried)))
    away = np.zeros(len(values))
    away[at] = values[at] - np.median(around[at], axis=1)
    return away


def _only(values: np.ndarray, where: np.ndarray) -> np.ndarray:
    return values if where.all() else values[where]  # a long log is slow to copy


def _sample(values: np.ndarray) -> np.ndarray:
    return values[:: len(values) // 20_000 + 1]


def _usual_change(values: np.ndarray) -> float:
    """From one reading to the next: nine in ten are smaller."""
    known = _only(values, ~np.isnan(values))
    changes = np.abs(_sample(known[1:]) - _sample(known[:-1]))
    return float(np.quantile(changes, 0.9)) if len(changes) >= FEWEST_FOR_NOISE else 0


def _level(values: np.ndarray, share: float) -> float:
    known = _only(values, values > 0)
    return float(np.quantile(np.sort(_sample(known)), share)) if len(known) else np.nan  # sorting first is quicker


def _each_run(where: np.ndarray) -> Iterator[slice]:
    return map(slice, *runs(where))


def _marked(count: int, first: np.ndarray, after: np.ndarray) -> np.ndarray:
    """The reverse of `runs`."""
    where = np.zeros(count, bool)
    for run in map(slice, first, after):
        where[run] = True
    return where


def _beside(values: np.ndarray, run: slice) -> list[np.ndarray]:
    """Up to two readings before a run and two after it, from each side that has any."""
    sides = values[max(run.start - 2, 0) : run.start], values[run.stop : run.stop + 2]
    return [side[~np.isnan(side)] for side in sides if not np.isnan(side).all()]


def _pressure_moves(log: Log, run: slice, direction: int) -> bool:
    """Whether the pressure within the zone goes up (1) or down (-1) during a run of readings."""
    for name in (AZP, CRITICAL):
        values = log.readings[name].to_numpy() if name in log.readings else np.full(run.stop, np.nan)
        changes = [direction * (np.median(values[run]) - np.median(side)) for side in _beside(values, run)]
        if changes and min(changes) > REAL_RESPONSE_M:
            return True
    return False


def _pressure_is_lowest(log: Log, run: slice) -> bool:
    near = slice(max(run.start - NEARBY_READINGS, 0), run.stop + NEARBY_READINGS)
    pressures = [log.readings[name].to_numpy() for name in (AZP, CRITICAL) if name in log.readings]
    return any(np.median(values[run]) < _level(values[near], 0.05) - 2 * REAL_RESPONSE_M for values in pressures)


def _has_zone_pressure(log: Log) -> bool:
    """Then a flow can be judged more strictly, since a real one shows in the pressure."""
    return AZP in log.readings or CRITICAL in log.readings


def _without_habits(where: np.ndarray, times: pd.DatetimeIndex) -> np.ndarray:
    """What happens a dozen times a day, or at one hour on most days, is how the zone works."""
    if not where.any():
        return where
    starts, days = times[runs(where)[0]], max((times[-1] - times[0]) / DAY, 1)
    if len(starts) > 12 * days:
        return np.zeros_like(where)
    on_days = pd.Series(starts.normalize()).groupby(starts.hour).transform("nunique") if len(starts) >= 3 else []
    where = where.copy()
    for run, count in zip(_each_run(where), on_days, strict=False):
        where[run] = count < max(3, days / 2)
    return where


def is_pulse_meter(flow: np.ndarray) -> bool:
    """It counts whole pulses, so a low flow reads as none, one or two of them by turns."""
    pulse = _level(flow, 0.02)
    counts = _only(flow, flow >= 0) / pulse
    if np.isnan(pulse) or np.mean(abs(counts - counts.round()) < 0.02 * np.maximum(counts, 1) ** 0.5) < 0.98:
        return False
    counts = counts.round()
    turns = (np.diff(counts) != 0) & (np.minimum(counts[1:], counts[:-1]) <= 1)
    return bool(turns.sum() >= 10)


def pulse_faults(flow: np.ndarray, log: Log) -> Masks:
    """Zeros are readings like any other, unless they last far longer than is usual between two pulses."""
    first, after = runs(flow == 0)
    lengths = after - first
    usual = np.quantile(np.append(lengths, np.ones(max(20 - len(lengths), 1))), 0.75)  # outages must not set it
    # At night each pulse may take longer, up to an hour. Then a run has others like it, one pulse away on each side.
    to_next = np.where(first[1:] - after[:-1] == 1, 2 * np.minimum(lengths[1:], lengths[:-1]), 0)
    at_night = np.minimum(np.append(0, to_next), np.append(to_next, 0)).clip(max=HOUR / log.step)
    is_long = lengths > np.maximum(at_night, max(4 * usual, 15 * MINUTE / log.step))
    zero = _marked(len(flow), first[is_long], after[is_long])
    return {Fault.NEGATIVE: flow < 0, Fault.ZERO: zero, Fault.SPIKE: flow > 10 * _level(flow, 0.9)}


def _flow_spikes(flow: np.ndarray, log: Log, factor: float) -> np.ndarray:
    least = np.log(factor)
    brief = (log.step <= FINE_STEP) & (_brief_departures(np.log(flow), log, 10 * MINUTE, 2, least) > least)
    busy = _level(flow, 0.9)
    high = _has_zone_pressure(log) & (flow > max(2.5, factor) * busy)
    spikes = _without_habits(brief | high, log.readings.index) | (flow > max(5, 2 * factor) * busy)
    for run in _each_run(spikes):
        is_above_all = np.median(flow[run]) > 2.5 * busy  # then a real one also takes pressure below its daily low
        spikes[run] = not _pressure_moves(log, run, -1) or (is_above_all and not _pressure_is_lowest(log, run))
    return spikes


def _abrupt_lows(flow: np.ndarray, log: Log, low: np.ndarray, factor: float) -> np.ndarray:
    """The runs that begin and end with a jump, which the pressure does not answer."""
    low = low.copy()
    for run in _each_run(low):
        inside, sides = flow[run], _beside(flow, run)
        is_witnessed = _has_zone_pressure(log) and (log.step <= FINE_STEP or len(inside) <= 3)
        # Where an end of the log cuts the run short, or readings are far apart, the jump must be a larger one.
        jump = factor if log.step <= FINE_STEP and len(sides) == 2 else max(factor, 2.5 if is_witnessed else 5)
        abrupt = bool(sides) and min(side.max() for side in sides) > jump * max(inside[:2].min(), inside[-2:].min())
        low[run] = abrupt and not _pressure_moves(log, run, 1)
    return low


def _slides_down(flows: np.ndarray, jump: float) -> bool:
    """No fall is twice as large as the first, and none divides the flow by `jump`."""
    falls = -np.diff(flows)
    return bool((falls < 2 * falls[0]).all() and (flows[:-1] < jump * flows[1:]).all())


def _is_a_valley(flow: np.ndarray, log: Log, run: slice) -> bool:
    """A night with little leakage is as far below the day as a drop-out is, but the flow slides into it."""
    before, after = flow[max(run.start - 3, 0) : run.start + 1], flow[run.stop - 1 : run.stop + 3]
    ways_in = [way for way in (before, after[::-1]) if len(way) == 4]
    jump = 5 if log.lasts_h[run].sum() > 3 else 2.5  # a whole night, in hourly readings, has steep sides
    return bool(ways_in) and all(_slides_down(way, jump) for way in ways_in)


def _drop_outs(flow: np.ndarray, log: Log, factor: float) -> np.ndarray:
    """Runs far below the hours around them, or next to nothing."""
    usual = _level(flow, 0.75)
    low = _abrupt_lows(flow, log, (flow < 0.1 * usual) | (flow < _around(flow, log, 3 * HOUR) / factor), factor)
    if _has_zone_pressure(log):  # one that lasts for hours stands out only from the whole day, as every night does
        long = _abrupt_lows(flow, log, flow < _around(flow, log, 12 * HOUR) / 3, 3)
        for run in _each_run(long):
            low[run] |= (log.readings.index[run].hour >= 5).all()
    low = _without_habits(low, log.readings.index) | (low & (flow < 0.02 * usual))
    for run in _each_run(low):
        low[run] = not _is_a_valley(flow, log, run)
    return low


def _spikes_and_drop_outs(flow: np.ndarray, log: Log) -> tuple[np.ndarray, np.ndarray]:
    factor = max(2, np.exp(2.5 * _usual_change(np.log(flow))))
    spikes = _flow_spikes(flow, log, factor)
    return spikes, _drop_outs(np.where(spikes, np.nan, flow), log, factor if log.step <= FINE_STEP else 2)


def _may_be_step_test(log: Log) -> bool:
    return log.readings.index[-1] - log.readings.index[0] < LONGEST_STEP_TEST


def _lowest_setting(share: np.ndarray, log: Log) -> float:
    """The share of the usual pressure that is meant: any in a step test, or else what a timer holds for three hours."""
    return 0 if _may_be_step_test(log) else _level(share, 0.12)


def _settings(log: Log) -> np.ndarray | None:
    """The AZP's share of its usual pressure, where a test or a timer moves that far. A shutdown is no setting."""
    if AZP not in log.readings:
        return None
    pressure = log.readings[AZP].to_numpy()
    share = pressure / _level(pressure, 0.75)
    lowest = _lowest_setting(share, log)
    is_meant = (share >= SHUT_SHARE) | (pressure >= GOOD_PRESSURE_M)
    if lowest > NEAR_SHARE or not is_meant.any():
        return None
    return np.maximum(_filled(np.where(is_meant, share, np.nan)), lowest)


def _at_one_pressure(flow: np.ndarray, log: Log, settings: np.ndarray) -> np.ndarray:
    """By the N1 that leaves the flow steadiest. Use falls with a timer's setting too, so that gets a lower limit."""
    highest = N1_HIGHEST_SEEN if _may_be_step_test(log) else N1_VARIABLE_AREA
    tried = [flow / power_law(settings, n1) for n1 in np.linspace(0, highest, 6)]
    return min(tried, key=lambda flows: np.nansum(np.abs(np.log(flows / np.nanmedian(flows)))))


def flow_faults(flow: np.ndarray, log: Log) -> Masks:
    positive = np.where(flow > 0, flow, np.nan)
    spikes, drop_outs = _spikes_and_drop_outs(positive, log)
    if (spikes | drop_outs).any() and (settings := _settings(log)) is not None:  # the flow is meant to follow them
        unexplained = np.logical_or(*_spikes_and_drop_outs(_at_one_pressure(positive, log, settings), log))
        spikes, drop_outs = spikes & unexplained, drop_outs & unexplained
    alone = drop_outs & ~np.r_[False, drop_outs[:-1]] & ~np.r_[drop_outs[1:], False]  # a spike, downwards
    return {
        Fault.NEGATIVE: flow < 0,
        Fault.ZERO: flow == 0,
        Fault.SPIKE: spikes | alone,
        Fault.DROP_OUT: drop_outs & ~alone,
    }


def _flow_rises(log: Log, run: slice) -> bool:
    flow = log.readings[INFLOW].to_numpy() if INFLOW in log.readings else np.full(run.stop, np.nan)
    sides = _beside(flow, run)
    return bool(sides) and bool(np.median(flow[run]) > 1.1 * max(np.median(side) for side in sides))


def _served_nearby(pressure: np.ndarray, log: Log, run: slice, roughly: bool) -> bool:
    """Whether as high a flow, from no higher an inlet pressure, left good pressure at some time near a run."""
    if INFLOW not in log.readings or INLET not in log.readings:
        return False
    flow, inlet = log.readings[INFLOW].to_numpy(), log.readings[INLET].to_numpy()
    near = slice(max(run.start - NEARBY_READINGS, 0), run.stop + NEARBY_READINGS)
    share, margin_m = (0.95, 0.5) if roughly else (1, 0)
    as_hard = (flow[near] >= share * np.median(flow[run])) & (inlet[near] <= np.median(inlet[run]) + margin_m)
    return bool((pressure[near][as_hard] > GOOD_PRESSURE_M).sum() >= 3)


def _without_pressure(pressure: np.ndarray, log: Log, channel: str) -> np.ndarray:
    """The critical point can really run dry. But then it does so gradually, and the flow or the inlet explains it."""
    none = pressure < NO_PRESSURE_M
    if channel == CRITICAL:
        for run in _each_run(none):
            abrupt = all(side[0 if i else -1] > GOOD_PRESSURE_M for i, side in enumerate(_beside(pressure, run)))
            none[run] = (abrupt and not _flow_rises(log, run)) or _served_nearby(pressure, log, run, abrupt)
    return none


def _surges(pressure: np.ndarray, log: Log) -> np.ndarray:
    """Brief jumps, up or down. A dip while the flow is high is head loss, and the very thing that sets a valve."""
    if log.step > 4 * FINE_STEP or len(pressure) < FEWEST_FOR_NOISE:
        return np.zeros(len(pressure), bool)
    least_m = max(SMALLEST_SURGE_M, 5 * _usual_change(pressure))
    away_m = _brief_departures(pressure, log, 5 * MINUTE, 1, least_m)
    surges = np.abs(away_m) > least_m
    for run in _each_run(surges):
        surges[run] = away_m[run].max() > 0 or (log.step <= 2 * FINE_STEP and not _flow_rises(log, run))
    # A reading that stands for many minutes, at one hour on most days, is a timer's work.
    return _without_habits(surges, log.readings.index) if log.step > 5 * MINUTE else surges


def pressure_faults(pressure: np.ndarray, log: Log, channel: str) -> Masks:
    none = _without_pressure(pressure, log, channel)
    dead = none.copy()
    for run in _each_run(none):
        dead[run] = log.lasts_h[run].sum() >= 2 or none[~np.isnan(pressure)].all()
    impossible = pressure > max(3 * _level(pressure, 0.9), 200)
    surges = _surges(np.where(none | impossible, np.nan, pressure), log)
    return {Fault.DEAD_LOGGER: dead, Fault.DROP_OUT: none & ~dead, Fault.SPIKE: impossible, Fault.SURGE: surges}


def shutdowns(log: Log, no_flow: np.ndarray) -> np.ndarray:
    """Flow and pressure are lost together. A meter that fails leaves the pressure as it was."""
    flow, shut = log.readings[INFLOW].to_numpy(), np.zeros(len(no_flow), bool)
    pressures = [log.readings[name].to_numpy() for name in (INLET, AZP, CRITICAL) if name in log.readings]
    levels = [_level(values, 0.75) for values in pressures]
    alive = [(values, level) for values, level in zip(pressures, levels, strict=True) if level > NO_PRESSURE_M]
    if not alive:
        return shut
    share = reduce(np.fmax, (values / level for values, level in alive))  # of its usual pressure, at the best point
    for run in _each_run(no_flow):
        sides = _beside(share, run)
        shut[run] = bool(sides) and (share[run] < 0.6 * min(side.max() for side in sides)).any()
    drained = share < SHUT_SHARE
    if drained.any():
        drained &= (share < NEAR_SHARE * _lowest_setting(share, log)) | (reduce(np.fmax, pressures) < GOOD_PRESSURE_M)
    return shut | (drained & (flow < 0.5 * _level(flow, 0.75)) & (no_flow | (len(alive) > 1)))


def flat_line(values: np.ndarray, log: Log, channel: str) -> np.ndarray:
    """A long run of one reading. A logger that counts coarsely repeats itself often, so it gets 12 hours."""
    if channel not in FLAT_HOURS or log.step > HOUR:
        return np.zeros(len(values), bool)
    repeats = values[1:] == values[:-1]
    first, last = runs(repeats)
    lengths, different_readings = last - first + 1, len(values) - np.count_nonzero(repeats)
    fewest = max(FLAT_READINGS, FLAT_HOURS[channel] * HOUR / log.step)
    if (lengths < fewest).sum() > max(5, 0.15 * different_readings):
        fewest = max(fewest, 12 * HOUR / log.step)
    is_long = lengths >= fewest
    return _marked(len(values), first[is_long], last[is_long] + 1) & (values > 0)
