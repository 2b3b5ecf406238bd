"""One uploaded file in a form: what was understood of it, and the controls that correct that."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import ipywidgets as widgets
import pandas as pd

from favadlib.analysis.logs.log import ALL_CHANNELS, INFLOW
from favadlib.display import markup
from favadlib.findings import InputError, NotYetError, WithFindings, finding, refused
from favadlib.teaching.widgets.panel import LABELLED, choice, grid
from favadlib.tools.files import systems
from favadlib.tools.files.cells.sources import Upload
from favadlib.tools.files.cells.tables import Table, read_table
from favadlib.tools.files.columns.headers import ColumnError, Fields, recognises
from favadlib.tools.files.columns.suggestions import Samples
from favadlib.tools.files.columns.vocabulary import LOG_FIELDS, SYSTEM_FIELDS
from favadlib.tools.files.logs import reader as logs
from favadlib.words.labels import Shown, words

from .suggested import SuggestedColumns

AUTOMATIC, UNUSED = 0, 1  # numbers, so that no header can be mistaken for them
ON_A_FORM = Shown(on_form=True)


@dataclass(frozen=True)
class Reader:
    """How one kind of file is read, and what of that the user may correct. An option with no list is typed."""

    read: Callable[..., WithFindings[pd.DataFrame]]
    fields: Fields
    options: Mapping[str, list]


_DECIMALS, _GALLONS = [("Point: 1,234.5", "."), ("Comma: 1.234,5", ",")], [("US", "us"), ("Imperial", "imperial")]
_OPTIONS: dict[str, list] = {"decimal": _DECIMALS, "gallons": _GALLONS, "sheet": [], "encoding": []}
CLOCK_OPTIONS: dict[str, list] = {"dayfirst": [("True: day/month", True), ("False: month/day", False)]}
_LOG_OPTIONS: dict[str, list] = _OPTIONS | CLOCK_OPTIONS | {"timezone": []}
SECOND_INLET = "second_inlet_m3_h"  # only a form has it. It is added to the inflow
_LOG_FIELDS = {name: LOG_FIELDS[name] for name in ("date", "time", *ALL_CHANNELS)} | {SECOND_INLET: LOG_FIELDS[INFLOW]}
_SYSTEM_OPTIONS = _OPTIONS | {"keep_totals": [("True: every row is a system", True)]}
SYSTEMS = Reader(systems.read_systems, SYSTEM_FIELDS, _SYSTEM_OPTIONS)
LOG = Reader(logs.read_log, _LOG_FIELDS, _LOG_OPTIONS)


def folded(title: str, *children: widgets.Widget) -> widgets.Accordion:
    return widgets.Accordion([widgets.VBox(children)], titles=[title], layout={"max_width": "900px"})


def _typed(label: str, hint: str) -> widgets.Text:
    return widgets.Text(description=label, placeholder=hint, **LABELLED)


class Reading(widgets.VBox):
    """The controls carry the names that the reader's messages use."""

    def __init__(self, file: Upload, reader: Reader, title: str, *more_controls: widgets.Widget) -> None:
        self.file, self.reader, self.title, fields = file, reader, title, reader.fields
        self.options = {
            name: choice(name, [("Automatic", ""), *listed]) if listed else _typed(name, "Automatic")
            for name, listed in reader.options.items()
        }
        self.headers = {name: choice(words(name), [("Automatic", AUTOMATIC)]) for name in fields}
        self.units = {name: _typed("in the unit", "As in the header") for name in fields if fields[name].kind != "text"}
        pairs = [widget for name in fields for widget in (self.headers[name], self.units.get(name, widgets.Label()))]
        self._controls = [*self.options.values(), *more_controls, *self.headers.values(), *self.units.values()]
        parts = grid([*self.options.values(), *more_controls]), widgets.HTML("<b>Columns</b>"), grid(pairs)
        self.corrections = folded(f"Correct how {title} is read", *parts)
        self.understood = widgets.HTML().add_class("jp-RenderedHTMLCommon")
        self.suggested = SuggestedColumns(fields, self._confirm)
        self.samples: Samples = {}
        self.found_columns: dict[str, str] = {}  # the first header that each quantity was last read from
        self.on_confirm: Callable[[], None] | None = None
        super().__init__([self.suggested, self.understood, self.corrections])

    def _confirm(self, columns: Mapping[str, tuple[str | None, str]]) -> None:
        for name, (header, unit) in columns.items():
            self.headers[name].value = header or UNUSED
            if name in self.units:
                self.units[name].value = unit if header else ""
        if self.on_confirm:
            self.on_confirm()

    def state(self) -> list[Any]:
        """All that the user can correct."""
        return [control.value for control in self._controls]

    def chosen(self) -> dict[str, Any]:
        return {name: control.value for name, control in self.options.items() if control.value != ""}

    def columns(self) -> dict[str, Any]:
        columns: dict[str, Any] = {}
        for name, control in self.headers.items():
            unit = self.units[name].value.strip() if name in self.units else ""
            if isinstance(control.value, str):
                columns[name] = (control.value, unit)
            elif control.value == UNUSED:
                columns[name] = None
            elif unit:
                raise refused("unit_without_column", name=name)
        return columns

    def _cells(self, sheet: str | None, encoding: str | None) -> tuple[Table, Samples]:
        table = read_table(self.file, partial(recognises, self.reader.fields, {}), sheet, encoding)
        return table, table.samples()

    def table(self) -> Table:
        """The file's cells. Its headers are offered in the lists from now on."""
        table, self.samples = self._cells(self.chosen().get("sheet"), self.chosen().get("encoding"))
        offered = (("Automatic", AUTOMATIC), ("Not used", UNUSED), *((header, header) for header in self.samples))
        for control in self.headers.values():
            if tuple(control.options) != offered:
                control.options, control.value = offered, AUTOMATIC
        return table

    def preset(self, columns: Mapping[str, str | None]) -> None:
        self.table()
        for name, header in columns.items():
            self.headers[name].value = header or UNUSED

    def read(self, inspect: Callable[[Table], None] | None = None) -> WithFindings[pd.DataFrame]:
        """Read the file as the controls say, after `inspect` has seen its cells. On a refusal, open the controls."""
        self.understood.value = ""
        try:
            table = self.table()
            if inspect:
                inspect(table)
            data, found = self.reader.read(self.file, self.columns(), shown=ON_A_FORM, **self.chosen())
        except InputError as error:
            raise self._refusal(error) from None
        self.suggested.show(data.attrs.get("suggested", {}), self.samples)
        self.understood.value = _understood(self.title, data)
        self.found_columns = {name: header for name, header, *_ in reversed(data.attrs["understood"])}
        return data, found

    def _refusal(self, error: InputError) -> InputError:
        """With the controls that mend it in sight, in place of a line of code."""
        suggested = error.suggested if isinstance(error, ColumnError) else {}
        self.suggested.show({name: pair for name, pair in suggested.items() if name in self.headers}, self.samples)
        if not self.suggested.rows:
            self.corrections.selected_index = 0
        if not isinstance(error, ColumnError):
            return error
        if self.suggested.rows:
            return NotYetError(*error.causes, finding("confirm_the_columns"))
        return InputError(*error.causes, finding("choose_the_columns", title=self.title))


