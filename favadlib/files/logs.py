"""Read logger exports."""

import functools
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from ..methods.checks import DataWarning, InputError, warn
from ..zone.faults import describe_faults, log_faults
from ..zone.log import ALL_CHANNELS, INFLOW, usual_step
from ..zone.merging import merge_logs
from . import headers, units
from .headers import ColumnChoices, Match, Matches
from .numbers import parse_numbers
from .sources import Source
from .tables import Table, read_table, text_of
from .times import parse_times
from .vocabulary import LOG_FIELDS

CHANNEL_FIELDS = {name: LOG_FIELDS[name] for name in ALL_CHANNELS}
LAYOUT_FIELDS = {name: field for name, field in LOG_FIELDS.items() if name not in ALL_CHANNELS}
MOST_CHANNELS = 500
Cells = dict[str, pd.Series]  # of each channel
OUR_BLOCKS = re.compile("Step test |setting$")  # headers beside the log in our own workbooks


def log_table(source: Source, columns: ColumnChoices, sheet: str | None, encoding: str | None) -> Table:
    return read_table(source, functools.partial(headers.recognises, LOG_FIELDS, columns), sheet, encoding, False)


def _channels_in(labels: list[str], chosen: ColumnChoices) -> Matches:
    """The channels among these labels, unless one that the user named is not there."""
    if not all(headers.positions_named(wanted, labels) for wanted in headers.chosen_headers(chosen)):
        return {}
    return headers.match_columns(labels, CHANNEL_FIELDS, chosen)


def _with_unit_of(kind: str, labels: list[str]) -> list[str]:
    return [label for label in labels if units.factor(headers.unit_in(label, kind), kind)]


def _by_column(table: Table, chosen: ColumnChoices) -> Matches:
    if (matches := _channels_in(table.headers, chosen)) or chosen:
        return matches
    flows, pressures = (_with_unit_of(kind, table.headers) for kind in ("flow", "pressure"))
    if len(flows) == 1:
        return _channels_in(table.headers, {INFLOW: flows[0]})
    # A file for one channel often says which only in its name: azp.csv, with a column "Pressure (m)".
    words = Path(table.file.name).stem.replace("-", " ").replace("_", " ").split()
    named = [n for n in ALL_CHANNELS[1:] if any(headers.recognises({n: LOG_FIELDS[n]}, {}, word) for word in words)]
    if len(pressures) == len(named) == 1:
        table.notes.append(f"The channel was taken from the name of the file: {named[0]}.")
        return _channels_in(table.headers, {named[0]: pressures[0]})
    return {}


def _labels(table: Table, position: int, layout: Matches) -> pd.Series:
    """Each row's channel, with its unit if the file has a column for that."""
    labels = table.body[position].fillna("").astype(str).str.strip().str.removesuffix(".0")
    if "unit" in layout:
        labels += " (" + table.body[layout["unit"].position].fillna("").astype(str) + ")"
    return labels


def _channel_columns(table: Table, layout: Matches) -> list[int]:
    used = {match.position for match in layout.values()}
    others = [i for i in range(len(table.headers)) if i not in used] if "value" in layout else []
    return [i for i in others if table.body[i].nunique() <= min(MOST_CHANNELS, len(table.body) / 2)]


def _by_row(table: Table, chosen: ColumnChoices, layout: Matches) -> tuple[Matches, Cells]:
    """For a file with a row per channel and time: the channels, and the cells of each."""
    for position in _channel_columns(table, layout):
        labels = _labels(table, position, layout)
        if matches := _channels_in(list(labels.unique()), chosen):
            value = layout["value"]
            names = table.headers[position]
            table.notes.append(f"A row per channel: names from {names!r}, readings from {value.header!r}.")
            cells = {name: table.body.loc[labels == match.header, value.position] for name, match in matches.items()}
            for name, match in matches.items():
                matches[name] = replace(match, unit=match.unit or headers.unit_in(value.header, LOG_FIELDS[name].kind))
            return matches, cells
    return {}, {}


def channel_names(table: Table) -> list[str]:
    """All that `columns` could name: the headers, and any channels that have rows of their own."""
    layout = headers.match_columns(table.headers, LAYOUT_FIELDS, {})
    worded = [i for i in _channel_columns(table, layout) if text_of(table.body[i].iloc[0])[:1].isalpha()]
    return [*filter(None, table.headers), *(label for i in worded for label in _labels(table, i, layout).unique())]


def _report_unused(table: Table, used: list[Match], chosen: ColumnChoices) -> None:
    taken = {0, *(match.position for match in used)}
    unused = headers.note_unused(table.headers, taken, OUR_BLOCKS.match, table.notes)
    if not chosen and (pressures := _with_unit_of("pressure", unused)):
        table.doubts.append(f"{headers.listing(pressures)} was not read. Say where it was logged, with `columns`.")


def _find_channels(table: Table, chosen: ColumnChoices, layout: Matches) -> tuple[Matches, Cells]:
    matches = _by_column(table, chosen)
    cells = {name: table.body[match.position] for name, match in matches.items()}
    if matches:
        _report_unused(table, [*matches.values(), *layout.values()], chosen)
    else:
        matches, cells = _by_row(table, chosen, layout)
    if not matches:
        wanted = headers.listing(headers.chosen_headers(chosen)) or "a flow, or an inlet, AZP or critical pressure"
        raise InputError(
            f"In {table.file.name}, nothing is headed as {wanted}. It has: {headers.listing(channel_names(table))}. "
            'Name the channel and its unit: columns={"inflow_m3_h": ("Your header", "l/s")}.'
        )
    return matches, cells


