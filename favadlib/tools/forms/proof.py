"""The forms of lesson 16: the water that a finished scheme saves, and the change in bursts."""

import ipywidgets as widgets

from favadlib.analysis.decide.zone_study import LEVELS
from favadlib.display import markup
from favadlib.findings import refused
from favadlib.teaching.widgets.controls import Fold, row
from favadlib.tools.files.cells.sources import Upload
from favadlib.tools.files.columns.headers import first_few
from favadlib.tools.reports import settings
from favadlib.tools.reports.afterwards import bursts_report, saving_report
from favadlib.tools.reports.case import Kind, Role
from favadlib.tools.reports.report import Report
from favadlib.words.language import tr
from favadlib.words.sentences import say

from .base import Form
from .file_form import FileForm, Tables

OF_THE_WATER = ("zone_name", "units", "night_use_m3_h", "predicted_m3_day", "n1", "min_pressure_m", "leave_out")
OF_THE_MONEY = ("currency", "water_cost_per_m3", "scheme_cost", "upkeep_cost_year")
RARER = (*settings.WORTH, "keep", "quiet_hours", "settling_minutes", *LEVELS)


class SavingForm(FileForm):
    kind, spec, roles = Kind.SAVING, settings.SAVING, (Role.LOG, Role.AFTER, Role.STEPS)
    sample_files = {Role.LOG: "zones/simulated_hillside.csv", Role.AFTER: "zones/simulated_hillside_after.csv"}
    sample = {"night_use_m3_h": "13.94", "currency": "$", "water_cost_per_m3": "0.4", "scheme_cost": "30000"}

    def __init__(self, empty: bool) -> None:
        super().__init__(tr("Upload the log before"))
        later = (
            self._upload(tr("Upload the log after"), Role.AFTER),
            self._upload(tr("Upload a pressure step test"), Role.STEPS),
        )
        uploads = row(self.give.children[0], *later, self.sample_button)
        boxes = self._grid((*OF_THE_WATER, *OF_THE_MONEY)), Fold(tr("More settings"), self._grid(RARER))
        self.children = [*self.top, uploads, self.held, self.files, *boxes, *self.outcome]
        self._start("", empty)

    def use_log(self, when: str, files: list[Upload]) -> None:
        """`when` is "before" or "after"."""
        self.add(Role.AFTER if when == "after" else Role.LOG, files)

    def _work(self, tables: Tables) -> Report:
        logs = tables[Role.LOG], tables[Role.AFTER], tables.get(Role.STEPS)
        return saving_report(*logs, boxes=self.boxes, **self._stated(self.spec))


class BurstsForm(FileForm):
    kind, spec, roles = Kind.BURSTS, settings.BURSTS, (Role.REGISTER,)
    sample_files = {Role.REGISTER: "samples/simulated_bursts.csv"}
    sample = {"zone": "Hillside", "start": "2022-01-01"}

    def __init__(self, path: str, empty: bool) -> None:
        super().__init__(tr("Upload a burst register"))
        self.zones = widgets.HTML()
        files = self.give, row(self.sample_button), self.held, self.files, self.zones
        self.children = [*self.top, *files, self._grid(self.spec), *self.outcome]
        self._start(path, empty)

    def run(self) -> None:
        self.zones.value = ""
        super().run()

    def _work(self, tables: Tables) -> Report:
        register = tables[Role.REGISTER]
        if "zone" not in register:
            raise refused("zones_not_found", title=self.readings[0].title)
        zones, dates = first_few(sorted(set(register["zone"]) - {""}), 40), register["date"]
        self.zones.value = markup.box(say("about_the_register", first=dates.min(), last=dates.max(), zones=zones))
        return bursts_report(register, boxes=self.boxes, **self._stated(self.spec))


def saving_form(*, empty: bool = False) -> Form:
    """The form for two logs, from before a scheme and after it. It opens on a sample, unless it is to be `empty`."""
    return SavingForm(empty)


def bursts_form(path: str = "", *, empty: bool = False) -> Form:
    """The form for a burst register. With no path it opens on a sample, unless it is to be `empty`."""
    return BurstsForm(path, empty)
