"""Fast redrawing for sliders: the frame is drawn once and kept, and each move draws only the marks over it."""

import io
from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from ..charts import Chart, Picture
from . import drawing

LEAST_FILL = 0.2  # scales hold still, so that a change is seen as one, until the marks fill less than this


def _wording(chart: Chart) -> tuple:
    legend = [(mark.label, mark.colour) for mark in drawing.legend_marks(chart)]
    return chart.title, chart.x_label, chart.y_label, chart.x_range, chart.y_range, tuple(chart.categories), legend


def _fits(chart: Chart, limits: drawing.Limits) -> bool:
    pairs = zip(map(sorted, drawing.extent(chart)), map(sorted, limits), strict=True)
    return all(a <= low and high <= b and not 0 < high - low < LEAST_FILL * (b - a) for (low, high), (a, b) in pairs)


class Canvas:
    def __init__(self) -> None:
        self._wording: list[tuple] = []
        self._limits: list[drawing.Limits] = []
        self._axes: list[Axes] = []
        self._agg: Any = None
        self._background: Any = None

    def _frame(self, charts: Sequence[Chart]) -> None:
        wording = [_wording(chart) for chart in charts]
        if wording == self._wording and all(map(_fits, charts, self._limits)):
            return
        # A slider that has outgrown its scale is likely to go further, so leave it room.
        self._limits = [drawing.round_limits(chart, 0.5 if wording == self._wording else 0.15) for chart in charts]
        with mpl.rc_context(drawing.STYLE):
            self._agg = FigureCanvasAgg(Figure(dpi=drawing.DPI))
            self._axes = drawing.frame(self._agg.figure, charts, self._limits)
            self._agg.draw()
        self._wording, self._background = wording, self._agg.copy_from_bbox(self._agg.figure.bbox)

    def png(self, picture: Picture) -> bytes:
        self._frame(picture.charts)
        self._agg.restore_region(self._background)
        for axes, chart in zip(self._axes, picture.charts, strict=True):
            for mark in chart.marks:
                axes.draw_artist(drawing.artist(mark, axes))
        pixels = Image.frombytes("RGB", self._agg.get_width_height(), self._agg.buffer_rgba(), "raw", "RGBX")
        buffer = io.BytesIO()
        pixels.save(buffer, "png", compress_level=1)
        return buffer.getvalue()
