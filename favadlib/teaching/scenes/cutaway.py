"""A pressure-reducing valve and its pilot, cut open. It shows the principle, and no maker's own design."""

import numpy as np

from favadlib.display.charts import BLACK, BLUE, ORANGE, RED, Chart, Label, Mark, Shapes, scene
from favadlib.words.language import cached_by_language, msg, tr

from .shapes import PIPE, box, signs, strokes

SIZE_PX = (860, 470)
METAL, HIGH, BETWEEN, LOW = "#9AA3AD", "#4A9BD1", "#8FC6EA", "#D3ECFA"
MOST_LIFT_PX, MOST_GAP_PX, MOST_TURN_PX = 36, 12, 18
TUBE_Y, STEM_X, PILOT_X = 300, 330, 620
BODY = [(0, 42), (240, 42), (270, 16), (410, 16), (440, 42), (860, 42), (860, 128), (440, 128), (425, 160)]
BODY += [(425, 270), (235, 270), (235, 160), (220, 128), (0, 128)]
BEFORE = [(0, 50), (243, 50), (273, 24), (385, 24), (385, 78), (365, 78), (365, 88), (295, 88), (295, 78), (260, 78)]
BEFORE += [(220, 120), (0, 120)]
AFTER = [(232, 122), (266, 88), (395, 88), (395, 24), (407, 24), (437, 50), (860, 50), (860, 120), (434, 120)]
AFTER += [(417, 158), (417, 262), (243, 262), (243, 158)]
NAMES = {  # the place of each name, and of the part that it points at
    msg("Strainer"): ((50, 250), (98, 222)),
    msg("Cock"): ((45, 165), (98, 165)),
    msg("Restriction"): ((190, 350), (205, 310)),
    msg("Chamber"): ((390, 335), (385, 244)),
    msg("Diaphragm"): ((170, 190), (246, 218)),
    msg("Seat of the main valve"): ((540, 20), (372, 84)),
    msg("Air vent"): ((185, 262), (256, 278)),
    msg("Lock nut"): ((520, 440), (604, 436)),
    msg("Adjusting screw"): ((760, 455), (632, 440)),
    msg("Spring"): ((760, 410), (646, 388)),
    msg("Pilot's diaphragm"): ((775, 375), (676, 356)),
    msg("Pilot valve"): ((600, 250), (606, 290)),
}


def _tube(path: list[tuple[int, int]], colour: str) -> list[Mark]:
    return [strokes([np.array(path)], PIPE, 8), strokes([np.array(path)], colour, 5)]


def _pilot_body() -> list[Mark]:
    return [
        Shapes([box(560, 280, 680, 364), box(584, 364, 656, 432)], METAL, BLACK),
        Shapes([box(560, 288, 672, 314)], BETWEEN),
        Shapes([box(568, 322, 680, 348), box(610, 314, 630, 322)], LOW),
        Shapes([box(568, 348, 672, 358), box(591, 358, 649, 426)], "white"),
    ]


def _key() -> list[Mark]:
    marks: list[Mark] = []
    rows = (
        (tr("Water before the valve"), HIGH),
        (tr("Water in the chamber"), BETWEEN),
        (tr("Water after the valve"), LOW),
    )
    for row, (name, colour) in enumerate(rows):
        y = 452 - 22 * row
        marks += [Shapes([box(12, y - 7, 36, y + 7)], colour, BLACK), Label(44, y, name, align="left")]
    return marks


