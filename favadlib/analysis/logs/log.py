"""A logger record, checked once where it enters, and the clock that it runs on."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from favadlib.findings import InputError, refused

INFLOW, INLET, AZP, CRITICAL = CHANNELS = ("inflow_m3_h", "inlet_pressure_m", "azp_pressure_m", "critical_pressure_m")
PRESSURES = (INLET, AZP, CRITICAL)
UPSTREAM = "upstream_pressure_m"  # above a valve that is there already
EXPORT = "export_m3_h"  # the part of the inflow that passes on to another zone
FLOWS = (INFLOW, EXPORT)
ALL_CHANNELS = (*CHANNELS, UPSTREAM, EXPORT)
UNREAD_FLOWS = "unread_flows"  # in a table's attrs: the headers of flows that its file has, and that were not read
ADDED_UP = "added_up"  # in the same place: the channels that are the sum of several meters
FILES_READ = "files"  # in the same place: the name of each file, and the day on which it was saved
HOUR, MINUTE, DAY = pd.Timedelta(hours=1), pd.Timedelta(minutes=1), pd.Timedelta(days=1)
GAP_STEPS = 1.75  # readings that are further apart than this many usual steps have a gap between them


@dataclass(frozen=True, eq=False)
class Log:
    """Checked readings: floats, in time order, on the local clock, with a column for each channel that has any."""

    readings: pd.DataFrame

    @property
    def logged(self) -> pd.DataFrame:
        """Before any cleaning."""
        return self.readings

    @property
    def supply_channel(self) -> str:
        """That of the pressure which reaches the zone, before any valve."""
        return UPSTREAM if UPSTREAM in self.readings else INLET

    def with_all(self, channels: Sequence[str]) -> "Log":
        """The times at which none of these channels is blank. On a short log this is much quicker than `dropna`."""
        blank = np.isnan([self.readings[name].to_numpy() for name in channels]).any(axis=0)
        return Log(self.readings[~blank])

    @cached_property
    def step(self) -> pd.Timedelta:
        return usual_step(self.readings.index)

    @cached_property
    def longest_step(self) -> pd.Timedelta:
        return longest_step(self.readings.index, self.step)

    @cached_property
    def lasts_h(self) -> np.ndarray:
        """How long each reading stands: until the next, or for one step if a gap or the end follows."""
        until_next_h = np.append(np.diff(self.readings.index.to_numpy()) / HOUR, np.inf)
        return np.where(until_next_h > GAP_STEPS * self.longest_step / HOUR, self.step / HOUR, until_next_h)


def checked_log(log: pd.DataFrame | Log, needed: Sequence[str] = ()) -> Log:
    """A user's table as a Log, which must have the needed channels. What is a Log already is passed on as it is."""
    if not isinstance(log, Log):
        if not isinstance(log, pd.DataFrame) or not isinstance(log.index, pd.DatetimeIndex) or log.index.hasnans:
            raise refused("not_a_log")
        if log.columns.nlevels > 1:
            raise refused("rows_of_column_names")
        wanted = [name for name in ALL_CHANNELS if name in log]
        try:
            readings = log[wanted].dropna(axis=1, how="all").astype(float)
        except (TypeError, ValueError) as error:
            raise refused("text_in_log", detail=str(error)) from None
        if len(repeated := readings.columns[readings.columns.duplicated()]):
            raise refused("repeated_channel", channel=repeated[0])
        if any(np.isinf(values.to_numpy()).any() for _, values in readings.items()):
            readings = readings.mask(np.isinf(readings)).dropna(axis=1, how="all")
        log = Log(readings.tz_localize(None).sort_index(kind="stable"))
    if missing := [name for name in needed if name not in log.readings]:
        raise refused("channels_missing", channels=missing)
    return log


def usual_step(times: pd.DatetimeIndex) -> pd.Timedelta:
    ticks = np.diff(times.to_numpy().view(np.int64))
    return pd.Timedelta(round(np.median(ticks[ticks > 0])), times.unit) if ticks.any() else HOUR


def longest_step(times: pd.DatetimeIndex, step: pd.Timedelta) -> pd.Timedelta:
    """The usual step, unless the logger records on change. Then its slow steps, of up to an hour, are no gaps."""
    steps = np.diff(times.to_numpy())
    within_an_hour = steps <= (1.01 * HOUR).to_timedelta64()
    slow = steps[within_an_hour & (steps > (GAP_STEPS * step).to_timedelta64())]
    on_change = len(slow) >= 3 and slow.sum() > steps[within_an_hour].sum() / 4
    return pd.Timedelta(slow.max()) if on_change else step


def day_weights_h(log: Log) -> np.ndarray:
    """Hours of an average day that each reading stands for. Every clock hour counts alike, however often logged."""
    hours, step_h = log.readings.index.hour.to_numpy(), log.step / HOUR
    until_next_h = np.append(np.diff(log.readings.index.to_numpy()) / HOUR, step_h)
    # A repeated time still counts, and a gap does not.
    lasts_h = np.clip(until_next_h, step_h / 100, 2 * log.longest_step / HOUR)
    share_of_its_hour = lasts_h / np.bincount(hours, lasts_h)[hours]
    return 24 * share_of_its_hour / share_of_its_hour.sum()


def reading_noise(values: np.ndarray) -> float:
    """The standard deviation of one reading about its neighbours. A slope or a few stray readings do not count."""
    bends = np.abs(np.diff(values, 2))
    bends = bends[~np.isnan(bends)]
    return float(np.median(bends)) / 1.65 if len(bends) >= 10 else 0  # the median size of a normal second difference


def runs(where: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The first place of each run of True, and the place after its last."""
    padded = np.concatenate([[False], where, [False]])
    edges = np.flatnonzero(padded[1:] != padded[:-1])
    return edges[::2], edges[1::2]


def clock_hours(times: pd.DatetimeIndex) -> np.ndarray:
    stamps = times.tz_localize(None).to_numpy()
    return (stamps - stamps.astype("datetime64[D]")) / HOUR


def hours_of(settings: Mapping[str, Any], name: str) -> Any:
    """The two ends of a setting such as "23:00 to 05:00", with any language's word between. None where it is blank."""
    if not settings[name]:
        return None
    ends = tuple(re.split(r"\s*(?:to|-|–)\s*|\s+[^\W\d]+\s+", settings[name]))
    try:
        parse_night(ends)
    except InputError:
        raise refused("unreadable_hours", name=name, given=settings[name]) from None
    return ends


def parse_night(night: Sequence[str]) -> tuple[float, float]:
    """The start and the length of a night, in hours: ("23:00", "05:30") gives (23.0, 6.5)."""
    found = [re.fullmatch(r"([01]?\d|2[0-4]):([0-5]\d)(:00)?", str(text).strip()) for text in night]
    hours = [(int(match[1]) + int(match[2]) / 60) % 24 for match in found if match]
    if len(found) != 2 or len(set(hours)) != 2:
        raise refused("unreadable_night", given=repr(night))
    start, end = hours
    return start, (end - start) % 24
