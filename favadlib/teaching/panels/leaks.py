"""Panels for lessons 00 to 02: leak flow."""

from dataclasses import replace

import numpy as np

from favadlib import edge
from favadlib.display.charts import BLACK, BLUE, GREY, ORANGE, Area, Bars, Chart, Line, Mark, lines, points, top_for
from favadlib.methods import hydraulics, leakage
from favadlib.methods.bursts import burst_reduction_pct
from favadlib.methods.checks import POSITIVE, number
from favadlib.teaching.papers import curves
from favadlib.teaching.papers.inputs import paper_inputs
from favadlib.teaching.scenes import openings
from favadlib.teaching.widgets.panel import OURS, Panel, View, extra, slider
from favadlib.words.language import local_figures, msg, tr

RATIO = msg("Pressure ratio, P1/P0")


def first_slider() -> Panel:
    def view(cut_pct: float, n1: float, outside_pct: float) -> View:
        ratio = 1 - cut_pct / 100
        leaks, bursts = 100 * edge.leak_flow_ratio(ratio, n1), 100 - burst_reduction_pct(cut_pct)
        use = 100 - edge.consumption_reduction_pct(ratio, outside_pct)
        names, bars = [tr("Flow from leaks"), tr("New bursts"), tr("Customers' use")], Bars([leaks, bursts, use])
        chart = Chart(tr("What is left"), tr("Share of today's value (%)"), "", [bars], (0, 100), categories=names)
        sentence = tr(
            "With {cut_pct:g}% less pressure, leaks run at {leaks:.0f}% of today's flow and new bursts fall to "
            "{bursts:.0f}%, while customers still use {use:.0f}%.",
            cut_pct=cut_pct,
            leaks=leaks,
            bursts=bursts,
            use=use,
        )
        return View(sentence, [chart])

    return Panel(
        view,
        tr("Leakage, bursts and use after a cut in pressure, in a system that bursts often."),
        OURS,
        cut_pct=slider(tr("Cut in pressure (%)"), 20, 0, 60, 1),
        n1=extra(slider(tr("N1 (lesson 01)"), 1, 0.5, 2.5, 0.05)),
        outside_pct=extra(slider(tr("Use outside the house (%)"), 20, 0, 100, 5)),
    )


def power_law() -> Panel:
    def view(before_m: float, after_m: float, n1: float) -> View:
        ratio = number("after_m", after_m, POSITIVE) / number("before_m", before_m, POSITIVE)
        flow = edge.leak_flow_ratio(ratio, n1)
        ratios = np.linspace(0.01, top_for(1.6, ratio), 80)
        looks = (
            (0.5, local_figures("N1 = 0.5"), GREY, ":"),
            (1.5, local_figures("N1 = 1.5"), GREY, "--"),
            (n1, tr("Your N1"), BLUE, "-"),
        )
        marks = [
            Line(ratios, leakage.power_law(ratios, each), label, colour, dash) for each, label, colour, dash in looks
        ]
        marks.append(points([ratio], [flow], tr("Your zone")))
        chart = Chart(
            tr("The power law"), tr(RATIO), tr("Leak flow ratio, L1/L0"), marks, (0, ratios[-1]), (0, top_for(3, flow))
        )
        figures = {"before_m": before_m, "after_m": after_m, "n1": n1, "change": abs(1 - flow)}
        if flow <= 1:
            sentence = tr(
                "From {before_m:g} m to {after_m:g} m with N1 = {n1:g}, the same leaks lose {change:.1%} less.",
                **figures,
            )
        else:
            sentence = tr(
                "From {before_m:g} m to {after_m:g} m with N1 = {n1:g}, the same leaks lose {change:.1%} more.",
                **figures,
            )
        return View(sentence, [chart])

    return Panel(
        view,
        tr("Leak flow against pressure. The dot is your zone; the curves all meet where nothing changes."),
        OURS,
        before_m=slider(tr("Pressure before, P0 (m)"), 65, 50, 100, 1),
        after_m=slider(tr("Pressure after, P1 (m)"), 52, 15, 75, 1),
        n1=slider(tr("Exponent N1"), 1, 0.5, 2.5, 0.05),
    )


def n1_from_ili() -> Panel:
    tests, base = paper_inputs("n1_tests"), curves.n1_from_ili()
    tested = points(tests["ili"].to_numpy(), tests["tested_n1"].to_numpy(), tr("Tests of Table 1"), BLACK, "s")

    def view(ili: float, rigid_pct: float, cut_pct: float) -> View:
        n1, ilis = edge.predict_n1(ili, rigid_pct), np.geomspace(1, top_for(14, ili), 60)
        rigid, flexible, yours = leakage.predict_n1(ilis, np.array([[100], [0], [rigid_pct]]))  # type: ignore[misc]
        span = Area(ilis, rigid, flexible, tr("All rigid to all flexible"), "#EEEEEE")
        marks: list[Mark] = [
            span,
            tested,
            Line(ilis, yours, tr("Your rigid share")),
            points([ili], [n1], tr("Your system")),
        ]
        saved = 1 - edge.leak_flow_ratio(1 - cut_pct / 100, n1)
        sentence = tr(
            "At ILI {ili:g} with {rigid_pct:g}% on rigid pipe, N1 is {n1:.2f}. So {cut_pct:g}% less pressure saves "
            "{saved:.0%} of leakage.",
            ili=ili,
            rigid_pct=rigid_pct,
            n1=n1 + 1e-9,
            cut_pct=cut_pct,
            saved=saved,
        )
        return View(sentence, [replace(base, marks=marks, x_range=(0, ilis[-1]), y_range=(0.4, top_for(1.6, n1)))])

    return Panel(
        view,
        tr(
            "Predicted N1 against ILI, for your rigid share. The squares are four tested systems, with other rigid "
            "shares."
        ),
        ili=slider("ILI", tests["ili"].iloc[0], 1, 13.5, 0.1),
        rigid_pct=slider(tr("Losses on rigid pipe, p (%)"), tests["rigid_pct"].iloc[0], 0, 100, 1),
        cut_pct=slider(tr("Cut in pressure (%)"), 20, 0, 60, 1),
    )


