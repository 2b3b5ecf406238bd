"""Read a spreadsheet with a row per system or zone."""

import functools
import re
from dataclasses import replace

import numpy as np
import pandas as pd

from favadlib.analysis.logs.log import FILES_READ
from favadlib.analysis.systems.remarks import (
    RECORD,
    add_problems,
    as_record,
    has_remarks,
    no_remarks,
    problems_in_words,
)
from favadlib.analysis.systems.table import BALANCE, SCHEME, SIZE, read_columns, require_values
from favadlib.findings import InputError, WithFindings, doubt, finding, refused
from favadlib.quantities import units
from favadlib.words.labels import METRIC, Shown
from favadlib.words.language import tr

from .cells.sources import Source
from .cells.tables import Table, read_table, text_of
from .cells.workbooks import column_letters, may_hide_percentages
from .columns import headers
from .columns.headers import ColumnChoices, ColumnError, Matches, Suggested
from .columns.suggestions import contents, other_kind, suggest, that_read
from .columns.vocabulary import SYSTEM_FIELDS
from .totals import totals_rows
from .values.quantities import Quantities, read_quantities, row_units

SETTING_HEADERS = ("setting", "value")  # of the block beside the inputs in a workbook of format 1
SUPPLY_HOURS = "supply_hours_day"


def _are_no_hours(cells: pd.Series) -> bool:
    """Whether none is a number of hours in a day, as with "24/7" or 8760."""
    texts = set(cells.map(text_of)) - {""}
    return bool(texts) and not any(re.fullmatch(r"([01]?\d|2[0-4])([.,]\d+)?", text) for text in texts)


def _match(table: Table, columns: ColumnChoices) -> Matches:
    matches = headers.match_columns(table.headers, SYSTEM_FIELDS, columns)
    hours = matches.get(SUPPLY_HOURS)
    is_certain = hours and (hours.certainty == headers.EXACT or "day" in hours.header.lower())
    if hours and not is_certain and _are_no_hours(table.body[hours.position]):
        del matches[SUPPLY_HOURS]
    if "real_losses_ml_year" in matches:  # then a water balance with no units is not needed, and need not stop us
        matches = {name: m for name, m in matches.items() if name not in BALANCE or m.certainty > headers.UNSURE}
    return matches


def _suggested(table: Table, columns: ColumnChoices, matches: Matches) -> Suggested:
    """For each quantity that was not found, a likely column; and each column that was found but has no unit."""
    used = {match.header for match in matches.values()}
    missing = {name: field for name, field in SYSTEM_FIELDS.items() if name not in matches and name not in columns}
    found = suggest({header: cells for header, cells in table.samples().items() if header not in used}, missing)
    for name, match in matches.items():
        kind = SYSTEM_FIELDS[name].kind
        if kind in units.EXAMPLES and not units.factor(match.unit, kind) and row_units(table, match, kind) is None:
            found[name] = match.header, ""
    if "real_losses_ml_year" in (*matches, *found):
        found = {name: choice for name, choice in found.items() if name not in BALANCE}
    return {name: found[name] for name in SYSTEM_FIELDS if name in found}


def _tried(suggested: Suggested, table: Table, columns: ColumnChoices) -> Suggested:
    def trial(tried: ColumnChoices) -> object:
        return read_quantities(replace(table, doubts=[]), _match(table, tried), SYSTEM_FIELDS, None, "us")

    return that_read(suggested, columns, SYSTEM_FIELDS, trial)


def _with_help(error: ColumnError, table: Table, columns: ColumnChoices) -> InputError:
    if not columns and (kind := other_kind(table, "systems")):
        return InputError(kind)
    columns = {name: choice for name, choice in columns.items() if name != error.unknown}
    try:
        suggested = _suggested(table, columns, _match(table, {**columns, **error.suggested})) | error.suggested
    except ColumnError:  # a second fault, which the next reading names
        suggested = error.suggested
    suggested = _tried(suggested, table, columns)
    it_has = [] if error.suggested and suggested else [contents([table], table.headers)]
    advice = headers.advice(columns, suggested, SYSTEM_FIELDS, finding("name_the_columns"))
    return ColumnError(*error.causes, *it_has, suggested=suggested, advice=advice)


