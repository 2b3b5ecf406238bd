"""Fast redrawing for sliders: a frame is drawn once and kept, and each move draws only the marks over it."""

import io
from collections import deque
from collections.abc import Sequence

import matplotlib as mpl
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from ..charts import Chart
from . import drawing

LEAST_FILL = 0.2  # scales hold still, so that a change is seen as one, until the marks fill less than this
FRAMES_KEPT = 16  # about 3 MB each


def _wording(chart: Chart) -> tuple:
    legend = [(mark.label, mark.colour) for mark in drawing.legend_marks(chart)]
    return chart.title, chart.x_label, chart.y_label, chart.x_range, chart.y_range, tuple(chart.categories), legend


def _fits(chart: Chart, limits: drawing.Limits) -> bool:
    pairs = zip(map(sorted, drawing.extent(chart)), map(sorted, limits), strict=True)
    return all(a <= low and high <= b and not 0 < high - low < LEAST_FILL * (b - a) for (low, high), (a, b) in pairs)


class _Frame:
    """Axes, labels and legends, as pixels."""

    def __init__(self, charts: Sequence[Chart], room: float) -> None:
        self.wording = [_wording(chart) for chart in charts]
        self.limits = [drawing.round_limits(chart, room) for chart in charts]
        with mpl.rc_context(drawing.STYLE):
            self.agg = FigureCanvasAgg(Figure(dpi=drawing.DPI))
            self.axes = drawing.frame(self.agg.figure, charts, self.limits)
            self.agg.draw()
        self.background = self.agg.copy_from_bbox(self.agg.figure.bbox)

    def png(self, charts: Sequence[Chart]) -> bytes:
        self.agg.restore_region(self.background)
        for axes, chart in zip(self.axes, charts, strict=True):
            for mark in chart.marks:
                axes.draw_artist(drawing.artist(mark, axes))
        pixels = Image.frombytes("RGB", self.agg.get_width_height(), self.agg.buffer_rgba(), "raw", "RGBX")
        buffer = io.BytesIO()
        pixels.save(buffer, "png", compress_level=1)
        return buffer.getvalue()


class Canvas:
    def __init__(self) -> None:
        self._frames: deque[_Frame] = deque(maxlen=FRAMES_KEPT)
        self._current: list[_Frame] = []

    def rescale(self) -> None:
        """Let the next picture go back to the earliest frame that suits it."""
        self._current = []

    def png(self, charts: Sequence[Chart]) -> bytes:
        wording = [_wording(chart) for chart in charts]
        alike = [frame for frame in (*self._current, *self._frames) if frame.wording == wording]
        frame = next((frame for frame in alike if all(map(_fits, charts, frame.limits))), None)
        if frame is None:
            # A slider that has outgrown its scale is likely to go further, so leave it room.
            self._frames.append(frame := _Frame(charts, 1 if alike else 0.15))
        self._current = [frame]
        return frame.png(charts)
