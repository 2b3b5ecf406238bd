"""The exercise checker."""

import math
from collections.abc import Mapping
from typing import Any

import ipywidgets as widgets

from favadlib.display import markup
from favadlib.words.numbers import both_ways, number_text

SCALE_SLIPS = {
    100: "That is 100 times out. Check whether a percentage or a fraction is wanted.",
    1000: "That is 1,000 times out. Check the units: 1 Ml is 1,000 m³, and 1 m³ is 1,000 litres.",
    1e6: "That is a million times out: litres against megalitres.",
}


class Exercise(widgets.VBox):
    """A box for one number, and a folded solution. `slips` maps a message to the wrong answer that earns it.

    An answer is right within `within` of the true one, or within 1% if that is not given.
    """

    def __init__(
        self, answer: float, unit: str, solution: str, slips: Mapping[str, float] | None = None, within: float = 0
    ) -> None:
        self.answer, self.slips, self.within = float(answer), dict(slips or {}), within or abs(answer) / 100
        worked = markup.escape(f"{solution} Answer: {number_text(self.answer)} {unit}".strip() + ".")
        self.solution = f'<details><summary>Solution</summary><p style="line-height:1.5">{worked}</p></details>'
        label = f"Your answer ({unit})" if unit else "Your answer"
        looks = {"style": {"description_width": "initial"}, "layout": {"width": "360px"}}
        self.entry = widgets.Text(description=label, continuous_update=False, **looks)
        self.button, self.feedback = widgets.Button(description="Check"), widgets.HTML()
        self.entry.observe(self._respond, "value")
        self.button.on_click(self._respond)
        super().__init__([widgets.HBox([self.entry, self.button]), self.feedback, widgets.HTML(self.solution)])
        self.add_class("favad-exercise")

    def check(self, given: float | str) -> tuple[bool, str]:
        """Whether the answer is right, and what to tell the learner."""
        readings = [value for value in both_ways(given, "%")[:2] if math.isfinite(value)]
        if not readings:
            return False, "Type one number, such as 12.5, without its unit."
        if any(abs(value - self.answer) <= self.within for value in readings):
            return True, "Open the solution to compare your working."
        known = [*self.slips.items(), ("The size is right, but not the sign.", -self.answer)]
        known += [(message, self.answer * scale**power) for scale, message in SCALE_SLIPS.items() for power in (1, -1)]
        share = self.within / abs(self.answer or 1)
        for message, slip in known:
            if any(math.isclose(value, slip, rel_tol=share) for value in readings):
                return False, message
        return False, f"That is too {'high' if readings[0] > self.answer else 'low'}. Go through the steps again."

    def _respond(self, _event: Any) -> None:
        right, message = self.check(self.entry.value)
        self.feedback.value = f'<div role="status">{markup.box(message, "Right" if right else "Not yet")}</div>'

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        still = {"text/html": self.solution, "text/plain": "An exercise: run this cell to answer it."}
        return super()._repr_mimebundle_(**options) | still
