"""Read logger exports."""

import functools
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..methods.checks import DataWarning, InputError, one_of, warn
from ..zone.faults import describe_faults, log_faults
from ..zone.log import ALL_CHANNELS, INFLOW, usual_step
from ..zone.merging import merge_logs
from . import channels, headers, meters, units
from .channels import LAYOUT_FIELDS, Found, Offer
from .headers import ColumnChoices, ColumnError, Matches, Suggested
from .quantities import Understood, read_quantities
from .sources import Source
from .suggestions import Samples, other_kind, suggest
from .tables import Table, read_tables, text_of
from .times import Clock, table_times
from .vocabulary import LOG_FIELDS

OUR_BLOCKS = re.compile("Step test |setting$")  # headers beside the log in our own workbooks
AS_VOLUME = LOG_FIELDS | {INFLOW: replace(LOG_FIELDS[INFLOW], kind="volume")}


@dataclass(frozen=True)
class _Options:
    columns: ColumnChoices
    decimal: str | None
    gallons: str | None
    clock: Clock


def log_tables(source: Source, columns: ColumnChoices, sheet: str | None, encoding: str | None) -> list[Table]:
    return read_tables(source, functools.partial(headers.recognises, LOG_FIELDS, columns), sheet, encoding, False)


def _layout(table: Table, columns: ColumnChoices) -> Matches:
    chosen = {name: choice for name, choice in columns.items() if name in LAYOUT_FIELDS}
    if table.sheet and not table.known:  # a cover sheet need not have the chosen columns
        chosen = {}
    return headers.match_columns(table.headers, LAYOUT_FIELDS, chosen)


def samples(tables: Sequence[Table]) -> Samples:
    """All that `columns` could name, each with some of its cells: headers, sheets, and channels with their own rows."""
    found = {header: table.sample(i) for table in tables for i, header in enumerate(table.headers) if header}
    for table in tables:
        try:
            ways = channels.offers(table, _layout(table, {}))
        except ColumnError:
            continue
        for offer in (offer for way in ways for offer in way if offer.rows is not None or len(tables) > 1):
            if offer.label not in found and not offer.label.isdigit():
                found[offer.label] = [text for cell in offer.cells.iloc[:200] if (text := text_of(cell))]
    return found


def _suggested(tables: Sequence[Table], columns: ColumnChoices, known: Suggested) -> Suggested:
    """Likely columns for the channels that are neither chosen nor known."""
    used = {*headers.chosen_headers(columns), *(header for header, _ in known.values())}
    missing = {name: LOG_FIELDS[name] for name in ALL_CHANNELS if name not in columns and name not in known}
    return suggest({label: cells for label, cells in samples(tables).items() if label not in used}, missing)


def _with_help(error: ColumnError, tables: Sequence[Table], columns: ColumnChoices) -> InputError:
    if not columns and (kind := other_kind(tables[0], "log")):
        return InputError(kind)
    columns = {name: choice for name, choice in columns.items() if name != error.unknown}
    suggested = error.suggested | _suggested(tables, columns, error.suggested)
    cause = error.cause if error.suggested else f"{error.cause} It has: {headers.listing(list(samples(tables)))}."
    if suggested:
        return ColumnError(cause, suggested, advice=headers.advice(columns, suggested, LOG_FIELDS))
    return ColumnError(cause, advice='Name the channel and its unit: columns={"inflow_m3_h": ("Your header", "l/s")}')


def _report_rows(table: Table, where: pd.Series, what: str) -> None:
    if where.any():
        rows = [str(row) for row in where.index[where][:11]]
        table.doubts.append(f"{where.sum():,} row(s) {what}: {headers.first_few(rows, 10)}.")


def _unused(table: Table, layout: Matches, found: Found, ways: list[list[Offer]]) -> list[Offer]:
    """What was not read of a table, which is noted."""
    read = [offer for offer, _ in found.values()]
    if any(offer.rows is not None for offer in read):
        left = [offer for way in ways if read[0] in way for offer in way if offer not in read]
        table.notes += [f"Channels not used: {headers.listing([offer.label for offer in left])}."] if left else []
        return left
    taken = {0, *(match.position for match in layout.values()), *(offer.position for offer in read)}
    unused = headers.note_unused(table.headers, taken, OUR_BLOCKS.match, table.notes)
    if read:
        _report_mixed_sites(table, ways)
    return [offer for offer in ways[0] if offer.label in unused]


