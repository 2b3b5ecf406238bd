"""The form of lesson 12 for a spreadsheet of systems."""

from functools import partial

import pandas as pd

from favadlib.analysis.decide.systems_study import year_order
from favadlib.teaching.widgets.controls import Fold, row, set_visible
from favadlib.tools.files.cells.sources import Upload
from favadlib.tools.files.cells.tables import text_of
from favadlib.tools.reports import saved, settings, workbook
from favadlib.tools.reports.case import Case, CaseFile, Kind, Role
from favadlib.tools.reports.report import Report
from favadlib.tools.reports.systems import systems_report
from favadlib.words.language import tr
from favadlib.words.sentences import say

from .base import Form
from .fields import note
from .file_form import FileForm, Tables

VIEWS = ("year", "system")  # they choose what of the table is shown
MOST_BUTTONS, MOST_LISTED = 12, 2000


class SystemsForm(FileForm):
    kind, spec, roles = Kind.SYSTEMS, settings.SYSTEMS, (Role.SYSTEMS,)
    sample_files, sample = {Role.SYSTEMS: "samples/systems.csv"}, {"currency": "$"}

    def __init__(self, path: str) -> None:
        super().__init__(tr("Upload a spreadsheet"))
        self.pages, self._names = row(), list[str]()
        self._named_from: tuple[CaseFile, ...] = ()
        choices = Fold(tr("Settings"), self._grid(name for name in self.spec if name not in VIEWS))
        choices.set_open(True)
        more = row(self._template(workbook.systems_template), self.sample_button)
        # Progress and status come twice, to be in sight after an upload and after the button.
        above = [*self.top, self.give, more, self.held, self.progress, self.status, self.files, choices]
        self.children = [*above, self.work, self._grid(VIEWS), self.pages, *self.outcome[1:]]
        self._start(path)

    def _as_own(self, case: Case, file: Upload) -> Case | None:
        if case.kind is not Kind.TOWN or not saved.has_inputs(file):
            return super()._as_own(case, file)
        chosen = {name: text for name, text in case.typed.items() if name in self.spec}
        return Case(self.kind, chosen, (CaseFile(Role.SYSTEMS, file),))

    def _take(self, case: Case, new: list[CaseFile], gone: list[CaseFile]) -> None:
        """Another table has other systems and years."""
        super()._take(case.with_typed(dict.fromkeys(VIEWS, "")), new, gone)

    def _take_text(self, name: str, text: str) -> None:
        super()._take_text(name, text)
        if name in VIEWS and not self._is_drawing:
            self.run()

    def _draw(self) -> None:
        super()._draw()
        has_table = bool(self.case.files)
        set_visible(self.parts["year"], has_table and len(self.fields["year"].options) > 1)
        set_visible(self.parts["system"], has_table and len(self._names) > MOST_BUTTONS)
        set_visible(self.pages, has_table and len(self._names) > 1)
        for made, name in zip(self.pages.children[1:], ["", *self._names], strict=False):
            made.button_style = "info" if name == self.case.typed.get("system", "") else ""

    def _offer(self, name: str, values: list[str]) -> None:
        self.parts[name].options = [(tr(self.spec[name].source), ""), *((value, value) for value in values)]

    def _offer_pages(self, names: pd.Series) -> None:
        self._names = list(names.astype(str).unique()[:MOST_LISTED])
        self._offer("system", self._names)
        labels = {"": tr("All the systems")} | {name: name for name in self._names[:MOST_BUTTONS]}
        buttons = [self._button(label, partial(self._take_text, "system", name)) for name, label in labels.items()]
        self.pages.children = [note(say("show_the_page_for")), *buttons]

    def _work(self, tables: Tables) -> Report:
        table = tables[Role.SYSTEMS]
        self._offer("year", sorted(set(map(text_of, table.get("year", ()))) - {""}, key=year_order, reverse=True))
        if self._named_from != self.case.files:
            self._named_from = self.case.files
            self._offer_pages(table["name"])
        report = systems_report(table, self._advance, boxes=self.boxes, **self._stated(self.spec))
        if "system" not in self.case.typed:  # then they can be in order of rank
            self._offer_pages(report.results["name"])
        return report


def systems_form(path: str = "") -> Form:
    """The form for a spreadsheet with a row per system."""
    return SystemsForm(path)
