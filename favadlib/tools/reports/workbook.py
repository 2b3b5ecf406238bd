"""A report or a template as an Excel workbook."""

import io
import itertools
import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xlsxwriter

from favadlib.analysis.logs.log import ALL_CHANNELS, AZP, INFLOW
from favadlib.analysis.systems.table import DEFAULTS
from favadlib.display.charts import Bars, Chart, Line
from favadlib.findings import refused
from favadlib.tools.files.columns.vocabulary import LOG_FIELDS, SYSTEM_FIELDS
from favadlib.words.labels import METRIC, Shown, words
from favadlib.words.language import ENGLISH, speaking, spoken, tr
from favadlib.words.names import to_store
from favadlib.words.sentences import say

from . import settings as choices
from .case import Case, Kind, unit_of
from .filing import record_of
from .packed import fingerprint, packed
from .report import Report, Section
from .saved import (
    FILES,
    FORMAT_VERSION,
    INPUTS,
    KIND_ROW,
    SETTINGS,
    SETTINGS_COLUMNS,
    STEP_NAMES,
    VERSION_ROW,
    input_label,
    stored_label,
)

MOST_ROWS = 1_048_575  # of a sheet, below its headers
MOST_POINTS = 32_000  # of a line in a chart. A longer log is thinned there, and is whole in Inputs
WRAP_AT = 90  # characters in a line of notes
DASHES = {"-": "solid", "--": "dash", "-.": "dash_dot", ":": "round_dot"}


