"""Read a register with a row for each burst or repair."""

import functools
import re
from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from favadlib.findings import InputError, WithFindings, doubt, finding, found_if, refused
from favadlib.methods.checks import one_of
from favadlib.quantities import units
from favadlib.words.labels import METRIC, Shown
from favadlib.words.language import formatted
from favadlib.words.sentences import term

from .cells.sources import Source
from .cells.tables import Table, read_table, text_of
from .columns import headers
from .columns.headers import ColumnChoices, ColumnError, Matches, Suggested
from .columns.parts import holds_parts, is_headed_as_part, names_a_part, part_of
from .columns.suggestions import Trial, contents, other_kind, suggest, that_read
from .columns.vocabulary import BURST_FIELDS
from .values.times import Clock, table_times

COUNTS = r"^((number|no|nr|num) (of )?)?(bursts|breaks|repairs|leaks)$|\b(count|qty|quantity)$"
NOT_A_BURST = r"(?i)cancel|duplic|(?<![a-z])void|reject|no (?:leak|fault|break)|false|anulad|annul"


def _match(table: Table, columns: ColumnChoices) -> Matches:
    """Of several columns that are headed like the part, only those whose cells name parts can be it."""
    samples, chosen = table.samples(), headers.chosen_headers(columns)
    rivals = [header for header in samples if is_headed_as_part(header)]
    barred = [each for each in rivals if len(rivals) > 1 and not holds_parts(samples[each])]
    named = [i for wanted in chosen for i in headers.positions_named(wanted, table.headers)]
    open_headers = ["" if header in barred and i not in named else header for i, header in enumerate(table.headers)]
    return headers.match_columns(open_headers, BURST_FIELDS, columns)


def _suggested(table: Table, columns: ColumnChoices) -> Suggested:
    chosen = headers.chosen_headers(columns)
    samples = {header: cells for header, cells in table.samples().items() if header not in chosen}
    found = suggest(samples, {name: field for name, field in BURST_FIELDS.items() if name not in columns})
    taken = [header for header, _ in found.values()]
    parts = [header for header, cells in samples.items() if header not in taken and holds_parts(cells)]
    if parts and "part" not in columns:
        found["part"] = min(parts, key=lambda header: len(set(samples[header]))), ""  # not a column of remarks
    return found


def _with_help(error: ColumnError, table: Table, columns: ColumnChoices, trial: Trial) -> InputError:
    if not columns and (kind := other_kind(table, "bursts")):
        return InputError(kind)
    columns = {name: choice for name, choice in columns.items() if name != error.unknown}
    suggested = that_read(_suggested(table, columns) | error.suggested, columns, BURST_FIELDS, trial)
    advice = headers.advice(columns, suggested, BURST_FIELDS, finding("name_date_and_zone"))
    return ColumnError(*error.causes, contents([table], table.headers), suggested=suggested, advice=advice)


def _register(table: Table, matches: Matches, dayfirst: bool | None) -> pd.DataFrame:
    texts = table.body.iloc[:, : len(table.headers)].map(text_of).astype(str)
    texts = texts[(texts != "").any(axis=1) & (texts != table.headers[: texts.shape[1]]).any(axis=1)]
    doubts = list(table.doubts)
    dates = table_times(table, {"date": matches["date"]}, Clock(dayfirst, None, needs_date=True))
    table.doubts[:] = doubts  # an hour's difference in the clock does not matter to a count by years
    known = {name: texts[match.position] for name, match in matches.items() if name != "date"}
    if "part" in known:
        known["part"] = known["part"].map({text: part_of(text) for text in known["part"].unique()})
    used = {match.position for match in matches.values()}
    unused = [i for i in texts if i not in used and table.headers[i] not in ("", "row", *BURST_FIELDS)]
    others = {table.headers[i]: texts[i] for i in unused}
    bursts = pd.DataFrame({"date": dates[texts.index], **known, **others, "row": texts.index})
    shifted = table.overlong()[texts.index]
    bursts["date"] = bursts["date"].mask(shifted)
    if len(undated := bursts.loc[bursts["date"].isna(), "row"]):
        table.doubts.append(doubt("undated_bursts", count=len(undated), rows=headers.row_numbers(undated)))
    _doubt_the_count(table, texts, known.get("zone", pd.Series("", texts.index)))
    return bursts


def _doubt_the_count(table: Table, texts: pd.DataFrame, zones: pd.Series) -> None:
    """Each row counts as one burst. Two bursts on one day can look alike, but many such rows are copies."""
    copies = texts.duplicated().groupby(zones).agg(["sum", "mean"])
    if ((copies["sum"] >= 10) & (copies["mean"] > 0.2)).any():
        table.doubts.append(doubt("copied_bursts", count=copies["sum"].sum()))
    for i in (i for i in texts if re.search(COUNTS, units.plain_words(table.headers[i]))):
        if (pd.to_numeric(texts[i], errors="coerce") > 1).any():
            table.doubts.append(doubt("column_counts_bursts", header=table.headers[i]))


