"""The one chart style. Frames and marks are drawn apart, so that a slider need only redraw the marks."""

import io
import math
import textwrap
from collections.abc import Sequence
from functools import cache, partial
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.path import Path
from matplotlib.text import Annotation, Text
from matplotlib.textpath import TextPath, text_to_path
from matplotlib.ticker import MaxNLocator

from favadlib.words.language import formatted, tr

from .charts import BLACK, Area, Bars, Chart, Label, Line, Mark, Picture, Readings, Shapes

WIDTH_PX, DPI, READING_PX, SOURCE_PX = 860, 100, 14, 20
CATEGORIES_PX = 190  # for the names of bars
Limits = tuple[tuple[float, float], tuple[float, float]]
STYLE: Any = {
    "font.size": 9.5,
    "axes.titlesize": 10.5,
    "axes.titleweight": "bold",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": "#E8E8E8",
    "legend.frameon": False,
    "legend.fontsize": 9,
    "figure.facecolor": "white",  # opaque, so that it reads in a dark theme too
    "text.parse_math": False,  # a name with dollar signs stays text
    "svg.hashsalt": "favadlib",
}


def _outlines(mark: Area | Bars | Shapes) -> Any:
    if isinstance(mark, Shapes):
        return mark.outlines
    if isinstance(mark, Area):
        x, low, high = np.broadcast_arrays(np.asarray(mark.x, float), mark.low, mark.high)
        return np.array([np.c_[np.r_[x, x[::-1]], np.r_[low, high[::-1]]]])
    end, start = np.broadcast_arrays(np.asarray(mark.end, float), mark.start)
    top = np.arange(len(end)) + mark.shift - mark.height / 2
    corners = np.array([(start, top), (end, top), (end, top + mark.height), (start, top + mark.height)])
    return corners.transpose(2, 0, 1)[np.isfinite(end)]


def _coordinates(mark: Mark) -> np.ndarray:
    if isinstance(mark, Line | Label | Readings):
        return np.c_[mark.x, mark.y]
    return np.vstack([np.empty((0, 2)), *_outlines(mark)])


def extent(chart: Chart) -> Limits:
    """The chart's own ranges, with open ends taken from its marks."""
    ranges = [chart.x_range, (len(chart.categories) - 0.5, -0.5) if chart.categories else chart.y_range]
    if None in (*ranges[0], *ranges[1]):
        coordinates = np.vstack([_coordinates(mark) for mark in (*chart.backdrop, *chart.marks)]).astype(float)
        for axis, (low, high) in enumerate(ranges):
            values = coordinates[np.isfinite(coordinates[:, axis]), axis]
            values = values if values.size else np.zeros(1)
            ranges[axis] = (values.min() if low is None else low, values.max() if high is None else high)
    return ranges[0], ranges[1]  # type: ignore[return-value]


def round_limits(chart: Chart, room: float = 0.02) -> Limits:
    """Open ends moved out to round numbers, leaving at least `room` as a share of the span."""
    found = []
    for axis, (given, (low, high)) in enumerate(zip((chart.x_range, chart.y_range), extent(chart), strict=True)):
        if not (axis and chart.categories):
            spare = room * (high - low) or 1
            ticks = MaxNLocator(8, steps=[1, 2, 5, 10]).tick_values(low - spare if low else 0, high + spare)
            low, high = ticks[0] if given[0] is None else low, ticks[-1] if given[1] is None else high
        found.append((low, high))
    return found[0], found[1]


def _text(label: Label) -> Text:
    looks: dict[str, Any] = {"color": label.colour, "ha": label.align, "va": "center", "size": label.size}
    looks["weight"] = "bold" if label.bold else "normal"
    if label.target is None:
        return Text(label.x, label.y, label.text, **looks)
    arrow = {"arrowstyle": "-|>", "color": label.colour, "linewidth": 1.6}
    return Annotation(label.text, label.target, (label.x, label.y), arrowprops=arrow, **looks)