def hole_and_split() -> Panel:
    def view(before_m: float, pressure_m: float) -> View:
        ratio = pressure_m / float(number("before_m", before_m, POSITIVE))
        chart, (hole, split) = openings.hole_and_split(ratio)
        sentence = tr(
            "From {before_m:g} m to {pressure_m:g} m, the hole leaks {hole:.0%} of its old flow. The split is "
            "{ratio:.0%} of its old width, and leaks {split:.0%} of its old flow.",
            before_m=before_m,
            pressure_m=pressure_m,
            hole=hole,
            ratio=ratio,
            split=split,
        )
        return View(sentence, [chart])

    text = tr("Two leaks that lost the same flow before the pressure changed. A jet's height shows its flow.")
    pressure_m = slider(tr("Pressure now (m)"), 70, 10, 80, 1)
    return Panel(
        view, text, OURS, pressure_m=pressure_m, before_m=extra(slider(tr("Pressure before (m)"), 50, 45, 100, 1))
    )


def one_leak() -> Panel:
    def view(diameter_mm: float, pressure_m: float, celsius: float, cd: float) -> View:
        flow = hydraulics.orifice_flow_litres_h(diameter_mm, pressure_m, cd)
        sizes = np.linspace(0.02, top_for(0.6, diameter_mm), 60)
        boundary = edge.boundary_flow_litres_h(np.pi * diameter_mm, celsius)
        marks: list[Mark] = [
            Area(
                sizes,
                0,
                hydraulics.boundary_flow_litres_h(np.pi * sizes, celsius),
                tr("Not fully turbulent"),
                "#FBE3B3",
            ),
            Line(sizes, hydraulics.orifice_flow_litres_h(sizes, pressure_m, cd), tr("Orifice equation")),
            points([diameter_mm], [flow], tr("Your hole")),
        ]
        sentence = tr("The hole leaks {flow:.2f} litres an hour.", flow=flow) + " "
        if flow >= boundary:
            sentence += tr("The boundary flow is {boundary:.2f}, so it is turbulent, and N1 is 0.5.", boundary=boundary)
        else:
            sentence += tr(
                "The boundary flow is {boundary:.2f}, so it is not fully turbulent, and N1 is above 0.5.",
                boundary=boundary,
            )
        ranges = (0, sizes[-1]), (0, top_for(20, flow))
        chart = Chart(tr("One round hole"), tr("Diameter (mm)"), tr("Flow (litres/hour)"), marks, *ranges)
        return View(sentence, [chart])

    return Panel(
        view,
        tr("Flow through a round hole against its size. In the shaded area the flow is not fully turbulent."),
        OURS,
        diameter_mm=slider(tr("Diameter (mm)"), 0.3, 0.05, 0.5, 0.01),
        pressure_m=slider(tr("Pressure (m)"), 50, 10, 100, 1),
        celsius=slider(tr("Water temperature (°C)"), 20, 10, 30, 1),
        cd=extra(slider(tr("Discharge coefficient, Cd"), hydraulics.SHARP_EDGED_CD, 0.4, 1, 0.05)),
    )


def fixed_and_variable() -> Panel:
    def view(ratio: float, n1: float) -> View:
        ratios = np.linspace(0.1, top_for(1.6, ratio), 70)
        power, areas = edge.leak_flow_ratio(ratio, n1), edge.favad_flow_ratio(ratio, n1)
        by_power, by_areas = leakage.leak_flow_ratio(ratios, n1), leakage.favad_flow_ratio(ratios, n1)
        models = lines(ratios, {tr("Power law"): by_power, "FAVAD": by_areas})
        flows = [*models, points([ratio, ratio], [power, areas])]
        gap = Line(ratios, 100 * (by_areas / by_power - 1), colour=ORANGE)
        chosen = points([ratio], [100 * (areas / power - 1)])
        x_range = 0, ratios[-1]
        both = Chart(
            tr("Two models"), tr(RATIO), tr("Leak flow ratio, L1/L0"), flows, x_range, (0, top_for(2, power, areas))
        )
        y_range = -5, top_for(100, *chosen.y)
        apart = Chart(tr("How far apart"), tr(RATIO), tr("Above the power law (%)"), [gap, chosen], x_range, y_range)
        more = areas / power - 1
        sentence = tr(
            "At a pressure ratio of {ratio:g} the power law leaves {power:.1%} of the leakage and FAVAD leaves "
            "{areas:.1%}, which is {more:.1%} more.",
            ratio=ratio,
            power=power,
            areas=areas,
            more=more,
        )
        return View(sentence, [both, apart])

    text = tr("The two models side by side, and the gap between them, which grows with the size of the change.")
    ratio = slider(tr(RATIO), 0.8, 0.1, 1.5, 0.05)
    n1 = slider(tr("N1 at today's pressure"), 1, 0.5, 1.5, 0.05)
    return Panel(view, text, OURS, ratio=ratio, n1=n1)
