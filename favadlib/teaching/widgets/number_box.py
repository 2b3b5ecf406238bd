"""A box beside each slider, which takes any number.

A stock slider silently moves a typed number to its nearest end or step. Here the slider gives way instead.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

import ipywidgets as widgets
import traitlets

from favadlib.findings import InputError, refused
from favadlib.quantities.plausible import Range
from favadlib.quantities.typed import Measure, read_number
from favadlib.words.language import formatted

from .controls import shared_looks

BEYOND_THE_END = 100


def _exact(value: float) -> Fraction:
    return Fraction(f"{value:.12g}")  # as it was typed, without binary noise


def make_room(slider: widgets.FloatSlider | widgets.IntSlider, value: float) -> None:
    """Widen the range, and shorten the step, until `value` is one of the slider's places."""
    if not math.isfinite(value):
        return
    if slider.step:
        step, distance = _exact(slider.step), _exact(value) - _exact(slider.min)
        if abs(distance / step - round(distance / step)) > 1e-6:
            slider.step = type(slider.step)(step / (distance / step).denominator)
    slider.min, slider.max = min(slider.min, value), max(slider.max, value)


class OpenSlider(widgets.FloatSlider):
    @traitlets.validate("value")
    def _validate_value(self, proposal: Any) -> float:
        make_room(self, proposal["value"])
        return float(proposal["value"])


@contextmanager
def moved_by_us(control: widgets.Widget) -> Iterator[None]:
    """The browser fits a slider's old value to each new end and step. It must not send that back as a move."""
    was = getattr(control, "continuous_update", None)
    if was:
        control.continuous_update = False
    try:
        yield
    finally:
        if was:
            control.continuous_update = True


def _typed_number(text: str, slider: widgets.FloatSlider | widgets.IntSlider) -> float:
    """The slider's label gives the unit. A number is plausible far beyond its ends, but not below one step."""
    label, _, unit = slider.description.removesuffix(")").partition(" (")
    usual = Range(max(slider.min / 10, slider.step or 0), BEYOND_THE_END * max(abs(slider.min), slider.max))
    value = read_number(text, Measure(label, unit, usual))
    if not isinstance(slider, widgets.IntSlider):
        return float(f"{value:.12g}")
    if value % 1:
        raise refused("box_needs_whole_number", box=label, given=text)
    return int(value)


def with_number_box(control: widgets.Widget, refuse: Callable[[InputError], None]) -> widgets.Widget:
    """A slider and its box as one row. Any other control is left as it is."""
    if not isinstance(control, widgets.FloatSlider | widgets.IntSlider):
        return control
    box_looks = shared_looks(widgets.Text, width="88px", flex="none")
    # A box for text, because a browser's box for numbers silently drops a decimal comma.
    box = widgets.Text(
        formatted(control.value, ".12g"), continuous_update=False, tooltip=control.description, **box_looks
    )

    def show_value(_change: Any = None) -> None:
        box.value = formatted(control.value, ".12g")

    def move_slider(_change: Any) -> None:
        if box.value == formatted(control.value, ".12g"):
            return
        try:
            value = _typed_number(box.value, control)
        except InputError as error:
            refuse(error)
        else:
            with moved_by_us(control):
                make_room(control, value)
                control.value = value
        show_value()

    box.observe(move_slider, "value")
    control.observe(show_value, "value")
    control.readout, control.layout.flex = False, "1"
    return widgets.HBox([control, box], layout=shared_looks(widgets.HTML)["layout"])