def _lacks_inputs(matches: Matches) -> bool:
    has_losses = "real_losses_ml_year" in matches or set(BALANCE) <= set(matches)
    part_of_scheme = "new_pressure_m" in matches and not set(SCHEME) <= set(matches)
    return not set(SIZE) <= set(matches) or part_of_scheme or not (has_losses or "new_pressure_m" in matches)


def _leave_out(table: Table, rows: pd.Series, code: str) -> Table:
    if rows.any():
        table.doubts.append(doubt(code, rows=headers.row_numbers(rows.index[rows], 20)))
    if rows.all():
        raise refused("no_rows", file=table.file.name)
    return replace(table, body=table.body[~rows])


def _filled_rows(table: Table, matches: Matches) -> Table:
    texts = table.body[sorted({0, *(match.position for match in matches.values())})].map(text_of)
    texts = texts[(texts != "").any(axis=1)]
    repeated = (texts == [table.headers[i] for i in texts]).all(axis=1)
    return _leave_out(replace(table, body=table.body.loc[texts.index]), repeated, "repeated_headers_left_out")


def _texts(table: Table, matches: Matches, name: str) -> pd.Series:
    cells = table.body[matches[name].position].map(text_of) if name in matches else pd.Series("", table.body.index)
    return cells.astype(str)


def _totals(table: Table, matches: Matches, values: pd.DataFrame) -> pd.Series:
    names = _texts(table, matches, "name")
    labels = names.where(names.str.contains(r"\w"), table.body[0].map(text_of).astype(str))
    return totals_rows(values, labels, _texts(table, matches, "year") if "year" in matches else None)


def _refuse_fractions(table: Table, matches: Matches, values: pd.DataFrame) -> None:
    for name in (name for name in values if name.endswith("_pct") and not matches[name].unit_chosen):
        if values[name].between(0, 1, "right").any() and may_hide_percentages(table.file):
            value, header = values[name][values[name] > 0].min(), matches[name].header
            raise refused("percent_or_fraction", name=name, header=header, value=value, hundredfold=100 * value)


def _problems(table: Table, matches: Matches, read: Quantities) -> tuple[np.ndarray, dict[str, dict]]:
    """Why each row cannot be used, and the cells that were not read: a saved workbook must lose none of them."""
    rows, shifted = table.body.index, table.overlong()
    problems, unread = no_remarks(len(rows)), {}
    add_problems(problems, shifted.to_numpy(), doubt("overlong_row"))
    for name in read.converted:
        cells, letters = table.body[matches[name].position], column_letters(matches[name].position)
        texts = {row: text_of(cell) for row, cell in cells[read.unreadable[name] & ~shifted].items()}
        reasons = {
            row: doubt("cell_is_no_number", name=name, cell=text, place=f"{letters}{row}")
            for row, text in texts.items()
        }
        for row, unit in read.unknown_units.get(name, {}).items():
            texts[row] = f"{text_of(cells[row])} {unit or '?'}"
            reasons[row] = doubt("cell_has_unknown_unit" if unit else "cell_has_no_unit", name=name, unit=unit)
        where = rows.isin(reasons)
        add_problems(problems, where, [reasons[row] for row in rows[where]])
        # Marked so that shifted values never pass for good ones.
        unread[name] = texts | {row: f"? {text_of(cell)}" for row, cell in cells[shifted].items()}
    return problems, unread


