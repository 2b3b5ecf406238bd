"""A box beside each slider, which takes any number.

A stock slider silently moves a typed number to its nearest end or step. Here the slider gives way instead.
"""

import functools
import math
from fractions import Fraction
from typing import Any

import ipywidgets as widgets
import traitlets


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


@functools.cache
def _shared_looks() -> tuple[dict[str, Any], widgets.Layout]:
    """For every box, and for every row. Each layout is a widget too, and a page of many opens slowly."""
    style = widgets.widget_description.DescriptionStyle()
    return {"layout": widgets.Layout(width="88px", flex="none"), "style": style}, widgets.Layout()


def with_number_box(control: widgets.Widget) -> widgets.Widget:
    """A slider and its box as one row. Any other control is left as it is."""
    if not isinstance(control, widgets.FloatSlider | widgets.IntSlider):
        return control
    kind = widgets.IntText if isinstance(control, widgets.IntSlider) else widgets.FloatText
    box_looks, row_layout = _shared_looks()
    box = kind(control.value, step=control.step or 1, tooltip=control.description, **box_looks)

    def move_slider(_change: Any) -> None:
        if not math.isclose(box.value, control.value, rel_tol=1e-11):
            make_room(control, box.value)  # sent first: the browser fits a value to the range that it knows
            control.value = box.value

    def show_value(_change: Any) -> None:
        box.value = type(control.value)(_exact(control.value))

    box.observe(move_slider, "value")
    control.observe(show_value, "value")
    control.readout, control.layout.flex = False, "1"
    return widgets.HBox([control, box], layout=row_layout)