def _counted(cells: pd.Series) -> list[str]:
    blank = term("cell", "blank")
    return headers.first_few(
        [f"{text or blank} ({formatted(count, ',')})" for text, count in cells.value_counts().items()], 12
    )


def _chosen(table: Table, bursts: pd.DataFrame, part: str | None, leave_out: Sequence[str] | None) -> pd.DataFrame:
    for name, option in (("status", leave_out), ("part", part)):
        if option and name not in bursts:
            raise ColumnError(finding("no_column_for", name=name))
    if "status" in bursts:
        statuses = bursts["status"].str.casefold()
        if unknown := [status for status in leave_out or () if status.casefold() not in set(statuses)]:
            raise refused("no_such_status", status=unknown[0], statuses=_counted(bursts["status"]))
        gone = statuses.isin([status.casefold() for status in leave_out or ()])
        table.notes += found_if(gone, finding("statuses_left_out", statuses=_counted(bursts["status"][gone])))
        bursts = bursts[~gone]
        if leave_out is None and len(odd := bursts["status"][bursts["status"].str.contains(NOT_A_BURST)]):
            table.doubts.append(doubt("may_not_be_bursts", statuses=_counted(odd)))
    if part:
        others = bursts["part"] != one_of("part", part, ("mains", "services"))
        if others.all():
            raise refused("no_burst_on_part", part=part, parts=_counted(bursts["part"]))
        table.notes += found_if(others, finding("parts_left_out", part=part, parts=_counted(bursts["part"][others])))
        unclear = [text for text in bursts["part"].unique() if not names_a_part(text)]
        if len(lost := bursts["part"][bursts["part"].isin(unclear)]):
            table.doubts.append(doubt("part_not_known", count=len(lost), parts=_counted(lost)))
        bursts = bursts[~others]
    return bursts


def _read(
    table: Table, columns: ColumnChoices, dayfirst: bool | None, part: str | None, leave_out: Sequence[str] | None
) -> tuple[pd.DataFrame, Matches]:
    matches = _match(table, columns)
    if "date" not in matches or (not columns and len(matches) == 1 and other_kind(table, "bursts")):
        raise ColumnError(finding("no_date_column", file=table.file.name))
    bursts = _register(table, matches, dayfirst)
    if part and "part" in matches and "part" not in columns:
        written = bursts["part"][bursts["part"] != ""]
        if not holds_parts(written.tolist()):
            cells = _counted(table.body[matches["part"].position][bursts.index].map(text_of))
            raise ColumnError(finding("not_the_part", header=matches["part"].header, cells=cells))
    return _chosen(table, bursts, part, leave_out), matches


def read_bursts(
    path: Source,
    columns: ColumnChoices | None = None,
    *,
    part: str | None = None,
    leave_out: str | Sequence[str] | None = None,
    dayfirst: bool | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    shown: Shown = METRIC,
) -> WithFindings[pd.DataFrame]:
    """A row for each burst: its `date`, its `zone`, `part` and `status` where known, its other cells, and its `row`.

    `part` keeps only "mains" or only "services". `leave_out` names statuses that are not bursts, such as "Cancelled".

    >>> import favadlib as fv
    >>> register = fv.read_bursts(fv.data_path("samples/simulated_bursts.csv"), leave_out="Cancelled")
    >>> "Hillside" in set(register["zone"])
    True
    """
    columns = columns or {}
    table = read_table(path, functools.partial(headers.recognises, BURST_FIELDS, columns), sheet, encoding)
    statuses = [leave_out] if isinstance(leave_out, str) else leave_out

    def trial(tried: ColumnChoices) -> object:
        return _read(replace(table, notes=[], doubts=[]), tried, dayfirst, part, statuses)

    try:
        bursts, matches = _read(table, columns, dayfirst, part, statuses)
    except ColumnError as error:
        raise _with_help(error, table, columns, trial) from None
    understood = tuple((name, match.header, "", "") for name, match in matches.items())
    notes = (*table.notes, finding("bursts_read", count=len(bursts)))
    bursts.attrs = {"understood": understood, "notes": tuple(note.worded(shown) for note in notes)}
    if "zone" not in matches and "zone" not in columns:
        unused = {header: cells for header, cells in table.samples().items() if header in bursts}
        likely = suggest(unused, {"zone": BURST_FIELDS["zone"]})
        suggested = bursts.attrs["suggested"] = that_read(likely, columns, BURST_FIELDS, trial)
        advice = headers.advice(columns, suggested, BURST_FIELDS, finding("name_the_zone_column"))
        table.doubts.append(doubt("no_zone_column", advice=advice))
    return bursts.reset_index(drop=True), table.doubts
