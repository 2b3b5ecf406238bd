"""Find the tables in a file: its delimiter or sheets, and for each table its header row and its units row."""

import csv
import io
import itertools
import re
import unicodedata
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd

from favadlib.findings import Findings, InputError, finding, refused
from favadlib.quantities.units import is_unit
from favadlib.words.names import as_stored

from . import sources, workbooks
from .sources import Source

HEAD_ROWS = 100  # the header is looked for in these
ISO_STAMP = r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d(:\d\d(\.\d+)?)?"
DATE = re.compile(r"(?i)([a-z]{3,9}\.?,? )?\d{1,4}([-/.])(\d\d?|[a-z]{3})\2\d\d")  # how most dates start
CLOCK = re.compile(r"\d\d?:\d\d")
_ISO_ROW, _NOT_BLANK = re.compile(f"{ISO_STAMP},"), re.compile(r"\S")
Recogniser = Callable[[str], bool]


@dataclass(eq=False)
class Table:
    """`body` has a column per header, by position, and is indexed by the row numbers that a spreadsheet shows.

    `notes` say what was done; `doubts` are what the user must hear about.
    """

    file: sources.Upload
    headers: list[str]
    body: pd.DataFrame
    known: int  # how many of the headers were recognised
    delimiter: str = ""
    sheet: str = ""
    above: str = ""  # the text of the rows above the headers
    notes: Findings = field(default_factory=list)
    doubts: Findings = field(default_factory=list)
    named_by_file: bool = False  # although it is a sheet
    has_headers: bool = True  # if not, `headers` are Column 1, Column 2 and so on
    day_zero: pd.Timestamp = workbooks.USUAL_DAY_ZERO  # from which dates that are plain numbers are counted

    @property
    def title(self) -> str:
        return self.sheet if self.sheet and not self.named_by_file else Path(self.file.name).stem

    def sample(self, position: int, rows: int = 200) -> list[str]:
        """The cells near the top of a column that have anything in them."""
        return [text for cell in self.body[position].iloc[:rows] if (text := text_of(cell))]

    def samples(self) -> dict[str, list[str]]:
        return {header: self.sample(i) for i, header in enumerate(self.headers) if header}

    def overlong(self) -> pd.Series:
        """Rows of a text file with more cells than headers: a stray delimiter has shifted their values."""
        if self.body.shape[1] <= len(self.headers):
            return pd.Series(False, self.body.index)
        extra = self.body.iloc[:, len(self.headers) :]
        return extra.dropna(how="all").map(text_of).ne("").any(axis=1).reindex(extra.index, fill_value=False)


def text_of(cell: object) -> str:
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if pd.isna(cell) else str(cell).strip()


def _header_of(cell: object) -> str:
    return " ".join(as_stored(text_of(cell)).split())


def _text_of_rows(rows: list[list]) -> str:
    return "\n".join(" ".join(filter(None, map(text_of, row))) for row in rows)


def _find_header(rows: list[list], recognise: Recogniser) -> tuple[tuple[int, int], int]:
    """The score and position of the first row with the most known headers, then with the most words."""
    scores, widest_worded = [(0, 0)], 0
    for row in rows[:HEAD_ROWS]:
        cells = [text for cell in row if (text := as_stored(text_of(cell)))]
        known, numbers = sum(map(recognise, cells)), sum(text[0].isdigit() for text in cells)
        # A word in a row of data may be one that we know: a town called Town, or a burst on a MAIN.
        is_data = numbers and widest_worded >= len(cells) and (known < 2 or any(map(DATE.match, cells)))
        scores.append((0, 0) if is_data else (known, sum(text[0].isalpha() for text in cells)))
        if not numbers:
            widest_worded = max(widest_worded, len(cells))
    best = max(scores)
    return best, max(scores.index(best) - 1, 0)


def _timed_cells(row: list) -> set[int]:
    """The positions of its dates. In the first column, any number or time of day may be a time."""
    texts = enumerate(map(text_of, row))
    return {i for i, text in texts if DATE.match(text) or (i == 0 and re.fullmatch(r"\d[\d:.,]*", text))}


def _worded_cells(row: list) -> set[int]:
    return {i for i, cell in enumerate(row) if text_of(cell)[:1].isalpha()}


