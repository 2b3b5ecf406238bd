"""What all forms share. A form only shows its case: each box changes the case, and the case is then drawn."""

import functools
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

import ipywidgets as widgets

from favadlib.analysis.decide.decision import Chosen
from favadlib.findings import InputError, refused
from favadlib.teaching.widgets.controls import button
from favadlib.teaching.widgets.panel import error_box, grid
from favadlib.teaching.widgets.transfer import DownloadButton
from favadlib.tools.files.cells.sources import Upload, load
from favadlib.tools.reports import saved, settings
from favadlib.tools.reports.case import Case, Kind
from favadlib.tools.reports.workbook import case_workbook
from favadlib.words.labels import Shown
from favadlib.words.language import tr
from favadlib.words.sentences import say

from .carrying import SAME_ZONE, carried
from .fields import STYLE, Box
from .keeping import CaseBar, Offer
from .night_use import CUSTOMERS
from .upload import UploadButton

LONGEST_FILE_NAME = 40


class CaseForm(widgets.VBox):
    """Boxes for a `case`. Each form names its `kind` and its settings, and the figures of its `sample`."""

    kind: Kind
    spec: settings.Settings
    sample: Mapping[str, str] = {}
    labels: Mapping[str, str] = {}  # where the usual words would not be clear

    def __init__(self) -> None:
        super().__init__()
        self.case, self._is_drawing = Case(self.kind), False
        self.status = widgets.HTML()
        self.parts = {name: self._box(name, setting) for name, setting in self.spec.items()}
        self.fields = {name: box.control for name, box in self.parts.items()}
        self.save_button = DownloadButton(tr("Save this case"), self.workbook_file)
        self.bar = CaseBar(self, self.save_button, UploadButton(tr("Open a saved case"), self.guarded(self.open_case)))
        self.top = [widgets.HTML(STYLE, layout={"display": "none"}), self.bar, self.bar.notice, self.bar.offers]
        self.add_class("favad-form").add_class(f"favad-{self.kind}")

    def guarded(self, action: Callable[..., None]) -> Callable[..., None]:
        """Jupyter shows nothing when a widget's callback fails, so every callback is wrapped in this."""

        def with_its_error_shown(*given: Any) -> None:
            try:
                action(*given)
            except Exception as error:
                self._refuse(error)

        return with_its_error_shown

    def _button(self, label: str, action: Callable[[], None], style: str = "") -> widgets.Button:
        return button(label, self.guarded(action), style)

    def _box(self, name: str, setting: settings.Setting) -> Box:
        return Box(name, setting, self.guarded(functools.partial(self._take_text, name)))

    def _grid(self, names: Iterable[str]) -> widgets.GridBox:
        return grid([self.parts[name] for name in names])

    @property
    def boxes(self) -> dict[str, str]:
        """Each box's label, by which a message names it."""
        shown = self.case.shown
        own = {name: tr(label, unit=shown.unit(name)) for name, label in self.labels.items()}
        return {name: shown.label(name) for name in self.spec} | own

    @property
    def shown(self) -> Shown:
        return replace(self._filled().shown, boxes=self.boxes)

    def typed(self) -> Chosen:
        return {name: self.case.typed.get(name, "") for name in self.spec}

    def _filled(self) -> Case:
        """With the sample's figures in the blank boxes."""
        if not self.case.is_sample:
            return self.case
        return self.case.with_typed(Case(self.kind, self.sample).typed_for(self.case.shown) | dict(self.case.typed))

    def _take_text(self, name: str, text: str) -> None:
        if self._is_drawing:
            return
        case = self.case.with_typed({name: text})
        self.change(self._in_other_units(case) if name == "units" else case)

    def _in_other_units(self, case: Case) -> Case:
        """A number keeps its meaning. The user may instead have typed it for the new units."""
        plain = {name: text for name, text in self.case.typed.items() if name != "units"}
        marked = {name: text for name, text in self.case.typed_for(case.shown).items() if plain.get(name, text) != text}

        def unmarked(later: Case) -> Case:
            return later.with_typed({name: plain[name] for name in marked if later.typed.get(name) == marked[name]})

        offers = [Offer(tr("They were in the new units"), unmarked)]
        self.bar.say(say("units_changed") if marked else "", offers=offers if marked else [])
        return case.with_typed(marked)

    def change(self, case: Case) -> None:
        """The only way in which the case changes."""
        self.case = case
        self.redraw()
        self.bar.keep()

    def redraw(self) -> None:
        self._is_drawing = True
        try:
            self._draw()
        finally:
            self._is_drawing = False

    def _draw(self) -> None:
        shown, sample = self.shown, self.sample if self.case.is_sample else {}
        for name, box in self.parts.items():
            box.show(self.case.typed.get(name, ""), sample.get(name, ""), shown)

    @property
    def is_waiting(self) -> bool:
        """Whether it has not yet been worked out at all."""
        return True

    def run(self) -> None:
        """Work out the result of the case."""

    def _refuse(self, error: Exception, *offers: Offer, advice: str = "") -> None:
        """The case stays as it was."""
        if isinstance(error, InputError):
            self.bar.say(f"{error.worded(self.shown)} {say('case_is_unchanged')} {advice}".strip(), "Refused", offers)
        else:
            self.bar.notice.value = f'<div role="alert">{error_box(error)}</div>'

    def _as_own(self, case: Case, file: Upload) -> Case | None:
        """A saved case as this form holds it. None if it belongs to another."""
        if case.kind is self.kind:
            return case
        return carried(case, self.case) if {case.kind, self.kind} == SAME_ZONE else None

    def open_case(self, files: list[Upload]) -> None:
        if not self._opened(file := load(files[0])):
            raise refused("not_a_saved_case", file=file.name)

    def _opened(self, file: Upload) -> bool:
        """Whether the file is a workbook of ours."""
        stored, found = saved.case_in(file)
        if stored is None:
            return False
        if (case := self._as_own(stored, file)) is None:
            step = functools.partial(carried, stored)
            offers = [Offer(tr("Take what this form can use of it"), step)] if step(self.case) != self.case else []
            self._refuse(refused("case_of_another_form", file=file.name, form=stored.kind), *offers)
            return True
        known = {name for spec in (self.spec, CUSTOMERS, *settings.SETTINGS_OF.values()) for name in spec}
        said = [say("case_is_open", file=file.name), *(each.text for each in found)]
        if unknown := [
            name for name in case.typed if name not in known and ":" not in name and case.kind is stored.kind
        ]:
            said.append(say("settings_not_known", names=unknown))
        self.bar.replace(self._with_its_boxes(case), " ".join(said))
        return True

    def _with_its_boxes(self, case: Case) -> Case:
        """A template with no settings leaves the boxes as they are. A sample's figures do not become the user's."""
        if set(case.typed) <= {"units"} and not case.is_sample:
            units = case.typed or {"units": self.case.typed.get("units", "")}
            return case.with_typed(self.case.typed_for(case.with_typed(units).shown) | dict(units))
        sample = Case(self.kind, self.sample).typed_for(case.shown) if case.is_sample else {}
        return case.with_typed({name: "" for name, text in sample.items() if case.typed.get(name) == text})

    def _file_name(self, ending: str) -> str:
        title = re.sub(r"\.(csv|xlsx)$", "", self._filled().title)
        title = "_".join(re.findall(r"\w+", f"{title} {self.case.typed.get('year', '')}"))
        return f"{title[:LONGEST_FILE_NAME]}_{self.kind}_{ending}".lstrip("_")

    def workbook_file(self) -> tuple[str, bytes]:
        return self._file_name("case.xlsx"), case_workbook(self._filled())