@cached_by_language
def _backdrop() -> list[Mark]:
    waist = np.array([(193, 9), (205, 1.5), (217, 9)])
    marks = [
        *_tube([(110, 124), (110, TUBE_Y), (205, TUBE_Y)], HIGH),
        *_tube([(STEM_X, 268), (STEM_X, TUBE_Y)], BETWEEN),
    ]
    marks += [*_tube([(207, TUBE_Y), (562, TUBE_Y)], BETWEEN), *_tube([(678, 335), (740, 335), (740, 124)], LOW)]
    marks += [Shapes([np.array(BODY)], METAL, BLACK), Shapes([np.array(BEFORE), box(107, 118, 113, 132)], HIGH)]
    marks += [Shapes([np.array(AFTER), box(737, 118, 743, 132)], LOW), *_pilot_body()]
    marks.append(Shapes([box(STEM_X - 3, 260, STEM_X + 3, TUBE_Y), box(243, 238, 417, 262)], BETWEEN))
    marks.append(Shapes([waist * (1, side) + np.array([0, TUBE_Y]) for side in (1, -1)], BLACK))
    marks.append(Shapes([box(258, 270, 268, 284), box(100, 159, 120, 171), box(606, 432, 634, 439)], PIPE, BLACK))
    marks.append(Shapes([box(99, 205, 121, 239)], "white", BLACK))
    marks.append(strokes([np.array([(99, y), (121, y + 8)]) for y in range(205, 232, 6)], BLACK, 0.8))
    return [*marks, *(Label(*at, tr(name), target, bold=True) for name, (at, target) in NAMES.items()), *_key()]


def _main_valve(lift: float) -> list[Mark]:
    plate_y = 200 + lift
    skin = np.array([(243, 218), (262, 218), (280, plate_y), (380, plate_y), (398, 218), (417, 218)])
    moving = [box(283, 88 + lift, 377, 99 + lift), box(STEM_X - 4, 99 + lift, STEM_X + 4, plate_y)]
    return [
        Shapes([np.vstack([skin, [(417, 240), (243, 240)]])], BETWEEN),
        strokes([skin], BLACK, 3),
        Shapes([*moving, box(284, plate_y - 8, 376, plate_y)], ORANGE, BLACK),
    ]


def _pilot(gap: float, turn: float) -> list[Mark]:
    """The spring pushes the pilot's disc down from its seat. Outlet pressure lifts the diaphragm, and the disc."""
    plate_y, screw_y = 356 - gap, 420 - turn
    skin = np.array([(568, 349), (582, 349), (596, plate_y), (644, plate_y), (658, 349), (672, 349)])
    coils = np.column_stack([PILOT_X + 22 * np.resize([1, -1], 11), np.linspace(plate_y + 3, screw_y - 4, 11)])
    moving = [box(604, 308 - gap, 636, 314 - gap), box(PILOT_X - 2, 314 - gap, PILOT_X + 2, plate_y)]
    screw = [box(595, screw_y - 4, 645, screw_y), box(615, screw_y, 625, screw_y + 38)]
    return [
        Shapes([np.vstack([skin, [(672, 359), (568, 359)]])], "white"),
        Shapes([np.vstack([skin, [(672, 336), (568, 336)]])], LOW),
        strokes([skin], BLACK, 3),
        Shapes(moving, ORANGE, BLACK),
        strokes([coils], RED, 2),
        Shapes([*screw, box(606, screw_y + 38, 634, screw_y + 47)], PIPE, BLACK),
    ]


def _arrow(x: float, y: float, half: float) -> np.ndarray:
    outline = [(0, half), (34, half), (34, half + 6), (52, 0), (34, -half - 6), (34, -half), (0, -half)]
    return np.array(outline) + np.array([x, y])


def cutaway(opening: float, turned: float, flow: float, before: str, after: str) -> Chart:
    """The main valve's `opening`, how far the screw is `turned` in, and the `flow` each run from 0 to 1."""
    seen = np.sqrt(opening)  # so that a small opening can be seen
    marks = [*_main_valve(MOST_LIFT_PX * seen), *_pilot(MOST_GAP_PX * seen, MOST_TURN_PX * turned)]
    if flow:
        marks.append(Shapes([_arrow(x, 85, 2 + 16 * flow) for x in (150, 480)], BLUE, "white"))
    return scene(SIZE_PX, _backdrop(), [*marks, *signs(np.array([(74, 85), (730, 85)]), [before, after])])