def _report_mixed_sites(table: Table, ways: list[list[Offer]]) -> None:
    """Rows that take turns between a few names are separate loggers, whose clocks need not agree to the second."""
    for way in (way for way in ways[1:] if len(way) > 1):
        rows = max((offer.rows for offer in way if offer.rows is not None), key=len)
        if len(rows) > 5 and (np.diff(rows) > 1).mean() > 0.9:
            names = headers.listing([offer.label for offer in way])
            table.doubts.append(f"Rows for {names} were read as one channel. If they differ, name one in `columns`.")


def _in_time_order(table: Table, values: pd.DataFrame, times: pd.Series) -> pd.DataFrame:
    log = values.set_axis(pd.DatetimeIndex(times, name="time"))
    if log.index[0] > log.index[-1]:
        log = log[::-1]
        table.notes.append("The file is newest first, and was turned round.")
    log = log.sort_index(kind="stable")
    if (log.index.asi8 % 1_000_000).any() and usual_step(log.index) >= pd.Timedelta(seconds=2):
        log.index = log.index.round("s")  # a logger's milliseconds only say when it woke
    if log.index.is_unique:
        return log
    if values.isna().any(axis=1).all():  # each row has one channel's reading: bring each time's together
        log = log.set_index(log.groupby([log.index, log.notna().idxmax(axis=1)]).cumcount(), append=True)
        log = log.groupby(level=[0, 1]).first().droplevel(1)
    if (copies := log.reset_index().duplicated().to_numpy()).any():
        table.doubts.append(f"{copies.sum():,} duplicate row(s), with the same time and readings, were counted once.")
        log = log[~copies]
    if log.index.duplicated().mean() > 0.3:
        raise ColumnError(
            "Most times appear more than once, with different readings. If each channel has its own rows, name the "
            'channel in `columns`. If the time of day is in another column, name it as "time".'
        )
    return log


def _is_volume(table: Table, matches: Matches) -> bool:
    if INFLOW not in matches:
        return False
    match = matches[INFLOW]
    if match.unit_chosen and units.factor(match.unit, "flow"):  # a total's own header outweighs a unit of flow
        written = headers.unit_in(match.header, "volume")
        cells = pd.to_numeric(table.body[match.position], errors="coerce")
        if units.factor(written, "volume") and meters.only_rises(cells):
            table.doubts.append(f"{match.header!r} is a running total, so it was read in {written}, not {match.unit}.")
            matches[INFLOW] = match = replace(match, unit=written)
    return bool(units.factor(match.unit, "volume"))


def _piece(
    table: Table, matches: Matches, times: pd.Series, options: _Options
) -> tuple[pd.DataFrame, list[Understood]]:
    """A log from a table that has a column for each of its channels."""
    is_volume = _is_volume(table, matches)
    read = read_quantities(table, matches, AS_VOLUME if is_volume else LOG_FIELDS, options.decimal, options.gallons)
    values, shifted = read.converted, table.overlong()
    _report_rows(
        table, read.unreadable.any(axis=1) & times.notna(), "have text in place of a reading, taken as missing"
    )
    for unknown in read.unknown_units.values():
        _report_rows(table, pd.Series(True, unknown.index), "have a unit that is not known, and are taken as missing")
    _report_rows(table, shifted, "have more cells than headers, so their readings are taken as missing")
    _report_rows(table, times.isna() & values.notna().any(axis=1), "have no readable time, and were left out")
    values = values.assign(written=read.as_written[INFLOW]) if is_volume else values
    values = values.mask(shifted, axis=0) if shifted.any() else values
    if times.hasnans:
        values, times = values[times.notna()], times.dropna()
    if values.isna().all(axis=None):
        return pd.DataFrame(), read.understood
    log = _in_time_order(table, values, times)
    if is_volume:
        flow = meters.flow_m3_h(log.pop("written"), log[INFLOW], table.notes, table.doubts)
        log = log.iloc[:-1].assign(**{INFLOW: flow.to_numpy()})
    elif INFLOW in log and meters.seems_a_total(log[INFLOW]):
        table.doubts.append(
            f"{matches[INFLOW].header!r} only rises, so it seems to be a meter's running total and not a flow. If so, "
            f"give a unit of volume: {headers.as_code({}, {INFLOW: (matches[INFLOW].header, 'm3')}, LOG_FIELDS)}"
        )
    return log, read.understood


