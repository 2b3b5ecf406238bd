"""Charts as plain data, so that one description serves a lesson, a slider panel, a report and a workbook."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

# Okabe & Ito's palette, which readers with any common colour blindness can tell apart.
BLUE, ORANGE, GREEN, PINK, SKY, RED = COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00")
BLACK, GREY, PALE = "#222222", "#777777", "#DDDDDD"
DASHES = ("-", "--", "-.", ":")  # so that colour is never the only cue


@dataclass(frozen=True)
class Line:
    x: Any
    y: Any
    label: str = ""
    colour: str = BLUE
    dash: str = "-"
    marker: str = ""
    size: float = 8.5


def points(x: Any, y: Any, label: str = "", colour: str = RED, marker: str = "o", size: float = 8.5) -> Line:
    return Line(x, y, label, colour, "", marker, size)


def lines(x: Any, curves: Mapping[str, Any]) -> list[Line]:
    """A line for each label, each in its own colour and dash."""
    return [Line(x, y, label, COLOURS[i % 6], DASHES[i % 4]) for i, (label, y) in enumerate(curves.items())]


@dataclass(frozen=True)
class Area:
    x: Any
    low: Any
    high: Any
    label: str = ""
    colour: str = PALE


@dataclass(frozen=True)
class Bars:
    """A horizontal bar for each of the chart's categories. `shift` and `height` set bars side by side."""

    end: Any
    label: str = ""
    colour: str = BLUE
    start: Any = 0
    shift: float = 0
    height: float = 0.62


@dataclass(frozen=True)
class Label:
    """Text centred on a point, with an arrow to `target` if there is one."""

    x: float
    y: float
    text: str
    target: tuple[float, float] | None = None
    colour: str = BLACK


Mark = Line | Area | Bars | Label
Range = tuple[float | None, float | None]


@dataclass(frozen=True)
class Chart:
    """An end of a range left as None is found from the marks. A `sketch` has no scales."""

    title: str
    x_label: str
    y_label: str
    marks: Sequence[Mark]
    x_range: Range = (None, None)
    y_range: Range = (None, None)
    categories: Sequence[str] = ()
    x_ticks: Sequence[float] = ()
    sketch: bool = False


@dataclass(frozen=True)
class Picture:
    """Charts side by side. The description says in words what they show."""

    description: str
    charts: Sequence[Chart]
