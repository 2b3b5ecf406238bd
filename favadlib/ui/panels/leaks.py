"""Panels for lessons 00 to 02: leak flow."""

from dataclasses import replace

import numpy as np

from ...charts import BLACK, BLUE, GREY, ORANGE, Area, Bars, Chart, Line, Mark, lines, points
from ...methods import hydraulics, leakage
from ...methods.bursts import burst_reduction_pct
from ...methods.checks import collected_warnings
from ...methods.consumption import consumption_reduction_pct
from ...papers import curves
from ...papers.inputs import paper_inputs
from ..panel import OURS, Panel, View, slider

RATIO = "Pressure ratio, P1/P0"


def first_slider() -> Panel:
    def view(cut_pct: float) -> View:
        ratio = 1 - cut_pct / 100
        leaks, bursts = 100 * leakage.leak_flow_ratio(ratio, 1), 100 - burst_reduction_pct(cut_pct)
        use = 100 - consumption_reduction_pct(ratio, outside_pct=20)
        names, bars = ["Flow from leaks", "New bursts", "Customers' use"], Bars([leaks, bursts, use])
        chart = Chart("What is left", "Share of today's value (%)", "", [bars], (0, 100), categories=names)
        sentence = (
            f"With {cut_pct:.0f}% less pressure, leaks run at {leaks:.0f}% of today's flow and new bursts fall to "
            f"{bursts:.0f}%, while customers still use {use:.0f}%."
        )
        return View(sentence, [chart])

    text = "Three bars for a system that bursts often, with N1 = 1 and a fifth of its use outdoors."
    return Panel(view, text, OURS, cut_pct=slider("Cut in pressure (%)", 20, 0, 60, 1))


def power_law() -> Panel:
    ratios = np.linspace(0.01, 2, 80)

    def curve(n1: float, label: str, colour: str = BLUE, dash: str = "-") -> Line:
        return Line(ratios, leakage.leak_flow_ratio(ratios, n1), label, colour, dash)

    def view(before_m: float, after_m: float, n1: float) -> View:
        ratio = after_m / before_m
        flow = leakage.leak_flow_ratio(ratio, n1)
        usual = [curve(0.5, "N1 = 0.5", GREY, ":"), curve(1.5, "N1 = 1.5", GREY, "--")]
        marks = [*usual, curve(n1, "Your N1"), points([ratio], [flow], "Your zone")]
        chart = Chart("The power law", RATIO, "Leak flow ratio, L1/L0", marks, (0, 1.6), (0, 3))
        change = f"{abs(1 - flow):.1%} {'less' if flow <= 1 else 'more'}"
        sentence = f"From {before_m:.0f} m to {after_m:.0f} m with N1 = {n1:.2f}, the same leaks lose {change}."
        return View(sentence, [chart])

    return Panel(
        view,
        "Leak flow against pressure. The dot is your zone; the curves all meet where nothing changes.",
        before_m=slider("Pressure before, P0 (m)", 65, 50, 100, 1),
        after_m=slider("Pressure after, P1 (m)", 52, 15, 75, 1),
        n1=slider("Exponent N1", 1, 0.5, 2.5, 0.05),
    )


