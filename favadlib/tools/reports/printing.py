"""A report as HTML, and saving it."""

import base64
import os
from collections.abc import Sequence
from pathlib import Path

import jinja2
import pandas as pd
from markupsafe import Markup

from favadlib.display import drawing, markup
from favadlib.display.saving import write_new
from favadlib.methods.checks import one_of
from favadlib.words.language import speaking, spoken, tr
from favadlib.words.sentences import say

from .case import Kind
from .filing import files_section, made_by
from .report import SAMPLE_DATA, Report, Section
from .workbook import workbook

ROWS_ON_SCREEN, ROWS_IN_PRINT = 25, 200
MOST_ACROSS = 6
BASES = dict.fromkeys([Kind.SAVING, Kind.BURSTS, Kind.ZONES], "basis_of_measurements")


def _upright(frame: pd.DataFrame) -> pd.DataFrame:
    """One long row, as for one town, would not fit across the page."""
    if len(frame) != 1 or len(frame.columns) <= MOST_ACROSS:
        return frame
    return pd.DataFrame(list(frame.astype(object).iloc[0].items()), columns=[tr("Quantity"), tr("Value")], dtype=object)


TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("favadlib", "tools/reports"), autoescape=True, trim_blocks=True, lstrip_blocks=True
)
TEMPLATES.globals |= {
    "say": say,
    "tr": tr,
    "spoken": spoken,
    "text": lambda text: Markup(markup.escape(text)),
    "box": lambda *parts: Markup(markup.box(*parts)),
    "table": lambda frame: Markup(markup.table(_upright(frame))),
    "png": lambda picture: base64.b64encode(drawing.image(picture)).decode(),
}


def report_html(report: Report, whole_page: bool = True) -> str:
    """A self-contained page for printing, or only its body, for a notebook."""
    with speaking(report.language):
        return _report_html(report, whole_page)


def _report_html(report: Report, whole_page: bool) -> str:
    notices = [found.text for found in report.findings if found == SAMPLE_DATA]
    of_files = files_section(report) if whole_page else []  # a form lists them itself
    return TEMPLATES.get_template("report.html").render(
        report=report,
        notices=notices,
        cautions=[text for text in report.cautions if text not in notices],
        sections=[*report.sections, Section(tr("Inputs and assumptions"), table=report.assumptions), *of_files],
        made_by=made_by(report),
        basis=say(BASES.get(report.kind, "basis_of_predictions")),
        whole_page=whole_page,
        most_rows=ROWS_IN_PRINT if whole_page else max(ROWS_ON_SCREEN, len(report.assumptions)),
    )


def sections_html(sections: Sequence[Section]) -> str:
    return TEMPLATES.get_template("sections.html").render(sections=sections, most_rows=ROWS_ON_SCREEN)


FILE_KINDS = {".xlsx": workbook, ".html": lambda report: report_html(report).encode()}


def save_report(report: Report, path: str | os.PathLike[str]) -> Path:
    """Save as a workbook (.xlsx) or a printable page (.html). An existing file is never replaced."""
    return write_new(path, FILE_KINDS[one_of("file_ending", Path(path).suffix.lower(), FILE_KINDS)](report))
