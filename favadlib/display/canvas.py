"""Fast redrawing for sliders: a frame is drawn once and kept, and each move draws only the marks over it."""

import struct
from collections import deque
from collections.abc import Sequence

import matplotlib as mpl
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image
from zlib_ng import zlib_ng

from . import drawing
from .charts import Chart

LEAST_FILL = 0.2  # scales hold still, so that a change is seen as one, until the marks fill less than this
FRAMES_KEPT = 16  # about 3 MB each


def _png(agg: FigureCanvasAgg) -> bytes:
    """Pillow's own writer tries several filters on every row, which would take half of a slider's time."""
    width, height = agg.get_width_height()
    colours = Image.frombuffer("RGBX", (width, height), agg.buffer_rgba(), "raw", "RGBX", 0, 1).tobytes("raw", "RGB")
    rows = np.zeros((height, 1 + 3 * width), np.uint8)  # each starts with a 0, for "no filter"
    rows[:, 1:] = np.frombuffer(colours, np.uint8).reshape(height, -1)
    header = struct.pack(">IIBBBBB", width, height, 8, 2, 0, 0, 0)  # 8 bits each of red, green and blue
    parts = [b"\x89PNG\r\n\x1a\n"]
    for name, content in ((b"IHDR", header), (b"IDAT", zlib_ng.compress(rows.data, 1)), (b"IEND", b"")):
        parts += [struct.pack(">I", len(content)), name, content, struct.pack(">I", zlib_ng.crc32(name + content))]
    return b"".join(parts)


def _wording(chart: Chart) -> tuple:
    legend = [(mark.label, mark.colour) for mark in drawing.legend_marks(chart)]
    labels = chart.title, chart.x_label, chart.y_label, tuple(chart.categories)
    return labels, chart.x_range, chart.y_range, legend, id(chart.backdrop)


def _fits(chart: Chart, limits: drawing.Limits) -> bool:
    pairs = zip(map(sorted, drawing.extent(chart)), map(sorted, limits), strict=True)
    return all(a <= low and high <= b and not 0 < high - low < LEAST_FILL * (b - a) for (low, high), (a, b) in pairs)


class _Frame:
    """Axes, labels, legends and backdrops, as pixels."""

    def __init__(self, charts: Sequence[Chart], room: float) -> None:
        self.wording = [_wording(chart) for chart in charts]
        self.charts = charts  # kept, so that no other backdrop can take the id of one of theirs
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
        return _png(self.agg)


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
