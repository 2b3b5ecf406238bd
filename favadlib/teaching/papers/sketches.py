"""The papers' conceptual figures, drawn afresh from what their text says."""

import numpy as np

from favadlib.display.charts import BLACK, BLUE, GREY, ORANGE, PALE, RED, SKY, Area, Chart, Label, Line, Mark, points
from favadlib.methods.bursts import burst_reduction_pct
from favadlib.methods.constants import MONTHS_A_YEAR, N1_VARIABLE_AREA
from favadlib.methods.intervention import economic_intervention, rate_of_rise_ratio
from favadlib.methods.leakage import leak_flow_ratio
from favadlib.words.language import tr


def four_components(side_effects: bool = False) -> Chart:
    marks: list[Mark] = [
        Area([3, 7], 2.6, 7.4, colour="#FBE3B3"),
        Area([3.7, 6.3], 3.2, 6.3, colour="#BFE1F5"),
        Area([4.2, 5.8], 3.5, 5.1),
        Label(5, 6.85, tr("Current real losses")),
        Label(5, 5.7, tr("Economic level")),
        Label(5, 4.3, tr("Unavoidable\nlevel")),
        Label(5, 9.4, tr("Pressure management"), (5, 7.4), BLUE),
        Label(1.1, 5, tr("Speed and\nquality\nof repairs"), (3, 5)),
        Label(8.9, 5, tr("Active\nleakage\ncontrol"), (7, 5)),
        Label(5, 0.6, tr("Choosing and renewing pipes"), (5, 2.6)),
    ]
    if side_effects:
        marks += [
            Label(1.1, 8.2, tr("Fewer bursts\nto repair"), (1.1, 6.1), BLUE),
            Label(8.9, 8.2, tr("Fewer surveys\nneeded"), (8.9, 6.1), BLUE),
            Label(9.1, 0.6, tr("Pipes last\nlonger"), (7.3, 0.6), BLUE),
        ]
    return Chart(tr("Four ways to reduce real losses"), "", "", marks, (0, 10), (0, 10), sketch=True)


def sources_of_data() -> Chart:
    turn = np.linspace(0, 2 * np.pi, 90)
    circles = ((5, 6.6, 5, 7.8, tr("Field tests\non networks")), (3.5, 3.5, 2.7, 2.8, tr("Hydraulic\ntheory")))
    marks: list[Mark] = []
    for x, y, text_x, text_y, text in (*circles, (6.5, 3.5, 7.3, 2.8, tr("Laboratory\ntests"))):
        marks += [Line(x + 2.3 * np.cos(turn), y + 3 * np.sin(turn)), Label(text_x, text_y, text)]
    return Chart(tr("Three sources that check each other"), "", "", marks, (0, 10), (0, 10), sketch=True)


def sawtooth(pressure_cut_pct: float = 0, title: str = "") -> Chart:
    """An illustration: four years of a system that is surveyed once a year until its pressure is cut."""
    ratio, fewer_pct = 1 - pressure_cut_pct / 100, burst_reduction_pct(pressure_cut_pct)
    flow_ratio, years = leak_flow_ratio(ratio, 1), np.linspace(0, 4, 801)[:-1]
    rise = 400 * rate_of_rise_ratio(flow_ratio, fewer_pct)
    interval = economic_intervention(14_600, 0.2, rise).interval_months / MONTHS_A_YEAR
    background = np.full_like(years, 300 * leak_flow_ratio(ratio, N1_VARIABLE_AREA))
    unreported = background + rise * (years % interval)
    burst_is_running = (years + 0.17) % (0.3 / (1 - fewer_pct / 100)) < 0.028
    total = unreported + np.where(burst_is_running, 250 * flow_ratio, 0)
    average = background[0] + rise * interval / 2 + (total - unreported).mean()
    marks: list[Mark] = [
        Area(years, 0, background, tr("Background"), BLUE),
        Area(years, background, unreported, tr("Unreported"), SKY),
        Area(years, unreported, total, tr("Reported"), ORANGE),
        Line([0, 4], [average, average], tr("Long-run average"), BLACK, "--"),
    ]
    return Chart(title or tr("Before"), tr("Years"), tr("Leakage (m³/day)"), marks, (0, 4), (0, 1000))


def _failure_curve(pressure: np.ndarray, threshold: float) -> np.ndarray:
    return 1.2 + 0.4 * np.maximum(pressure - threshold, 0) ** 1.6


def starting_frequency() -> Chart:
    pressure, at = np.linspace(0, 10, 60), np.array([9.3, 4.2])
    high, low = _failure_curve(at, 4)
    marks: list[Mark] = [
        Line(pressure, _failure_curve(pressure, 4), colour=GREY),
        points([at[0]], [high], tr("Many times the reference"), RED),
        points([at[1]], [low], tr("Near the reference"), BLUE, "s"),
        Label(6, 7.8, tr("Less pressure:\nfar fewer bursts"), (at[0] - 0.2, high)),
        Label(2.2, 4, tr("Less pressure:\nlittle change"), (at[1] - 0.1, low + 0.2)),
    ]
    return Chart(
        tr("Where you start matters"),
        tr("Maximum pressure"),
        tr("Burst frequency"),
        marks,
        (0, 10),
        (0, 10),
        sketch=True,
    )


def burst_threshold() -> Chart:
    pressure = np.linspace(0, 10, 60)
    marks: list[Mark] = [
        Area([5.2, 7], 0, 10, tr("Working pressure"), PALE),
        Area([7, 8], 0, 10, tr("Surges"), "#FBE3B3"),
        Line(pressure, _failure_curve(pressure, 8.3), tr("New pipe"), BLUE),
        Line(pressure, _failure_curve(pressure, 5.6), tr("Old pipe"), BLACK, "--"),
        Line(pressure, _failure_curve(pressure, 3), tr("Old pipe in frost or drought"), RED, "-."),
    ]
    return Chart(
        tr("Bursts increase quickly above a certain pressure"),
        tr("Pressure"),
        tr("Burst frequency"),
        marks,
        (0, 10),
        (0, 10),
        sketch=True,
    )
