"""One uploaded file in a form: what was understood of it, and the controls that correct that."""

from collections.abc import Callable, Mapping
from typing import Any

import ipywidgets as widgets
import pandas as pd

from ..files import logs, systems
from ..files.sources import Upload
from ..files.tables import Table
from ..files.vocabulary import LOG_FIELDS, SYSTEM_FIELDS
from ..methods.checks import InputError
from ..reports import markup
from ..reports.labels import words
from ..zone.log import CHANNELS
from .panel import LABELLED, choice, grid

AUTOMATIC, UNUSED = 0, 1  # numbers, so that no header can be mistaken for them
_OPTIONS: dict[str, list[tuple[str, Any]]] = {
    "decimal": [("Point: 1,234.5", "."), ("Comma: 1.234,5", ",")],
    "gallons": [("US", "us"), ("Imperial", "imperial")],
    "sheet": [],
    "encoding": [],
}
_LOG_OPTIONS = {"dayfirst": [("True: day/month", True), ("False: month/day", False)], "timezone": []}


def folded(title: str, *children: widgets.Widget) -> widgets.Accordion:
    return widgets.Accordion([widgets.VBox(children)], titles=[title], layout={"max_width": "900px"})


class Reading(widgets.VBox):
    """`is_log` chooses between the two readers. The controls carry the names that the readers' messages use."""

    def __init__(self, file: Upload, is_log: bool) -> None:
        self.file, self.is_log = file, is_log
        self.options = {
            name: choice(name, [("Automatic", ""), *listed])
            if listed
            else widgets.Text(description=name, placeholder="Automatic", **LABELLED)
            for name, listed in (_OPTIONS | (_LOG_OPTIONS if is_log else {})).items()
        }
        self.offset = widgets.FloatText(description="Add to this clock (minutes)", **LABELLED)
        names = ("date", "time", *CHANNELS) if is_log else SYSTEM_FIELDS
        self.headers = {name: choice(words(name), [("Automatic", AUTOMATIC)]) for name in names}
        fields = LOG_FIELDS if is_log else SYSTEM_FIELDS
        self.units = {
            name: widgets.Text(description="in the unit", placeholder="As in the header", **LABELLED)
            for name in names
            if fields[name].kind != "text"
        }
        pairs = [widget for name in names for widget in (self.headers[name], self.units.get(name, widgets.Label()))]
        general = grid([*self.options.values(), *[self.offset] * is_log])
        self.corrections = folded(
            f"Correct how {file.name} is read", general, widgets.HTML("<b>Columns</b>"), grid(pairs)
        )
        self.understood = widgets.HTML()
        self.understood.add_class("jp-RenderedHTMLCommon")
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
        where = {name: value for name, value in self.chosen().items() if name in ("sheet", "encoding")}
        table = (logs.log_table if self.is_log else systems.systems_table)(self.file, {}, **where)
        found = dict.fromkeys(logs.channel_names(table) if self.is_log else filter(None, table.headers))
        offered = (("Automatic", AUTOMATIC), ("Not used", UNUSED), *((header, header) for header in found))
        for control in self.headers.values():
            if tuple(control.options) != offered:
                control.options, control.value = offered, AUTOMATIC
        return table

    def preset(self, columns: Mapping[str, str | None]) -> None:
        self.table()
        for name, header in columns.items():
            self.headers[name].value = header or UNUSED

    def read(self, inspect: Callable[[Table], None] = lambda _table: None) -> pd.DataFrame:
        """Read the file as the controls say. On a refusal, open them."""
        self.understood.value = ""
        try:
            inspect(self.table())
            data = (logs.read_log if self.is_log else systems.read_systems)(self.file, self.columns(), **self.chosen())
        except InputError:
            self.corrections.selected_index = 0
            raise
        self.understood.value = _understood(self.file.name, data.attrs, opened=self.is_log or len(data.columns) < 12)
        return data


def _understood(name: str, attrs: Mapping[str, Any], opened: bool) -> str:
    rows = [(words(quantity), *rest) for quantity, *rest in attrs["understood"]]
    table = markup.table(pd.DataFrame(rows, columns=["Quantity", "Column", "Unit", "Factor to metric"]))
    heading = f"<summary><b>What was understood of {markup.escape(name)}</b> ({len(rows)} columns)</summary>"
    return f"<details{' open' * opened}>{heading}<p>{markup.escape(' '.join(attrs['notes']))}</p>{table}</details>"
