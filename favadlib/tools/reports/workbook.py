"""A report or a template as an Excel workbook."""

import io
import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xlsxwriter

from favadlib.analysis.logs.log import ALL_CHANNELS
from favadlib.analysis.systems.table import DEFAULTS
from favadlib.display.charts import Bars, Chart, Line
from favadlib.findings import refused
from favadlib.tools.files.columns.vocabulary import LOG_FIELDS, SYSTEM_FIELDS
from favadlib.tools.files.systems import SETTING_HEADERS
from favadlib.words.labels import Shown

from . import settings as choices
from .report import Report, Section
from .saved import FORMAT_VERSION, STEP_HEADERS

MOST_ROWS = 1_048_575  # of a sheet, below its headers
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
                sheet.write_string(row, column, "never", look)
            else:
                sheet.write_number(row, column, value, self.whole if look is self.figures and value % 1 == 0 else look)

    def table(self, sheet: Any, row: int, frame: pd.DataFrame, look: Any = None) -> int:
        """Returns the first free row."""
        if row + len(frame) > MOST_ROWS:
            raise refused("too_many_rows_for_excel", count=len(frame))
        sheet.set_row(row, 32)  # two lines of header
        for column, header in enumerate(frame):
            self.cell(sheet, row, column, header, self.bold)
        for at, cells in enumerate(frame.itertuples(index=False), row + 1):
            if look is self.wrapped:  # not every program makes a row fit its text
                sheet.set_row(at, 15 * math.ceil(len(cells[-1]) / WRAP_AT))
            for column, value in enumerate(cells):
                self.cell(sheet, at, column, value, look)
        return row + len(frame) + 1

    def inputs(self, inputs: pd.DataFrame, settings: Mapping[str, Any]) -> None:
        block = pd.DataFrame([("format_version", FORMAT_VERSION), *settings.items()], columns=SETTING_HEADERS)
        sheet = self.sheet("Inputs", 24, 20)
        sheet.freeze_panes(1, 1)
        self.table(sheet, 0, pd.concat([inputs.reset_index(drop=True).assign(**{"": ""}), block], axis=1))

    def chart(self, sheet: Any, row: int, chart: Chart) -> int:
        """A chart that Excel can edit, beside the numbers that it draws. Returns the first free row."""
        marks: list[Any] = [mark for mark in chart.marks if isinstance(mark, Bars if chart.categories else Line)]
        drawn, columns = self.book.add_chart({"type": "bar" if chart.categories else "scatter"}), []
        for mark in marks:
            x, y = (chart.categories, mark.end) if chart.categories else (mark.x, mark.y)
            names = (chart.title if chart.categories else chart.x_label, mark.label or chart.x_label)
            columns += [pd.Series(np.asarray(cells), name=name) for cells, name in zip((x, y), names, strict=True)]
            last_row, x_at, y_at = row + len(x), len(columns) - 2, len(columns) - 1
            xs, ys = ([sheet.name, row + 1, at, last_row, at] for at in (x_at, y_at))
            drawn.add_series({"name": [sheet.name, row, y_at], "categories": xs, "values": ys, **_looks(mark)})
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


def workbook(report: Report) -> bytes:
    """Sheets of inputs, assumptions, results and charts. The inputs are always metric, and at full precision."""
    book = _Book()
    book.inputs(report.inputs, report.settings)
    said = [row for section in report.first_page for row in _as_rows(section)]
    said += [("Summary", "", report.summary), *(("Caution", "", text) for text in report.cautions)]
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
    return book.close()


def _template(guide: Mapping[str, str], spec: choices.Settings) -> bytes:
    book = _Book()
    book.inputs(pd.DataFrame(columns=list(guide)), dict.fromkeys(spec))
    how = "Fill in the Inputs sheet. Leave blank what you lack. You may change the unit in a header's brackets."
    rows = [("How to use", how), *guide.items()]
    for name, setting in spec.items():
        meaning = " or ".join(setting.choices) or f"If blank: {setting.default or setting.source}"
        rows.append((f"Setting: {name}", meaning))
    book.table(book.sheet("Guide", 44, WRAP_AT), 0, pd.DataFrame(rows, columns=["Column", "Meaning"]), book.wrapped)
    return book.close()


def systems_template() -> bytes:
    guide = {Shown().label(name): field.meaning for name, field in SYSTEM_FIELDS.items() if name != "year"}
    for name, default in DEFAULTS.items():
        value = "" if math.isnan(default.value) else f", {default.value:g}"
        guide[Shown().label(name)] += f". If blank{value} ({default.source})"
    return _template(guide, choices.SYSTEMS)


def zone_template() -> bytes:
    guide = {"Time": "Date and local time, such as 2025-05-13 02:15"}
    guide |= {Shown().label(name): LOG_FIELDS[name].meaning for name in ALL_CHANNELS}
    return _template(guide | dict.fromkeys(STEP_HEADERS.values(), "Optional: a night step test"), choices.ZONE)
