"""Faults in a logger record. Nothing is mended here: they are found and named."""

import re

import numpy as np
import pandas as pd

from ..methods.checks import InputError

INFLOW = "inflow_m3_h"
PRESSURES = ("inlet_pressure_m", "azp_pressure_m", "critical_pressure_m")
CHANNELS = (INFLOW, *PRESSURES)
HOUR = pd.Timedelta(hours=1)
# Pressures can be steady all night, and at an inlet valve all day, so they get longer or are not tested.
FLAT_HOURS = {INFLOW: 2, "azp_pressure_m": 12, "critical_pressure_m": 12}
FLAT_READINGS = 5


def require_log(log: pd.DataFrame, channels: tuple[str, ...]) -> pd.DataFrame:
    """Those channels as floats in time order, on the local clock."""
    if not isinstance(log, pd.DataFrame) or not isinstance(log.index, pd.DatetimeIndex) or log.index.hasnans:
        raise InputError("log must be a DataFrame indexed by time. fv.read_log makes one from a file.")
    if missing := [name for name in channels if name not in log or log[name].isna().all()]:
        raise InputError(
            f"The log has no readings of {', '.join(missing)}. Add them, or name the column that has them."
        )
    try:
        readings = log[list(channels)].astype(float)
    except (TypeError, ValueError) as error:
        raise InputError(f"The log has text where a reading should be ({error}).") from None
    if (endless := np.isinf(readings)).any(axis=None):
        readings = readings.mask(endless)
    return readings.tz_localize(None).sort_index(kind="stable")


def usual_step(times: pd.DatetimeIndex) -> pd.Timedelta:
    ticks = np.diff(times.to_numpy().view(np.int64))
    return pd.Timedelta(round(np.median(ticks[ticks > 0])), times.unit) if ticks.any() else HOUR


def clock_hours(times: pd.DatetimeIndex) -> np.ndarray:
    return ((times - times.normalize()) / HOUR).to_numpy()


def parse_period(name: str, period: tuple[str, str]) -> tuple[float, float]:
    """("23:00", "05:30") as hours: (23.0, 5.5)."""
    found = [re.fullmatch(r"([01]?\d|2[0-4]):([0-5]\d)(:00)?", str(text).strip()) for text in period]
    hours = [(int(match[1]) + int(match[2]) / 60) % 24 for match in found if match]
    if len(found) != 2 or len(set(hours)) != 2:
        raise InputError(f'{name} must be two different clock times such as ("23:00", "05:00"), not {period!r}.')
    return hours[0], hours[1]


def suspect_readings(readings: pd.Series, step: pd.Timedelta) -> dict[str, np.ndarray]:
    """For each kind of fault, which readings of one channel have it."""
    values = readings.to_numpy()
    faults = {"missing": np.isnan(values), "negative": values < 0, "zero": values == 0}
    if readings.name in FLAT_HOURS:
        runs = np.diff(np.flatnonzero(np.r_[True, values[1:] != values[:-1], True]))
        flat = runs >= max(FLAT_READINGS, FLAT_HOURS[readings.name] * HOUR / step)
        faults["flat line"] = flat.repeat(runs) & (values > 0) if flat.any() else np.zeros(len(values), bool)
    if step <= HOUR / 4:  # over longer steps real demand can double and fall back
        low, middle, high = np.minimum(values[:-2], values[2:]), values[1:-1], np.maximum(values[:-2], values[2:])
        faults["spike"] = np.zeros(len(values), bool)
        faults["spike"][1:-1] = ((middle > 2 * high) | (middle < low / 2)) & (low > 0) & (middle > 0)
    return faults


def _looks_like_clock_change(start: pd.DatetimeIndex) -> np.ndarray:
    """Early on a Sunday, in spring or autumn."""
    return np.asarray((start.day_of_week == 6) & (start.hour < 4) & start.month.isin([3, 4, 9, 10, 11]))


def _runs(times: pd.DatetimeIndex, where: np.ndarray, channel: str, fault: str) -> pd.DataFrame:
    edges = np.diff(where.astype(np.int8), prepend=0, append=0)
    first, after = np.flatnonzero(edges == 1), np.flatnonzero(edges == -1)
    found = {"start": times[first], "end": times[after - 1], "readings": after - first}
    return pd.DataFrame({"channel": channel, "fault": fault, **found})


def log_faults(log: pd.DataFrame) -> pd.DataFrame:
    """A row per gap, repeated time, clock change, or run of missing, negative, zero, flat or spiking readings."""
    log = require_log(log, tuple(name for name in CHANNELS if name in log and log[name].notna().any()))
    times, step = log.index, usual_step(log.index)
    repeats = _runs(times, times.duplicated(keep=False), "all", "repeated time")
    start = pd.DatetimeIndex(repeats["start"])
    an_hour = (repeats["readings"] / 2 * step - HOUR).abs() < step
    repeats.loc[_looks_like_clock_change(start) & an_hour, "fault"] = "clock change"
    lengths = np.diff(times.to_numpy())
    late = np.flatnonzero(lengths > (1.75 * step).to_timedelta64())
    forward = _looks_like_clock_change(times[late]) & (lengths[late] == step + HOUR)
    kinds = np.where(forward, "clock change", "gap")
    gaps = pd.DataFrame({"channel": "all", "fault": kinds, "start": times[late], "end": times[late + 1], "readings": 0})
    found = [
        _runs(times, where, channel, fault)
        for channel in log
        for fault, where in suspect_readings(log[channel], step).items()
        if where.any()
    ]
    return pd.concat([gaps, repeats, *found]).sort_values("start", kind="stable", ignore_index=True)


def describe_faults(faults: pd.DataFrame) -> str:
    kinds = faults.groupby(["fault", "channel"], sort=False)["start"].agg(["size", "first"])
    return "; ".join(
        f"{fault}{'' if channel == 'all' else f' in {channel}'} ({count:,}, first at {first:%Y-%m-%d %H:%M})"
        for (fault, channel), count, first in kinds.itertuples()
    )
