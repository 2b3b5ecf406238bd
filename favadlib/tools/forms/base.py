"""What the forms share: settings and files in, a report and its downloads out."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import ipywidgets as widgets

from favadlib.analysis.decide.decision import Chosen
from favadlib.display import markup
from favadlib.findings import InputError, NotYetError, WithFindings, found_if, refused
from favadlib.teaching.widgets.panel import button, error_box
from favadlib.teaching.widgets.transfer import DownloadButton
from favadlib.tools.files.cells.sources import Upload, load
from favadlib.tools.files.cells.tables import Table
from favadlib.tools.reports import saved, settings
from favadlib.tools.reports.printing import FILE_KINDS, report_html
from favadlib.tools.reports.report import SAMPLE_DATA, Report
from favadlib.words.labels import Shown

from .fields import field, page_html, row
from .reading import Reading
from .upload import UploadButton

Paths = str | Sequence[str]
DOWNLOADS = {".xlsx": "Download the workbook", ".html": "Download the report"}


class Form(widgets.VBox):
    """`report` is the latest result, or `error` says why there is none.

    Each form names its `kind` and its settings. Its `_report` gives the report, and the findings from its files.
    """

    kind: str
    spec: settings.Settings
    endings: Sequence[str] = tuple(DOWNLOADS)

    def __init__(self) -> None:
        super().__init__()
        self.report: Report | None = None
        self.error: Exception | None = None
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

    def typed(self) -> Chosen:
        return {name: control.value for name, control in self.fields.items()}

    @property
    def boxes(self) -> dict[str, str]:
        """Each box's label, by which a message names it."""
        return {name: control.description for name, control in self.fields.items()}

    @property
    def shown(self) -> Shown:
        return settings.shown_by(self.typed(), self.boxes)

    def _fill(self, given: Chosen) -> None:
        if unknown := [name for name in given if name not in self.spec]:
            raise refused("setting_of_another_form", name=unknown[0])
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
            report, of_files = self._report()
            of_files = [each for each in of_files if replace(each, source="") not in report.findings]
            found = [*found_if(self._on_sample, SAMPLE_DATA), *of_files, *report.findings]
            self._show(report.with_findings(found, self.shown))
        except Exception as error:
            self._show(error)
        self.progress.layout.display = "none"

    def _is_a_request(self, error: Exception) -> bool:
        """Whether the form only needs more from its user."""
        return isinstance(error, NotYetError)

    def _show(self, outcome: Report | Exception) -> None:
        """Old results go as soon as new inputs fail, so that they cannot be taken for new ones."""
        self.error = None if isinstance(outcome, Report) else outcome
        if isinstance(outcome, Report):
            self.report, self.text, self.status.value = outcome, outcome.summary, ""
            self.results.value = report_html(outcome, whole_page=False)
        else:
            self.report, self.text, self.results.value = None, str(outcome), ""
            box = error_box(outcome)
            if isinstance(outcome, InputError):
                self.text = outcome.worded(replace(self.shown, us=False))  # it quotes inputs, and those are metric
                box = markup.box(self.text, "Not yet" if self._is_a_request(outcome) else "Refused")
            self.status.value = f'<div role="alert">{box}</div>'
        self.downloads.layout.display = None if self.report else "none"

    def _file(self, ending: str) -> tuple[str, bytes]:
        if self.report is None:
            raise refused("nothing_to_save")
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

    def _is_a_request(self, error: Exception) -> bool:
        lacks_columns = isinstance(error, InputError) and any(each.code == "columns_missing" for each in error.findings)
        return super()._is_a_request(error) or (lacks_columns and any(each.suggested.rows for each in self.readings))

    def _report(self) -> WithFindings[Report]:
        for reading in self.files.children:
            reading.on_confirm = self.run
        read = [reading.read(self._take_saved if self._files_are_new else None) for reading in self.readings]
        self._files_are_new, self.progress.value = False, 0.3
        report, of_other_files = self._work([table for table, _ in read], self.typed())
        return report, [each for _, found in read for each in found] + of_other_files
