"""One uploaded file in a form: what was understood of it, and the controls that correct that."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import ipywidgets as widgets
import pandas as pd

from ..files import logs, systems
from ..files.headers import Fields
from ..files.sources import Upload
from ..files.tables import Table
from ..files.vocabulary import LOG_FIELDS, SYSTEM_FIELDS
from ..methods.checks import InputError
from ..reports import markup
from ..reports.labels import words
from ..zone.log import ALL_CHANNELS
from .panel import LABELLED, choice, grid

AUTOMATIC, UNUSED = 0, 1  # numbers, so that no header can be mistaken for them


@dataclass(frozen=True)
class Reader:
    """How one kind of file is read, and what of that the user may correct. An option with no list is typed."""

    read: Callable[..., pd.DataFrame]
    table: Callable[..., Table]
    headers: Callable[[Table], Iterable[str]]
    fields: Fields
    options: Mapping[str, list]


_DECIMALS, _GALLONS = [("Point: 1,234.5", "."), ("Comma: 1.234,5", ",")], [("US", "us"), ("Imperial", "imperial")]
_OPTIONS: dict[str, list] = {"decimal": _DECIMALS, "gallons": _GALLONS, "sheet": [], "encoding": []}
_LOG_OPTIONS = _OPTIONS | {"dayfirst": [("True: day/month", True), ("False: month/day", False)], "timezone": []}
_LOG_FIELDS = {name: LOG_FIELDS[name] for name in ("date", "time", *ALL_CHANNELS)}
SYSTEMS = Reader(systems.read_systems, systems.systems_table, lambda table: table.headers, SYSTEM_FIELDS, _OPTIONS)
LOG = Reader(logs.read_log, logs.log_table, logs.channel_names, _LOG_FIELDS, _LOG_OPTIONS)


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
        parts = grid([*self.options.values(), *more_controls]), widgets.HTML("<b>Columns</b>"), grid(pairs)
        self.corrections = folded(f"Correct how {title} is read", *parts)
        self.understood = widgets.HTML().add_class("jp-RenderedHTMLCommon")
        super().__init__([self.understood, self.corrections])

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
                raise InputError(f"You gave a unit for {words(name)}. Choose its column as well.")
        return columns

    def table(self) -> Table:
        """The file's cells. Its headers are offered in the lists from now on."""
        table = self.reader.table(self.file, {}, self.chosen().get("sheet"), self.chosen().get("encoding"))
        found = dict.fromkeys(filter(None, self.reader.headers(table)))
        offered = (("Automatic", AUTOMATIC), ("Not used", UNUSED), *((header, header) for header in found))
        for control in self.headers.values():
            if tuple(control.options) != offered:
                control.options, control.value = offered, AUTOMATIC
        return table

    def preset(self, columns: Mapping[str, str | None]) -> None:
        self.table()
        for name, header in columns.items():
            self.headers[name].value = header or UNUSED

    def read(self, inspect: Callable[[Table], None] | None = None) -> pd.DataFrame:
        """Read the file as the controls say, after `inspect` has seen its cells. On a refusal, open the controls."""
        self.understood.value = ""
        try:
            table = self.table()
            if inspect:
                inspect(table)
            data = self.reader.read(self.file, self.columns(), **self.chosen())
        except InputError:
            self.corrections.selected_index = 0
            raise
        self.understood.value = _understood(self.title, data)
        return data


class LogReading(Reading):
    def __init__(self, file: Upload, title: str) -> None:
        self.offset = widgets.FloatText(description="Add to this clock (minutes)", **LABELLED)
        super().__init__(file, LOG, title, self.offset)


def _understood(name: str, data: pd.DataFrame) -> str:
    rows = [(words(quantity), *rest) for quantity, *rest in data.attrs["understood"]]
    table = markup.table(pd.DataFrame(rows, columns=["Quantity", "Column", "Unit", "Factor to metric"]))
    heading = f"<summary><b>What was understood of {markup.escape(name)}</b> ({len(rows)} columns)</summary>"
    start = "<details open>" if len(data.columns) < 12 else "<details>"  # a long list would push the rest out of sight
    return f"{start}{heading}<p>{markup.escape(' '.join(data.attrs['notes']))}</p>{table}</details>"
