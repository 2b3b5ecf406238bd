"""The forms of lessons 12 and 13."""

from collections.abc import Sequence

import pandas as pd

from ..files.sources import Upload, load
from ..files.tables import Table
from ..methods.checks import InputError
from ..reports import saved, settings, workbook
from ..reports.report import Report
from ..reports.systems import systems_report
from ..reports.zone import zone_report
from ..resources import data_path
from ..zone.merging import merge_logs
from .form_base import Form, Paths
from .panel import button
from .reading import SYSTEMS, LogReading, Reading
from .transfer import UploadButton


class SystemsForm(Form):
    kind, spec = "systems", settings.SYSTEMS

    def __init__(self, path: str) -> None:
        super().__init__(path, UploadButton("Upload a spreadsheet", self.use), workbook.systems_template)

    def _open(self, files: list[Upload]) -> None:
        self.files.children = self.readings = [Reading(file, SYSTEMS, file.name) for file in files]

    def _open_sample(self) -> settings.Chosen:
        self._open([load(data_path("samples/systems.csv"))])
        return {"currency": "$"}

    def _work(self, data: list[pd.DataFrame], given: settings.Chosen) -> Report:
        if len(data) > 1:
            raise InputError("Give one spreadsheet, with a row per system.")
        return systems_report(data[0], self._advance, **given)


class ZoneForm(Form):
    kind, spec = "zone", settings.ZONE
    step_reading: LogReading | None = None

    def __init__(self, path: Paths) -> None:
        upload = UploadButton("Upload logger files", self.use, multiple=True)
        add = UploadButton("Upload a step test", self.use_step_test)
        super().__init__(path, upload, workbook.zone_template, add, button("Remove the step test", self.use_step_test))

    def _open(self, files: list[Upload]) -> None:
        self.readings = [LogReading(file, file.name) for file in files]
        self._open_step_test([])  # another zone's must never pass for this one's

    def _open_step_test(self, files: Sequence[Upload]) -> None:
        self.step_reading = LogReading(files[0], f"the step test in {files[0].name}") if files else None
        self.files.children = [*self.readings, self.step_reading] if files else self.readings

    def _open_sample(self) -> settings.Chosen:
        self._open([load(data_path("zones/simulated_hillside.csv"))])
        self._open_step_test([load(data_path("zones/simulated_hillside_step_log_and_return.csv"))])
        return saved.read_settings(data_path("samples/zone_settings.csv"))

    def use_step_test(self, files: Sequence[Upload] = ()) -> None:
        self._open_step_test(files)
        self.run()

    def _take_saved(self, table: Table) -> None:
        super()._take_saved(table)
        if saved.has_step_test(table):
            self._open_step_test([table.file])
            self.files.children[-1].preset(saved.STEP_COLUMNS)

    def _work(self, data: list[pd.DataFrame], given: settings.Chosen) -> Report:
        log = merge_logs(data, [reading.offset.value for reading in self.readings])
        return zone_report(log, self.step_reading.read() if self.step_reading else None, self._advance, **given)


def systems_form(path: str = "") -> Form:
    """The form for a spreadsheet with a row per system."""
    return SystemsForm(path)


def zone_form(path: Paths = "") -> Form:
    """The form for one zone's logger files."""
    return ZoneForm(path)
