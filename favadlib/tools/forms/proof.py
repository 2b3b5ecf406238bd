"""The forms of lesson 16: the water that a finished scheme saves, and the change in bursts."""

import re
from contextlib import suppress
from typing import Any

import ipywidgets as widgets
import pandas as pd

from favadlib.analysis.decide.decision import Chosen
from favadlib.analysis.logs.merging import merge_logs
from favadlib.display import markup
from favadlib.findings import InputError, NotYetError, WithFindings, finding, refused
from favadlib.resources import data_path
from favadlib.teaching.widgets.panel import choice, grid
from favadlib.tools.files import bursts
from favadlib.tools.files.cells.sources import Upload, load
from favadlib.tools.files.columns.headers import first_few
from favadlib.tools.files.columns.vocabulary import BURST_FIELDS
from favadlib.tools.reports import settings
from favadlib.tools.reports.afterwards import bursts_report, saving_report
from favadlib.tools.reports.report import Report

from .base import FileForm, Form
from .fields import explained, note, row
from .reading import CLOCK_OPTIONS, LogReading, Reader, Reading
from .upload import UploadButton

SAMPLE_LOGS = {"before": "zones/simulated_hillside.csv", "after": "zones/simulated_hillside_after.csv"}
BURSTS = Reader(bursts.read_bursts, BURST_FIELDS, CLOCK_OPTIONS | {"sheet": [], "encoding": []})
MOST_STATUSES = 20


class AfterForm(FileForm):
    """It can open empty, which is quick: reading a sample and drawing its report would hold up the whole lesson."""

    endings = (".html",)

    def __init__(self, upload_label: str) -> None:
        super().__init__(upload_label)
        self.sample_button.description = "Try the sample"

    def _invite(self, text: str) -> None:
        self.text = f"{text} To see an example first, press Try the sample."
        self.status.value = markup.box(self.text)


class SavingForm(AfterForm):
    kind, spec = "saving", settings.SAVING

    def __init__(self, empty: bool) -> None:
        super().__init__("")
        self.logs: dict[str, list[Reading]] = {}
        uploads = row(self._upload("before"), self._upload("after"), self.sample_button)
        boxes = explained(self.fields, ("night_use_m3_h", "predicted_m3_day", "n1", "min_pressure_m", "units"))
        self.children = [uploads, self.files, boxes, self.work, self.status, self.downloads, self.results]
        if empty:
            self._invite("Upload the two logs, and type the night use.")
        else:
            self.use_sample()

    def _upload(self, when: str) -> UploadButton:
        return UploadButton(f"Upload the log {when}", lambda files: self.use_log(when, files), multiple=True)

    def _open_log(self, when: str, files: list[Upload]) -> None:
        self.logs[when] = [LogReading(file, f"{file.name} ({when})") for file in files]
        self.files.children = self.readings = [reading for when in SAMPLE_LOGS for reading in self.logs.get(when, [])]

    def _open_sample(self) -> Chosen:
        for when, name in SAMPLE_LOGS.items():
            self._open_log(when, [load(data_path(name))])
        return {"night_use_m3_h": "13.94"}

    def use_log(self, when: str, files: list[Upload]) -> None:
        """`when` is "before" or "after"."""
        if self._on_sample:
            self.logs = {}  # the sample's other log must not be compared with the user's
        self._leave_sample()
        self._open_log(when, files)
        self.run()

    def _work(self, data: list[pd.DataFrame], given: Chosen) -> WithFindings[Report]:
        if not self.logs:
            raise NotYetError(finding("upload_the_log"))
        if len(self.logs) == 1:
            raise NotYetError(
                finding("upload_the_log_before_too" if "after" in self.logs else "upload_the_log_after_too")
            )
        offsets, count = [reading.offset.value for reading in self.readings], len(self.logs["before"])
        before, after = merge_logs(data[:count], offsets[:count]), merge_logs(data[count:], offsets[count:])
        return saving_report(before, after, boxes=self.boxes, **given), []


def _tick(is_counted: bool) -> widgets.Checkbox:
    return widgets.Checkbox(is_counted, indent=False, layout={"width": "18px", "overflow": "hidden"})


class RegisterReading(Reading):
    """With a choice of mains or services, and a tick for each status that counts as a burst."""

    def __init__(self, file: Upload) -> None:
        super().__init__(file, BURSTS, file.name)
        self.part = choice(
            "Count bursts on", [("Mains and services", ""), ("Mains", "mains"), ("Services", "services")]
        )
        self.ticks: dict[str, widgets.Checkbox] = {}
        self.choices = widgets.VBox()
        self.children = [self.suggested, self.understood, self.corrections, self.choices]

    def _offer_choices(self) -> None:
        whole, _findings = bursts.read_bursts(self.file, self.columns(), **super().chosen())  # `read` gives them
        counts = whole["status"].value_counts().head(MOST_STATUSES) if "status" in whole else pd.Series()
        self.ticks = {
            status: self.ticks.get(status) or _tick(not re.search(bursts.NOT_A_BURST, status))
            for status in counts.index
        }
        labels = [
            widgets.HTML(markup.escape(f"{status or 'Blank'} ({count:,})"), layout={"margin": "0 24px 0 0"})
            for status, count in counts.items()
        ]
        statuses = [note("Count only the jobs that are ticked:"), row(*map(row, self.ticks.values(), labels))]
        self.choices.children = [*([grid([self.part])] if "part" in whole else []), *(statuses if self.ticks else [])]

    def chosen(self) -> dict[str, Any]:
        unticked = [status for status, tick in self.ticks.items() if not tick.value]
        return super().chosen() | {"part": self.part.value or None, "leave_out": unticked or None}

    def read(self, inspect: Any = None) -> WithFindings[pd.DataFrame]:
        with suppress(InputError):  # the reading itself then says what is wrong
            self._offer_choices()
        return super().read()


class BurstsForm(AfterForm):
    kind, spec = "bursts", settings.BURSTS

    def __init__(self, path: str, empty: bool) -> None:
        super().__init__("Upload a burst register")
        self.zones = widgets.HTML()
        boxes = explained(self.fields, self.spec)
        self.children = [self.give, row(self.sample_button), self.files, self.zones, boxes, self.work, self.status]
        self.children += (self.downloads, self.results)
        if empty and not path:
            self._invite("Upload a burst register, and type the zone and the date of its scheme.")
        else:
            self._start(path)

    def _open(self, files: list[Upload]) -> None:
        self.files.children = self.readings = [RegisterReading(files[0])]
        self.zones.value = ""

    def _open_sample(self) -> Chosen:
        self._open([load(data_path("samples/simulated_bursts.csv"))])
        return {"zone": "Hillside", "start": "2022-01-01"}

    def _work(self, data: list[pd.DataFrame], given: Chosen) -> WithFindings[Report]:
        if not data:
            raise NotYetError(finding("upload_a_register"))
        register = data[0]
        if "zone" not in register:
            raise refused("zones_not_found", title=self.readings[0].title)
        zones, dates = sorted(set(register["zone"]) - {""}), register["date"]
        span = finding("about_the_register", first=dates.min(), last=dates.max(), zones=first_few(zones, 40))
        self.zones.value = markup.box(span.text)
        return bursts_report(register, boxes=self.boxes, **given), []


def saving_form(*, empty: bool = False) -> Form:
    """The form for two logs, from before a scheme and after it. It opens on a sample, unless it is to be `empty`."""
    return SavingForm(empty)


def bursts_form(path: str = "", *, empty: bool = False) -> Form:
    """The form for a burst register. With no path it opens on a sample, unless it is to be `empty`."""
    return BurstsForm(path, empty)