class _Book:
    """Rows go to disk as they are written, so each sheet must be filled from the top down."""

    def __init__(self) -> None:
        self.buffer = io.BytesIO()
        self.book = xlsxwriter.Workbook(self.buffer, {"constant_memory": True})
        self.bold = self.book.add_format({"bold": True, "text_wrap": True, "align": "center", "bottom": 1})
        self.wrapped = self.book.add_format({"text_wrap": True, "valign": "top"})
        self.date = self.book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"})
        self.figures = self.book.add_format({"num_format": "[>=1000]#,##0;#,##0.00"})
        self.typed = self.book.add_format({"num_format": "@"})
        self.whole = self.book.add_format({"num_format": "#,##0"})

    def sheet(self, name: str, *widths: float) -> Any:
        sheet = self.book.add_worksheet(name)
        for column, width in enumerate(widths):
            sheet.set_column(column, column if column < len(widths) - 1 else 90, width)
        return sheet

    def cell(self, sheet: Any, row: int, column: int, value: Any, look: Any = None) -> None:
        """Text is always written as text, so that no name can become a formula or a link."""
        if isinstance(value, str):
            if value.startswith("<r>"):  # XlsxWriter would take it for ready-made XML
                sheet.write_rich_string(row, column, value[0], value[1], value[2:])
            elif value:
                sheet.write_string(row, column, value, look)
        elif isinstance(value, pd.Timestamp):
            sheet.write_datetime(row, column, value.to_pydatetime(), self.date)
        elif not pd.isna(value):
            if math.isinf(value):
                sheet.write_string(row, column, tr("never"), look)
            else:
                sheet.write_number(row, column, value, self.whole if look is self.figures and value % 1 == 0 else look)

    def table(self, sheet: Any, row: int, frame: pd.DataFrame, look: Any = None) -> int:
        """Returns the first free row."""
        if row + len(frame) > MOST_ROWS:
            raise refused("too_many_rows_for_excel", count=len(frame))
        sheet.set_row(row, 32 if spoken() == ENGLISH else 64)  # two lines of header, or four with its English
        for column, header in enumerate(frame):
            self.cell(sheet, row, column, header, self.bold)
        for at, cells in enumerate(frame.itertuples(index=False), row + 1):
            if look is self.wrapped:  # not every program makes a row fit its text
                sheet.set_row(at, 15 * math.ceil(len(cells[-1]) / WRAP_AT))
            for column, value in enumerate(cells):
                self.cell(sheet, at, column, value, look)
        return row + len(frame) + 1

    def inputs(self, inputs: pd.DataFrame) -> None:
        sheet = self.sheet(INPUTS, 24, 20)
        sheet.freeze_panes(1, 1)
        self.table(sheet, 0, inputs)

    def settings(self, case: Case) -> None:
        """The values are in cells for text, so that a spreadsheet program leaves 15% or 03:00 as it is typed."""
        sheet = self.sheet(SETTINGS, 30, 26, 20, 64, 28)
        sheet.set_column(1, 1, 26, self.typed)
        sheet.ignore_errors({"number_stored_as_text": "B1:B1000"})
        spec = choices.SETTINGS_OF[case.kind]
        blanks = {name: choices.if_blank(name, setting, case.shown) for name, setting in spec.items()}
        units = {
            name: to_store(Shown(case.shown.us).unit(name), unit_of(name, case.shown))
            for name in {**blanks, **case.typed}
        }
        rows = [
            (words(name), case.typed.get(name, ""), unit, blanks.get(name, ""), name) for name, unit in units.items()
        ]
        ours = {KIND_ROW: case.kind, VERSION_ROW: FORMAT_VERSION}
        rows += [(tr("Do not change this row"), str(value), "", "", name) for name, value in ours.items()]
        self.table(sheet, 0, pd.DataFrame(rows, columns=[tr(header) for header in SETTINGS_COLUMNS]))

    def files(self, case: Case, inputs: pd.DataFrame) -> None:
        cells = packed(case, fingerprint(itertools.chain([list(inputs)], inputs.itertuples(index=False))))
        self.table(self.sheet(FILES, WRAP_AT, 1), 0, pd.DataFrame({say("about_the_files_sheet"): cells}))

    def chart(self, sheet: Any, row: int, chart: Chart) -> int:
        """A chart that Excel can edit, beside the numbers that it draws. Returns the first free row."""
        marks: list[Any] = [mark for mark in chart.marks if isinstance(mark, Bars if chart.categories else Line)]
        drawn, columns = self.book.add_chart({"type": "bar" if chart.categories else "scatter"}), []
        for mark in marks:
            x, y = (chart.categories, mark.end) if chart.categories else (mark.x, mark.y)
            every = math.ceil(len(x) / MOST_POINTS) or 1
            x, y = np.asarray(x)[::every], np.asarray(y)[::every]
            names = (chart.title if chart.categories else chart.x_label, mark.label or chart.x_label)
            columns += [pd.Series(np.asarray(cells), name=name) for cells, name in zip((x, y), names, strict=True)]
            last_row, x_at, y_at = row + len(x), len(columns) - 2, len(columns) - 1
            xs, ys = ([sheet.name, row + 1, at, last_row, at] for at in (x_at, y_at))
            # A previewer draws only the points that are stored with the chart, and rows on disk cannot supply them.
            stored = {"name_data": [names[1]], "categories_data": _points(x), "values_data": _points(y)}
            drawn.add_series(
                {"name": [sheet.name, row, y_at], "categories": xs, "values": ys, **stored, **_looks(mark)}
            )
        drawn.set_title({"name": chart.title})
        below = "high" if chart.categories else "low"  # categories run downwards
        drawn.set_x_axis({"name": chart.x_label, "num_format": "General", "label_position": below})
        drawn.set_y_axis({"reverse": True, "label_position": "low"} if chart.categories else {"name": chart.y_label})
        drawn.set_legend({"position": "bottom"} if len(marks) > 1 else {"none": True})
        drawn.set_size({"width": 680, "height": 380})
        sheet.insert_chart(20 * len(sheet.charts), 0, drawn)
        blank = pd.Series(name="", dtype=float)
        return self.table(sheet, row, pd.concat([*columns, blank], axis=1), self.figures) + 1

    def close(self) -> bytes:
        self.book.close()
        return self.buffer.getvalue()


def _points(values: np.ndarray) -> list[Any]:
    return [None if isinstance(each, float) and not math.isfinite(each) else each for each in values.tolist()]


def _looks(mark: Line | Bars) -> dict[str, Any]:
    if isinstance(mark, Bars):
        return {"fill": {"color": mark.colour}, "gap": 50}
    line = {"color": mark.colour, "width": 1.5, "dash_type": DASHES[mark.dash]} if mark.dash else {"none": True}
    return {"line": line, "marker": {"type": "circle" if mark.marker else "none", "fill": {"color": mark.colour}}}


