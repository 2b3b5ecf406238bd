"""A step of a worked example, as a labelled sum that a reader can repeat on a calculator."""

import functools
import math
import re

import pandas as pd

from favadlib.display import markup
from favadlib.findings import InputError
from favadlib.methods.checks import one_of
from favadlib.teaching.papers.inputs import AS_PRINTED, is_as_printed, paper_inputs, paper_table
from favadlib.teaching.papers.published import agrees, published_values
from favadlib.words.language import local_figures, tr, translated
from favadlib.words.names import with_controls_in_words
from favadlib.words.numbers import agreeing

from .page import show
from .printed import CHANGED, HALF_GOES_UP

FIGURES = 4
NUMBER = re.compile(r"(?<![\w.,])(\d{1,3}(,\d{3})+|\d+)(\.\d+)?(e[-+]\d+)?(?![\w,]\d|\w)")
ONE_OF = re.compile(r"(?<![\w.,\u202f])1 (\w+)")
POWER = re.compile(r"\^(-?\d+(?:[.,]\d+)?|N\d)")


def shortened(value: float) -> str:
    """Four figures, or all the whole ones.

    >>> shortened(92.1024), shortened(0.71554), shortened(162031.2), shortened(-1e-6), shortened(50.0)
    ('92.1', '0.7155', '162,031', '−0.000001', '50')
    """
    if not math.isfinite(value):
        return tr("undefined") if math.isnan(value) else tr("infinite")
    decimals = max(FIGURES - 1 - math.floor(math.log10(abs(value))), 0) if abs(value) > 1e-12 else 0
    text = f"{round(value * HALF_GOES_UP, decimals) + 0:,.{decimals}f}"
    return local_figures(text.rstrip("0").rstrip(".") if decimals else text).replace("-", "−")


@functools.cache
def printed_values() -> pd.DataFrame:
    """With the library's own values, unless a reader has changed the files of inputs that those come from."""
    if all(is_as_printed(name, paper_inputs(name)) for name in AS_PRINTED):
        return published_values()
    table = paper_table("printed_values").set_index("key")
    return table.assign(as_printed=table["printed"], status="changed", computed=math.nan)


def _against_the_paper(key: str, value: float) -> str:
    row = printed_values().loc[one_of("paper", key, printed_values().index)]
    printed = local_figures(f"{int(row.as_printed):,}" if row.as_printed.isdigit() else row.as_printed)
    same, ours = agrees(value, row.as_printed), math.isclose(value, row.computed)
    if row.status == "erratum" and (same or ours):
        return tr("the paper prints {printed}, an error", printed=printed)
    if same:
        return tr("the paper prints {printed}", printed=printed)
    if row.status == "rounded" and ours:
        return tr("the paper prints {printed}, after rounding", printed=printed)
    return f"{tr('the paper prints {printed}', printed=printed)}. {tr(CHANGED)}"


def _kept_together(text: str) -> str:
    """As HTML in which no line ends between a number and its unit."""
    return re.sub(r"(?<=\d) (?=[^\W\d])", "&nbsp;", markup.escape(text))


def _with_unit(value: float, unit: str) -> str:
    """
    >>> _with_unit(12.5, "%"), _with_unit(3, "m"), _with_unit(math.inf, "m"), _with_unit(math.inf, "months")
    ('12.5%', '3 m', 'infinite', 'never')
    """
    if value == math.inf and unit == translated("months", "noun"):
        return tr("never")
    if not math.isfinite(value):
        return shortened(value)
    space = "" if unit.startswith("%") else " "
    return f"{shortened(value)}{space}{agreeing(shortened(value), unit)}".strip()


def step(label: str, working: str, value: float, unit: str = "", paper: str = "") -> None:
    """Show "label: working = value unit". Long numbers in `working` are shortened, and ^ raises a power.

    `paper` is a key of `published_values`. The printed figure is then stated too, and a difference never raises.
    """
    if isinstance(value, str):
        raise InputError(tr("{label} is the text {value!r}. Write a number with no quotes.", label=label, value=value))
    if isinstance(value, complex):
        raise InputError(tr("{label} cannot be worked out: it takes a power of a negative number.", label=label))
    working = NUMBER.sub(lambda found: shortened(float(found[0].replace(",", ""))), working)
    working = ONE_OF.sub(lambda found: f"1 {agreeing('1', found[1])}", working)
    label, unit = with_controls_in_words(local_figures(label)), local_figures(unit)
    start = f"{label}: {working} = " if working else f"{label}: "
    result = _with_unit(value, unit)
    end = f" ({_against_the_paper(paper, value)})" if paper else ""
    html = POWER.sub(r"<sup>\1</sup>", _kept_together(start)) + f"<b>{_kept_together(result)}</b>"
    if end:
        html += f' <span style="display:inline-block;font-size:88%;opacity:0.8">{markup.escape(end.strip())}</span>'
    style = "border-left:3px solid #8888;padding:2px 10px;line-height:1.5;max-width:836px"
    show(f'<div class="favad-step" style="{style}">{html}</div>', start + result + end)
