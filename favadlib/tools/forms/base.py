"""A form with a result, which always knows the case that it was made from."""

import re
from dataclasses import replace
from typing import Any

import ipywidgets as widgets

from favadlib.display import markup
from favadlib.findings import Findings, InputError, NotYetError, WithFindings, doubt, found_if, refused
from favadlib.teaching.widgets.controls import row, set_visible
from favadlib.teaching.widgets.panel import error_box
from favadlib.teaching.widgets.transfer import DownloadButton
from favadlib.tools.reports import settings
from favadlib.tools.reports.case import Case
from favadlib.tools.reports.printing import report_html
from favadlib.tools.reports.report import SAMPLE_DATA, Report
from favadlib.tools.reports.workbook import case_workbook
from favadlib.words.language import tr
from favadlib.words.sentences import say

from .case_form import CaseForm
from .fields import page_html
from .keeping import Offer
from .night_use import CUSTOMERS


class Form(CaseForm):
    """With a result. `report` is that of the case on show, or None. `error` says why there is none.

    Each form's `_report` gives the report, and the findings from its files.
    """

    def __init__(self) -> None:
        super().__init__()
        self.text = ""
        self._outcome: Report | Exception | None = None
        self._made_from: Case | None = None
        self.results, self.old = page_html(), widgets.HTML()
        self.progress = widgets.FloatProgress(max=1, description=tr("Working"), layout={"display": "none"})
        as_page = DownloadButton(tr("Download the report"), self.report_file)
        self.downloads = row(as_page, DownloadButton(tr("Download the workbook"), self.workbook_file))
        self.work = row(self._button(tr("Work it out"), self.run, "primary"), self.progress)
        self.outcome = [self.work, self.status, self.old, self.downloads, self.results]

    @property
    def is_up_to_date(self) -> bool:
        return self._made_from == self.case

    @property
    def is_waiting(self) -> bool:
        return self._outcome is None

    @property
    def report(self) -> Report | None:
        return self._outcome if isinstance(self._outcome, Report) and self.is_up_to_date else None

    @property
    def error(self) -> Exception | None:
        return self._outcome if isinstance(self._outcome, Exception) else None

    def _draw(self) -> None:
        super()._draw()
        is_old = isinstance(self._outcome, Report) and not self.is_up_to_date
        self.old.value = f'<div role="status">{markup.box(say("result_is_old"), "Changed")}</div>' if is_old else ""
        (self.results.add_class if is_old else self.results.remove_class)("favad-old")
        set_visible(self.downloads, self.report is not None)

    def _stated(self, spec: settings.Settings) -> dict[str, Any]:
        """These settings of the case, in metric."""
        typed = self._filled().typed
        return settings.stated(spec, {name: typed.get(name) for name in spec}, self.shown)

    def _unusual(self) -> Findings:
        """The report says so too, since that is what a colleague checks."""
        typed = self._stated({name: setting for name, setting in self.spec.items() if name not in CUSTOMERS})
        return [
            doubt("unusual_input", name=name, value=value)
            for name, value in typed.items()
            if settings.is_unusual(name, value)
        ]

    def _advance(self, share: float) -> None:
        self.progress.value = round(0.3 + 0.6 * share, 2)

    def _report(self) -> WithFindings[Report]:
        raise NotImplementedError

    def run(self) -> None:
        self.progress.layout.display, self.progress.value = None, 0.05
        try:
            report, of_files = self._report()
            of_files = [each for each in of_files if replace(each, source="") not in report.findings]
            found = [*found_if(self.case.is_sample, SAMPLE_DATA), *of_files, *self._unusual(), *report.findings]
            self._show(replace(report.with_findings(found, self.shown), kind=self.kind, case=self._filled()))
        except Exception as error:
            self._show(error)
        self.progress.layout.display = "none"

    def _is_a_request(self, error: Exception) -> bool:
        """Whether the form only needs more from its user."""
        return isinstance(error, NotYetError)

    def _show(self, outcome: Report | Exception) -> None:
        self._outcome, self._made_from = outcome, self.case
        if isinstance(outcome, Report):
            self.text, self.status.value = outcome.summary, ""
            self.results.value = report_html(outcome, whole_page=False)
        else:
            self.text, self.results.value, box = str(outcome), "", error_box(outcome)
            if isinstance(outcome, InputError):
                self.text = outcome.worded(self.shown)
                box = markup.box(self.text, "Not yet" if self._is_a_request(outcome) else "Refused")
            self.status.value = f'<div role="alert">{box}</div>'
        self.redraw()

    def _refuse(self, error: Exception, *offers: Offer, advice: str = "") -> None:
        """The result goes, so that it cannot be taken for that of a file which was refused."""
        advice = say("work_it_out_again") if self.results.value else advice
        self._outcome, self._made_from = error, None
        self.text = error.worded(self.shown) if isinstance(error, InputError) else str(error)
        self.results.value = self.status.value = self.old.value = ""
        set_visible(self.downloads, False)
        super()._refuse(error, *offers, advice=advice)

    def workbook_file(self) -> tuple[str, bytes]:
        """With the report, if that is up to date."""
        if self.report is None:
            return super().workbook_file()
        return self._file_name("case.xlsx"), case_workbook(self._filled(), self.report)

    def report_file(self) -> tuple[str, bytes]:
        if self.report is None:
            raise refused("nothing_to_save")
        return self._file_name("report.html"), report_html(self.report).encode()

    def _repr_mimebundle_(self, **options: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        """With the results, for nbval and for a reader with no kernel. Pictures differ by machine, so they go."""
        still = re.sub(r"(?s)<figure.*?</figure>", "", self.results.value) or self.status.value
        bundle = super()._repr_mimebundle_(**options) | {"text/html": still, "text/plain": self.text}
        return bundle, {"form": str(self.kind)}
