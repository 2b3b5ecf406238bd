"""The simulator's frame: the choice of a zone, the six steps, and keeping the rounds in the browser."""

import functools
import json
from dataclasses import replace
from typing import Any

import ipywidgets as widgets

from favadlib.display import markup
from favadlib.display.canvas import Canvas
from favadlib.findings import InputError, NotYetError, refused
from favadlib.methods.checks import one_of
from favadlib.simulator.boxes import SHOWN, said
from favadlib.simulator.pages import before
from favadlib.simulator.round import BUDGET, Round, Step, round_from
from favadlib.simulator.zones import HIGHEST_NUMBER, Level
from favadlib.teaching.widgets.controls import button, row
from favadlib.teaching.widgets.keeper import Contents, Keeper
from favadlib.teaching.widgets.panel import error_box
from favadlib.tools.forms.fields import STYLE, TextBox
from favadlib.tools.reports.printing import sections_html
from favadlib.words.language import tr
from favadlib.words.sentences import term

from .deciding import DebriefPage, DecidePage, WeekPage
from .measuring import BriefPage, LoggersPage, LogPage
from .step import Move, StepPage, Turner, boxed

KEY = "simulator"
MOST_KEPT = 30  # rounds
PAGES = dict(zip(Step, (BriefPage, LoggersPage, LogPage, DecidePage, WeekPage, DebriefPage), strict=True))


def _number(given: object) -> int:
    text = str(given).strip()
    if not (text.isdecimal() and len(text) < 10 and 1 <= int(text) <= HIGHEST_NUMBER):
        raise refused("no_such_zone_number", given=text, highest=str(HIGHEST_NUMBER))
    return int(text)


class Simulator(widgets.VBox):
    """`rounds` has the latest round in each zone that was opened. The last is on show."""

    def __init__(self, number: int, level: Level) -> None:
        self.rounds, self.canvas, self._is_drawing = [Round(number, level)], Canvas(), False
        self._pages: dict[Step, StepPage] = {}
        looks = {"style": {"description_width": "initial"}, "layout": {"width": "max-content"}}
        self.number = TextBox(
            description=tr("Your number"), continuous_update=False, **looks | {"layout": {"width": "170px"}}
        )
        self.level = widgets.Dropdown(
            options=[(term("level_choice", each), each) for each in Level], description=tr("Level"), **looks
        )
        for control in (self.number, self.level):
            control.observe(lambda _change: self._open(), "value")
        self.steps = {step: button(term("step", step.name), functools.partial(self._turn_to, step)) for step in Step}
        self.top, self.heading, self.body, self.turner = widgets.HTML(STYLE), widgets.HTML(), widgets.VBox(), Turner()
        self.keeper = Keeper(KEY, (), self._found)
        bar = widgets.VBox([row(self.number, self.level, self.keeper), self.top]).add_class("favad-bar")
        super().__init__([bar, self.turner, row(*self.steps.values()), self.heading, self.body])
        self.add_class("favad-form").add_class("favad-simulator")
        self._draw()

    @property
    def played(self) -> Round:
        return self.rounds[-1]

    @property
    def page(self) -> StepPage:
        """Each is made when it is first needed, so that the lesson opens quickly."""
        if (step := self.played.step) not in self._pages:
            self._pages[step] = PAGES[step](self)
        return self._pages[step]

    def _turn_to(self, step: Step) -> None:
        self.make(lambda played: replace(played, step=step) if played.can_open(step) else played)

    def _open(self) -> None:
        if self._is_drawing:
            return
        try:
            wanted = Round(_number(self.number.value), self.level.value)
        except InputError as error:
            self.top.value = STYLE + boxed(error.worded(SHOWN), "Refused")
        else:
            self.make(lambda _played: wanted)

    def _with(self, later: Round) -> list[Round]:
        """A move to another zone goes on with the round that was left there."""
        others = [each for each in self.rounds if each.place != later.place]
        if later.place != self.played.place:
            later = next((each for each in self.rounds if each.place == later.place), later)
            later = later.with_typed({"name": later.typed.get("name") or self.played.typed.get("name", "")})
        return [*others, later][-MOST_KEPT:]

    def make(self, move: Move) -> None:
        """The only way in which a round changes. A move that is refused changes nothing."""
        if self._is_drawing:
            return
        earlier, self.page.status.value = self.played, ""
        try:
            self.rounds = self._with(move(earlier))
            self.keeper.keep(json.dumps([each.record for each in self.rounds]), {})
            self._draw()
        except InputError as error:
            self.page.status.value = boxed(
                error.worded(SHOWN), "Not yet" if isinstance(error, NotYetError) else "Refused"
            )
        except Exception as error:
            self.body.children = [widgets.HTML(error_box(error))]  # or an earlier round's page could pass for this one
        if (earlier.place, earlier.step) != (self.played.place, self.played.step):
            self.turner.turns += 1

    def _found(self, texts: dict[str, str], _contents: Contents, is_saving: bool) -> None:
        """Another tab may have played too. Then the round on show here stays, if it has just been changed."""
        try:
            kept = [round_from(record) for record in json.loads(texts.get(KEY) or "[]")]
        except (ValueError, KeyError, TypeError):
            self.top.value = STYLE + boxed(said("kept_rounds_are_unreadable"), "Caution")
            return
        own = self.rounds[-1:] if is_saving or not kept else []
        self.rounds = [*(each for each in kept if each.place not in [one.place for one in own]), *own]
        self.make(lambda played: played)

    def _draw(self) -> None:
        self._is_drawing, played = True, self.played
        try:
            self.number.value, self.level.value, self.top.value = str(played.number), played.level, STYLE
            for step, each in self.steps.items():
                each.disabled, each.button_style = not played.can_open(step), "primary" if step is played.step else ""
            state = {"title": played.title, "attempt": played.attempt, "left_budget": BUDGET - played.spent}
            self.heading.value = f'<b role="status">{markup.escape(said("round_so_far", **state))}</b>'
            self.body.children = [self.page]
            self.page.draw(played)
        finally:
            self._is_drawing = False

    def _repr_mimebundle_(self, **options: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        """With the brief, for nbval and for a reader with no kernel."""
        sections = before.brief(self.played)
        text = "\n".join(" ".join([each.text, *each.points]).strip() for each in sections)
        still = {"text/html": sections_html(sections), "text/plain": text}
        return super()._repr_mimebundle_(**options) | still, {"form": KEY}


def simulator(number: int = 1, level: str = "kind") -> Simulator:
    """A practice zone to run, from its brief to its debrief. `level` is "kind", "ordinary" or "hard".

    A browser that has kept a round goes on with that one instead.

    >>> simulator(7, "hard").played.title
    'Hard zone 7 (simulated)'
    """
    return Simulator(_number(number), Level(one_of("level", level, list(map(str, Level)))))
