"""A paper's table on the page, with its differences marked, and as a file."""

import base64
import csv
import io
import itertools
import math
import string

import pandas as pd

from favadlib.display import markup
from favadlib.teaching.papers import tables
from favadlib.teaching.papers.figures import item_in_words
from favadlib.teaching.papers.inputs import is_as_printed
from favadlib.teaching.papers.tables import Cell, PrintedTable, Result
from favadlib.words.language import local_figures, msg, tr
from favadlib.words.numbers import number_text

from .page import notice, show

CHANGED = msg("These are no longer the paper's inputs.")
DIFFERENCES = {  # wording, and a tint
    "rounded": (msg("Rounding"), "#E69F0033"),
    "erratum": (msg("Error in the paper"), "#D55E0040"),
    "unexplained": (msg("Not explained, so our library is wrong"), "#CC79A766"),
}
MOST_SIDE_BY_SIDE = 6  # columns: in a wider table, the computed figure goes under the printed one
HALF_GOES_UP = 1 + 1e-12  # as in the papers, and on a calculator
CELL = "border:1px solid #8886;padding:4px 7px;vertical-align:middle"


def say_if_changed(name: str, inputs: pd.DataFrame) -> None:
    """Tell the reader if `inputs` differ from those that `fv.paper_inputs(name)` first gave."""
    if not is_as_printed(name, inputs):
        text = (
            tr(CHANGED)
            + " "
            + tr("The sums below use yours. The sentences between them still describe the paper's case.")
        )
        show(markup.box(text, "Changed"), text)


def say_if_different(own: float, usual: float, text: str) -> None:
    """Show `text` as a notice if the two differ. It is for a part of a lesson that cannot follow a changed number."""
    if not math.isclose(own, usual, rel_tol=1e-9):
        notice(text, "Changed")


def _computed(result: Result) -> str:
    decimals = len(result.printed.partition(".")[2]) + 1 if result.printed else 2
    return number_text(result.computed * HALF_GOES_UP, decimals)


def _results(table: PrintedTable) -> list[Result]:
    cells = [*(cell for _, cell in table.above), *itertools.chain(*zip(*table.rows, strict=True))]
    return [cell for cell in cells if isinstance(cell, Result)]


def _explanation(result: Result) -> str:
    figures = {"printed": local_figures(result.printed), "computed": _computed(result)}
    said = tr("{kind}: {printed} is printed, and we get {computed}.", kind=tr(DIFFERENCES[result.status][0]), **figures)
    return f"{said} {result.reason}".strip(". ") + "."


def _content(cell: str | Result, letters: dict[Result, str], between: str = "&nbsp;") -> str:
    if isinstance(cell, str):
        return markup.escape(cell if any(map(str.isalpha, cell)) else local_figures(cell))
    mark = f"&nbsp;<sup>[{letters[cell]}]</sup>" if cell in letters else ""
    printed = local_figures(cell.printed)
    printed = f"<s>{printed}</s>" if cell.status == "erratum" else printed
    return f"<b>{printed}</b>{mark}{between}({_computed(cell)})"


def _tint(cell: Cell) -> str:
    if isinstance(cell, Result) and cell.status in DIFFERENCES:
        return f"background:{DIFFERENCES[cell.status][1]}"
    return ""


def _head(columns: list[tuple[str, str]]) -> str:
    upper, lower = [], []
    for group, members in itertools.groupby(columns, lambda column: column[0]):
        names = [markup.escape(name) for _, name in members]
        if group:
            upper.append(f'<th colspan="{len(names)}" style="{CELL};text-align:center">{group}</th>')
            lower += [f'<th style="{CELL};text-align:center">{name}</th>' for name in names]
        else:
            upper += [f'<th rowspan="2" style="{CELL};text-align:center">{name}</th>' for name in names]
    return f"<thead><tr>{''.join(upper)}</tr><tr>{''.join(lower)}</tr></thead>"


