"""Text and tables as HTML. Whatever a user wrote stays text."""

import html
import re

import pandas as pd

from favadlib.words.language import decimal_mark, msg, tr
from favadlib.words.numbers import number_text

COLOURS = {msg("Caution"): "#E69F00", msg("Refused"): "#D55E00", msg("Right"): "#009E73", "": "#0072B2"}
COLOURS |= {msg("Not yet"): "#E69F00", msg("Changed"): "#CC79A7", msg("Skipped"): "#888888"}
SHORT_CELL = 16  # characters: a column of dates or short names is kept on one line, and its header wraps instead


def escape(text: object) -> str:
    """Jupyter reads a pair of dollar signs, or a backslash, as mathematics, unless each stands in its own element."""
    return html.escape(str(text)).replace("$", "<span>$</span>").replace("\\", "<span>\\</span>")


def _with_whole_dates(markup: str) -> str:
    """A date that the user is to copy must not break at its hyphens."""
    return re.sub(r"\d{4}-\d\d-\d\d", r'<span style="white-space:nowrap">\g<0></span>', markup)


def box(text: str, kind: str = "") -> str:
    """A message with a coloured edge. The tint is see-through, to suit light and dark themes."""
    style = f"border-left:4px solid {COLOURS[kind]};background:{COLOURS[kind]}1f;padding:6px 10px;margin:4px 0"
    heading = f"<b>{tr(kind)}.</b> " if kind else ""
    style += ";line-height:1.45;white-space:pre-line;max-width:836px;overflow-wrap:anywhere"
    return f'<div style="{style}">{heading}{_with_whole_dates(escape(text))}</div>'


def _decimals(values: pd.Series) -> int | None:
    """As many as a column's middle value needs, so that its figures line up."""
    if values.dtype.kind != "f":
        return None
    sizes = values[(values.abs() < float("inf")) & (values != 0)].abs()
    if (sizes % 1 == 0).all():
        return 0
    return len(number_text(float(sizes.median()) * 1.0000001).partition(decimal_mark())[2])


def table(frame: pd.DataFrame, decimals: int | None = None) -> str:
    """The columns of `frame`, without its index. Words go to the left and numbers to the right."""
    head, columns = [], []
    for name, values in frame.items():
        worded = any(isinstance(cell, str) and any(map(str.isalpha, cell)) for cell in values)
        side = f"text-align:{'left' if worded else 'right'}"
        places = _decimals(values) if decimals is None else decimals
        head.append(f'<th style="{side}">{escape(name)}</th>')
        texts = [number_text(cell, places) for cell in values]
        wrap = "white-space:nowrap;" if max(map(len, texts), default=0) <= SHORT_CELL else ""
        columns.append([f'<td style="{wrap}{side}">{escape(text)}</td>' for text in texts])
    rows = "".join(f"<tr>{''.join(cells)}</tr>\n" for cells in zip(*columns, strict=True))
    start = '<div style="overflow-x:auto"><table style="margin-left:0;table-layout:auto">'
    return f"{start}<thead><tr>{''.join(head)}</tr></thead>\n<tbody>{rows}</tbody></table></div>"