def _start_without_headers(rows: list[list], at: int, known: int) -> int | None:
    """The first row of data, if the likeliest header row is itself data or is only a title. Otherwise None."""
    filled = [i for i, row in enumerate(rows[:HEAD_ROWS]) if any(map(text_of, row[1:]))]
    onward = [rows[i] for i in filled if i >= at]
    if len(onward) < 2 and not known:  # the words are those of a last row, such as Total
        onward = [rows[i] for i in filled]
    if not onward or (known and at not in filled):
        return None
    row, below = onward[0], onward[min(1, len(onward) - 1)]
    timed = _timed_cells(row) & _timed_cells(below)
    if not timed or (known and _worded_cells(row) != _worded_cells(below)):
        return None
    return next(i for i in filled if timed & _timed_cells(rows[i]))


def _by_position(rows: list[list]) -> list[str]:
    width = max(i + 1 for row in rows[:HEAD_ROWS] for i, cell in enumerate(row) if text_of(cell))
    return [f"Column {i + 1}" for i in range(width)]


def _with_unit(header: str, unit: str) -> str:
    said, added = (re.findall(r"[^\W_]+|%", unicodedata.normalize("NFKC", text).lower()) for text in (header, unit))
    return f"{header} ({unit})" if header and added and said[-len(added) :] != added else header


def _in_two_tiers(headers: list[str], below: list) -> list[str]:
    """A header such as Inlet stands over the blanks that follow it, with Flow and Pressure in the row below."""
    groups = list(pd.Series([name or None for name in headers]).reindex(range(len(below))).ffill().fillna(""))
    pairs = itertools.zip_longest(groups, (as_stored(text_of(cell)) for cell in below), fillvalue="")
    return [group if text == group else f"{group} {text}".strip() for group, text in pairs]


def _headers(rows: list[list], at: int, recognise: Recogniser) -> tuple[list[str], int]:
    """Headers, with any units row folded in, and the position of the first row of data."""
    headers = [_header_of(cell) for cell in rows[at]]
    below = [_header_of(cell) for cell in rows[at + 1]] if at + 1 < len(rows) else []
    if any(below) and all(text in ("", name) for text, name in zip(below, headers, strict=False)):
        return headers, at + 2  # each header is merged over two rows
    below = [text.strip("()[]") if text not in headers else "" for text in below]
    filled = [text for text in below if text]
    has_numbers = any(text[0].isdigit() and not is_unit(text) for text in filled)
    is_units_row = 2 * sum(map(is_unit, filled)) >= len(filled)
    fills_a_blank = any(text and not name for name, text in zip(headers, below, strict=False))
    names_a_group = len(filled) == 1 and not recognise(filled[0])  # such as North, above its zones
    if fills_a_blank and not (has_numbers or is_units_row or names_a_group):
        return _in_two_tiers(headers, rows[at + 1]), at + 2
    if has_numbers or not filled or not is_units_row:
        return headers, at + 1
    pairs = itertools.zip_longest(headers, below[: len(headers)], fillvalue="")
    return [_with_unit(name, unit) for name, unit in pairs], at + 2


def _head(rows: list[list], recognise: Recogniser) -> tuple[tuple[int, int], int, list[str], int]:
    """The header row's score and position, the headers, and where the data starts: at that position if it has none."""
    score, at = _find_header(rows, recognise)
    if (start := _start_without_headers(rows, at, score[0])) is not None:
        return (0, 0), start, _by_position(rows[start:]), start
    return score, at, *_headers(rows, at, recognise)


def _from_workbook(file: sources.Upload, recognise: Recogniser, sheet: str | None) -> list[Table]:
    notes: Findings = []
    found = []
    for name, rows, day_zero in workbooks.sheets(file, sheet, notes):
        if rows:
            score, at, headers, start = _head(rows, recognise)
            body = pd.DataFrame(rows[start:], range(start + 1, len(rows) + 1), dtype=object)
            said = [*notes, finding("read_sheet" if start > at else "read_sheet_by_position", sheet=name, row=at + 1)]
            table = Table(file, headers, body, score[0], sheet=name, above=_text_of_rows(rows[:at]), notes=said)
            found.append((score, replace(table, has_headers=start > at, day_zero=day_zero)))
    if not found:
        raise InputError(finding("no_cells", file=file.name), *notes)
    return [table for _, table in sorted(found, key=lambda pair: pair[0], reverse=True)]


