"""Numbers as people type them and read them: decimal commas, thousands separators, currency signs."""

import re
import unicodedata
from typing import Any

import numpy as np
import pandas as pd

from .language import THIN_SPACE, decimal_mark, formatted, tr, translated
from .names import singular

BLANKS = {"", "na", "n/a", "n.a.", "nan", "null", "none", "-", "--", "–", "—"}


def _number_form(mark: str, separators: str) -> re.Pattern:
    grouped = rf"[1-9]\d{{0,2}}([{separators}]\d{{2,3}})*[{separators}]\d{{3}}"  # 1,234,567 or India's 12,34,567
    return re.compile(rf"[+-]?(?=[{mark}]?\d)(\d*|{grouped})([{mark}]\d*)?(e[+-]?\d+)?")


_SEPARATORS = {".": ", '", ",": ". '"}  # of thousands, for each decimal mark
_FORMS = {mark: _number_form(mark, separators) for mark, separators in _SEPARATORS.items()}
_AS_PYTHON = {mark: str.maketrans(mark, ".", separators) for mark, separators in _SEPARATORS.items()}
_PLAIN = re.compile(r"[0-9]+(\.[0-9]+)?")


def _read(text: str, mark: str) -> float:
    return float(text.translate(_AS_PYTHON[mark])) if _FORMS[mark].fullmatch(text) else np.nan


def both_ways(cell: object, unit: str = "") -> tuple[float, float, bool]:
    """A cell's value with a decimal point and with a decimal comma (NaN where it has none), and whether it is blank.

    The cell may repeat `unit`, the unit of its column.
    """
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return cell, cell, bool(np.isnan(float(cell)))
    if isinstance(cell, str) and _PLAIN.fullmatch(cell):  # most cells are, and the rest of this is slow
        return float(cell), _read(cell, ","), False
    text = unicodedata.normalize("NFKC", str(cell)).replace("\u200b", "").strip().lower()
    if text in BLANKS:
        return np.nan, np.nan, True
    text = re.sub(r"\s*[$€£¥₹]\s*", "", text.lstrip("'").replace("−", "-").replace("’", "'"))
    text = re.sub(r"^\((.+)\)$", r"-\1", text.removesuffix(unicodedata.normalize("NFKC", unit).lower()).strip())
    return _read(text, "."), _read(text, ","), False


def _has_two_readings(text: str) -> bool:
    point, comma, _ = both_ways(text)
    return abs(point - comma) > 0


def one_way(value: float) -> str:
    """A number as text that has only one reading, and loses no digit.

    >>> one_way(1250.0), one_way(13.94), one_way(1.125)
    ('1250', '13.94', '1.1250')
    """
    text = repr(float(value)).removesuffix(".0")
    return (f"{text}0" if _has_two_readings(text) else text).replace(".", decimal_mark())


def as_read(value: float) -> str:
    """To show what was read, so that it cannot be misread again. A space parts the thousands, and three decimals, which
    could pass for thousands, get a fourth.

    >>> as_read(3000.0), as_read(1_250_000.0).split(), as_read(131.233595), as_read(13.94)
    ('3000', ['1', '250', '000'], '131.2336', '13.94')
    """
    if abs(value) < 10_000:
        return formatted(value, ".4f" if _has_two_readings(f"{value:.6g}") else ".6g")
    return f"{value:,.2f}".removesuffix(".00").replace(",", THIN_SPACE).replace(".", decimal_mark())


def number_text(value: Any, decimals: int | None = None) -> str:
    """A cell as text: three figures unless told otherwise, "never" for infinity and nothing for a blank."""
    if pd.isna(value):
        return ""
    if isinstance(value, pd.Timestamp):
        return f"{value:%Y-%m-%d %H:%M}".removesuffix(" 00:00")
    if not isinstance(value, float):
        return formatted(value, ",") if isinstance(value, int) else str(value)
    if np.isinf(value):
        return tr("never")
    if decimals is None:
        decimals = 0 if value.is_integer() else int(np.clip(2 - np.floor(np.log10(abs(value))), 0, 4))
    return formatted(round(value, decimals) + 0, f",.{decimals}f")


def agreeing(figures: str, unit: str) -> str:
    """The unit for this number as it is shown. Its first word loses its plural after a plain 1.

    >>> agreeing("1", "bursts a year"), agreeing("1.0", "years"), agreeing("1", "l/s")
    ('burst a year', 'years', 'l/s')
    """
    return re.sub(r"^\w+", lambda word: singular(word[0]), unit) if figures == "1" else unit


def amount(value: float, noun: str, form: str = "g") -> str:
    """`noun` is one of those in `english/names.toml`.

    >>> amount(1.0, "years"), amount(1200, "bursts", ",.0f")
    ('1 year', '1,200 bursts')
    """
    figures = formatted(value, form)
    return f"{figures} {agreeing(figures, translated(noun, 'noun'))}"