def n1_from_ili() -> Panel:
    tests, ilis, base = paper_inputs("n1_tests"), np.linspace(1, 14, 80), curves.n1_from_ili()
    rigid, flexible = leakage.predict_n1(ilis, 100), leakage.predict_n1(ilis, 0)
    span = Area(ilis, rigid, flexible, "All rigid to all flexible", "#EEEEEE")
    tested = points(tests["ili"].to_numpy(), tests["tested_n1"].to_numpy(), "Tests of Table 1", BLACK, "s")

    def view(ili: float, rigid_pct: float) -> View:
        n1 = leakage.predict_n1(ili, rigid_pct)
        curve = Line(ilis, leakage.predict_n1(ilis, rigid_pct), "Your rigid share")
        sentence = (
            f"At ILI {ili:.1f} with {rigid_pct:.0f}% on rigid pipe, N1 is {n1 + 1e-9:.2f}, so 20% less pressure "
            f"saves {1 - leakage.leak_flow_ratio(0.8, n1):.0%} of leakage."
        )
        return View(sentence, [replace(base, marks=[span, tested, curve, points([ili], [n1], "Your system")])])

    text = "Predicted N1 against ILI, with the four tested systems as squares."
    ili = slider("ILI", tests["ili"].iloc[0], 1, 13.5, 0.1)
    rigid_pct = slider("Losses on rigid pipe, p (%)", tests["rigid_pct"].iloc[0], 0, 100, 1)
    return Panel(view, text, ili=ili, rigid_pct=rigid_pct)


def one_leak() -> Panel:
    sizes = np.linspace(0.02, 0.6, 60)

    def view(diameter_mm: float, pressure_m: float, celsius: float) -> View:
        flow = hydraulics.orifice_flow_litres_h(diameter_mm, pressure_m)
        boundary = hydraulics.boundary_flow_litres_h(np.pi * diameter_mm, celsius)
        marks: list[Mark] = [
            Area(sizes, 0, hydraulics.boundary_flow_litres_h(np.pi * sizes, celsius), "Not fully turbulent", "#FBE3B3"),
            Line(sizes, hydraulics.orifice_flow_litres_h(sizes, pressure_m), "Orifice equation"),
            points([diameter_mm], [flow], "Your hole"),
        ]
        state = "turbulent, and N1 is 0.5" if flow >= boundary else "not fully turbulent, and N1 is above 0.5"
        sentence = f"The hole passes {flow:.2f} litres an hour against a boundary of {boundary:.2f}: it is {state}."
        chart = Chart("One round hole", "Diameter (mm)", "Flow (litres/hour)", marks, (0, 0.6), (0, 20))
        return View(sentence, [chart])

    return Panel(
        view,
        "Flow through a round hole against its size. In the shaded wedge the flow is not fully turbulent.",
        OURS,
        diameter_mm=slider("Diameter (mm)", 0.3, 0.05, 0.5, 0.01),
        pressure_m=slider("Pressure (m)", 50, 10, 100, 1),
        celsius=slider("Water temperature (°C)", 20, 10, 30, 1),
    )


def fixed_and_variable() -> Panel:
    ratios = np.linspace(0.1, 1.5, 70)

    def view(ratio: float, n1: float) -> View:
        power, areas = leakage.leak_flow_ratio(ratio, n1), leakage.favad_flow_ratio(ratio, n1)
        with collected_warnings():
            by_power, by_areas = leakage.leak_flow_ratio(ratios, n1), leakage.favad_flow_ratio(ratios, n1)
        models = lines(ratios, {"Power law": by_power, "Fixed plus variable": by_areas})
        flows = [*models, points([ratio, ratio], [power, areas])]
        gap = Line(ratios, 100 * (by_areas / by_power - 1), colour=ORANGE)
        chosen = points([ratio], [100 * (areas / power - 1)])
        both = Chart("Two models", RATIO, "Leak flow ratio, L1/L0", flows, (0, 1.6), (0, 2))
        apart = Chart("How far apart", RATIO, "Above the power law (%)", [gap, chosen], (0, 1.6), (-5, 100))
        sentence = (
            f"At a pressure ratio of {ratio:.2f} the power law leaves {power:.1%} of the leakage and the two areas "
            f"leave {areas:.1%}, which is {areas / power - 1:.1%} more."
        )
        return View(sentence, [both, apart])

    text = "The two models side by side, and the gap between them, which grows with the size of the change."
    ratio = slider(RATIO, 0.8, 0.1, 1.5, 0.05)
    n1 = slider("N1 at today's pressure", 1, 0.5, 1.5, 0.05)
    return Panel(view, text, OURS, ratio=ratio, n1=n1)
