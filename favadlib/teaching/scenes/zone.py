"""A zone from the side, at one logged time. The heights and pressures are the zone's own; the distances are not."""

import functools
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from favadlib.analysis.logs.log import clock_hours
from favadlib.analysis.valves.model import Day
from favadlib.analysis.valves.option import TOLERANCE_M
from favadlib.display.charts import (
    BLACK,
    BLUE,
    GREY,
    ORANGE,
    RED,
    SKY,
    Area,
    Chart,
    Label,
    Line,
    Mark,
    Picture,
    Readings,
    Shapes,
    points,
    scene,
)
from favadlib.edge import ZoneTest, fit_n1
from favadlib.methods.checks import Numbers
from favadlib.methods.leakage import power_law
from favadlib.resources import data_path
from favadlib.words.language import local_figures, msg, tr

from .shapes import GRASS, PIPE, SOIL, WATER, box, houses, jets, oval, signs, strokes, warned_houses

SIZE_PX = (860, 470)
SOURCE_X, POINTS_X = 84, np.array([200, 480, 760])  # the inlet, the AZP and the critical point
HOUSES_X, LEAKS_X = np.array([262, 350, 438, 526, 614, 702, 760]), np.array([306, 394, 570, 658])
GAUGES_X = POINTS_X + np.array([14, 0, 24])  # clear of the valve and of the last house
SIGNS_X = GAUGES_X + np.array([28, 0, 28])
LOWEST_Y, HIGHEST_Y, PIPE_DEPTH, TALLEST_JET = 78, 338, 13, 66
CLOCK_X, STRIP_Y, BAR_X = (375, 600), (402, 444), (715, 845)
HYDRANT_X = 634
NIGHT_SHADE, LIGHT_BLUE = "#E3E6EE", "#56B4E926"


def _simulated(name: str) -> pd.DataFrame:
    return pd.read_csv(data_path(f"zones/simulated_{name}.csv"), index_col="time", parse_dates=True)


@functools.cache
def hillside() -> ZoneTest:
    """The simulated zone of lessons 10 and 11."""
    log, steps = _simulated("hillside"), _simulated("hillside_steps_and_return")
    return ZoneTest(log, 40, 48.5, 57.9, fit_n1(steps, 13.94), night_use_m3_h=13.94)


def clock_time(hour: float) -> str:
    """
    >>> clock_time(7.5), clock_time(24)
    ('07:30', '00:00')
    """
    hours, minutes = divmod(round(60 * hour) % (24 * 60), 60)
    return f"{hours:02}:{minutes:02}"


def _pressures_m(day: Day, now: int) -> np.ndarray:
    return np.array([day.inlet[now], day.azp[now], day.critical[now]])


def _pressure_text(pressure_m: float) -> str:
    return local_figures(f"{pressure_m:.1f} m") if pressure_m >= 0.05 else tr("dry")


def _key_text(y: float, text: str) -> Label:
    return Label(48, y, text, align="left", size=9)