def _body(table: PrintedTable, letters: dict[Result, str]) -> str:
    lines, between = [], "<br>" if len(table.columns) > MOST_SIDE_BY_SIDE else "&nbsp;"
    for i, row in enumerate(table.rows):
        cells = []
        for j, cell in enumerate(row):
            if cell is not None:
                below = [other[j] for other in table.rows[i + 1 :]]
                merged = list(itertools.takewhile(lambda each: each is None, below))
                style = f"{CELL};text-align:{'left' if j < table.labels else 'right'};{_tint(cell)}"
                cells.append(f'<td rowspan="{1 + len(merged)}" style="{style}">{_content(cell, letters, between)}</td>')
        lines.append(f'<tr style="background:none">{"".join(cells)}</tr>\n')
    return f"<tbody>{''.join(lines)}</tbody>"


def _as_text(cell: str) -> str:
    """A spreadsheet would run a name that starts like a formula."""
    return f"'{cell}" if cell.startswith(("=", "+", "-", "@")) else cell.replace("−", "-")


def _unmerged(table: PrintedTable) -> list[list[Cell]]:
    """A file has no merged cells. A result that stands beside all the rows is the whole town's, so it goes last."""
    rows = [list(row) for row in table.rows]
    for place, first in enumerate(rows[0]):
        if isinstance(first, Result) and all(row[place] is None for row in rows[1:]):
            rows[0][place], rows[-1][place] = None, first
    return rows


def table_csv(name: str, table: PrintedTable, notes: list[str]) -> bytes:
    """The same rows and columns. Each column of results becomes two: printed, and computed."""
    paired = [any(isinstance(cell, Result) for cell in column) for column in zip(*table.rows, strict=True)]

    def fields(cell: Cell, in_pairs: bool) -> list[str]:
        if isinstance(cell, Result):
            return [cell.printed, f"{cell.computed:.6g}"]
        text = cell or ""
        as_number = text.replace(",", "").replace("−", "-")
        first = as_number if as_number.removeprefix("-").isdigit() else _as_text(text)
        return [first, ""] if in_pairs else [first]

    head = []
    for (group, column), in_pairs in zip(table.columns, paired, strict=True):
        title = _as_text(f"{group}: {column}" if group else column)
        head += [f"{title} (printed)", f"{title} (computed)"] if in_pairs else [title]
    lines = [[f"{name}: {table.subject}"], *([label, *fields(cell, False)] for label, cell in table.above), head]
    lines += [list(itertools.chain(*map(fields, row, paired))) for row in _unmerged(table)]
    text = io.StringIO()
    csv.writer(text).writerows([*lines, *([note] for note in notes)])
    return text.getvalue().encode("utf-8-sig")  # the mark tells Excel the encoding


def printed_table(name: str, inputs: pd.DataFrame | None = None) -> None:
    """Show "2005 Table 1", or "2007 Table 1", 2 or 3, as printed and as computed from `inputs`."""
    table, title = tables.printed_table(name, inputs), item_in_words(name)
    results = _results(table)
    differing = [result for result in results if result.status in DIFFERENCES]
    letters = dict(zip(differing, string.ascii_lowercase, strict=False))
    notes = [f"[{letter}] {_explanation(result)}" for result, letter in letters.items()]
    if any(result.status == "changed" for result in results):
        notes = [tr(CHANGED) + " " + tr("The printed results are still the paper's, so they are not compared.")]
    notes = notes or [tr("Every printed result agrees with ours, to the digits printed.")]
    content = base64.b64encode(table_csv(title, table, notes)).decode()
    link = f'download="{name.lower().replace(" ", "_")}.csv" href="data:text/csv;base64,{content}"'
    above = "<br>".join(
        f'{label} = <span style="{_tint(cell)}">{_content(cell or "", letters)}</span>' for label, cell in table.above
    )
    parts = [
        f"<p><b>{title}: {markup.escape(table.subject)}.</b><br>",
        tr("Each result is the <b>printed figure</b>, then the computed one in brackets.") + "</p>",
        f'<p style="font-size:14px">{above}</p>' if above else "",
        '<div style="overflow-x:auto"><table style="margin:0 0 8px;table-layout:auto;border-collapse:collapse">',
        f"{_head(table.columns)}{_body(table, letters)}</table></div>",
        f'<p style="max-width:none;font-size:14px">{"<br>".join(map(markup.escape, notes))}</p>',
        f"<p><a {link}>{tr('Download {table} for a spreadsheet (CSV)', table=title)}</a></p>",
    ]
    show(f'<div class="favad-printed" style="max-width:860px">{"".join(parts)}</div>', "\n".join([name, *notes]))
