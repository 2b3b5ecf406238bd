"""The last three steps: the decision, the week and the debrief."""

import functools
from dataclasses import replace

import ipywidgets as widgets

from favadlib.analysis.valves.option import Control
from favadlib.analysis.valves.sizing import SIZES_MM
from favadlib.display import markup
from favadlib.findings import InputError, NotYetError
from favadlib.simulator import files
from favadlib.simulator.boxes import OF_THE_TABLE, SHOWN, said
from favadlib.simulator.debrief import Result, debrief_of
from favadlib.simulator.measured import advice_for
from favadlib.simulator.pages import after, before
from favadlib.simulator.proof import proof_of
from favadlib.simulator.round import Round, Step
from favadlib.simulator.scheme import (
    BOXES_OF,
    NOTHING,
    Week,
    advised,
    check_decision,
    control_of,
    scheme_of,
    table_flows_m3_h,
    week_of,
    with_scheme,
)
from favadlib.simulator.zones import HIGHEST_NUMBER, Level, map_of
from favadlib.teaching.widgets.controls import Fold, picture_box, row, set_visible
from favadlib.teaching.widgets.panel import grid
from favadlib.tools.forms.fields import note, page_html
from favadlib.tools.reports.case import Role
from favadlib.tools.reports.report import Section
from favadlib.words.language import cached_by_language, tr
from favadlib.words.names import value_in_words
from favadlib.words.sentences import term

from .step import Board, MapPicture, StepPage, Text, boxed


def _copied(played: Round, cautious: bool) -> Round:
    control = control_of(played)
    return with_scheme(played, advised(played, control, cautious)) if control else played


def _decided(played: Round) -> Round:
    check_decision(played)
    return replace(played, is_decided=True, step=Step.WEEK)


class DecidePage(StepPage):
    def __init__(self, board: Board) -> None:
        super().__init__(board)
        self.advice, self.cautions, self.prediction, self.about = Text(), Text(), widgets.HTML(), note("")
        self.fold, heading = Fold(tr("The tool's cautions"), self.cautions), Text()
        heading.show(Section(term("heading", "decision"), said("about_the_decision")))
        labels = {tr("Copy the tool's cautious settings"): True, tr("Copy the tool's final settings"): False}
        self.copy = [self.button(label, functools.partial(_copied, cautious=each)) for label, each in labels.items()]
        boxes = [self.box(name) for names in BOXES_OF.values() for name in names]
        settings = grid([*boxes, self.dropdown("size", tr("Size of the valve"))])
        self.of_a_valve = widgets.VBox([row(*self.copy), note(said("about_copying")), settings, self.prediction])
        self.decide = self.button(tr("Carry out this decision"), _decided, "primary")
        self.children = [
            self.advice,
            self.fold,
            heading,
            grid([self.dropdown("control", tr("Your decision"))]),
            self.about,
        ]
        turns = row(self.decide, self.link(tr("Measure more first"), Step.LOG, ""))
        self.children += (self.of_a_valve, self.status, turns)

    def _draw_advice(self, played: Round) -> None:
        try:
            advice = advice_for(played)
            sections, cautions = before.advice_sections(played, advice), before.sentences(advice.study.findings)
        except InputError as error:
            sections, cautions = [Section(term("heading", "no_advice"), error.worded(SHOWN))], []
        self.advice.show(*sections)
        self.cautions.show(Section("", said("about_the_cautions"), points=cautions))
        set_visible(self.fold, bool(cautions))

    def _draw_valve(self, played: Round, control: Control) -> None:
        try:
            if control is Control.FLOW_MODULATION:
                for name, flow_m3_h in zip(OF_THE_TABLE, table_flows_m3_h(played), strict=True):
                    self.fields[name].description = said("outlet_at_a_flow", flow_m3_h=flow_m3_h)
            if scheme := scheme_of(played):
                text, is_a_caution = before.prediction(played, scheme)
                self.prediction.value = boxed(text, "Caution" if is_a_caution else "")
        except InputError as error:
            self.prediction.value = boxed(error.worded(SHOWN), "" if isinstance(error, NotYetError) else "Refused")

    def draw(self, played: Round) -> None:
        super().draw(played)
        self._draw_advice(played)
        unchosen, controls = (tr("Choose one"), ""), [(value_in_words(str(each)), str(each)) for each in Control]
        self.offer("control", [unchosen, (tr("Do nothing"), NOTHING), *controls], played.typed.get("control", ""))
        self.offer(
            "size", [unchosen, *((f"{size_mm} mm", str(size_mm)) for size_mm in SIZES_MM)], played.typed.get("size", "")
        )
        control = control_of(played)
        self.about.value = markup.escape(term("about_control", control)) if control else ""
        set_visible(self.of_a_valve, control is not None)
        for name, box in self.boxes.items():
            set_visible(box, control is not None and name in BOXES_OF[control])
        for each in (*self.copy, self.decide):
            each.disabled = played.is_decided
        if control:
            self._draw_valve(played, control)