def _file_log(found: dict[Table, Found], options: _Options) -> pd.DataFrame:
    """One file's channels, from all of its sheets and rows."""
    logs, understood = [], []
    for table, own in found.items():
        times = table_times(table, _layout(table, options.columns), options.clock)
        for piece, matches in channels.pieces(table, own):
            log, said = _piece(piece, matches, times if piece is table else times[piece.body.index], options)
            understood += said
            if log.isna().all(axis=None):
                table.doubts.append(f"{headers.listing([row[1] for row in said])} has no readings.")
            else:
                logs.append(log)
    name = next(iter(found)).file.name
    if not logs:
        raise InputError(f"{name} has no readable readings. Check the columns and the decimal mark.")
    log = merge_logs(logs)
    notes = [note for table in found for note in table.notes]
    if any(not other.index.equals(log.index) for other in logs):
        notes.append(f"The other channels were moved to the times of {log.columns[0]}.")
    minutes = usual_step(log.index).total_seconds() / 60
    first, last = (f"{time:%d %B %Y %H:%M}" for time in log.index[[0, -1]])
    notes.append(f"{len(log):,} times, {first} to {last}, {minutes:.3g} min apart.")
    doubts = [doubt for table in found for doubt in table.doubts]
    if len(faults := log_faults(log)):
        doubts.append(f"Faults: {describe_faults(faults)}. fv.log_faults lists them all.")
    log.attrs = {"understood": tuple(understood), "notes": tuple(dict.fromkeys(notes)), "doubts": doubts}
    return log


def _logs(files: list[list[Table]], options: _Options) -> list[pd.DataFrame]:
    columns = options.columns
    layouts = {table: _layout(table, columns) for tables in files for table in tables}
    ways = {table: channels.offers(table, layout) for table, layout in layouts.items()}
    found = channels.find_channels(ways, columns)
    known = {name: (offer.label, "") for own in found.values() for name, (offer, _) in own.items()}
    logs = []
    for tables in files:
        if not (own := {table: found[table] for table in tables if table in found}):
            raise ColumnError(f"In {tables[0].file.name}, nothing is headed as a flow, or as a pressure that we know.")
        unused = [
            offer for table in tables for offer in _unused(table, layouts[table], own.get(table, {}), ways[table])
        ]
        if passed_over := [table.sheet for table in tables if table not in own]:
            next(iter(own)).notes.append(f"Sheets not used: {headers.listing(passed_over)}.")
        logs.append(_file_log(own, options))
        if not set(columns) & set(ALL_CHANNELS):
            _point_out_pressures(logs[-1], tables, unused, known, columns)
    return logs


def _point_out_pressures(
    log: pd.DataFrame, tables: list[Table], unused: list[Offer], known: Suggested, columns: ColumnChoices
) -> None:
    if pressures := [offer.label for offer in unused if offer.kind == "pressure"]:
        suggested = _suggested(tables, columns, known)
        advice = (
            headers.advice(columns, suggested, LOG_FIELDS) if suggested else "Say where it was logged, with `columns`."
        )
        log.attrs["doubts"].append(f"{headers.listing(pressures)} was not read. {advice}")
        log.attrs["suggested"] = suggested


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

    `columns` is needed only where the headers don't say it: {"inflow_m3_h": ("DMA 3", "l/s")}. It names a header, a
    sheet, or a channel that has its own rows, in any of the files. Faulty readings are kept as they are, and reported.
    Several paths are joined by `merge_logs`; read them one by one if they need different options.
    `attrs["understood"]` and `attrs["notes"]` say how a file was read.
    """
    paths = path if isinstance(path, Sequence) and not isinstance(path, str) else [path]
    columns = columns or {}
    for name in columns:
        one_of("A name in `columns`", name, LOG_FIELDS)
    files = [log_tables(one, columns, sheet, encoding) for one in paths]
    try:
        logs = _logs(files, _Options(columns, decimal, gallons, Clock(dayfirst, timezone)))
    except ColumnError as error:
        raise _with_help(error, [table for tables in files for table in tables], columns) from None
    for tables, log in zip(files, logs, strict=True):
        for doubt in dict.fromkeys(log.attrs.pop("doubts")):
            warn(f"{tables[0].file.name}: {doubt}", DataWarning)
    return merge_logs(logs)
