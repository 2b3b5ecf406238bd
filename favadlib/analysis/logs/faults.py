"""The faults of a logger record, as a table and in words. `suspects.py` has the rules for single readings."""

import numpy as np
import pandas as pd

from .log import GAP_STEPS, HOUR, INFLOW, Log, checked_log, runs
from .suspects import Masks, flat_line, flow_faults, is_pulse_meter, pressure_faults, pulse_faults, shutdowns

Found = dict[str, Masks]  # by channel; a shutdown is under "all"


def find_faults(log: Log) -> Found:
    """Each reading has one fault at most: the first that is found for it."""
    found: Found = {}
    for channel, readings in log.readings.items():
        values = readings.to_numpy()
        if channel == INFLOW and is_pulse_meter(values):
            own = pulse_faults(values, log)
        else:
            own = flow_faults(values, log) if channel == INFLOW else pressure_faults(values, log, channel)
            own["flat line"] = flat_line(values, log, channel)
        found[channel] = {"missing": np.isnan(values), **own}
    shut = np.zeros(len(log.readings), bool)
    if flow := found.get(INFLOW):
        shut = shutdowns(log, flow["zero"] | flow["negative"] | flow.get("drop-out", False))
    for masks in found.values():
        taken = shut.copy()
        for where in masks.values():
            where &= ~taken
            taken |= where
    return found | {"all": {"shutdown": shut}}


def _looks_like_clock_change(start: pd.DatetimeIndex) -> np.ndarray:
    """Early on a Sunday, in spring or autumn."""
    return np.asarray((start.day_of_week == 6) & (start.hour < 4) & start.month.isin([3, 4, 9, 10, 11]))


def _rows(times: pd.DatetimeIndex, where: np.ndarray, channel: str, fault: str) -> pd.DataFrame:
    first, after = runs(where)
    found = {"start": times[first], "end": times[after - 1], "readings": after - first}
    return pd.DataFrame({"channel": channel, "fault": fault, **found})


def _gaps(log: Log) -> pd.DataFrame:
    times = log.readings.index
    lengths = np.diff(times.to_numpy())
    last = np.flatnonzero(lengths > (GAP_STEPS * log.longest_step).to_timedelta64())
    clock_went_forward = _looks_like_clock_change(times[last]) & (lengths[last] == log.step + HOUR)
    kinds = np.where(clock_went_forward, "clock change", "gap")
    return pd.DataFrame({"channel": "all", "fault": kinds, "start": times[last], "end": times[last + 1], "readings": 0})


def _repeats(times: pd.DatetimeIndex, step: pd.Timedelta) -> pd.DataFrame:
    repeats = _rows(times, times.duplicated(keep=False), "all", "repeated time")
    lasts_an_hour = (repeats["readings"] / 2 * step - HOUR).abs() < step
    repeats.loc[_looks_like_clock_change(pd.DatetimeIndex(repeats["start"])) & lasts_an_hour, "fault"] = "clock change"
    return repeats


def fault_table(log: Log, found: Found) -> pd.DataFrame:
    times = log.readings.index
    rows = [_gaps(log)]
    if times.has_duplicates:
        rows.append(_repeats(times, log.step))
    for channel, masks in found.items():
        rows += [_rows(times, where, channel, fault) for fault, where in masks.items() if where.any()]
    return pd.concat(rows).sort_values("start", kind="stable", ignore_index=True)


def log_faults(log: pd.DataFrame | Log) -> pd.DataFrame:
    """A row per gap, repeated time, clock change or shutdown, and per run of faulty readings on one channel."""
    log = checked_log(log)
    log = Log(log.logged)
    return fault_table(log, find_faults(log))


def describe_faults(faults: pd.DataFrame) -> str:
    said = []
    for (fault, channel), starts in faults.groupby(["fault", "channel"], sort=False)["start"]:
        what = fault if channel == "all" else f"{fault} in {channel}"
        said.append(f"{what} ({len(starts):,}, first at {starts.iloc[0]:%Y-%m-%d %H:%M})")
    return "; ".join(said)
