"""One file of a case: what was understood of it, and the controls that correct that."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import ipywidgets as widgets
import pandas as pd

from favadlib.display import markup
from favadlib.findings import InputError, NotYetError, finding
from favadlib.teaching.widgets.controls import Fold, button, row, shared_looks
from favadlib.teaching.widgets.panel import LABEL_WIDTH, grid
from favadlib.tools.files.columns.headers import ColumnError
from favadlib.tools.files.columns.suggestions import Samples
from favadlib.tools.reports.case import CaseFile, Role
from favadlib.words.labels import words
from favadlib.words.language import formatted, msg, tr, trn
from favadlib.words.sentences import term

from . import held
from .fields import TextBox, heading, note, select
from .suggested import SuggestedColumns

AUTOMATIC, UNUSED = 0, 1  # numbers, so that no header can be mistaken for them
CHOICES: dict[str, list[tuple[str, Any]]] = {  # an option that is not here is typed
    "decimal": [(msg("Point: {sample}"), "."), (msg("Comma: {sample}"), ",")],
    "gallons": [(msg("US"), "us"), (msg("Imperial"), "imperial")],
    "dayfirst": [(msg("Day, then month"), True), (msg("Month, then day"), False)],
    "keep_totals": [(msg("There are none: every row is a system"), True)],
    held.PART: [(msg("Mains"), "mains"), (msg("Services"), "services")],
}
SAMPLES = {".": "1,234.5", ",": "1.234,5"}  # the same in every language
HINTS = {"timezone": msg("Such as Europe/Lisbon"), held.OFFSET: msg("Such as -60"), "unit": msg("Such as l/s")}
Edit = Callable[[CaseFile], CaseFile]


def _typed(label: str, hint: str) -> TextBox:
    return TextBox(description=label, placeholder=hint, **shared_looks(TextBox, LABEL_WIDTH, width="auto"))


def _listed(label: str, options: list[tuple[str, Any]]) -> widgets.Dropdown:
    return widgets.Dropdown(
        options=options, description=label, tooltip=label, **shared_looks(widgets.Dropdown, LABEL_WIDTH, width="auto")
    )


def _option(name: str) -> widgets.Widget:
    if name not in CHOICES:
        return _typed(term("option", name), tr(HINTS.get(name, msg("Automatic"))))
    return _listed(
        term("option", name),
        [
            (tr("Mains and services") if name == held.PART else tr("Automatic"), ""),
            *((tr(label, sample=SAMPLES.get(value)), value) for label, value in CHOICES[name]),
        ],
    )


def _with(entries: Mapping[str, Any], name: str, value: Any, is_blank: bool) -> dict[str, Any]:
    others = {key: each for key, each in entries.items() if key != name}
    return others if is_blank else others | {name: value}


class Reading(widgets.VBox):
    """Each control asks for an `edit` of the file, and `show` then draws the file. `run` works out the case."""

    def __init__(self, file: CaseFile, edit: Callable[[Edit], None], run: Callable[[], None]) -> None:
        self.file, self.edit, self.run, self.title = file.upload, edit, run, file.name
        fields = held.READERS[file.role].fields
        self.options = {name: _option(name) for name in held.READERS[file.role].options}
        self.headers = {name: _listed(words(name), [(tr("Automatic"), AUTOMATIC)]) for name in fields}
        with_units = [name for name in fields if fields[name].kind != "text"]
        self.units = {
            name: _typed(tr("Unit of {quantity}", quantity=words(name)), tr("As in the header")) for name in with_units
        }
        self._watch(self.options, self._set_option)
        self._watch(self.headers, self._set_header)
        self._watch(self.units, self._set_unit)
        blank = widgets.Label()
        pairs = [widget for name in fields for widget in (self.headers[name], self.units.get(name, blank))]
        columns = [heading(tr("Columns")), grid(pairs)] if pairs else []
        again = button(tr("Read it again"), run, "primary")
        self.corrections = Fold(
            tr("Correct how {file} is read", file=self.title), grid([*self.options.values()]), *columns, again
        )
        self.understood = widgets.HTML().add_class("jp-RenderedHTMLCommon")
        self.suggested = SuggestedColumns(fields, self._confirm)
        self.samples: Samples = {}
        self._sampled_with: object = None
        name = heading(f"{term('role', file.role)}: {file.name}")
        super().__init__([name, self.suggested, self.understood, self.corrections])
        self.add_class("favad-file")

    @property
    def offset(self) -> TextBox:
        return self.options[held.OFFSET]

    def _watch(self, controls: Mapping[str, widgets.Widget], changed: Callable[[str, Any], None]) -> None:
        for name, control in controls.items():
            control.observe(lambda change, name=name: changed(name, change.new), "value")

    def _set_option(self, name: str, value: Any) -> None:
        self.edit(lambda file: replace(file, options=_with(file.options, name, value, value == "")))

    def _set_header(self, name: str, value: Any) -> None:
        header = None if value == UNUSED else value
        self.edit(lambda file: replace(file, headers=_with(file.headers, name, header, value == AUTOMATIC)))

    def _set_unit(self, name: str, unit: str) -> None:
        self.edit(lambda file: replace(file, units=_with(file.units, name, unit, not unit)))

    def _confirm(self, columns: Mapping[str, tuple[str | None, str]]) -> None:
        for name, (header, unit) in columns.items():
            self._set_header(name, header or UNUSED)
            self._set_unit(name, unit if header and name in self.units else "")
        self.run()

    def show(self, file: CaseFile) -> None:
        offered = [
            (tr("Automatic"), AUTOMATIC),
            (tr("Not used"), UNUSED),
            *((header, header) for header in self.samples),
        ]
        for name, control in self.headers.items():
            select(control, offered, (file.headers[name] or UNUSED) if name in file.headers else AUTOMATIC)
        for name, control in self.options.items():
            control.value = file.options.get(name, "")
        for name, control in self.units.items():
            control.value = file.units.get(name, "")

    def show_outcome(self, file: CaseFile, outcome: held.Read | InputError) -> InputError | None:
        """If the file was refused, give that refusal with the controls that mend it in place of a line of code."""
        if self._sampled_with != (place := (file.options.get("sheet"), file.options.get("encoding"))):
            self.samples, self._sampled_with = held.samples_of(file) if self.headers else {}, place
        if isinstance(outcome, InputError):
            self.understood.value = ""
            return self._refusal(outcome)
        self._show_table(outcome[0])
        return None

    def _suggest(self, suggested: Mapping[str, tuple[str, str]]) -> None:
        self.suggested.show({name: pair for name, pair in suggested.items() if name in self.headers}, self.samples)

    def _show_table(self, table: pd.DataFrame) -> None:
        self._suggest(table.attrs.get("suggested", {}))
        self.understood.value = _understood(table, words if self.headers else str)

    def _refusal(self, error: InputError) -> InputError:
        self._suggest(error.suggested if isinstance(error, ColumnError) else {})
        if not self.suggested.rows:
            self.corrections.set_open(True)
        if not error.finding:
            return error
        cause, *more = error.causes if isinstance(error, ColumnError) else error.findings
        cause = cause if "file" in cause.values else replace(cause, source=self.title)
        if not isinstance(error, ColumnError):
            return InputError(cause, *more)
        if self.suggested.rows:
            return NotYetError(cause, *more, finding("confirm_the_columns"))
        return InputError(cause, *more, finding("choose_the_columns", title=self.title))


class RegisterReading(Reading):
    """With a choice of mains or services, and a tick for each status that counts as a burst."""

    def __init__(self, file: CaseFile, edit: Callable[[Edit], None], run: Callable[[], None]) -> None:
        super().__init__(file, edit, run)
        self.part, self.choices = _option(held.PART), widgets.VBox()
        self.options[held.PART] = self.part
        self._watch({held.PART: self.part}, self._set_option)
        self.ticks: dict[str, widgets.Checkbox] = {}
        self.children += (grid([self.part]), self.choices)

    def _set_tick(self, status: str, is_counted: bool) -> None:
        def ticked(file: CaseFile) -> CaseFile:
            ticks = {**file.options.get(held.COUNTED, {}), status: is_counted}
            return replace(file, options={**file.options, held.COUNTED: ticks})

        self.edit(ticked)

    def show(self, file: CaseFile) -> None:
        super().show(file)
        for status, tick in self.ticks.items():
            tick.value = held.is_counted(status, file.options.get(held.COUNTED, {}))

    def _show_table(self, table: pd.DataFrame) -> None:
        super()._show_table(table)
        labels = {
            status: f"{status or tr('Blank')} ({formatted(count, ',')})"
            for status, count in table.attrs[held.STATUSES].items()
        }
        if list(labels) != list(self.ticks):
            looks = {"indent": False, "layout": {"width": "18px", "overflow": "hidden"}}
            self.ticks = {status: widgets.Checkbox(tooltip=label, **looks) for status, label in labels.items()}
            self._watch(self.ticks, self._set_tick)
        texts = [widgets.HTML(markup.escape(label), layout={"margin": "0 24px 0 0"}) for label in labels.values()]
        statuses = [note(tr("Count only the jobs that are ticked:")), row(*map(row, self.ticks.values(), texts))]
        self.choices.children = statuses if self.ticks else []


def reading_of(file: CaseFile, edit: Callable[[Edit], None], run: Callable[[], None]) -> Reading:
    return (RegisterReading if file.role is Role.REGISTER else Reading)(file, edit, run)


def _understood(data: pd.DataFrame, named: Callable[[str], str]) -> str:
    rows = [(named(quantity), *rest) for quantity, *rest in data.attrs["understood"]]
    frame = pd.DataFrame(rows, columns=[tr("Quantity"), tr("Column"), tr("Unit"), tr("Factor to metric")])
    table = markup.table(frame.loc[:, (frame != "").any()])
    start = "<details open>" if len(data.columns) < 12 else "<details>"  # a long list would push the rest out of sight
    count = trn("{count:,} column", "{count:,} columns", len(rows))
    summary = f"<summary><b>{tr('What was understood')}</b> ({count})</summary>"
    return f"{start}{summary}<p>{markup.escape(' '.join(data.attrs['notes']))}</p>{table}</details>"