class SideView:
    """Between the three logged points, the ground and the water's head are joined by straight lines."""

    no_valve_name, minimum_name = msg("The same, with no valve"), msg("Minimum pressure for a house")

    def __init__(self, zone: ZoneTest, with_valve: bool = True) -> None:
        self.zone, self.found, self.with_valve = zone, zone.model.found, with_valve
        self.levels_m, self.hours = np.array(zone.levels_m), clock_hours(zone.times)
        self.source_m = self.levels_m[0] + self.found.inlet.max()
        self.backdrop = [*self._land(), *self._names(), *self._key(), *self._clock(), *self._bar_names()]

    def _y(self, height_m: Numbers) -> np.ndarray:
        low_m = self.levels_m.min()
        return LOWEST_Y + (HIGHEST_Y - LOWEST_Y) * (np.asarray(height_m) - low_m) / (self.source_m - low_m)

    def _ground_y(self, x: np.ndarray) -> np.ndarray:
        down_the_hill = (1 - np.cos(np.pi * np.clip((x - SOURCE_X) / (POINTS_X[0] - 24 - SOURCE_X), 0, 1))) / 2
        return (1 - down_the_hill) * (HIGHEST_Y - 22) + down_the_hill * np.interp(x, POINTS_X, self._y(self.levels_m))

    def _on_ground(self, x: np.ndarray, depth: float = 0) -> list[tuple[float, float]]:
        return list(zip(x, self._ground_y(x) - depth, strict=True))

    def _land(self) -> list[Mark]:
        x, pipe_x = np.arange(0, SIZE_PX[0] + 1, 2), np.arange(50, POINTS_X[2] + 26, 2)
        under_x = np.where(pipe_x < POINTS_X[0] - 24, pipe_x + 8, pipe_x)  # or it would show on the steep slope
        pipe_y = self._ground_y(np.maximum(under_x, SOURCE_X)) - PIPE_DEPTH
        services = [np.array([(x, y), (x, y - PIPE_DEPTH)]) for x, y in self._on_ground(HOUSES_X)]
        tank = box(16, HIGHEST_Y - 22, SOURCE_X, HIGHEST_Y + 7)
        marks: list[Mark] = [
            Area(x, 0, self._ground_y(x), colour=SOIL),
            Line(x, self._ground_y(x), colour=GRASS, width=2.2),
            Line([50, *pipe_x], [HIGHEST_Y - 22, *pipe_y], colour=PIPE, width=3.2),
            strokes(services, PIPE, 1.2),
            Shapes([box(16, HIGHEST_Y - 22, SOURCE_X, HIGHEST_Y)], WATER),
            strokes([tank[[3, 0, 1, 2]]], PIPE, 2.2),
            *houses(self._on_ground(HOUSES_X)),
        ]
        if self.with_valve:
            bow_tie = np.array([(-12, -9), (12, 9), (12, -9), (-12, 9)])
            marks.append(Shapes([bow_tie + self._on_ground(POINTS_X[:1], PIPE_DEPTH)], ORANGE, BLACK))
        return marks

    def _names(self) -> list[Mark]:
        names = (
            tr("Valve, at the inlet") if self.with_valve else tr("Inlet"),
            tr("Average zone point (AZP)"),
            tr("Critical point"),
        )
        marks: list[Mark] = [Label(50, HIGHEST_Y - 62, tr("Source"), bold=True)]
        for name, level_m, (x, y) in zip(names, self.levels_m, self._on_ground(POINTS_X, PIPE_DEPTH), strict=True):
            marks.append(Line([x, x], [y - 10, 44], colour=GREY, dash=":", width=1))
            marks += [Label(x, 34, name, bold=True), Label(x, 16, tr("ground level {level_m:.1f} m", level_m=level_m))]
        return marks

    def _key(self) -> list[Mark]:
        rows = [(tr("How high the water would rise (grade line)"), BLUE, "-")]
        if self.with_valve:
            rows.append((tr(self.no_valve_name), GREY, "--"))
        rows.append((tr(self.minimum_name), RED, ":"))
        marks: list[Mark] = []
        for i, (text, colour, dash) in enumerate(rows):
            y = 457 - 19 * i
            marks += [Line([12, 40], [y, y], colour=colour, dash=dash, width=2), _key_text(y, text)]
        y = 457 - 19 * len(rows)
        marks += [jets([(26, y - 8)], [16], width=1), _key_text(y, tr("A leak: a taller jet loses more"))]
        marks += [Shapes([box(23, y - 27, 29, y - 12)], WATER, BLUE), _key_text(y - 19, tr("The pressure at a point"))]
        return marks

    def _clock_x(self, hour: Numbers) -> Any:
        return np.interp(hour, (0, 24), CLOCK_X)

    def _clock_y(self, inflow_m3_h: Numbers) -> Any:
        return np.interp(inflow_m3_h, (0, 1.1 * self.found.inflow.max()), STRIP_Y)

    def _clock(self) -> list[Mark]:
        order, (low, high) = np.argsort(self.hours), STRIP_Y
        nights = [box(float(self._clock_x(a)), low, float(self._clock_x(b)), high) for a, b in ((0, 5), (23, 24))]
        return [
            Label(sum(CLOCK_X) / 2, 457, tr("Inflow through the day"), size=9, bold=True),
            Shapes(nights, NIGHT_SHADE),
            Label(float(self._clock_x(2.5)), high - 8, tr("night"), colour=GREY, size=8),
            Area(self._clock_x(self.hours[order]), low, self._clock_y(self.found.inflow[order]), colour=SKY),
            *(Label(float(self._clock_x(hour)), low - 10, f"{hour:02}:00", size=8) for hour in (0, 6, 12, 18, 24)),
        ]

    def _bar_names(self) -> list[Mark]:
        names = (tr("No valve"), tr("With valve")) if self.with_valve else (tr("At its most"), tr("Now"))
        title = Label(750, 457, tr("Leakage at this hour") if self.with_valve else tr("Leakage"), size=9, bold=True)
        rows = zip(names, (433, 411), strict=True)
        return [title, *(Label(BAR_X[0] - 6, y, name, align="right", size=9) for name, y in rows)]

    def _bars(self, day: Day, now: int) -> list[Mark]:
        most = self.found.leakage.max()
        flows = self.found.leakage[now] if self.with_valve else most, day.leakage[now]
        first, second = np.interp(flows, (0, most), BAR_X)
        return [Shapes([box(BAR_X[0], 425, first, 441)], "#AAAAAA"), Shapes([box(BAR_X[0], 403, second, 419)], BLUE)]

    def moment(self, hour: float) -> int:
        """The place in the log of the time that is nearest on the clock."""
        return int(np.abs((self.hours - hour + 12) % 24 - 12).argmin())

    def houses_short(self, day: Day, now: int, minimum_m: float) -> np.ndarray:
        return np.interp(HOUSES_X, POINTS_X, _pressures_m(day, now)) < minimum_m - TOLERANCE_M

    def at(self, now: int, day: Day, minimum_m: float, no_valve: Day | None = None) -> Chart:
        pressures_m, ground_y = _pressures_m(day, now), self._y(self.levels_m)
        x = np.append(POINTS_X, SIZE_PX[0])
        head_y = self._y(self.levels_m + pressures_m)[[0, 1, 2, 2]]
        found_y = self._y(self.levels_m + _pressures_m(no_valve or self.found, now))[[0, 1, 2, 2]]
        leaks_m = np.maximum(np.interp(LEAKS_X, POINTS_X, pressures_m), 0)
        jet_heights = TALLEST_JET * np.asarray(power_law(leaks_m / self.found.inlet.max(), self.zone.n1))
        tops_y = np.maximum(np.interp(GAUGES_X, x, head_y), ground_y)
        gauges = zip(GAUGES_X, self._ground_y(GAUGES_X), tops_y, strict=True)
        marks: list[Mark] = [
            Area(x, ground_y[[0, 1, 2, 2]], np.maximum(head_y, ground_y[[0, 1, 2, 2]]), colour=LIGHT_BLUE),
            Line(x, found_y, colour=GREY, dash="--", width=1.5),
            Line(x, self._y(self.levels_m + minimum_m)[[0, 1, 2, 2]], colour=RED, dash=":"),
            Shapes([box(at - 3, low, at + 3, max(low, top)) for at, low, top in gauges], WATER, BLUE),
            Line([SOURCE_X, x[0], *x], [HIGHEST_Y, found_y[0], *head_y], width=2.4),
            jets(self._on_ground(LEAKS_X, PIPE_DEPTH), jet_heights + np.where(leaks_m > 0, PIPE_DEPTH, 0)),
            *warned_houses(self._on_ground(HOUSES_X[self.houses_short(day, now, minimum_m)])),
            points([self._clock_x(self.hours[now])], [self._clock_y(self.found.inflow[now])], colour=BLACK),
            *self._bars(day, now),
        ]
        above = np.column_stack([SIGNS_X, np.maximum(tops_y, ground_y + 14) + 14])
        marks += signs(above, [_pressure_text(each) for each in pressures_m])
        return scene(SIZE_PX, self.backdrop, marks)

    def logger_marks(self) -> list[Mark]:
        """A dial on the pipe at each logged point, and a flow meter at the inlet."""
        dials = self._on_ground(POINTS_X + np.array([14, 0, 0]), PIPE_DEPTH)
        (x, y), *_ = self._on_ground(POINTS_X - 16, PIPE_DEPTH)
        marks: list[Mark] = [Shapes([oval(*at, 10, 10) for at in dials], "white", BLACK)]
        marks += [Shapes([box(x - 10, y - 10, x + 10, y + 10)], ORANGE, BLACK), Label(x, y - 1, "F", bold=True)]
        marks += [Label(at[0], at[1] - 1, "P", bold=True) for at in dials]
        return [*marks, Label(12, 62, tr("F: flow logger\nP: pressure logger"), align="left", bold=True)]


