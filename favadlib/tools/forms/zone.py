"""The form of lesson 13, in five steps from a zone's logger files to its valve."""

from collections.abc import Sequence

import ipywidgets as widgets

from favadlib.analysis.decide.zone_study import LEVELS
from favadlib.analysis.leakage.night_flow import night_flows
from favadlib.analysis.leakage.steps import resembles_a_step_test
from favadlib.analysis.logs.cleaning import CleanLog, clean_log
from favadlib.analysis.logs.log import INFLOW, checked_log
from favadlib.display import markup, pictures
from favadlib.display.charts import Picture
from favadlib.findings import InputError
from favadlib.resources import data_path
from favadlib.teaching.widgets.controls import Fold, row, set_visible
from favadlib.tools.files.cells.sources import Upload
from favadlib.tools.reports import saved, settings, workbook
from favadlib.tools.reports.case import Kind, Role
from favadlib.tools.reports.printing import sections_html
from favadlib.tools.reports.report import Report, Section, said_once
from favadlib.tools.reports.zone import cleaning_sections, zone_report
from favadlib.words.language import msg, tr
from favadlib.words.sentences import say

from .base import Form
from .fields import note, page_html
from .file_form import FileForm, Paths, Tables
from .night_use import CUSTOMERS, with_night_use
from .reading import Reading

STEPS = (msg("1 Files"), msg("2 What was read"), msg("3 Levels and night use"), msg("4 Prices"), msg("5 Result"))
FILES, READ, SITE, PRICES, RESULT = range(len(STEPS))
DAYS = ("leave_out", "keep", "first_day", "last_day")
LIMITS = ("min_pressure_m", "fire_flow_m3_h", "fire_min_pressure_m")
OF_THE_SITE = (*LEVELS, "highest_level_m", "night_use_m3_h", "billed_m3_day", *LIMITS, "n1")
RARER = ("leak_law", "n3", "quiet_hours", "timer_night", "settling_minutes", "weekend", "supply_hours_day")
MONEY = ("currency", "water_cost_per_m3", "tariff_per_m3", "outside_pct", *settings.VALVE_COSTS, "upkeep_cost_year")
REPAIRS = ("repair_cost_year", "burst_factor")


