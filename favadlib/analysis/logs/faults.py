"""The faults of a logger record, as a table. `suspects.py` has the rules for single readings."""

import weakref

import numpy as np
import pandas as pd

from favadlib.findings import Findings, doubt

from .dips import supply_dips
from .kinds import Fault
from .log import EXPORT, GAP_STEPS, HOUR, INFLOW, Log, checked_log, runs
from .suspects import Masks, flat_line, flow_faults, is_pulse_meter, pressure_faults, pulse_faults, shutdowns

EXPORT_ERROR = 1.05  # times the highest inflow
Found = dict[str, Masks]  # by channel; a shutdown and a dip in the supply are under "all"


def find_faults(log: Log) -> Found:
    """Each reading has one fault at most: the first that is found for it."""
    found: Found = {}
    for channel, readings in log.readings.items():
        values = readings.to_numpy()
        if channel == EXPORT:  # it may rightly stop, jump or stay the same
            own = {
                Fault.NEGATIVE: values < 0,
                Fault.SPIKE: values > EXPORT_ERROR * log.readings.get(INFLOW, readings).max(),
            }
        elif channel == INFLOW and is_pulse_meter(values):
            own = pulse_faults(values, log)
        else:
            own = flow_faults(values, log) if channel == INFLOW else pressure_faults(values, log, channel)
            own[Fault.FLAT_LINE] = flat_line(values, log, channel)
        found[channel] = {Fault.MISSING: np.isnan(values), **own}
    shut = np.zeros(len(log.readings), bool)
    if flow := found.get(INFLOW):
        shut = shutdowns(log, flow[Fault.ZERO] | flow[Fault.NEGATIVE] | flow.get(Fault.DROP_OUT, False))
    of_supply = found.get(log.supply_channel, {})
    dips = supply_dips(log, np.any([shut, *of_supply.values()], axis=0))
    for masks in found.values():
        taken = shut | dips
        for where in masks.values():
            where &= ~taken
            taken |= where
    return found | {"all": {Fault.SHUTDOWN: shut, Fault.SUPPLY_DIP: dips}}


_SEARCHED: dict[int, tuple[pd.DataFrame, Found]] = {}  # by the id of a table that is still in use


def faults_of_table(table: pd.DataFrame | Log, log: Log) -> Found:
    """`log` has the table's readings. A table is searched once, unless its owner has changed it since.

    A script gives the table from `read_log`, which reported its faults, to a report, which cleans it.
    """
    readings, found = _SEARCHED.get(id(table), (None, {}))
    if readings is None:
        weakref.finalize(table, _SEARCHED.pop, id(table), None)
    if readings is None or not readings.equals(log.readings):
        found = find_faults(log)
        _SEARCHED[id(table)] = log.readings, found
    return {channel: {kind: where.copy() for kind, where in masks.items()} for channel, masks in found.items()}


def _looks_like_clock_change(start: pd.DatetimeIndex) -> np.ndarray:
    """Early on a Sunday, in spring or autumn."""
    return np.asarray((start.day_of_week == 6) & (start.hour < 4) & start.month.isin([3, 4, 9, 10, 11]))


def _rows(times: pd.DatetimeIndex, where: np.ndarray, channel: str, fault: Fault) -> pd.DataFrame:
    first, after = runs(where)
    found = {"start": times[first], "end": times[after - 1], "readings": after - first}
    return pd.DataFrame({"channel": channel, "fault": fault.value, **found})


def _gaps(log: Log) -> pd.DataFrame:
    times = log.readings.index
    lengths = np.diff(times.to_numpy())
    last = np.flatnonzero(lengths > (GAP_STEPS * log.longest_step).to_timedelta64())
    clock_went_forward = _looks_like_clock_change(times[last]) & (lengths[last] == log.step + HOUR)
    kinds = np.where(clock_went_forward, Fault.CLOCK_CHANGE, Fault.GAP)
    return pd.DataFrame({"channel": "all", "fault": kinds, "start": times[last], "end": times[last + 1], "readings": 0})


def _repeats(times: pd.DatetimeIndex, step: pd.Timedelta) -> pd.DataFrame:
    repeats = _rows(times, times.duplicated(keep=False), "all", Fault.REPEATED_TIME)
    lasts_an_hour = (repeats["readings"] / 2 * step - HOUR).abs() < step
    repeats.loc[_looks_like_clock_change(pd.DatetimeIndex(repeats["start"])) & lasts_an_hour, "fault"] = (
        Fault.CLOCK_CHANGE.value
    )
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
    """A row per gap, repeated time, clock change or shutdown, and per run of faulty readings on one channel.

    >>> log = pd.DataFrame({"inflow_m3_h": [30, 31, -5, 32]}, pd.date_range("2025-05-13", periods=4, freq="15min"))
    >>> log_faults(log)[["fault", "start", "readings"]]
          fault               start  readings
    0  negative 2025-05-13 00:30:00         1
    """
    checked = Log(checked_log(log).logged)
    return fault_table(checked, faults_of_table(log, checked))


def surge_table(log: Log, faults: pd.DataFrame) -> pd.DataFrame:
    """A row for each surge, with the pressure that it reached."""
    rows = faults.loc[faults["fault"] == Fault.SURGE, ["channel", "start", "end"]]
    usual_m, reached_m = log.readings.median() if len(rows) else {}, []
    for row in rows.itertuples():
        during = log.logged.loc[row.start : row.end, row.channel].to_numpy()
        reached_m.append(during[np.abs(during - usual_m[row.channel]).argmax()])
    return rows.assign(reached_m=reached_m)


def counted_faults(faults: pd.DataFrame) -> Findings:
    """For each kind of fault on each channel, how often it comes and when it first does."""
    counted = []
    for (fault, channel), starts in faults.groupby(["fault", "channel"], sort=False)["start"]:
        code = "fault_of_all_channels" if channel == "all" else "fault_of_one_channel"
        counted.append(doubt(code, fault=Fault(fault), channel=channel, count=len(starts), first=starts.iloc[0]))
    return counted