def _parse_body(file: sources.Upload, text: str, skip: int, delimiter: str, width: int, as_text: bool) -> pd.DataFrame:
    """The rows after the first `skip` characters. They are not cut out, as a long text is slow to copy."""
    is_as_stored = len(text) == len(file.content) and file.content.isascii()  # then it is UTF-8 already
    content = file.content if is_as_stored else text.encode()
    start = len(text[:skip].encode())
    letters = np.frombuffer(content, np.uint8, offset=start)
    rows = max(int(np.count_nonzero(letters == end)) if end in content else 1 for end in b"\n\r")
    sources.refuse_many_cells(file.name, rows, width)
    body = io.BytesIO(content)
    body.seek(start)
    options = {"sep": delimiter, "skipinitialspace": as_text, "skip_blank_lines": False, "keep_default_na": False}
    kinds: dict[str, object] = {"dtype": object} if as_text else {"na_values": [""]}
    if not as_text and _ISO_ROW.match(text, skip):  # pandas is several times quicker if it makes no strings
        kinds |= {"parse_dates": [0], "date_format": "ISO8601", "cache_dates": False}
    try:
        with warnings.catch_warnings(action="ignore", category=pd.errors.DtypeWarning):  # text is reported by row
            return pd.read_csv(body, header=None, names=range(width), **options, **kinds)
    except pd.errors.ParserError:
        widest = max(map(len, csv.reader(io.StringIO(text[skip:], newline=""), delimiter=delimiter, strict=True)))
        if widest <= width:
            raise csv.Error("its rows cannot be told apart") from None
        return _parse_body(file, text, skip, delimiter, widest, as_text)


def _parts_rows(mark: str, rows: list[list]) -> bool:
    """Whether a mark is in most rows, for when no header settles the delimiter. A comma may be a decimal mark."""
    return mark != "," and 2 * sum(len(row) > 1 for row in rows) > len(rows)


def _from_text(file: sources.Upload, recognise: Recogniser, encoding: str | None, as_text: bool) -> Table:
    doubts: Findings = []
    text = sources.decode(file, encoding, doubts)
    lines = list(itertools.islice(io.StringIO(text[:1_000_000], newline=""), HEAD_ROWS))
    heads = {mark: list(csv.reader(lines, delimiter=mark, skipinitialspace=True)) or [[]] for mark in ",;\t|"}
    delimiter = max(heads, key=lambda mark: (_find_header(heads[mark], recognise)[0], _parts_rows(mark, heads[mark])))
    rows = heads[delimiter]
    (known, _), at, headers, start = _head(rows, recognise)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    list(itertools.islice(reader, start))  # a quoted header can span lines
    skip = sum(map(len, lines[: reader.line_num]))
    # Bare numbers between commas can only have a decimal point, so the fast parser is safe for them.
    as_text = as_text or delimiter != "," or text.find('"', skip) >= 0
    width = max(1, *map(len, rows[at:]))
    body = _parse_body(file, text, skip, delimiter, width, as_text) if _NOT_BLANK.search(text, skip) else pd.DataFrame()
    body.index = pd.RangeIndex(start + 1, start + 1 + len(body))
    notes = [finding("read_headers" if start > at else "read_by_position", row=at + 1)]
    table = Table(file, headers, body, known, delimiter, above=_text_of_rows(rows[:at]), notes=notes, doubts=doubts)
    return replace(table, has_headers=start > at)


def read_tables(
    source: Source, recognise: Recogniser, sheet: str | None = None, encoding: str | None = None, as_text: bool = True
) -> list[Table]:
    """The table of a text file, or one for each sheet that has data, the likeliest first."""
    file = sources.load(source)
    try:
        if file.is_workbook:
            tables = _from_workbook(file, recognise, sheet)
        else:
            tables = [_from_text(file, recognise, encoding, as_text)]
    except csv.Error as error:
        raise refused("unsound_table", file=file.name, detail=str(error)) from None
    filled = [table for table in tables if not table.body.empty]
    if not filled or (tables[0].known and not filled[0].known):
        raise refused("no_rows", file=file.name)
    return filled


def refuse_rival_sheets(rivals: list[Table]) -> None:
    if len(rivals) > 1:
        raise refused("rival_sheets", file=rivals[0].file.name, sheets=[table.sheet for table in rivals])


def read_table(source: Source, recognise: Recogniser, sheet: str | None = None, encoding: str | None = None) -> Table:
    """The one table that has the most known headers."""
    tables = read_tables(source, recognise, sheet, encoding)
    refuse_rival_sheets([table for table in tables if table.known == tables[0].known > 0])
    return tables[0]