class FireView(SideView):
    no_valve_name, minimum_name = msg("The same fire, with no valve"), msg("Minimum pressure in a fire")

    def fire_marks(self, fire_l_s: float, has_water: bool) -> list[Mark]:
        """A hydrant, whose jet thickens with the flow, and the house that burns."""
        hydrant, house = np.array(self._on_ground(np.array([HYDRANT_X, HOUSES_X[-2]])))
        parts = [box(-4, -PIPE_DEPTH, 4, 13), box(-8, 5, 8, 9), oval(0, 13, 5, 4)]
        marks: list[Mark] = [Shapes([hydrant + part for part in parts], RED, BLACK)]
        marks.append(Readings([hydrant[0]], [hydrant[1] - PIPE_DEPTH - 16], [tr("Hydrant")]))
        if fire_l_s:
            flames = np.array([(-13, 0), (-17, 17), (-8, 10), (-5, 30), (2, 14), (9, 26), (11, 11), (17, 17), (13, 0)])
            roof = house + np.array([0, 14])
            marks += [Shapes([roof + flames], ORANGE, RED), Shapes([roof + flames / 2], "#FFE680")]
        if fire_l_s and has_water:
            along = np.linspace(0, 1, 14)[:, None]
            path = (1 - along) * hydrant + along * house + (-8, 14) * along + (4, 12) + (0, 110) * along * (1 - along)
            marks.append(strokes([path], BLUE, min(1 + fire_l_s / 10, 7)))
        return marks


def _still(chart: Chart, description: str, more: Sequence[Mark] = ()) -> Picture:
    return Picture(description, [scene(SIZE_PX, chart.backdrop, [*chart.marks, *more])])


def loggers(zone: ZoneTest | None = None) -> Picture:
    """Where the loggers sit, with the zone as it was at its lowest pressure."""
    view = SideView(zone or hillside(), with_valve=False)
    now = int(view.found.critical.argmin())
    time = view.zone.times[now]
    text = tr(
        "The loggers of a zone test, with the pressures that they read at {time:%H:%M}. Flow is logged at the inlet. "
        "Pressure is logged at the inlet, the AZP and the critical point.",
        time=time,
    )
    return _still(view.at(now, view.found, 20), text, view.logger_marks())


def valve() -> Picture:
    """The simulated zone at night, with its valve set for the night."""
    view = SideView(hillside())
    text = tr(
        "A simulated zone at 03:00. The valve lowers the pressure at every leak after it, so each leak loses less."
    )
    return _still(view.at(view.moment(3), view.zone.time_modulated().predicted, 20), text)
