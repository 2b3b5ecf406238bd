"""What the two forms share: files and settings in, a report and its downloads out."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import ipywidgets as widgets

from ..files.sources import Upload, load
from ..files.tables import Table
from ..methods.checks import InputError, collected_warnings
from ..reports import markup, saved, settings
from ..reports.labels import Shown
from ..reports.report import Report
from .form_messages import cautions, without_code
from .panel import LABELLED, button, choice, error_box, grid
from .printing import FILE_KINDS, report_html
from .reading import Reading, folded
from .suggested import CONFIRM
from .transfer import DownloadButton, UploadButton

SAMPLE_NOTICE = "These results are for made-up sample data. Upload a file to see your own."
Paths = str | Sequence[str]


def _field(name: str, setting: settings.Setting) -> widgets.Widget:
    label = Shown().label(name)
    if setting.choices:
        wording = {"us": "US", "low": "Low or middle", "favad": "FAVAD", "power": "Power law"}
        options = [(wording.get(c, c.capitalize()), "" if c == setting.default else c) for c in setting.choices]
        field = choice(label, options)
    else:
        hint = setting.source if setting.default in (None, "") else f"Default: {setting.default}"
        field = widgets.Text(description=label, placeholder=hint, tooltip=setting.source, **LABELLED)
    field.style.description_width = "170px"  # leaves room for the hints
    return field


def _row(*children: widgets.Widget) -> widgets.HBox:
    return widgets.HBox(children, layout={"flex_flow": "row wrap", "align_items": "center"})


class Form(widgets.VBox):
    """Runs on sample data until a file is uploaded or a path is given. `report` is the latest result, if any.

    Each form names its `kind` and its settings, and says how to `_open` files, `_open_sample` and `_work`.
    """

    kind: str
    spec: settings.Settings

    def __init__(self, path: Paths, upload: UploadButton, blank: Callable[[], bytes], *buttons: widgets.Widget) -> None:
        self.report: Report | None = None
        self.readings: list[Reading] = []
        self.text, self._on_sample, self._files_are_new = "", False, False
        self.fields = {name: _field(name, setting) for name, setting in self.spec.items()}
        hint = "or paths, with ; between them" if upload.multiple else "or a path"
        self.path = widgets.Text(placeholder=hint, layout={"width": "330px"})
        self.files, self.status = widgets.VBox(), widgets.HTML()
        self.results = widgets.HTML(layout={"max_width": "900px"}).add_class("jp-RenderedHTMLCommon")
        self.progress = widgets.FloatProgress(max=1, description="Working", layout={"display": "none"})
        self.downloads = _row(
            DownloadButton("Download the workbook", lambda: self._file(".xlsx")),
            DownloadButton("Download the report", lambda: self._file(".html")),
        )
        choices = folded("Settings", grid(list(self.fields.values())))
        choices.selected_index = 0
        template = DownloadButton("Download a template", lambda: (f"{self.kind}_template.xlsx", blank()))
        give = _row(upload, self.path, button("Read the path", lambda: self.use_paths(self.path.value)))
        more = _row(*buttons, template, button("Back to the sample", self.use_sample))
        work = _row(button("Work it out", self.run, "primary"), self.progress)
        # Progress and status come twice, to be in sight after an upload and after the button.
        above = [give, more, self.progress, self.status, self.files, choices]
        super().__init__([*above, work, self.status, self.downloads, self.results])
        self.add_class("favad-form")
        if path:
            self.use_paths(path)
        else:
            self.use_sample()

    def use_sample(self) -> None:
        self._fill(self._open_sample())
        self._on_sample = True
        self.run()

    def use_paths(self, paths: Paths) -> None:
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
        self._open(files)
        self._on_sample, self._files_are_new = False, True
        self.run()

    def _fill(self, given: settings.Chosen) -> None:
        if unknown := [name for name in given if name not in self.spec]:
            raise InputError(f"The file has the setting {unknown[0]!r}, which does not belong to this lesson's form.")
        picked = settings.stated(self.spec, {name: value for name, value in given.items() if self.spec[name].choices})
        for name, field in self.fields.items():
            if self.spec[name].choices:
                field.value = "" if picked[name] in (None, self.spec[name].default) else picked[name]
            else:
                field.value = given.get(name, "")

    def _take_saved(self, table: Table) -> None:
        """A saved workbook brings its settings. They are taken once, so that they can be changed."""
        if stored := saved.settings_in(table):
            self._fill(stored)

    def _advance(self, share: float) -> None:
        self.progress.value = round(0.3 + 0.6 * share, 2)

    def run(self) -> None:
        self.progress.layout.display, self.progress.value = None, 0.05
        for reading in self.files.children:
            reading.on_confirm = self.run
        try:
            with collected_warnings() as doubts:
                data = [reading.read(self._take_saved if self._files_are_new else None) for reading in self.readings]
                self._files_are_new, self.progress.value = False, 0.3
                report = self._work(data, {name: field.value for name, field in self.fields.items()})
            notice = [SAMPLE_NOTICE] if self._on_sample else []
            self._show(replace(report, cautions=[*notice, *cautions(doubts, report.cautions)]))
        except Exception as error:
            self._show(InputError(without_code(str(error))) if isinstance(error, InputError) else error)
        self.progress.layout.display = "none"

    def _show(self, outcome: Report | Exception) -> None:
        """Old results go as soon as new inputs fail, so that they cannot be taken for new ones."""
        if isinstance(outcome, Report):
            self.report, self.text, self.status.value = outcome, outcome.summary, ""
            self.results.value = report_html(outcome, whole_page=False)
        else:
            self.report, self.text, self.results.value = None, str(outcome), ""
            box = markup.box(self.text, "Not yet") if self.text.endswith(CONFIRM) else error_box(outcome)
            self.status.value = f'<div role="alert">{box}</div>'
        self.downloads.layout.display = None if self.report else "none"

    def _file(self, ending: str) -> tuple[str, bytes]:
        if self.report is None:
            raise InputError("There is no result to save yet.")
        return f"{self.kind}_report{ending}", FILE_KINDS[ending](self.report)

    def _repr_mimebundle_(self, **options: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        """With the results, for nbval and for a reader with no kernel. Pictures differ by machine, so they go."""
        still = re.sub(r"(?s)<figure.*?</figure>", "", self.results.value) or markup.box(self.text, "Refused")
        return super()._repr_mimebundle_(**options) | {"text/html": still, "text/plain": self.text}, {"form": self.kind}
