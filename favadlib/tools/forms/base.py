"""What the forms share: settings and files in, a report and its downloads out."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import ipywidgets as widgets

from favadlib.display import markup
from favadlib.methods.checks import InputError, collected_warnings
from favadlib.teaching.widgets.panel import button, error_box
from favadlib.teaching.widgets.transfer import DownloadButton
from favadlib.tools.files.cells.sources import Upload, load
from favadlib.tools.files.cells.tables import Table
from favadlib.tools.reports import saved, settings
from favadlib.tools.reports.printing import FILE_KINDS, report_html
from favadlib.tools.reports.report import SAMPLE_NOTICE, Report

from .fields import field, page_html, row
from .messages import cautions, without_code
from .reading import Reading
from .suggested import CONFIRM
from .upload import UploadButton

Paths = str | Sequence[str]
DOWNLOADS = {".xlsx": "Download the workbook", ".html": "Download the report"}


class Form(widgets.VBox):
    """`report` is the latest result, if any. Each form names its `kind` and its settings, and has a `_report`."""

    kind: str
    spec: settings.Settings
    endings: Sequence[str] = tuple(DOWNLOADS)

    def __init__(self) -> None:
        super().__init__()
        self.report: Report | None = None
        self.text, self._on_sample = "", False
        self.fields = {name: field(name, setting) for name, setting in self.spec.items()}
        self.status, self.results = widgets.HTML(), page_html()
        self.progress = widgets.FloatProgress(max=1, description="Working", layout={"display": "none"})
        self.downloads = row(*map(self._download, self.endings))
        self.downloads.layout.display = "none"
        self.work = row(button("Work it out", self.run, "primary"), self.progress)
        self.add_class("favad-form").add_class(f"favad-{self.kind}")

    def _download(self, ending: str) -> DownloadButton:
        return DownloadButton(DOWNLOADS[ending], lambda: self._file(ending))

    def typed(self) -> settings.Chosen:
        return {name: control.value for name, control in self.fields.items()}

    def _fill(self, given: settings.Chosen) -> None:
        if unknown := [name for name in given if name not in self.spec]:
            raise InputError(f"The file has the setting {unknown[0]!r}, which does not belong to this lesson's form.")
        picked = settings.stated(self.spec, {name: value for name, value in given.items() if self.spec[name].choices})
        for name, control in self.fields.items():
            if self.spec[name].choices:
                control.value = "" if picked[name] in (None, self.spec[name].default) else picked[name]
            else:
                control.value = given.get(name, "")

    def _advance(self, share: float) -> None:
        self.progress.value = round(0.3 + 0.6 * share, 2)

    def run(self) -> None:
        self.progress.layout.display, self.progress.value = None, 0.05
        try:
            with collected_warnings() as doubts:
                report = self._report()
            notice = [SAMPLE_NOTICE] if self._on_sample else []
            self._show(replace(report, cautions=[*notice, *cautions(doubts, report.cautions)]))
        except Exception as error:
            self._show(InputError(without_code(str(error))) if isinstance(error, InputError) else error)
        self.progress.layout.display = "none"

    def _show(self, outcome: Report | Exception) -> None:
        """Old results go as soon as new inputs fail, so that they cannot be taken for new ones."""
        if isinstance(outcome, Report):
            page = [replace(part, text=without_code(part.text)) for part in outcome.first_page]
            self.report, self.text, self.status.value = replace(outcome, first_page=page), outcome.summary, ""
            self.results.value = report_html(self.report, whole_page=False)
        else:
            self.report, self.text, self.results.value = None, str(outcome), ""
            is_a_request = self.text.endswith(CONFIRM) or self.text.startswith(("Type ", "Upload "))
            box = markup.box(self.text, "Not yet") if is_a_request else error_box(outcome)
            self.status.value = f'<div role="alert">{box}</div>'
        self.downloads.layout.display = None if self.report else "none"

    def _file(self, ending: str) -> tuple[str, bytes]:
        if self.report is None:
            raise InputError("There is no result to save yet.")
        return f"{self.kind}_report{ending}", FILE_KINDS[ending](self.report)

    def _repr_mimebundle_(self, **options: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        """With the results, for nbval and for a reader with no kernel. Pictures differ by machine, so they go."""
        still = re.sub(r"(?s)<figure.*?</figure>", "", self.results.value) or self.status.value
        return super()._repr_mimebundle_(**options) | {"text/html": still, "text/plain": self.text}, {"form": self.kind}


class FileForm(Form):
    """Runs on sample data until a file is uploaded or a path is given.

    Each says how to `_open` files, how to `_open_sample`, and how to `_work` on what was read.
    """

    def __init__(self, upload_label: str, multiple: bool = False) -> None:
        super().__init__()
        self.readings: list[Reading] = []
        self._files_are_new = False
        hint = "or paths, with ; between them" if multiple else "or a path"
        self.path, self.files = widgets.Text(placeholder=hint, layout={"width": "330px"}), widgets.VBox()
        by_path = button("Read the path", lambda: self.use_paths(self.path.value))
        self.give = row(UploadButton(upload_label, self.use, multiple), self.path, by_path)
        self.sample_button = button("Back to the sample", self.use_sample)

    def _template(self, blank: Callable[[], bytes]) -> DownloadButton:
        return DownloadButton("Download a template", lambda: (f"{self.kind}_template.xlsx", blank()))

    def _start(self, path: Paths) -> None:
        if path:
            self.use_paths(path)
        else:
            self.use_sample()

    def use_sample(self) -> None:
        self._sample_settings = self._open_sample()
        self._fill(self._sample_settings)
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

    def _leave_sample(self) -> None:
        """The sample's figures must never pass for the user's. What the user typed over them stays."""
        if self._on_sample:
            sample, self._on_sample = self._sample_settings, False
            self._fill({name: value for name, value in self.typed().items() if value != sample.get(name, "")})

    def use(self, files: list[Upload]) -> None:
        self._leave_sample()
        self._open(files)
        self._files_are_new = True
        self.run()

    def _take_saved(self, table: Table) -> None:
        """A saved workbook brings its settings. They are taken once, so that they can be changed."""
        if stored := saved.settings_in(table):
            self._fill(stored)

    def _report(self) -> Report:
        for reading in self.files.children:
            reading.on_confirm = self.run
        data = [reading.read(self._take_saved if self._files_are_new else None) for reading in self.readings]
        self._files_are_new, self.progress.value = False, 0.3
        return self._work(data, self.typed())
