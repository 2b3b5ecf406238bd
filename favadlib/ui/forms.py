"""The forms of lessons 12 and 13: files and settings in, a report and its downloads out."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import ipywidgets as widgets
import pandas as pd

from ..files.sources import Upload, load
from ..files.tables import Table
from ..methods.checks import InputError, collected_warnings
from ..reports import markup, saved, settings, workbook
from ..reports.labels import Shown
from ..reports.report import Report
from ..reports.systems import systems_report
from ..reports.zone import zone_report
from ..resources import data_path
from ..zone.merging import merge_logs
from .panel import LABELLED, choice, error_box, grid
from .printing import report_html
from .reading import Reading, folded
from .transfer import DownloadButton, UploadButton

SAMPLE_NOTICE = "These results are for made-up sample data. Upload a file to see your own."


def _field(name: str, setting: settings.Setting) -> widgets.Widget:
    label = Shown().label(name)
    if setting.choices:
        wording = {"us": "US", "low": "Low or middle"}
        options = [(wording.get(c, c.capitalize()), "" if c == setting.default else c) for c in setting.choices]
        field = choice(label, options)
    else:
        hint = setting.source if setting.default in (None, "") else f"Default: {setting.default}"
        field = widgets.Text(description=label, placeholder=hint, tooltip=setting.source, **LABELLED)
    field.style.description_width = "170px"  # leaves room for the hints
    return field


def _button(label: str, action: Callable[[], None], style: str = "") -> widgets.Button:
    button = widgets.Button(description=label, button_style=style, layout={"width": "max-content"})
    button.on_click(lambda _button: action())
    return button


def _row(*children: widgets.Widget) -> widgets.HBox:
    return widgets.HBox(children, layout={"flex_flow": "row wrap", "align_items": "center"})


class Form(widgets.VBox):
    """Runs on sample data until a file is uploaded or a path is given. `report` is the latest result, if any."""

    def __init__(self, is_zone: bool, path: str | Sequence[str] = "") -> None:
        self.is_zone, self.kind = is_zone, "zone" if is_zone else "systems"
        self.report: Report | None = None
        self.readings: list[Reading] = []
        self.step_reading: Reading | None = None
        self.text, self._on_sample, self._take_settings = "", False, False
        self.fields = {name: _field(name, s) for name, s in (settings.ZONE if is_zone else settings.SYSTEMS).items()}
        self.path = widgets.Text(
            placeholder="or paths, with ; between them" if is_zone else "or a path", layout={"width": "330px"}
        )
        self.files, self.status, self.results = (
            widgets.VBox(),
            widgets.HTML(),
            widgets.HTML(layout={"max_width": "900px"}),
        )
        self.results.add_class("jp-RenderedHTMLCommon")
        self.progress = widgets.FloatProgress(max=1, description="Working", layout={"display": "none"})
        template = workbook.zone_template if is_zone else workbook.systems_template
        steps = [
            UploadButton("Upload a step test", self.use_step_test),
            _button("Remove the step test", self.use_step_test),
        ]
        self.downloads = _row(
            DownloadButton("Download the workbook", lambda: self._file(".xlsx", workbook.workbook)),
            DownloadButton("Download the report", lambda: self._file(".html", lambda r: report_html(r).encode())),
        )
        choices = folded("Settings", grid(list(self.fields.values())))
        choices.selected_index = 0
        upload = UploadButton("Upload logger files" if is_zone else "Upload a spreadsheet", self.use, multiple=is_zone)
        blank = DownloadButton("Download a template", lambda: (f"{self.kind}_template.xlsx", template()))
        super().__init__(
            [
                _row(upload, self.path, _button("Read the path", lambda: self.use_paths(self.path.value))),
                _row(*steps * is_zone, blank, _button("Back to the sample", self.use_sample)),
                self.progress,  # these two come twice, to be in sight after an upload and after the button
                self.status,
                self.files,
                choices,
                _row(_button("Work it out", self.run, "primary"), self.progress),
                self.status,
                self.downloads,
                self.results,
            ]
        )
        self.add_class("favad-form")
        self.use_paths(path) if path else self.use_sample()

    def use_sample(self) -> None:
        names = (
            ["zones/simulated_hillside.csv", "zones/simulated_hillside_step_log.csv"]
            if self.is_zone
            else ["samples/systems.csv"]
        )
        first, *rest = (Reading(load(data_path(name)), self.is_zone) for name in names)
        self.readings, self.step_reading, self._on_sample = [first], next(iter(rest), None), True
        self._fill(saved.read_settings(data_path("samples/zone_settings.csv")) if self.is_zone else {"currency": "$"})
        self.run()

    def use_paths(self, paths: str | Sequence[str]) -> None:
        """Quotes are dropped, as Windows adds them to a copied path."""
        paths = re.split(r"\s*;\s*", paths) if isinstance(paths, str) else paths
        try:
            files = [load(str(path).strip().strip("\"'")) for path in paths]
        except InputError as error:
            self._show(error)
        else:
            self.use(files)

    def use(self, files: list[Upload]) -> None:
        if self._on_sample:  # the sample's levels and prices must never pass for the user's
            self._fill({"units": self.fields["units"].value})
        self.step_reading = None  # nor another zone's step test
        self.readings = [Reading(file, self.is_zone) for file in files]
        self._on_sample, self._take_settings = False, True
        self.run()

    def use_step_test(self, files: Sequence[Upload] = ()) -> None:
        self.step_reading = Reading(files[0], is_log=True) if files else None
        self.run()

    def _fill(self, given: Mapping[str, Any]) -> None:
        spec = settings.ZONE if self.is_zone else settings.SYSTEMS
        if unknown := [name for name in given if name not in spec]:
            raise InputError(f"The file has the setting {unknown[0]!r}, which does not belong to this lesson's form.")
        checked = settings.stated(spec, {name: value for name, value in given.items() if spec[name].choices})
        for name, field in self.fields.items():
            field.value = checked[name] if checked[name] not in (None, spec[name].default) else ""
            if not spec[name].choices:
                field.value = given.get(name, "")

    def _take_extras(self, table: Table) -> None:
        """A saved workbook brings its settings and step test. They are taken once, so that they can be changed."""
        if self._take_settings and (stored := saved.settings_in(table)):
            self._fill(stored)
        if self._take_settings and saved.has_step_test(table):
            self.step_reading = Reading(table.file, is_log=True)
            self.step_reading.preset(saved.STEP_COLUMNS)

    def _work(self) -> Report:
        try:
            data = [reading.read(self._take_extras) for reading in self.readings]
        finally:
            self.files.children = [*self.readings, *filter(None, [self.step_reading])]
        self._take_settings, self.progress.value = False, 0.3
        given = {name: field.value for name, field in self.fields.items()}
        if not self.is_zone:
            if len(data) > 1:
                raise InputError("Give one spreadsheet, with a row per system.")
            return systems_report(data[0], self._advance, **given)
        log = merge_logs(data, [reading.offset.value for reading in self.readings])
        steps: pd.DataFrame | None = self.step_reading.read() if self.step_reading else None
        return zone_report(log, steps, self._advance, **given)

    def _advance(self, share: float) -> None:
        self.progress.value = round(0.3 + 0.6 * share, 2)

    def run(self) -> None:
        self.progress.layout.display, self.progress.value = None, 0.05
        try:
            with collected_warnings() as doubts:
                report = self._work()
            self._show(replace(report, cautions=[*[SAMPLE_NOTICE] * self._on_sample, *doubts, *report.cautions]))
        except Exception as error:
            self._show(error)
        self.progress.layout.display = "none"

    def _show(self, outcome: Report | Exception) -> None:
        """Old results go as soon as new inputs fail, so that they cannot be taken for new ones."""
        if isinstance(outcome, Report):
            self.report, self.text, self.status.value = outcome, outcome.summary, ""
            self.results.value = report_html(outcome, whole_page=False)
        else:
            self.report, self.text, self.results.value = None, str(outcome), ""
            self.status.value = f'<div role="alert">{error_box(outcome)}</div>'
        self.downloads.layout.display = None if self.report else "none"

    def _file(self, ending: str, make: Callable[[Report], bytes]) -> tuple[str, bytes]:
        if self.report is None:
            raise InputError("There is no result to save yet.")
        return f"{self.kind}_report{ending}", make(self.report)

    def _repr_mimebundle_(self, **options: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        """With the results, for nbval and for a reader with no kernel. Pictures differ by machine, so they go."""
        still = re.sub(r"(?s)<figure.*?</figure>", "", self.results.value) or markup.box(self.text, "Refused")
        return super()._repr_mimebundle_(**options) | {"text/html": still, "text/plain": self.text}, {"form": self.kind}


def systems_form(path: str = "") -> Form:
    """The form for a spreadsheet with a row per system."""
    return Form(is_zone=False, path=path)


def zone_form(path: str | Sequence[str] = "") -> Form:
    """The form for one zone's logger files."""
    return Form(is_zone=True, path=path)