def _systems(table: Table, matches: Matches, read: Quantities) -> pd.DataFrame:
    """With each row's problems still as data."""
    problems, unread = _problems(table, matches, read)
    rows, names = table.body.index, _texts(table, matches, "name")
    systems = read.converted.mask(table.overlong(), axis=0).assign(row=rows, problem=problems)
    systems.insert(0, "name", names.where(names != "", rows.map(lambda row: tr("Row {row}", row=row))))
    if "year" in matches:
        years = _texts(table, matches, "year").str.replace(r"[.,]0$", "", regex=True)
        systems.insert(1, "year", years.astype(int) if years.str.fullmatch(r"[0-9]{4}").all() else years)
    numbers = read_columns(systems, read.converted, problems)
    require_values(numbers, problems, [name for name in SIZE if name in numbers])
    systems = systems.assign(problem=problems)
    systems.attrs = {"understood": tuple(read.understood), "unread": unread, FILES_READ: (table.file.source,)}
    return systems


def read_systems(
    path: Source,
    columns: ColumnChoices | None = None,
    *,
    decimal: str | None = None,
    gallons: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    keep_totals: bool = False,
    shown: Shown = METRIC,
) -> WithFindings[pd.DataFrame]:
    """A systems table in the library's names and units, from a CSV, TSV, xlsx, xls or ods file.

    `columns` is needed only where the headers don't say it: {"mains_km": ("Length.of.Mains", "mile"), "name": "Util"}.
    A bad row stays, with its place in the file in `row` and the reason in `problem`.
    `attrs["understood"]` and `attrs["notes"]` say how the file was read.

    >>> import favadlib as fv
    >>> fv.read_systems(fv.data_path("papers/anytown.csv"))[["name", "mains_km", "problem"]].to_dict("records")
    [{'name': 'Anytown', 'mains_km': 603.0, 'problem': ''}]
    """
    columns = columns or {}
    table = read_table(path, functools.partial(headers.recognises, SYSTEM_FIELDS, columns), sheet, encoding)
    try:
        matches = _match(table, columns)
        if not set(matches) - {"name", "year"}:
            raise ColumnError(finding("no_column_recognised", file=table.file.name))
        table = _filled_rows(table, matches)
        read = read_quantities(table, matches, SYSTEM_FIELDS, decimal, gallons)
    except ColumnError as error:
        raise _with_help(error, table, columns) from None
    if not columns and not {"mains_km", "connections"} & set(matches) and (kind := other_kind(table, "systems")):
        raise InputError(kind)
    _refuse_fractions(table, matches, read.as_written)
    systems = _systems(table, matches, read)
    if not keep_totals:
        systems = systems.loc[_leave_out(table, _totals(table, matches, read.as_written), "totals_left_out").body.index]

    used = {match.position for match in matches.values()} | read.unit_columns
    unused = headers.note_unused(table.headers, used, SETTING_HEADERS.__contains__, table.notes)
    unsettled = {name: field for name, field in SYSTEM_FIELDS.items() if name not in (*matches, *columns)}
    if extras := [header for header in unused if headers.seems_an_extra(header, unsettled)]:
        table.doubts.append(doubt("extra_not_read", headers=headers.listing(extras)))
    systems.attrs["notes"] = tuple(note.worded(shown) for note in table.notes)
    if len(bad := systems[has_remarks(systems["problem"])]):
        first = doubt("bad_row", row=str(bad["row"].iloc[0]), problems=bad["problem"].iloc[0])
        table.doubts.append(doubt("rows_with_problems", count=len(bad), first=first))
    if _lacks_inputs(matches) and (suggested := _tried(_suggested(table, columns, matches), table, columns)):
        advice = headers.advice(columns, suggested, SYSTEM_FIELDS, finding("name_the_columns"))
        systems.attrs |= {"suggested": suggested, "advice": advice.worded(shown)}
        table.doubts.append(doubt("inputs_not_found", advice=advice))
    texts = problems_in_words(systems["problem"], shown)
    systems.attrs[RECORD] = as_record(systems["problem"], texts)
    return systems.assign(problem=texts).reset_index(drop=True), list(dict.fromkeys(table.doubts))