def _as_rows(section: Section) -> list[tuple[str, str, str]]:
    """A part of the first page, for the three columns of the Assumptions sheet."""
    rows = [(section.title, "", text) for text in (section.text, *section.points) if text]
    for cells in [] if section.table is None else section.table.to_dict("records"):
        first, *others = cells
        rows.append((cells[first], "", "; ".join(f"{header}: {cells[header]}" for header in others)))
    return rows


def _results(book: _Book, report: Report) -> None:
    said = [row for section in (*report.first_page, *record_of(report)) for row in _as_rows(section)]
    said += [(tr("Summary"), "", report.summary), *((tr("Caution"), "", text) for text in report.cautions)]
    assumed = pd.concat([pd.DataFrame(said, columns=report.assumptions.columns), report.assumptions])
    book.table(book.sheet("Assumptions", 48, 22, WRAP_AT), 0, assumed, book.wrapped)
    sheet, row = book.sheet("Results", 44, 20), 0
    for section in report.sheets:
        book.cell(sheet, row, 0, section.title, book.bold)
        row = book.table(sheet, row + 1 if section.title else row, section.table, book.figures) + 1
    sheet.activate()
    pictures = [section.picture for section in (*report.first_page, *report.sections) if section.picture]
    charts = [chart for picture in pictures for chart in picture.charts]
    sheet, row = book.sheet("Charts", 24), 20 * len(charts)
    for chart in charts:
        row = book.chart(sheet, row, chart)


def _case_of(report: Report) -> Case:
    """A script gives metric numbers, which a workbook has in the units of its reader."""
    shown = choices.shown_by(report.settings)
    stated = {name: value for name, value in report.settings.items() if value is not None}
    typed = {name: choices.as_typed(name, value, shown) for name, value in stated.items()}
    return Case(report.kind, typed)


def case_workbook(case: Case, report: Report | None = None) -> bytes:
    """All of a case, and its report if it has one. The inputs are in the case's own units, and are not rounded."""
    book, inputs = _Book(), report.inputs if report else pd.DataFrame()
    if len(inputs.columns):
        book.inputs(inputs)
    is_in_inputs = report and case.kind is Kind.TOWN  # so that each figure stands in one place
    own = {
        name: text for name, text in case.typed.items() if not is_in_inputs or name in choices.SETTINGS_OF[case.kind]
    }
    book.settings(Case(case.kind, own))
    if report:
        _results(book, report)
    if case.files or is_in_inputs:
        book.files(case, inputs)
    return book.close()


def workbook(report: Report) -> bytes:
    with speaking(report.language):
        return case_workbook(report.case or _case_of(report), report)


def _template(kind: Kind, guide: Mapping[str, str], shown: Shown) -> bytes:
    book = _Book()
    book.inputs(pd.DataFrame(columns=list(guide)))
    book.settings(Case(kind, {"units": "us"} if shown.us else {}))
    rows = [(tr("How to use"), say("how_to_use_a_template")), *guide.items()]
    book.table(
        book.sheet(tr("Guide"), 44, WRAP_AT), 0, pd.DataFrame(rows, columns=[tr("Column"), tr("Meaning")]), book.wrapped
    )
    return book.close()


def systems_template(shown: Shown = METRIC) -> bytes:
    guide = {name: tr(field.meaning) for name, field in SYSTEM_FIELDS.items() if name != "year"}
    for name, default in DEFAULTS.items():
        about = {"meaning": guide[name], "value": default.value, "source": tr(default.source)}
        guide[name] = tr("{meaning}. If blank, {value:g} ({source})", **about)
        if math.isnan(default.value):
            guide[name] = tr("{meaning}. If blank ({source})", **about)
    return _template(Kind.SYSTEMS, {input_label(name, shown): text for name, text in guide.items()}, shown)


def zone_template(shown: Shown = METRIC) -> bytes:
    guide = {"time": tr("Date and local time, such as 2025-05-13 02:15")}
    guide |= {name: tr(LOG_FIELDS[name].meaning) for name in ALL_CHANNELS}
    guide |= {STEP_NAMES[name]: tr("Optional: a pressure step test, made at night") for name in ("time", INFLOW, AZP)}
    return _template(Kind.ZONE, {stored_label(name, shown): text for name, text in guide.items()}, shown)
