"""A table's cells as numbers. The columns show which decimal mark the file uses."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from favadlib.findings import WithFindings, doubt, found_if, refused
from favadlib.methods.checks import one_of
from favadlib.quantities.plausible import plausible
from favadlib.quantities.typed import less_its_unit
from favadlib.tools.files.cells.tables import Table
from favadlib.tools.files.columns.headers import Fields, Match, Matches
from favadlib.words.numbers import as_read, both_ways

MARKS, ROWS_TO_LOOK_AT = (".", ","), 200


def _as_an_ending(unit: str) -> str:
    """What a cell may end in. A multiplier, as in "000" or "1000 m3", must not be taken for the number's own digits."""
    if re.fullmatch(r"[\d.,'’ ]+", unit):
        return ""
    return f" {unit}" if unit[:1].isdigit() else unit


class _Column:
    """A column's distinct cells, read both ways. `factor` turns them into the library's unit."""

    def __init__(self, name: str, cells: pd.Series, match: Match, kind: str, factor: float) -> None:
        self.rows, self.header = cells.index, match.header
        self.codes, self.cells = pd.factorize(cells.to_numpy(object), use_na_sentinel=False)
        ending = "%" if name.endswith("_pct") else _as_an_ending(match.unit)
        read = np.array([both_ways(cell, ending) for cell in self.cells], float).reshape(-1, 3)
        has_one_unit = bool(match.unit) and not match.unit_by_row
        for i in np.flatnonzero(has_one_unit & np.isnan(read[:, :2]).all(axis=1) & (read[:, 2] == 0)):
            read[i] = both_ways(less_its_unit(self.cells[i], kind, factor))
        self.point, self.comma, self.blank = read[:, 0], read[:, 1], read[:, 2] > 0
        self.ambiguous = (self.point < self.comma) | (self.point > self.comma)
        if name == "connections" and factor == 1:  # a plain count of 16.000 can only be thousands
            thousands = np.fmax(self.point, self.comma)
            self.point, self.comma = (np.where(self.ambiguous & (v < thousands), np.nan, v) for v in read.T[:2])
            self.ambiguous[:] = False
        only = (np.isnan(self.comma) & ~np.isnan(self.point), np.isnan(self.point) & ~np.isnan(self.comma))
        self.evidence = {mark for mark, cells in zip(MARKS, only, strict=True) if cells.any()}
        fits = (plausible(name).holds(factor * values[self.ambiguous]).all() for values in (self.point, self.comma))
        self.plausible = {mark for mark, does_fit in zip(MARKS, fits, strict=True) if does_fit}

    def _first_doubtful(self) -> dict[str, Any]:
        i = int(np.argmax(self.ambiguous))
        place = {"cell": self.cells[i], "row": self.rows[np.argmax(self.codes == i)], "header": self.header}
        return place | {"point": self.point[i], "comma": self.comma[i]}

    def mark(self, elsewhere: set[str], delimiter: str) -> WithFindings[str]:
        """By its own cells, or else by the other columns, or else by what is plausible, or else by the delimiter."""
        if len(self.evidence) == 1 or not self.ambiguous.any():
            return min(self.evidence or ".", key=MARKS.index), []
        marks, first = self.evidence or elsewhere, self._first_doubtful()
        has_no_comma = delimiter in (",", "\t") and "," not in "".join(self.cells[self.ambiguous])
        by_delimiter = {"."} if not marks and has_no_comma else set()
        if not (known := [each for each in (marks, self.plausible, by_delimiter) if len(each) == 1]):
            raise refused("ambiguous_number", **first)
        (mark,) = known[0]
        is_in_doubt = len(self.plausible) == 1 and self.plausible not in (marks, by_delimiter)
        read_as = as_read(first["point" if mark == "." else "comma"])
        return mark, found_if(is_in_doubt, doubt("number_was_settled", **first, read_as=read_as))


def _mark_in_other_columns(table: Table) -> set[str]:
    """Columns that are not read may hold codes or times, so only a decimal comma between semicolons counts."""
    cells = table.body.head(ROWS_TO_LOOK_AT).to_numpy(object).flat if table.delimiter == ";" else ()
    return {"," for cell in cells if re.fullmatch(r"-?\d+,\d{1,2}", str(cell))}


def parse_numbers(
    table: Table, matches: Matches, fields: Fields, factors: Mapping[str, float], decimal: str | None
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The columns as floats, and which cells held something that is no number.

    A cell that can be read only one way is read that way. One such as 1,234 takes its column's decimal mark.
    """
    values = {name: table.body[matches[name].position].infer_objects() for name in factors}
    with_text = [name for name, cells in values.items() if cells.dtype.kind not in "iuf"]
    texts = {name: _Column(name, values[name], matches[name], fields[name].kind, factors[name]) for name in with_text}
    unreadable = {name: np.isinf(cells) for name, cells in values.items() if name not in texts}
    elsewhere = set().union(*(column.evidence for column in texts.values())) or _mark_in_other_columns(table)
    for name, column in texts.items():
        if decimal is None:
            mark, found = column.mark(elsewhere, table.delimiter)
            table.doubts += found
            first, second = (column.point, column.comma) if mark == "." else (column.comma, column.point)
            read = np.where(np.isnan(first), second, first)
        else:
            read = column.point if one_of("decimal", decimal, MARKS) == "." else column.comma
        values[name] = pd.Series(read[column.codes], column.rows)
        unreadable[name] = pd.Series((~np.isfinite(read) & ~column.blank)[column.codes], column.rows)
    bad = pd.DataFrame(unreadable, columns=list(values)).eq(True)  # channels on rows of their own leave holes
    numbers = pd.DataFrame(values, dtype=float, copy=False)
    return numbers.mask(bad) if bad.any(axis=None) else numbers, bad
