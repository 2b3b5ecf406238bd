"""The parts that drawings share. All places are in pixels."""

from collections.abc import Iterable, Sequence

import numpy as np

from favadlib.display.charts import BLACK, BLUE, RED, Line, Mark, Readings, Shapes
from favadlib.display.drawing import reading_width_px

SOIL, GRASS, WATER, PIPE, WALL, ROOF = "#EADFCB", "#7A9A5A", "#BFE1F5", "#4A5560", "#FFFFFF", "#8A94A0"
Place = tuple[float, float]


def box(left: float, bottom: float, right: float, top: float) -> np.ndarray:
    return np.array([(left, bottom), (right, bottom), (right, top), (left, top)])


def oval(x: float, y: float, half_width: float, half_height: float) -> np.ndarray:
    turn = np.linspace(0, 2 * np.pi, 40)
    return np.column_stack([x + half_width * np.cos(turn), y + half_height * np.sin(turn)])


def strokes(paths: Iterable[np.ndarray], colour: str, width: float = 1.8) -> Line:
    """Several paths as one line, which is quicker to draw. A blank parts each from the next."""
    x, y = np.vstack([row for path in paths for row in (path, [np.nan, np.nan])]).T
    return Line(x, y, colour=colour, width=width)


def signs(places: np.ndarray, texts: Sequence[str], fill: str = "white", ink: str = BLUE) -> list[Mark]:
    """Each text is on a plate of its own width, so that it fits in every language and no line crosses it."""
    halves = [reading_width_px(text) / 2 + 5 for text in texts]
    plates = [place + box(-half, -11, half, 11) for place, half in zip(places, halves, strict=True)]
    return [Shapes(plates, fill, ink), Readings(places[:, 0], places[:, 1], texts, ink)]


def houses(places: Iterable[Place], scale: float = 1, wall: str = WALL, roof: str = ROOF) -> list[Mark]:
    """Each stands on its place."""
    at = list(places)
    walls, roofs = box(-10, -2, 10, 14), np.array([(-13, 14), (13, 14), (0, 25)])
    parts = ((walls, wall), (roofs, roof), (box(-2.5, -2, 2.5, 8), roof))
    return [Shapes([place + scale * outline for place in at], colour, BLACK) for outline, colour in parts]


def warned_houses(places: list[Place]) -> list[Mark]:
    """Red, and under an exclamation mark, so that colour is not the only sign."""
    if not places:
        return []
    parts = [box(-10, -2, 10, 14), np.array([(-13, 14), (13, 14), (0, 25)]), box(-2, 29, 2, 33)]
    parts.append(np.array([(-1.5, 36), (1.5, 36), (2.8, 49), (-2.8, 49)]))
    return [Shapes([place + outline for place in places for outline in parts], RED, BLACK)]


def jets(places: Iterable[Place], heights: Iterable[float], colour: str = BLUE, width: float = 1.4) -> Line:
    """Water that sprays up and falls to both sides."""
    along = np.linspace(0, 0.72, 12)
    arc = np.column_stack([along, 4 * along * (1 - along)])
    sprays = [arc * size for size in ((-0.5, 0.7), (-0.25, 1), (0.25, 1), (0.5, 0.7))]
    paths = [place + height * spray for place, height in zip(places, heights, strict=True) for spray in sprays]
    return strokes(paths, colour, width)