def _times(table: Table, layout: Matches, dayfirst: bool | None, timezone: str | None) -> pd.Series:
    found = [layout[name].position for name in ("date", "time") if name in layout] or [0]
    if re.search(r"20\d\d[-/ ]|[-/]20\d\d", text_of(table.body[found[-1]].iloc[0])):
        found = found[-1:]  # the time column holds the date as well
    cells = [table.body[i].rename(table.headers[i]) for i in found]
    times, in_utc = parse_times(cells[0], cells[1] if len(cells) == 2 else None, dayfirst, timezone, table.notes)
    if times.isna().all():
        raise InputError(
            f"No date and time could be read from {cells[0].name!r}, which starts {text_of(cells[0].iloc[0])!r}. "
            'Write them like 2025-03-14 02:15, or name the column with columns={"time": "Your header"}.'
        )
    if in_utc:
        table.doubts.append("The times are in UTC. Night hours need the local clock: if it differs, set `timezone`.")
    table.notes.append(f"Times were read from {headers.listing([table.headers[i] for i in found])}.")
    return times


def _report_rows(table: Table, where: pd.Series, what: str) -> None:
    if where.any():
        rows = [str(row) for row in where.index[where][:11]]
        table.doubts.append(f"{where.sum():,} row(s) {what}: {headers.first_few(rows, 10)}.")


def _in_time_order(table: Table, values: pd.DataFrame, times: pd.Series) -> pd.DataFrame:
    log = values.set_axis(pd.DatetimeIndex(times, name="time"))
    if log.index[0] > log.index[-1]:
        log = log[::-1]
        table.notes.append("The file is newest first, and was turned round.")
    log = log.sort_index(kind="stable")
    if log.index.is_unique:
        return log
    if values.isna().any(axis=1).all():  # a row per channel: bring each time's readings together
        log = log.set_index(log.groupby([log.index, log.notna().idxmax(axis=1)]).cumcount(), append=True)
        log = log.groupby(level=[0, 1]).first().droplevel(1)
    if (copies := log.reset_index().duplicated().to_numpy()).any():
        table.doubts.append(f"{copies.sum():,} duplicate row(s), with the same time and readings, were counted once.")
        log = log[~copies]
    if log.index.duplicated().mean() > 0.3:
        raise InputError(
            "Most times appear more than once, with different readings. If each channel has its own rows, name the "
            'channel in `columns`. If the time of day is in another column, name it as "time".'
        )
    return log


def _readings(
    table: Table, columns: ColumnChoices, decimal: str | None, gallons: str | None, **clock: Any
) -> pd.DataFrame:
    chosen = {name: choice for name, choice in columns.items() if name in ALL_CHANNELS}
    rest = {name: choice for name, choice in columns.items() if name not in ALL_CHANNELS}
    layout = headers.match_columns(table.headers, LAYOUT_FIELDS, rest)
    matches, cells = _find_channels(table, chosen, layout)
    factors = headers.unit_factors(matches, LOG_FIELDS, gallons, table.doubts)
    values, unreadable = parse_numbers(cells, matches, decimal, table.delimiter)
    times, shifted = _times(table, layout, **clock).loc[values.index], table.overlong().loc[values.index]
    _report_rows(table, unreadable.any(axis=1) & times.notna(), "have text in place of a reading, taken as missing")
    _report_rows(table, shifted, "have more cells than headers, so their readings are taken as missing")
    _report_rows(table, times.isna() & values.notna().any(axis=1), "have no readable time, and were left out")
    values = values.mask(shifted, axis=0) if shifted.any() else values
    values = values[times.notna()] * pd.Series(factors)
    if values.isna().all(axis=None):
        raise InputError(f"{table.file.name} has no readable readings. Check the columns and the decimal mark.")
    log = _in_time_order(table, values, times.dropna())
    if len(faults := log_faults(log)):
        table.doubts.append(f"Faults: {describe_faults(faults)}. fv.log_faults lists them all.")
    minutes = usual_step(log.index).total_seconds() / 60
    first, last = (f"{time:%d %B %Y %H:%M}" for time in log.index[[0, -1]])
    span = f"{len(log):,} times, {first} to {last}, {minutes:.3g} min apart."
    for doubt in table.doubts:
        warn(f"{table.file.name}: {doubt}", DataWarning)
    log.attrs = {"understood": headers.understood(matches, factors), "notes": (*table.notes, span)}
    return log


def read_log(
    path: Source | Sequence[Source],
    columns: ColumnChoices | None = None,
    *,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    gallons: str | None = None,
    timezone: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> pd.DataFrame:
    """A log indexed by time, with those of inflow_m3_h and the inlet, AZP, critical and upstream pressures that it has.

    `columns` is needed only where the headers don't say it: {"inflow_m3_h": ("DMA 3", "l/s")}. Faulty readings are
    kept as they are, and reported. Several paths are joined by `merge_logs`; read them one by one if they need
    different options. `attrs["understood"]` and `attrs["notes"]` say how a file was read.
    """
    paths = path if isinstance(path, Sequence) and not isinstance(path, str) else [path]
    columns, clock = columns or {}, {"dayfirst": dayfirst, "timezone": timezone}
    tables = (log_table(one, columns, sheet, encoding) for one in paths)
    return merge_logs([_readings(table, columns, decimal, gallons, **clock) for table in tables])
