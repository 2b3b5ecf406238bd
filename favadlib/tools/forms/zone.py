"""The form of lesson 13, in five steps from a zone's logger files to its valve."""

from collections.abc import Sequence

import ipywidgets as widgets
import pandas as pd

from favadlib.analysis.decide.decision import Chosen
from favadlib.analysis.decide.zone_study import LEVELS
from favadlib.analysis.leakage.night_flow import night_flows
from favadlib.analysis.leakage.site import estimate_night_use_m3_h
from favadlib.analysis.logs.cleaning import CleanLog, clean_log
from favadlib.analysis.logs.log import INFLOW, checked_log
from favadlib.analysis.logs.merging import merge_logs
from favadlib.display import markup, pictures
from favadlib.display.charts import Picture
from favadlib.findings import InputError, WithFindings
from favadlib.resources import data_path
from favadlib.teaching.widgets.panel import button, error_box, grid
from favadlib.tools.files.cells.sources import Upload, load
from favadlib.tools.files.cells.tables import Table
from favadlib.tools.reports import saved, settings, workbook
from favadlib.tools.reports.printing import sections_html
from favadlib.tools.reports.report import Report, Section, said_once
from favadlib.tools.reports.zone import cleaning_sections, zone_report

from .base import FileForm, Form, Paths
from .fields import explained, field, note, page_html, row
from .reading import LogReading, folded
from .upload import UploadButton

STEPS = ("1 Files", "2 What was read", "3 Levels and night use", "4 Prices", "5 Result")
FILES, READ, SITE, PRICES, RESULT = range(len(STEPS))
DAYS = ("leave_out", "keep", "first_day", "last_day")
LIMITS = ("min_pressure_m", "fire_flow_m3_h", "fire_min_pressure_m")
OF_THE_SITE = (*LEVELS, "highest_level_m", "night_use_m3_h", "billed_m3_day", *LIMITS, "n1")
RARER = ("leak_law", "n3", "quiet_hours", "timer_night", "settling_minutes", "weekend", "supply_hours_day")
MONEY = (
    "water_cost_per_m3",
    "tariff_per_m3",
    "outside_pct",
    "upkeep_cost_year",
    *settings.VALVE_COSTS,
    *settings.WORTH,
)
MORE_MONEY = ("repair_cost_year", "burst_factor")
ON_SAMPLE = "The form holds a simulated sample, Hillside. Go through its steps, or upload your own files."
CARRIED_OVER = "The figures in steps 2 to 4 were typed for an earlier file. Check each one, or clear them in step 1."


class NightUseEstimate(widgets.VBox):
    """Fills in the night use from the people who live in the zone."""

    def __init__(self, night_use: widgets.Text) -> None:
        self.night_use, self.said = night_use, widgets.HTML()
        self.people = field("people", settings.Setting("number", None, "Who live in the zone"))
        self.large = field("large_users_m3_h", settings.Setting("flow", 0, "Such as a factory that works at night"))
        self.button = button("Estimate the night use", self.estimate)
        boxes = grid([self.people, self.large])
        super().__init__([note("If you do not know the night use:"), boxes, self.button, self.said])

    def estimate(self) -> None:
        try:
            people = settings.quantity("people", self.people.value.strip(), "number")
            large_m3_h = settings.quantity("large_users_m3_h", self.large.value.strip() or "0", "flow")
        except InputError as error:
            self.said.value = error_box(error)
            return
        self.night_use.value = f"{estimate_night_use_m3_h(people, large_m3_h):.2f}"
        text = (
            f"Night use is now {self.night_use.value} m³/h: 6% of the people use 10 litres an hour, plus large users."
        )
        self.said.value = markup.box(text)