@cached_by_language
def _log_after(week: Week) -> list[Section]:
    return [] if week.log is None else [after.log_after(week.log)]


class WeekPage(StepPage):
    def __init__(self, board: Board) -> None:
        super().__init__(board)
        self.text, self.map, self.picture, self.proof = Text(), MapPicture(), Text(), Text()
        downloads = [self.download(tr("Download the log after the change"), lambda at: files.log_file(at, Role.AFTER))]
        downloads.append(self.download(tr("Download a workbook for lesson 16"), files.proof_workbook))
        downloads.append(self.download(tr("Download a workbook for lesson 13"), files.zone_workbook))
        self.files = Fold(tr("Your files"), note(said("about_files")), row(*downloads))
        self.of_a_valve = widgets.VBox([self.picture, self.proof, grid([self.box("reported_m3_day")]), self.files])
        finish = self.button(
            tr("Next: see the truth in the debrief"),
            lambda at: replace(at, is_finished=True, step=Step.DEBRIEF),
            "primary",
        )
        self.children = [self.text, picture_box(self.map), self.of_a_valve, self.status, finish]

    def draw(self, played: Round) -> None:
        super().draw(played)
        scheme, week = scheme_of(played), week_of(played)
        self.text.show(Section("", after.scheme_in_words(scheme)), after.complaints(week))
        self.map.show(self.board.canvas, after.map_of_the_week(played, week), said("about_the_map_of_the_week"))
        self.fields["reported_m3_day"].disabled = played.is_finished
        set_visible(self.of_a_valve, scheme is not None)
        set_visible(self.files, week.log is not None)
        if scheme is None:
            return
        self.picture.show(*_log_after(week))
        try:
            proof = proof_of(played, scheme)
            result = [Section("", f"{proof.title}. {proof.summary}"), Section("", said("report_a_figure"))]
            if proof.cautions:
                result.append(Section("", said("about_the_cautions"), points=proof.cautions))
        except InputError as error:
            result = [Section("", f"{said('proof_failed')} {error.worded(SHOWN)}")]
        self.proof.show(Section(term("heading", "proof"), said("about_the_proof")), *result)


def _record_file(played: Round) -> files.File:
    return files.file_name(played, "record.html"), after.record_html(played, debrief_of(played)).encode()


def _harder(played: Round) -> Round:
    number = played.number % HIGHEST_NUMBER + 1 if played.level is Level.HARD else played.number
    return Round(number, Level.ORDINARY if played.level is Level.KIND else Level.HARD)


class DebriefPage(StepPage):
    def __init__(self, board: Board) -> None:
        super().__init__(board)
        self.verdict, self.lesson, self.text, self.map = Text(), page_html(), Text(), MapPicture()
        record = grid([self.box("name"), self.download(tr("Download your one-page record"), _record_file)])
        self.harder = self.button(tr("Go to a harder zone"), _harder)
        turns = row(self.button(tr("Try this zone again"), Round.again), self.harder)
        self.children = [self.verdict, self.lesson, self.text, picture_box(self.map)]
        self.children += (
            note(said("about_the_true_map")),
            record,
            note(said("about_trying_again")),
            self.status,
            turns,
        )

    def draw(self, played: Round) -> None:
        super().draw(played)
        judged = debrief_of(played)
        self.verdict.show(*after.verdict(played, judged))
        lesson = after.LESSON_FOR[judged.costliest.code]
        words = markup.escape(said("read_the_lesson", lesson=lesson[:2]))
        self.lesson.value = f'<p><a href="{lesson}.ipynb" target="_blank">{words}</a></p>'
        self.text.show(*after.comparisons(played, judged))
        truth = {"A": played.zone.world.azp_node, "C": judged.week.lowest_place}
        chart = map_of(played.zone).chart(truth, judged.week.short_places)
        self.map.show(self.board.canvas, chart, said("about_the_true_map"))
        self.harder.description = (
            tr("Go to another hard zone") if played.level is Level.HARD else tr("Go to a harder zone")
        )
        self.harder.button_style = "primary" if judged.result is Result.WELL else ""