@cache
def _letter(letter: str) -> tuple[Path, float]:
    """Its outline, and its width in pixels."""
    font = FontProperties(weight="bold", size=READING_PX)
    outline = Path(np.empty((0, 2))) if letter.isspace() else TextPath((0, 0), letter, prop=font)
    return outline, text_to_path.get_text_width_height_descent(letter, font, ismath=False)[0]


def reading_width_px(text: str) -> float:
    return sum(_letter(letter)[1] for letter in text)


def _lettering(readings: Readings) -> list[Path]:
    """Put together from kept letters, which is much quicker than setting each text afresh."""
    paths = []
    for x, y, text in zip(readings.x, readings.y, readings.texts, strict=True):
        left = x - reading_width_px(text) / 2
        for outline, width in map(_letter, text):
            paths.append(Path(outline.vertices + np.array([left, round(y - 0.36 * READING_PX)]), outline.codes))
            left += width
    return paths


def artist(mark: Mark, axes: Axes) -> Artist:
    """A mark, ready to draw on `axes` but not yet added to them."""
    made: Artist
    if isinstance(mark, Label):
        made = _text(mark)
        made.axes = axes
    elif isinstance(mark, Readings):
        made = PathCollection(_lettering(mark), facecolors=mark.colour, linewidths=0)
    elif isinstance(mark, Line):
        looks: dict[str, Any] = {"linestyle": mark.dash, "marker": mark.marker, "markeredgecolor": "white"}
        made = Line2D(mark.x, mark.y, color=mark.colour, linewidth=mark.width, markersize=mark.size, **looks)
    else:
        edge = mark.edge if isinstance(mark, Shapes) else "none"
        made = PolyCollection(list(_outlines(mark)), facecolors=mark.colour, edgecolors=edge, linewidths=0.9)
    made.set_transform(axes.transData)
    if not isinstance(mark, Label):
        made.set_clip_box(axes.bbox)
    made.set_figure(axes.figure)
    return made


def _add(axes: Axes, marks: Sequence[Mark]) -> None:
    for mark in marks:
        axes.add_artist(artist(mark, axes)).set(zorder=3, in_layout=False)


def legend_marks(chart: Chart) -> list[Line | Area | Bars]:
    return [mark for mark in (*chart.backdrop, *chart.marks) if isinstance(mark, Line | Area | Bars) and mark.label]