class ZoneForm(FileForm):
    kind, spec, roles = Kind.ZONE, {**settings.ZONE, **CUSTOMERS}, (Role.LOG, Role.STEPS)
    sample_files = {
        Role.LOG: "zones/simulated_hillside.csv",
        Role.STEPS: "zones/simulated_hillside_step_log_and_return.csv",
    }

    def __init__(self, path: Paths) -> None:
        self.sample = saved.read_settings(data_path("samples/zone_settings.csv"))
        super().__init__(tr("Upload logger files"))
        self.log_view, self.estimated, self._was_read = page_html(), widgets.HTML(), False
        self.reminder, self._may_be_a_step_test = widgets.HTML(), False
        self.estimate_button = self._button(tr("Estimate the night use"), self._estimate)
        self.steps = widgets.ToggleButtons(options=[tr(step) for step in STEPS], style={"button_width": "auto"})
        self.pages = [widgets.VBox(children) for children in self._pages()]
        self.back = self._button(tr("Back"), lambda: self._turn(-1))
        self.next = self._button(tr("Next"), lambda: self._turn(1), "primary")
        below = row(self.back, self.next, self.progress)
        self.title = widgets.Label(tabbable=True, style={"font_weight": "bold"})
        self.children = [*self.top, self.steps, self.title, self.progress, self.reminder, self.status]
        self.children += (*self.pages, below)
        self.steps.observe(self.guarded(lambda _change: self._arrive()), "index")
        self._start(path)

    def _pages(self) -> list[list[widgets.Widget]]:
        step_test = note(say("about_the_step_test")), row(self._upload(tr("Upload a pressure step test"), Role.STEPS))
        others = row(self._template(workbook.zone_template), self.sample_button)
        again = row(self._button(tr("Read again"), self.run))
        estimate = note(say("about_the_estimate")), self._grid(CUSTOMERS), self.estimate_button, self.estimated
        own = Fold(tr("Try a setting of your own"), self._grid(("own_setting_m", "own_night_setting_m")))
        return [
            [note(say("about_the_logs")), self.give, *step_test, self.held, others],
            [self.files, self.log_view, self._grid(DAYS), again],
            [self._grid(("zone_name", "units", *OF_THE_SITE)), *estimate, Fold(tr("More settings"), self._grid(RARER))],
            [self._grid((*MONEY, *settings.WORTH)), Fold(tr("Repairs"), self._grid(REPAIRS))],
            [own, self.old, self.work, self.downloads, self.results],
        ]

    @property
    def step_reading(self) -> Reading | None:
        return next(map(self._reading, self.case.files_of(Role.STEPS)), None)

    def use_step_test(self, files: Sequence[Upload] = ()) -> None:
        if files:
            self.add(Role.STEPS, files)
        else:
            self.bar.replace(self.case.without(self.case.files_of(Role.STEPS)))

    def _estimate(self) -> None:
        try:
            self.change(with_night_use(self.case))
        except InputError as error:
            self.estimated.value = markup.box(error.worded(self.shown), "Not yet")
        else:
            code = "estimated_from_people" if "people" in self.case.typed else "estimated_from_households"
            amount = f"{self.case.typed['night_use_m3_h']} {self.shown.unit('night_use_m3_h')}"
            self.estimated.value = markup.box(say(code, amount=amount))

    def go(self, step: int) -> None:
        self.steps.index = step

    def _turn(self, steps: int) -> None:
        """The reader's view and the keyboard then go to the top of the new step."""
        self.title.focus()
        self.go(self.steps.index + steps)

    def _arrive(self) -> None:
        """What a step shows must follow from the case as it is now."""
        self.redraw()
        if self.steps.index in (READ, RESULT) and not self.is_up_to_date:
            self.run()

    def _reminders(self) -> list[str]:
        """Without them, a result that was made from the wrong file, or from a part of the right one, would mislead."""
        is_waiting = any(each.suggested.rows for each in self._readings.values())
        applies = {
            "log_may_be_a_step_test": self._may_be_a_step_test and self.is_up_to_date,
            "columns_are_waiting": is_waiting and self.steps.index > READ,
        }
        return [code for code, is_so in applies.items() if is_so]

    def _draw(self) -> None:
        super()._draw()
        self.reminder.value = "".join(markup.box(say(code), "Caution") for code in self._reminders())
        self.estimated.value = ""  # it speaks of the boxes as they were
        step = self.steps.index
        title = tr(STEPS[step]).partition(" ")[2]
        self.title.value = say("step_of_the_form", number=step + 1, steps=len(STEPS), title=title)
        for index, page in enumerate(self.pages):
            set_visible(page, index == step)
        set_visible(self.back, step != FILES)
        set_visible(self.next, step != RESULT)
        set_visible(self.work, not self.is_up_to_date)
        # A fault in the levels or the prices is no news until the user has been asked for them.
        set_visible(self.status, step >= SITE or not self._was_read)
        (self.log_view.remove_class if self.is_up_to_date else self.log_view.add_class)("favad-old")

    def run(self) -> None:
        self._was_read, self._may_be_a_step_test, self.log_view.value = False, False, ""
        super().run()
        if not self.case.files_of(Role.LOG) and not self.case.has_work:
            self.go(FILES)
        elif self.readings and not self._was_read:
            self.go(READ)  # where the file can be corrected

    def _show_log(self, clean: CleanLog) -> None:
        """Step 2, which needs no levels and no prices."""
        shown, (_nights, found) = self.shown, night_flows(clean)
        sections = cleaning_sections(clean, shown)
        if clean.set_aside.empty:
            picture = Picture(tr("The log."), pictures.logged(clean, shown))
            sections.insert(0, Section(tr("No reading was set aside"), picture=picture))
        boxes = "".join(markup.box(each.text, "Caution") for each in said_once(found, shown))
        self.log_view.value = boxes + sections_html(sections)

    def _work(self, tables: Tables) -> Report:
        days = (self.case.typed.get(name, "") for name in ("keep", "leave_out"))
        clean = clean_log(checked_log(tables[Role.LOG], [INFLOW]), *days)
        self._may_be_a_step_test = resembles_a_step_test(clean.logged)
        self._show_log(clean)
        self._was_read = True
        return zone_report(
            clean, tables.get(Role.STEPS), self._advance, boxes=self.boxes, **self._stated(settings.ZONE)
        )


def zone_form(path: Paths = "") -> Form:
    """The form for one zone's logger files."""
    return ZoneForm(path)
