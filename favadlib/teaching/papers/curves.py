"""The papers' figures that follow from an equation."""

import numpy as np

from favadlib.display.charts import BLACK, BLUE, GREEN, ORANGE, Chart, Line, Mark, lines, points
from favadlib.methods import bursts, consumption, hydraulics, leakage, unavoidable
from favadlib.words.language import local_figures, tr

from .inputs import paper_inputs


def power_law() -> Chart:
    ratio = np.linspace(0.01, 1.4, 60)
    curves = lines(
        ratio, {local_figures(f"N1 = {n1}"): leakage.leak_flow_ratio(ratio, n1) for n1 in (0.5, 1.0, 1.5, 2.5)}
    )
    title = tr("Leak flow against pressure")
    return Chart(title, tr("Pressure ratio, P1/P0"), tr("Leak flow ratio, L1/L0"), curves, (0, 1.4), (0, 1.6))


def n1_from_ili() -> Chart:
    ili = np.linspace(1, 14, 80)
    curves = lines(
        ili, {tr("{share}% rigid", share=rigid): leakage.predict_n1(ili, rigid) for rigid in (0, 25, 50, 75, 100)}
    )
    return Chart(
        tr("N1 without a test"), tr("Infrastructure Leakage Index, ILI"), tr("Exponent N1"), curves, (0, 14), (0.4, 1.6)
    )


def boundary_flow() -> Chart:
    pressure = np.linspace(5, 100, 60)
    flows = {
        f"{celsius} °C": hydraulics.orifice_flow_litres_h(hydraulics.boundary_diameter_mm(pressure, celsius), pressure)
        for celsius in (10, 20, 30)
    }
    title = tr("A round hole is turbulent above the line")
    return Chart(
        title, tr("Pressure (m)"), tr("Flow at Re = 4000 (litres/hour)"), lines(pressure, flows), (0, 100), (0, 12)
    )


def pressure_correction() -> Chart:
    pressure, town = np.linspace(10, 120, 60), paper_inputs("anytown").iloc[0]
    curves = {
        tr("{share}% rigid", share=rigid): unavoidable.pressure_correction(
            pressure, rigid, town.mains_km, town.connections
        )
        for rigid in (0, 50, 100)
    }
    return Chart(
        tr("Correction to UARL"), tr("Average pressure (m)"), "Cp", lines(pressure, curves), (0, 120), (0.4, 1.6)
    )


def burst_lines(pipes: tuple[str, ...] = ("mains", "services", "both")) -> Chart:
    cut, field = np.linspace(0, 70, 141), paper_inputs("field_bursts")
    marks: list[Mark] = [
        Line(cut, bursts.burst_reduction_pct(cut, factor), tr("Factor {factor}", factor=factor), BLACK, dash)
        for factor, dash in zip(bursts.BURST_FACTORS.values(), (":", "-", "--"), strict=True)
    ]
    looks = {
        "mains": (tr("Mains"), BLUE, "o"),
        "services": (tr("Services"), ORANGE, "^"),
        "both": (tr("Counted together"), GREEN, "s"),
    }
    for kind in pipes:
        rows = field[field["pipes"] == kind]
        marks.append(points(rows["max_pressure_cut_pct"], rows["burst_cut_pct"], *looks[kind]))
    title = tr("Bursts against maximum pressure") if len(pipes) == 3 else looks[pipes[0]][0]
    return Chart(title, tr("Cut in maximum pressure (%)"), tr("Cut in new bursts (%)"), marks, (0, 70), (0, 100))


def weighted_n3() -> Chart:
    ends, example = np.array([0, 100]), np.array([25])
    marks = [Line(ends, consumption.weighted_n3(ends), tr("Weighted N3"))]
    marks.append(points(example, consumption.weighted_n3(example), tr("The review's example")))
    return Chart(
        tr("One exponent for all use"), tr("Use outside the house (%)"), tr("Weighted N3"), marks, (0, 100), (0, 0.5)
    )