class ZoneForm(FileForm):
    kind, spec = "zone", settings.ZONE
    step_reading: LogReading | None = None

    def __init__(self, path: Paths) -> None:
        super().__init__("Upload logger files", multiple=True)
        self.notice, self.held, self.log_view = widgets.HTML(), widgets.HTML(), page_html()
        self.estimate, self._was_read = NightUseEstimate(self.fields["night_use_m3_h"]), False
        self._last_run: list[object] = []
        self.steps = widgets.ToggleButtons(options=STEPS, style={"button_width": "auto"})
        self.pages = [widgets.VBox(children) for children in self._pages()]
        self.back = button("Back", lambda: self.go(self.steps.index - 1))
        self.next = button("Next", lambda: self.go(self.steps.index + 1), "primary")
        below = row(self.back, self.next, self.progress)
        self.children = [self.steps, self.notice, self.progress, self.status, *self.pages, below]
        self.steps.observe(lambda _change: self._arrive(), "index")
        self._start(path)
        self._arrive()

    def _pages(self) -> list[list[widgets.Widget]]:
        step_test = UploadButton("Upload a step test", self.use_step_test), button("Remove it", self.use_step_test)
        others = self._template(workbook.zone_template), self.sample_button, button("Clear all figures", self.clear)
        own_boxes = explained(self.fields, ("own_setting_m", "own_night_setting_m"))
        own = folded("Try a setting of your own", own_boxes, self.work)
        return [
            [
                note(
                    "Give one file with every channel, or several files at once. A downloaded workbook can go here too."
                ),
                self.give,
                note("A step test is optional. It is a file of its own."),
                row(*step_test),
                self.held,
                row(*others),
            ],
            [self.files, self.log_view, explained(self.fields, DAYS), row(button("Read again", self.run))],
            [
                explained(self.fields, ("zone_name", "units", *OF_THE_SITE)),
                self.estimate,
                folded("More settings", explained(self.fields, RARER)),
            ],
            [
                explained(self.fields, ("currency", *MONEY)),
                folded("Repairs", explained(self.fields, MORE_MONEY)),
            ],
            [self.downloads, own, self.results],
        ]

    def go(self, step: int) -> None:
        self.steps.index = step

    def _inputs(self) -> list[object]:
        return [self.typed(), *((reading, reading.state()) for reading in self.files.children)]

    def _arrive(self) -> None:
        """Show one step. What it shows must follow from the boxes as they are now."""
        step = self.steps.index
        for index, page in enumerate(self.pages):
            page.layout.display = None if index == step else "none"
        self.back.layout.display = "none" if step == FILES else None
        self.next.layout.display = "none" if step == RESULT else None
        if step in (READ, RESULT) and self.readings and self._inputs() != self._last_run:
            self.run()
        self._place_status()

    def _place_status(self) -> None:
        """A fault in the levels or the prices is no news until the user has been asked for them."""
        self.status.layout.display = "none" if self._was_read and self.steps.index < SITE else None

    def clear(self) -> None:
        self._fill({})
        self.notice.value = markup.box(ON_SAMPLE) if self._on_sample else ""

    def use_sample(self) -> None:
        super().use_sample()
        self.notice.value = markup.box(ON_SAMPLE)

    def use_paths(self, paths: Paths) -> None:
        self._was_read = False
        super().use_paths(paths)
        self._place_status()

    def use(self, files: list[Upload]) -> None:
        earlier = not self._on_sample and any(self.fields[name].value for name in (*DAYS, *OF_THE_SITE))
        self.notice.value = markup.box(CARRIED_OVER, "Caution") if earlier else ""
        super().use(files)

    def _open(self, files: list[Upload]) -> None:
        self.readings = [LogReading(file, file.name) for file in files]
        self._open_step_test([])  # another zone's must never pass for this one's

    def _open_step_test(self, files: Sequence[Upload]) -> None:
        self.step_reading = LogReading(files[0], f"the step test in {files[0].name}") if files else None
        self.files.children = [*self.readings, self.step_reading] if files else self.readings
        log = ", ".join(reading.file.name for reading in self.readings) or "none"
        self.held.value = markup.box(f"Log: {log}\nStep test: {files[0].name if files else 'none'}")

    def _open_sample(self) -> Chosen:
        self._open([load(data_path("zones/simulated_hillside.csv"))])
        self._open_step_test([load(data_path("zones/simulated_hillside_step_log_and_return.csv"))])
        return saved.read_settings(data_path("samples/zone_settings.csv"))

    def use_step_test(self, files: Sequence[Upload] = ()) -> None:
        self._open_step_test(files)
        self.run()

    def _take_saved(self, table: Table) -> None:
        super()._take_saved(table)
        if saved.settings_in(table):
            self.notice.value = ""
        if saved.has_step_test(table):
            self._open_step_test([table.file])
            self.files.children[-1].preset(saved.step_columns(table))

    def run(self) -> None:
        self._was_read, self.log_view.value = False, ""
        super().run()
        self._last_run = self._inputs()
        if not self._was_read and self.readings:
            self.go(READ)  # where the file can be corrected
        self._place_status()

    def _show_log(self, clean: CleanLog) -> None:
        """Step 2, which needs no levels and no prices."""
        shown, (_nights, found) = self.shown, night_flows(clean)
        sections = cleaning_sections(clean, shown)
        if clean.set_aside.empty:
            picture = Picture("The log.", pictures.logged(clean, shown))
            sections.insert(0, Section("No reading was set aside", picture=picture))
        boxes = "".join(markup.box(each.text, "Caution") for each in said_once(found, shown))
        self.log_view.value = boxes + sections_html(sections)

    def _work(self, data: list[pd.DataFrame], given: Chosen) -> WithFindings[Report]:
        log = merge_logs(data, [reading.offset.value for reading in self.readings])
        steps, of_steps = self.step_reading.read() if self.step_reading else (None, [])
        clean = clean_log(checked_log(log, [INFLOW]), given["keep"], given["leave_out"])
        self._show_log(clean)
        self._was_read = True
        return zone_report(clean, steps, self._advance, boxes=self.boxes, **given), of_steps


def zone_form(path: Paths = "") -> Form:
    """The form for one zone's logger files."""
    return ZoneForm(path)
