"""A slider panel for a reader's own function, in one line."""

import inspect
import math
import warnings
from collections.abc import Callable
from numbers import Real
from typing import Any

import ipywidgets as widgets
import numpy as np

from favadlib.display.charts import Chart, Line, points
from favadlib.findings import InputError
from favadlib.methods.checks import ANY, number, plain
from favadlib.words.labels import Shown, words
from favadlib.words.language import local_figures, tr

from .panel import LABELLED, OURS, Panel, View, slider

CURVE_POINTS = 61


def _slider(name: str, span: tuple | list) -> widgets.Widget:
    """It starts in the middle. Unless a step is given, it is the power of ten that gives 20 to 200 positions."""
    if np.shape(number(name, span, ANY)) not in ((2,), (3,)) or span[0] >= span[1]:
        raise InputError(
            tr(
                "Give {name} as (low, high) or (low, high, step), with low below high, not {span!r}.",
                name=name,
                span=span,
            )
        )
    low, high = span[:2]
    step = span[2] if len(span) == 3 else 10.0 ** math.floor(math.log10((high - low) / 20) + 1e-9)
    if not 0 < step <= high - low:
        raise InputError(
            tr(
                "The step of {name} must be above 0 and fit between {low:g} and {high:g}, but is {step:g}.",
                name=name,
                low=low,
                high=high,
                step=step,
            )
        )
    middle = float(f"{low + step * round((high - low) / step / 2):.12g}")
    if len(span) == 3 and all(isinstance(end, int) for end in span):  # a count, which `range` can take
        return widgets.IntSlider(middle, low, high, step, description=Shown().label(name), **LABELLED)
    return slider(Shown().label(name), middle, low, high, step)


def _stated(name: str, value: float, figures: int) -> str:
    text = f"{value:,.0f}" if 10**figures - 1 <= abs(value) < 1e15 else f"{value + 0:,.{figures}g}"
    text = local_figures(text).replace("inf", tr("infinity")).replace("nan", tr("undefined"))
    return f"{text} {Shown().unit(name)}".strip()


def _one_number(value: Any) -> float:
    if not isinstance(plain(value), Real):
        raise InputError(
            tr(
                "The function gave {value}, which cannot be drawn. Write a function that ends with `return` and the "
                "one number that you want.",
                value=f"{value!r:.60}",
            )
        )
    return float(value)


def _curve_point(function: Callable[..., Any], inputs: dict[str, Any]) -> float:
    """Only the chosen point draws cautions and errors. Elsewhere, the curve has a gap where there is no value."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return _one_number(function(**inputs))
    except Exception:
        return math.nan


def explore(function: Callable[..., Any], /, **inputs: Any) -> Panel:
    """A slider for each input given as (low, high) or (low, high, step), and `function` drawn against the first.

    Any other input is held as it is given. `function` takes the inputs by name, and returns one number.
    """
    sliders = {name: _slider(name, span) for name, span in inputs.items() if isinstance(span, tuple | list)}
    if not sliders:
        raise InputError(tr("Give the range of at least one input, as in ui.explore(function, pressure_m=(20, 60))."))
    try:
        inspect.signature(function).bind(**inputs)
    except (TypeError, ValueError) as error:
        raise InputError(tr("Give a function, and then each of its inputs by name: {error}.", error=error)) from None
    result = getattr(function, "__name__", "result").replace("<lambda>", "result")
    first, along = next(iter(sliders.items()))

    def view(**chosen: float) -> View:
        xs = np.linspace(along.min, along.max, CURVE_POINTS)  # a typed number may have widened the range
        if len(inputs[first]) == 3:  # a count has no value between its steps
            xs = np.unique(along.min + along.step * np.floor((xs - along.min) / along.step + 1e-9).astype(int))
        with np.errstate(all="ignore"):  # the sentence says "undefined" or "infinity" instead
            value = _one_number(function(**inputs | chosen))
        curve = [_curve_point(function, inputs | chosen | {first: x}) for x in xs.tolist()]
        marks = [Line(xs, curve), points([chosen[first]], [value], tr("The chosen point"))]
        chart = Chart("", Shown().label(first), Shown().label(result), marks, (along.min, along.max))
        given = ", ".join(f"{words(name)} = {_stated(name, at, 10)}" for name, at in chosen.items())
        return View(
            tr(
                "{result} is {value}. Inputs: {given}.",
                result=words(result),
                value=_stated(result, value, 4),
                given=given,
            ),
            [chart],
        )

    text = tr(
        "{result} against {first}. The dot is the point that the sliders choose.",
        result=words(result),
        first=Shown().label(first),
    )
    return Panel(view, text, OURS, **sliders)
