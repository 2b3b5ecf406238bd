"""Read a spreadsheet with a row per system or zone."""

import functools
from dataclasses import replace

import numpy as np
import pandas as pd

from ..methods.checks import DataWarning, InputError, warn
from ..systems.table import BALANCE, SIZE, add_text, read_columns, require_values
from . import headers
from .headers import ColumnChoices, Matches
from .numbers import parse_numbers
from .sources import Source, may_hide_percentages
from .tables import Table, read_table, text_of
from .vocabulary import SYSTEM_FIELDS

TOTALS = r"(?i)((grand|sub)[ -]?)?totals?( all( \w+)?)?:?|sum|average|all (systems|zones)"
SETTING_HEADERS = ("setting", "value")  # of the block beside the inputs in our own workbooks


def systems_table(source: Source, columns: ColumnChoices, sheet: str | None, encoding: str | None) -> Table:
    return read_table(source, functools.partial(headers.recognises, SYSTEM_FIELDS, columns), sheet, encoding)


def _match(table: Table, columns: ColumnChoices) -> Matches:
    matches = headers.match_columns(table.headers, SYSTEM_FIELDS, columns)
    if "real_losses_ml_year" in matches:  # then a water balance with no units is not needed, and need not stop us
        matches = {name: m for name, m in matches.items() if name not in BALANCE or m.certainty > headers.UNSURE}
    if not set(matches) - {"name"}:
        raise InputError(
            f"No column of {table.file.name} was recognised. It has: {headers.listing(table.headers)}. "
            'Use the template, or name them: columns={"mains_km": ("Your header", "km"), ...}.'
        )
    used = {match.position for match in matches.values()}
    headers.note_unused(table.headers, used, SETTING_HEADERS.__contains__, table.notes)
    return matches


def _system_rows(table: Table, matches: Matches) -> pd.DataFrame:
    texts = table.body[sorted({0, *(match.position for match in matches.values())})].map(text_of)
    label = texts[matches["name"].position if "name" in matches else 0]
    totals = label.str.fullmatch(TOTALS) | (texts[0].str.fullmatch(TOTALS) & (label == ""))
    repeated = (texts == [table.headers[i] for i in texts]).all(axis=1)
    for what, rows in {"totals": totals, "a repeat of the headers": repeated}.items():
        if rows.any():
            table.doubts.append(f"Left out as {what}: row {', '.join(map(str, texts.index[rows][:20]))}.")
    body = table.body[(texts != "").any(axis=1) & ~totals & ~repeated]
    if body.empty:
        raise InputError(f"{table.file.name} has no rows of data below its headers.")
    return body


def _refuse_fractions(table: Table, matches: Matches, values: pd.DataFrame) -> None:
    for name in (name for name in values if name.endswith("_pct") and not matches[name].unit_chosen):
        if values[name].between(0, 1, "right").any() and may_hide_percentages(table.file):
            value, header = values[name][values[name] > 0].min(), matches[name].header
            raise InputError(
                f"{header!r} holds {value:g}, which may be {value:g}% or a cell formatted as {100 * value:g}%. "
                f'Say which with columns={{"{name}": ("{header}", "%")}}, or "fraction" for formatted cells.'
            )


def read_systems(
    path: Source,
    columns: ColumnChoices | None = None,
    *,
    decimal: str | None = None,
    gallons: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> pd.DataFrame:
    """A systems table in the library's names and units, from a CSV, TSV, xlsx, xls or ods file.

    `columns` is needed only where the headers don't say it: {"mains_km": ("Length.of.Mains", "mile"), "name": "Util"}.
    A bad row stays, with its place in the file in `row` and the reason in `problem`.
    `attrs["understood"]` and `attrs["notes"]` say how the file was read.
    """
    table = systems_table(path, columns or {}, sheet, encoding)
    matches = _match(table, columns or {})
    factors = headers.unit_factors(matches, SYSTEM_FIELDS, gallons, table.doubts)
    body = _system_rows(table, matches)
    cells = {name: body[matches[name].position] for name in factors}
    values, unreadable = parse_numbers(cells, matches, decimal, table.delimiter)
    _refuse_fractions(table, matches, values)

    problems, unread = np.full(len(body), "", dtype=object), {}
    shifted = replace(table, body=body).overlong()
    add_text(problems, shifted.to_numpy(), "more cells than headers; a name with a comma in it needs quotes")
    for name in factors:
        texts = cells[name][unreadable[name] & ~shifted].map(text_of).astype(object)
        add_text(problems, body.index.isin(texts.index), f"{name} is not a number: " + texts.to_numpy())
        # Kept so that a saved workbook loses nothing, and marked so that shifted values never pass for good ones.
        unread[name] = dict(texts) | {row: f"? {text_of(cell)}" for row, cell in cells[name][shifted].items()}
    systems = (values.mask(shifted, axis=0) * pd.Series(factors)).assign(row=body.index, problem=problems)
    names = body[matches["name"].position].map(text_of) if "name" in matches else pd.Series("", body.index)
    systems.insert(0, "name", names.where(names != "", "Row " + body.index.astype(str)).astype(str))
    numbers, problems = read_columns(systems, factors)
    require_values(numbers, problems, [name for name in SIZE if name in factors])
    systems = systems.assign(problem=problems).reset_index(drop=True)

    if len(bad := systems[systems["problem"] != ""]):
        table.doubts.append(f"{len(bad):,} row(s) have a problem. Row {bad['row'].iloc[0]}: {bad['problem'].iloc[0]}.")
    for doubt in table.doubts:
        warn(doubt, DataWarning)
    systems.attrs = {"understood": headers.understood(matches, factors), "notes": tuple(table.notes), "unread": unread}
    return systems
