"""A hole that keeps its size, beside a split that opens under pressure."""

import numpy as np

from favadlib.display.charts import BLACK, BLUE, GREY, Chart, Label, Mark, Shapes, scene
from favadlib.methods.constants import N1_FIXED_AREA, N1_VARIABLE_AREA
from favadlib.methods.leakage import leak_flow_ratio
from favadlib.words.language import cached_by_language, tr

from .shapes import box, jets, oval

SIZE_PX, HOLE_X, SPLIT_X, PIPE_Y = (860, 350), 215, 645, 92
JET_PX, SPLIT_PX = 105, 7  # at a pressure ratio of 1


@cached_by_language
def _backdrop() -> list[Mark]:
    return [
        Shapes([box(HOLE_X - 190, PIPE_Y - 30, HOLE_X + 190, PIPE_Y + 30)], "#9AA3AC", BLACK),
        Shapes([box(SPLIT_X - 190, PIPE_Y - 30, SPLIT_X + 190, PIPE_Y + 30)], "#CFE3F2", BLACK),
        Shapes([oval(HOLE_X, PIPE_Y, 13, 13)], BLACK),
        jets([(HOLE_X, PIPE_Y), (SPLIT_X, PIPE_Y)], [JET_PX, JET_PX], "#999999", 1.2),
        Label(HOLE_X, 42, tr("A hole in iron pipe: N1 = 0.5"), size=11, bold=True),
        Label(HOLE_X, 20, tr("The hole keeps its size. Only the water's speed changes.")),
        Label(SPLIT_X, 42, tr("A split in plastic pipe: N1 = 1.5"), size=11, bold=True),
        Label(SPLIT_X, 20, tr("The split opens with pressure, and the speed changes too.")),
        Label(430, 335, tr("Blue jets: the flow now. Grey jets: the flow before the change."), colour=GREY),
    ]


def hole_and_split(pressure_ratio: float) -> tuple[Chart, np.ndarray]:
    """The drawing, and the two leaks' flow ratios. A jet's height is in proportion to its flow."""
    flows = np.asarray(leak_flow_ratio(pressure_ratio, np.array([N1_FIXED_AREA, N1_VARIABLE_AREA])))
    along = np.linspace(-1, 1, 25)
    edge = np.column_stack([70 * along, min(SPLIT_PX * pressure_ratio, 26) * (1 - along**2)])
    split = np.vstack([edge, -edge]) + np.array([SPLIT_X, PIPE_Y])
    spray = jets([(HOLE_X, PIPE_Y), (SPLIT_X, PIPE_Y)], JET_PX * flows, BLUE, 2.4)
    return scene(SIZE_PX, _backdrop(), [Shapes([split], BLACK), spray]), flows
