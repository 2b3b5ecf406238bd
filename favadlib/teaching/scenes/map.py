"""A practice zone from above: its ground, its pipes and its houses."""

import itertools
from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from favadlib.display.charts import BLACK, BLUE, ORANGE, RED, Chart, Label, Line, Mark, Readings, Shapes, scene
from favadlib.words.language import formatted, tr

from .shapes import PIPE, ROOF, WALL, box, oval, signs, strokes

SIZE_PX, KEY_PX = (860, 540), 58
CORNERS_PX = (42, KEY_PX + 32), (818, 502)  # of the places
LOW_TO_HIGH = ("#D5EAD0", "#E6EFCB", "#F4F0C6", "#F1DFB2", "#E6C9A0", "#D8B391", "#C8A085")
LEAST_GAP_PX, NEAR_PX = 62, 80
WALLS, ROOFS = box(-13, -9, 13, 9), np.array([(-16, 9), (16, 9), (0, 20)])
EXCLAMATION = (box(-24, -8, -20, -4), np.array([(-23.5, -1), (-20.5, -1), (-19, 15), (-25, 15)]))
PIPE_WIDTHS = {150: 4.2, 80: 2.6, 0: 1.3}  # by the smallest size that has each, in mm
BADGES_PX = {"A": (22, 23), "C": (27, 1)}


def _places_px(nodes: pd.DataFrame) -> np.ndarray:
    """Places that are very near each other are moved apart, so that their labels can be read."""
    metres, (low, high) = nodes[["east_m", "north_m"]].to_numpy(), np.array(CORNERS_PX)
    places = low + (high - low) * (metres - metres.min(axis=0)) / np.ptp(metres, axis=0)
    for _ in range(12):
        apart = places[:, None] - places
        gaps = np.linalg.norm(apart, axis=2, keepdims=True) + 1e-9
        places = np.clip(places + 0.3 * (apart / gaps * np.maximum(LEAST_GAP_PX - gaps, 0)).sum(axis=1), low, high)
    return places


