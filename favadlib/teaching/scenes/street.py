"""The three kinds of leakage, along a street."""

from collections.abc import Sequence

import numpy as np

from favadlib.display.charts import BLACK, BLUE, GREY, ORANGE, SKY, Label, Line, Mark, Picture, Shapes, scene
from favadlib.words.language import msg, tr

from .shapes import PIPE, SOIL, WATER, box, houses, jets, oval, strokes

WIDTH_PX, MAIN_Y, ROAD_Y, TOP_Y, BARS_PX = 860, 128, 200, 300, 62
CENTRES_X = (145, 430, 715)
KINDS = (
    (msg("Background leakage"), msg("Many tiny leaks at joints.\nToo small to find.\nThey run all the time."), BLUE),
    (
        msg("Unreported bursts"),
        msg("Hidden under the ground.\nA survey finds them by their noise.\nThey run for months."),
        SKY,
    ),
    (msg("Reported bursts"), msg("Seen, or felt at the tap.\nSomebody telephones.\nThey run for days."), ORANGE),
)


def _road() -> list[Mark]:
    homes_x, joints_x = (45, 145, 245, 345, 545, 820), range(20, WIDTH_PX, 50)
    return [
        Shapes([box(0, 88, WIDTH_PX, ROAD_Y)], SOIL),
        Shapes([box(0, ROAD_Y - 7, WIDTH_PX, ROAD_Y)], GREY),
        strokes([np.array([(x, MAIN_Y), (x, ROAD_Y)]) for x in homes_x], PIPE),
        Shapes(
            [box(0, MAIN_Y - 5, WIDTH_PX, MAIN_Y + 5), *(box(x - 3, MAIN_Y - 8, x + 3, MAIN_Y + 8) for x in joints_x)],
            PIPE,
        ),
        *houses([(x, ROAD_Y + 4) for x in homes_x], scale=2.2),
        Label(552, 168, tr("Service"), align="left", size=9),
        Label(595, 110, tr("Main"), size=9),
    ]


def _drips() -> list[Mark]:
    at_joints = [oval(x, MAIN_Y - below, 2, 3.2) for x in range(20, 290, 50) for below in (15, 26)]
    at_services = [oval(x + 6, MAIN_Y + above, 2, 3.2) for x in (45, 145, 245) for above in (14, 44)]
    return [Shapes([*at_joints, *at_services], BLUE)]


def _hidden_burst() -> list[Mark]:
    x, turn = 440, np.linspace(0.9, np.pi - 0.9, 12)
    sound = [np.column_stack([x + size * np.cos(turn), MAIN_Y + size * np.sin(turn)]) for size in (38, 48, 58)]
    body = [[(-8, 0), (0, 22), (8, 0)], [(0, 22), (-3, 44), (-20, 34)], [(-22, 0), (-20, 34), (-11, 50)]]
    return [
        Shapes([oval(x, MAIN_Y - 8, 52, 28)], "#56B4E966"),
        jets([(x, MAIN_Y + 5)], [26]),
        strokes(sound, GREY, 1),
        strokes([np.array(part) + np.array([x + 24, ROAD_Y]) for part in body], BLACK),
        Shapes([oval(x + 19, ROAD_Y + 51, 6.5, 6.5)], BLACK),
    ]


def _seen_burst() -> list[Mark]:
    x = 695
    crack = np.array([(x - 4, MAIN_Y + 4), (x + 4, MAIN_Y + 4), (x + 13, ROAD_Y), (x - 13, ROAD_Y)])
    return [Shapes([crack, oval(x, ROAD_Y, 76, 5)], WATER, BLUE), jets([(x, ROAD_Y - 8)] * 2, [100, 66], width=2.4)]


def _bars(volumes_ml_year: Sequence[float]) -> list[Mark]:
    """Above the street."""
    marks: list[Mark] = []
    for x, volume, (_, _, colour) in zip(CENTRES_X, volumes_ml_year, KINDS, strict=True):
        half_width = 125 * max(volume, 0) / max(*volumes_ml_year, 1e-9)
        marks.append(Shapes([box(x - half_width, TOP_Y + 6, x + half_width, TOP_Y + 28)], colour))
        marks.append(Label(x, TOP_Y + 43, tr("{volume:,.0f} Ml a year", volume=volume), size=11.5, bold=True))
    return marks


def street(volumes_ml_year: Sequence[float] = ()) -> Picture:
    """Give the background, unreported and reported losses, in that order, to draw a bar for each."""
    marks = [*_road(), *_drips(), *_hidden_burst(), *_seen_burst()]
    for x, (name, text, _) in zip(CENTRES_X, KINDS, strict=True):
        marks += [Label(x, 72, tr(name), size=11, bold=True), Label(x, 33, tr(text))]
    marks += [Line([x, x], [4, 84], colour="#CCCCCC", width=1) for x in (287, 573)]
    description = tr("A street with three kinds of leakage: background leakage, unreported bursts and reported bursts.")
    if not len(volumes_ml_year):
        return Picture(description, [scene((WIDTH_PX, TOP_Y), marks)])
    chart = scene((WIDTH_PX, TOP_Y + BARS_PX), [*marks, *_bars(volumes_ml_year)])
    return Picture(description + " " + tr("The bars show what each loses in a year."), [chart])
