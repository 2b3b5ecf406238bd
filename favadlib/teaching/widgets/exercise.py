"""The exercise checker."""

import math
from collections.abc import Mapping
from typing import Any

import ipywidgets as widgets

from favadlib.display import markup
from favadlib.findings import InputError
from favadlib.quantities.plausible import Range
from favadlib.quantities.typed import Measure, read_number
from favadlib.words.language import local_figures, msg, tr
from favadlib.words.numbers import agreeing, as_read, number_text
from favadlib.words.sentences import say

from .controls import row
from .panel import error_box

NEAR = 1000**0.5  # of the two readings of 3.000, only one can be within this factor of the answer
SCALE_SLIPS = {
    100: msg("That is 100 times out. Check whether a percentage or a fraction is wanted."),
    1000: msg("That is 1,000 times out. Check the units: 1 Ml is 1,000 m³, and 1 m³ is 1,000 litres."),
    1e6: msg("That is a million times out: litres against megalitres."),
}


class Exercise(widgets.VBox):
    """A box for one number, and a folded solution. `slips` maps a message to the wrong answer that earns it.

    An answer is right within `within` of the true one, or within 1% if that is not given.
    """

    def __init__(
        self, answer: float, unit: str, solution: str, slips: Mapping[str, float] | None = None, within: float = 0
    ) -> None:
        self.answer, self.within = float(answer), within or abs(answer) / 100
        self.slips = {local_figures(message): slip for message, slip in (slips or {}).items()}
        self._measure = Measure(tr("Your answer"), unit, Range(abs(self.answer) / NEAR, abs(self.answer) * NEAR))
        figures = number_text(self.answer)
        stated = f"{figures} {agreeing(figures, unit)}".strip().replace(" %", "%")
        self.working = f"{local_figures(solution)} {tr('Answer: {amount}.', amount=stated)}".strip()
        worked = markup.escape(self.working)
        self.solution = f'<details><summary>{tr("Solution")}</summary><p style="line-height:1.5">{worked}</p></details>'
        label = tr("Your answer ({unit})", unit=unit) if unit else tr("Your answer")
        looks = {"style": {"description_width": "initial"}, "layout": {"width": "360px", "max_width": "98%"}}
        self.entry = widgets.Text(description=label, continuous_update=False, **looks)
        self.button, self.feedback = widgets.Button(description=tr("Check")), widgets.HTML()
        self.entry.observe(self._respond, "value")
        self.button.on_click(self._respond)
        super().__init__([row(self.entry, self.button), self.feedback, widgets.HTML(self.solution)])
        self.add_class("favad-exercise")

    def check(self, given: float | str) -> tuple[bool, str]:
        """Whether the answer is right, and what to tell the learner."""
        try:
            value = read_number(given, self._measure) if isinstance(given, str) else given
        except InputError as error:
            return False, str(error)
        is_right, message = self._judge(value)
        amount = f"{as_read(value)} {agreeing(as_read(value), self._measure.unit)}".strip()
        return is_right, f"{say('read_as', amount=amount)} {message}"

    def _judge(self, value: float) -> tuple[bool, str]:
        if abs(value - self.answer) <= self.within:
            return True, tr("Open the solution to compare your working.")
        known = [*self.slips.items(), (tr("The size is right, but not the sign."), -self.answer)]
        known += [
            (tr(message), self.answer * scale**power) for scale, message in SCALE_SLIPS.items() for power in (1, -1)
        ]
        share = self.within / abs(self.answer or 1)
        for message, slip in known:
            if math.isclose(value, slip, rel_tol=share):
                return False, message
        if value > self.answer:
            return False, tr("That is too high. Go through the steps again.")
        return False, tr("That is too low. Go through the steps again.")

    def _respond(self, _event: Any) -> None:
        try:
            right, message = self.check(self.entry.value)
            said = markup.box(message, "Right" if right else "Not yet")
        except Exception as error:
            said = error_box(error)
        self.feedback.value = f'<div role="status">{said}</div>'

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        still = {"text/html": self.solution, "text/plain": tr("An exercise: run this cell to answer it.")}
        return super()._repr_mimebundle_(**options) | still