def _area(outline: np.ndarray) -> float:
    """It is negative for the outline of a hole."""
    x, y = outline.T
    return float(x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2


def _ground(places: np.ndarray, levels_m: np.ndarray, steps_m: np.ndarray) -> list[Mark]:
    """A band of colour for each step in level. Large outlines go first, so that those within them stay in view."""
    from scipy.interpolate import RBFInterpolator  # it is slow to load, and few lessons need it

    x, y = np.meshgrid(np.linspace(0, SIZE_PX[0], 87), np.linspace(KEY_PX, SIZE_PX[1], 49))
    heights = RBFInterpolator(places, levels_m)(np.column_stack([x.ravel(), y.ravel()])).reshape(x.shape)
    axes, outlines = Figure().add_subplot(), []
    for band, step_m in enumerate(steps_m[1:-1], 1):
        (above,) = axes.contourf(x, y, heights, [step_m, np.inf], colors=BLACK).get_paths()
        outlines += [(each, band if _area(each) > 0 else band - 1) for each in map(np.asarray, above.to_polygons())]
    outlines.sort(key=lambda pair: -abs(_area(pair[0])))
    whole = box(0, KEY_PX, *SIZE_PX)
    return [Shapes([outline], LOW_TO_HIGH[band]) for outline, band in [(whole, 0), *outlines]]


def _houses(places: np.ndarray, wall: str, roof: str) -> list[Mark]:
    return [Shapes([at + part for at in places], colour, BLACK) for part, colour in ((WALLS, wall), (ROOFS, roof))]


def _short_houses(places: np.ndarray) -> list[Mark]:
    """Red, and beside an exclamation mark, so that colour is not the only sign."""
    return [*_houses(places, RED, RED), Shapes([at + part for at in places for part in EXCLAMATION], RED, BLACK)]


def _badge(at: np.ndarray, letter: str) -> list[Mark]:
    return [Shapes([oval(at[0], at[1], 11, 11)], BLUE, "white"), Readings([at[0]], [at[1]], [letter], "white")]


def _key_of_levels(steps_m: np.ndarray) -> list[Mark]:
    marks: list[Mark] = [Label(8, 40, tr("Ground level (m)"), align="left")]
    marks += [Shapes([box(140 + 44 * i, 32, 184 + 44 * i, 48)], LOW_TO_HIGH[i]) for i in range(len(steps_m) - 1)]
    return marks + [Label(140 + 44 * i, 19, formatted(step_m, "g"), size=9) for i, step_m in enumerate(steps_m)]


def _key_of_marks() -> list[Mark]:
    marks = [*_badge(np.array([486, 42]), "A"), Label(502, 42, tr("AZP logger"), align="left")]
    marks += [*_badge(np.array([486, 16]), "C"), Label(502, 16, tr("Critical-point logger"), align="left")]
    return [*marks, *_short_houses(np.array([(706, 22)])), Label(728, 28, tr("Too little\npressure"), align="left")]


class ZoneMap:
    """Each house stands for one place: a street with several connections. Place 0 is the inlet."""

    def __init__(self, nodes: pd.DataFrame) -> None:
        self.places, levels_m = _places_px(nodes), nodes["level_m"].to_numpy()
        ticks_m = MaxNLocator(len(LOW_TO_HIGH) - 1, steps=[1, 2, 5, 10]).tick_values(levels_m.min(), levels_m.max())
        steps_m = np.asarray(ticks_m)[: len(LOW_TO_HIGH) + 1]
        homes = self.places[1:]
        self.backdrop = [*_ground(self.places, levels_m, steps_m), *self._pipes(nodes), *_houses(homes, WALL, ROOF)]
        self.backdrop += signs(self.places[:1], [tr("Inlet")], ORANGE, BLACK)
        self.backdrop += [self._numbers(range(1, len(nodes)), BLACK), *self._levels(levels_m)]
        self.unmarked = scene(SIZE_PX, [*self.backdrop, *_key_of_levels(steps_m)], [])
        self.backdrop += [*_key_of_levels(steps_m), *_key_of_marks()]

    def _pipes(self, nodes: pd.DataFrame) -> list[Line]:
        ends = np.stack([self.places, self.places[nodes["parent"]]], axis=1)[1:]
        sizes_mm, marks = nodes["diameter_mm"].to_numpy()[1:], []
        for above_mm, from_mm in itertools.pairwise([np.inf, *PIPE_WIDTHS]):
            if (chosen := (sizes_mm >= from_mm) & (sizes_mm < above_mm)).any():
                marks.append(strokes(ends[chosen], PIPE, PIPE_WIDTHS[int(from_mm)]))
        return marks

    def _numbers(self, places: Iterable[int], colour: str) -> Readings:
        chosen = list(places)
        return Readings(self.places[chosen, 0], self.places[chosen, 1], list(map(str, chosen)), colour)

    def _levels(self, levels_m: np.ndarray) -> list[Mark]:
        texts = [f"{level_m:.0f} m" for level_m in levels_m]
        plates = [
            at + box(-5 * len(text), -27, 5 * len(text), -11) for at, text in zip(self.places, texts, strict=True)
        ]
        return [Shapes(plates, "#FFFFFFDD"), Readings(self.places[:, 0], self.places[:, 1] - 19, texts, "#6B4A22")]

    def chart(self, loggers: Mapping[str, int | None] | None = None, short: Iterable[int] = ()) -> Chart:
        """`loggers` gives the place of "A" and of "C". The houses at the places in `short` are red."""
        red, marks = list(short), []
        if red:
            marks += [*_short_houses(self.places[red]), self._numbers(red, "white")]
        for letter, place in (loggers or {}).items():
            if place is not None:
                marks += _badge(self.places[place] + BADGES_PX[letter], letter)
        return scene(SIZE_PX, self.backdrop, marks)

    def place_at(self, across: float, down: float) -> int | None:
        """The place that is near this point, which is given in shares of the picture from its top left corner."""
        distances = np.linalg.norm(self.places[1:] - np.array([across, 1 - down]) * SIZE_PX, axis=1)
        return 1 + int(distances.argmin()) if distances.min() < NEAR_PX else None
