"""Faults in a logger record. Nothing is mended here: they are found and named."""

import numpy as np
import pandas as pd

from .log import AZP, CRITICAL, GAP_STEPS, HOUR, INFLOW, Log, checked_log

# Pressures can be steady all night, and at an inlet valve all day, so they get longer or are not tested.
FLAT_HOURS = {INFLOW: 2, AZP: 12, CRITICAL: 12}
FLAT_READINGS = 5


def _flat(values: np.ndarray, fewest: float) -> np.ndarray:
    """Readings in a run of at least `fewest` that are all the same."""
    run_edges = np.flatnonzero(np.r_[True, values[1:] != values[:-1], True])
    lengths = np.diff(run_edges)
    return (lengths >= fewest).repeat(lengths) & (values > 0)


def _spikes(values: np.ndarray) -> np.ndarray:
    """Readings that are over twice both their neighbours, or under half of both."""
    low, middle, high = np.minimum(values[:-2], values[2:]), values[1:-1], np.maximum(values[:-2], values[2:])
    spikes = np.zeros(len(values), bool)
    spikes[1:-1] = ((middle > 2 * high) | (middle < low / 2)) & (low > 0) & (middle > 0)
    return spikes


def suspect_readings(log: Log, channel: str) -> dict[str, np.ndarray]:
    """For each kind of fault, which readings of one channel have it."""
    values = log.readings[channel].to_numpy()
    faults = {"missing": np.isnan(values), "negative": values < 0, "zero": values == 0}
    if channel in FLAT_HOURS:
        faults["flat line"] = _flat(values, max(FLAT_READINGS, FLAT_HOURS[channel] * HOUR / log.step))
    if log.step <= HOUR / 4:  # over longer steps real demand can double and fall back
        faults["spike"] = _spikes(values)
    return faults


def _looks_like_clock_change(start: pd.DatetimeIndex) -> np.ndarray:
    """Early on a Sunday, in spring or autumn."""
    return np.asarray((start.day_of_week == 6) & (start.hour < 4) & start.month.isin([3, 4, 9, 10, 11]))


def _runs(times: pd.DatetimeIndex, where: np.ndarray, channel: str, fault: str) -> pd.DataFrame:
    edges = np.diff(where.astype(np.int8), prepend=0, append=0)
    first, after = np.flatnonzero(edges == 1), np.flatnonzero(edges == -1)
    found = {"start": times[first], "end": times[after - 1], "readings": after - first}
    return pd.DataFrame({"channel": channel, "fault": fault, **found})


def _gaps(times: pd.DatetimeIndex, step: pd.Timedelta) -> pd.DataFrame:
    lengths = np.diff(times.to_numpy())
    last = np.flatnonzero(lengths > (GAP_STEPS * step).to_timedelta64())
    clock_went_forward = _looks_like_clock_change(times[last]) & (lengths[last] == step + HOUR)
    kinds = np.where(clock_went_forward, "clock change", "gap")
    return pd.DataFrame({"channel": "all", "fault": kinds, "start": times[last], "end": times[last + 1], "readings": 0})


def _repeats(times: pd.DatetimeIndex, step: pd.Timedelta) -> pd.DataFrame:
    repeats = _runs(times, times.duplicated(keep=False), "all", "repeated time")
    lasts_an_hour = (repeats["readings"] / 2 * step - HOUR).abs() < step
    repeats.loc[_looks_like_clock_change(pd.DatetimeIndex(repeats["start"])) & lasts_an_hour, "fault"] = "clock change"
    return repeats


def log_faults(log: pd.DataFrame | Log) -> pd.DataFrame:
    """A row per gap, repeated time, clock change, or run of missing, negative, zero, flat or spiking readings."""
    log = checked_log(log)
    times = log.readings.index
    found = [_gaps(times, log.step), _repeats(times, log.step)]
    for channel in log.readings:
        suspects = suspect_readings(log, channel)
        found += [_runs(times, where, channel, fault) for fault, where in suspects.items() if where.any()]
    return pd.concat(found).sort_values("start", kind="stable", ignore_index=True)


def describe_faults(faults: pd.DataFrame) -> str:
    said = []
    for (fault, channel), starts in faults.groupby(["fault", "channel"], sort=False)["start"]:
        what = fault if channel == "all" else f"{fault} in {channel}"
        said.append(f"{what} ({len(starts):,}, first at {starts.iloc[0]:%Y-%m-%d %H:%M})")
    return "; ".join(said)