def _legend_shape(chart: Chart, width_px: float) -> tuple[int, int]:
    labels = [mark.label for mark in legend_marks(chart)]
    columns = max(int(width_px // (7 * max(map(len, labels), default=0) + 52)), 1)
    rows = math.ceil(len(labels) / columns)
    return rows, math.ceil(len(labels) / max(rows, 1))


def _tick_text(largest: float, value: float, _position: float) -> str:
    """All of an axis's ticks share one multiple."""
    multiples = (1e9, tr("bn")), (1e6, "M"), (1e3, "k")
    size, suffix = next(((s, t) for s, t in multiples if largest >= 10 * s), (1, ""))
    return (formatted(value / size, ",g") + suffix).replace("-", "−") if abs(value) > 1e-9 * largest else "0"


def _dress(axes: Axes, chart: Chart, limits: Limits, width_px: float) -> None:
    """A text that is too long for its place takes two lines. Many languages need more room than English."""
    room_px = width_px - (CATEGORIES_PX if chart.categories else 50)
    title, x_label = textwrap.fill(chart.title, int(room_px / 8.4)), textwrap.fill(chart.x_label, int(room_px / 7))
    axes.set(title=title, xlabel=x_label, ylabel=textwrap.fill(chart.y_label, 36), xlim=limits[0], ylim=limits[1])
    if chart.sketch:
        axes.set(xticks=[], yticks=[], frame_on=bool(chart.x_label))
        return
    for axis, ends in zip((axes.xaxis, axes.yaxis), limits, strict=True):
        axis.set_major_locator(MaxNLocator(6 if chart.categories else 7, steps=[1, 2, 5, 10]))
        axis.set_major_formatter(partial(_tick_text, max(map(abs, ends))))
    if chart.x_ticks:
        axes.set_xticks(chart.x_ticks)
    if chart.categories:
        names = [textwrap.fill(name, 24, max_lines=2, placeholder="…") for name in chart.categories]
        axes.set_yticks(range(len(names)), names)
        axes.tick_params(axis="y", length=0)
    axes.grid(axis="x" if chart.categories else "both")
    if limits[0][0] < 0 < limits[0][1] and chart.categories:
        axes.axvline(0, color=BLACK, linewidth=0.8)


def _whole_figure(figure: Figure, limits: Limits, foot_px: int) -> Axes:
    height_px = limits[1][1] + foot_px
    figure.set_size_inches(limits[0][1] / DPI, height_px / DPI)
    axes = figure.add_axes((0, foot_px / height_px, 1, 1 - foot_px / height_px), xlim=limits[0], ylim=limits[1])
    axes.set_axis_off()
    return axes


def _side_by_side(figure: Figure, charts: Sequence[Chart], limits: Sequence[Limits], foot_px: int) -> list[Axes]:
    """Legends get a strip of their own, where they can cover nothing."""
    width_px = WIDTH_PX if len(charts) > 1 or charts[0].categories else 680
    shapes = [_legend_shape(chart, width_px / len(charts)) for chart in charts]
    strip_px = 19 * max(rows for rows, _ in shapes) + 10 + foot_px
    height_px = max(310, *(90 + 30 * len(chart.categories) for chart in charts)) + strip_px
    figure.set_size_inches(width_px / DPI, height_px / DPI)
    above_strip = (0, strip_px / height_px, 1, 1 - strip_px / height_px)
    figure.set_layout_engine("constrained", rect=above_strip, w_pad=0.1, h_pad=0.08)
    all_axes = list(figure.subplots(1, len(charts), squeeze=False)[0])
    for i, (axes, chart, (rows, columns)) in enumerate(zip(all_axes, charts, shapes, strict=True)):
        _dress(axes, chart, limits[i], width_px / len(charts))
        if rows:
            marks = legend_marks(chart)
            keys = [artist(mark, axes) if isinstance(mark, Line) else Patch(color=mark.colour) for mark in marks]
            at = ((i + 0.5) / len(charts), (strip_px + 4) / height_px)
            labels = [mark.label for mark in marks]
            figure.legend(keys, labels, loc="upper center", bbox_to_anchor=at, ncols=columns, borderaxespad=0)
    return all_axes


def frame(figure: Figure, charts: Sequence[Chart], limits: Sequence[Limits], source: str = "") -> list[Axes]:
    """Everything but the marks."""
    foot_px = SOURCE_PX if source else 0
    if charts[0].in_pixels:
        all_axes = [_whole_figure(figure, limits[0], foot_px)]
    else:
        all_axes = _side_by_side(figure, charts, limits, foot_px)
    if source:
        figure.text(0.006, 6 / figure.bbox.height, source, size=8.5, color="#555555")
    for axes, chart in zip(all_axes, charts, strict=True):
        _add(axes, chart.backdrop)
    return all_axes


def draw(picture: Picture, figure: Figure) -> Figure:
    """The whole picture on an empty figure. Call it within `mpl.rc_context(STYLE)`."""
    all_axes = frame(figure, picture.charts, [round_limits(chart) for chart in picture.charts], picture.source)
    for axes, chart in zip(all_axes, picture.charts, strict=True):
        _add(axes, chart.marks)
    return figure


def image(picture: Picture, kind: str = "png", dpi: int = DPI) -> bytes:
    """The picture as the bytes of a "png" or "svg" file."""
    buffer = io.BytesIO()
    details = {"Description": picture.description, **({"Date": None} if kind == "svg" else {})}
    with mpl.rc_context(STYLE):
        figure = draw(picture, Figure(dpi=DPI))
        if (layout := figure.get_layout_engine()) and kind == "png":  # savefig would draw it twice to lay it out
            layout.execute(figure)
            figure.set_layout_engine(None)
        figure.savefig(buffer, format=kind, dpi=dpi, metadata=details)
    return buffer.getvalue()
