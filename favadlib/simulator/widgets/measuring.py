"""The first three steps: the brief, the loggers and the log."""

import functools
from dataclasses import replace
from typing import Any

import ipywidgets as widgets

from favadlib.simulator import files
from favadlib.simulator.boxes import said
from favadlib.simulator.measured import as_measured, visited_night_use_m3_h
from favadlib.simulator.pages import before
from favadlib.simulator.round import DAYS_TO_MEASURE, Job, Round, Step
from favadlib.simulator.scheme import Week
from favadlib.simulator.zones import map_of
from favadlib.teaching.widgets.controls import Fold, picture_box, row, set_visible
from favadlib.teaching.widgets.panel import grid
from favadlib.tools.forms.fields import note
from favadlib.tools.reports.case import Role
from favadlib.tools.reports.report import Section
from favadlib.words.language import msg, tr
from favadlib.words.numbers import one_way
from favadlib.words.sentences import term

from .step import Board, MapPicture, StepPage, Text, boxed

LOGGERS = {"azp": msg("AZP logger (A)"), "critical": msg("Critical-point logger (C)")}
DAYS = (1, 2, 3, 5, 7, 10, 14)


class BriefPage(StepPage):
    def __init__(self, board: Board) -> None:
        super().__init__(board)
        self.text, self.map = Text(), MapPicture()
        next_step = self.link(tr("Next: place the loggers"), Step.LOGGERS)
        self.children = [self.text, picture_box(self.map), note(said("about_the_map")), self.status, next_step]

    def draw(self, played: Round) -> None:
        self.text.show(*before.brief(played))
        chart = map_of(played.zone).chart(short=Week(played.zone, None, None).short_places)
        self.map.show(self.board.canvas, chart, said("about_the_map"))


def _placed(played: Round, across: float, down: float) -> Round:
    """After the first logger, a click moves the second."""
    if played.is_decided or (place := map_of(played.zone).place_at(across, down)) is None:
        return played
    logger = played.typed.get("placing", "azp")
    return played.with_typed({logger: str(place), "placing": logger if "critical" in played.typed else "critical"})


def _logged(played: Round) -> Round:
    return replace(played.with_log(), step=Step.LOG)


class LoggersPage(StepPage):
    def __init__(self, board: Board) -> None:
        super().__init__(board)
        self.text, self.map, self.cost = Text(), MapPicture(), widgets.HTML()
        self.map.on_msg(self._clicked)
        self.pay = self.button(tr("Pay, and log the zone"), _logged, "primary")
        lists = [self.dropdown(name, tr(label)) for name, label in LOGGERS.items()]
        lists += [self.dropdown("first_day", tr("First day")), self.dropdown("days", tr("Length of the log"))]
        self.children = [self.text, self.dropdown("placing", tr("A click on the map places the"))]
        self.children += (picture_box(self.map), grid(lists), self.cost, self.status, self.pay)

    def _clicked(self, _widget: Any, click: dict[str, float], _buffers: Any) -> None:
        self.board.make(lambda played: _placed(played, click["across"], click["down"]))

    def draw(self, played: Round) -> None:
        super().draw(played)
        plan, homes = played.plan, played.zone.nodes.iloc[1:]
        self.text.show(before.about_loggers(), before.connections_by_level(played.zone))
        self.offer(
            "placing", [(tr(label), name) for name, label in LOGGERS.items()], played.typed.get("placing", "azp")
        )
        places = [(said("place_and_level", place=at, level_m=m), str(at)) for at, m in homes["level_m"].items()]
        for name in LOGGERS:
            self.offer(name, [(tr("No logger"), ""), *places], played.typed.get(name, ""))
        days = range(played.free_day, max(DAYS_TO_MEASURE, played.free_day + 1))
        self.offer("first_day", [(said("day", day=before.date_of(day)), str(day)) for day in days], str(plan.first_day))
        self.offer("days", [(said("days", count=count), str(count)) for count in DAYS], str(plan.days))
        chart = map_of(played.zone).chart({"A": plan.azp, "C": plan.critical})
        self.map.show(self.board.canvas, chart, said("about_the_map"))
        self.map.is_clickable, self.pay.disabled = not played.is_decided, played.is_decided
        lacks_a_logger = None in (plan.azp, plan.critical)
        texts = [said("logging_costs", cost=plan.cost), said("a_logger_is_lacking") if lacks_a_logger else ""]
        texts.append(said("logs_so_far", count=len(played.logs)) if played.logs else "")
        self.cost.value = boxed(said("decision_is_made") if played.is_decided else " ".join(filter(None, texts)))


def _with_job(played: Round, job: Job) -> Round:
    found = {"night_use_m3_h": one_way(visited_night_use_m3_h(played.zone))} if job is Job.NIGHT_VISIT else {}
    return played.with_job(job).with_typed(found)


class LogPage(StepPage):
    def __init__(self, board: Board) -> None:
        super().__init__(board)
        self.text, self.picture, self.night, self.leakage = Text(), Text(), Text(), widgets.HTML()
        self.results, about_jobs = {job: widgets.HTML() for job in Job}, Text()
        about_jobs.show(Section(term("heading", "jobs"), said("about_the_jobs")))
        self.jobs = {job: self.button(before.job_label(job), functools.partial(_with_job, job=job)) for job in Job}
        jobs = [part for job in Job for part in (self.jobs[job], note(term("about_job", job)), self.results[job])]
        jobs.insert(3, self.dropdown("test", tr("The test")))
        self.step_file = self.download(tr("Download the pressure step test"), lambda at: files.log_file(at, Role.STEPS))
        downloads = [self.download(tr("Download the log"), lambda at: files.log_file(at, Role.LOG)), self.step_file]
        downloads.append(self.download(tr("Download a workbook for lesson 13"), files.zone_workbook))
        self.of_the_log = widgets.VBox([self.picture, self.night, grid([self.box("night_use_m3_h")]), self.leakage])
        self.of_the_log.children += (
            about_jobs,
            *jobs,
            Fold(tr("Your files"), note(said("about_files")), row(*downloads)),
        )
        turns = row(self.link(tr("Next: decide"), Step.DECIDE), self.link(tr("Make another log"), Step.LOGGERS, ""))
        self.children = [self.dropdown("log", tr("The log to use")), self.text, self.of_the_log, self.status, turns]

    def draw(self, played: Round) -> None:
        super().draw(played)
        logging = played.log_in_use
        set_visible(self.fields["log"], len(played.logs) > 1)
        set_visible(self.of_the_log, logging is not None)
        self.text.show(Section("", before.logging_in_words(logging) if logging else said("tool_needs_a_log")))
        if logging is None:
            return
        logs = [(before.logging_in_words(each), str(place)) for place, each in enumerate(played.logs)]
        self.offer("log", logs, str(played.logs.index(logging)))
        self.picture.show(before.log_picture(as_measured(played), logging))
        set_visible(self.step_file, played.test_in_use is not None)
        set_visible(self.fields["test"], played.test_made is not None)
        self.offer(
            "test",
            [(tr("Use it (the usual choice)"), ""), (tr("Leave it out (only if the tool refuses it)"), "unused")],
            played.typed.get("test", ""),
        )
        for job, result in self.results.items():
            result.value = boxed(before.job_result(played, job))
            self.jobs[job].disabled = played.is_decided or bool(result.value)
        self.night.show(before.night_flow(played))
        self.leakage.value = boxed(before.night_leakage(played))