class LogReading(Reading):
    def __init__(self, file: Upload, title: str) -> None:
        self.offset = widgets.FloatText(description="Add to this clock (minutes)", **LABELLED)
        super().__init__(file, LOG, title, self.offset)

    def columns(self) -> dict[str, Any]:
        columns = super().columns()
        if second := columns.pop(SECOND_INLET, None):
            if not (first := columns.get(INFLOW, self.found_columns.get(INFLOW))):
                raise refused("second_inlet_alone")
            columns[INFLOW] = [first, second]
        return columns

    def _cells(self, sheet: str | None, encoding: str | None) -> tuple[Table, Samples]:
        tables = logs.log_tables(self.file, {}, sheet, encoding)
        return tables[0], logs.samples(tables)


def _understood(name: str, data: pd.DataFrame) -> str:
    rows = [(words(quantity), *rest) for quantity, *rest in data.attrs["understood"]]
    frame = pd.DataFrame(rows, columns=["Quantity", "Column", "Unit", "Factor to metric"])
    table = markup.table(frame.loc[:, (frame != "").any()])
    heading = f"<summary><b>What was understood of {markup.escape(name)}</b> ({len(rows)} columns)</summary>"
    start = "<details open>" if len(data.columns) < 12 else "<details>"  # a long list would push the rest out of sight
    return f"{start}{heading}<p>{markup.escape(' '.join(data.attrs['notes']))}</p>{table}</details>"
