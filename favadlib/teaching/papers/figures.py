"""Each figure that can be redrawn, under the paper's own number."""

from collections.abc import Callable

from favadlib.display.charts import Chart, Picture
from favadlib.methods.checks import one_of
from favadlib.words.language import msg, tr

from . import curves, sketches

_FOUR = msg("Repairs, pressure management, active leakage control and pipe renewal each reduce real losses.")
_SAWTOOTH = msg(
    "Background leakage is steady, unreported leakage climbs between surveys, and reported bursts are short."
)
_AFTER = msg("With 25% less pressure each layer shrinks and surveys are further apart.")
_ILLUSTRATION = msg("The numbers are our illustration.")
_POINTS = msg("The paper's points were not printed; these are from Thornton, Sturm & Kunkel (2008).")
PAPERS = {
    "2005": "Thornton & Lambert (2005)",
    "2007": "Fantozzi & Lambert (2007)",
    "2010": msg("a review attributed to Lambert & Fantozzi (2010)"),
}

FIGURES: dict[str, Callable[[], list[Chart]]] = {
    "2005 Figure 1": lambda: [sketches.four_components(side_effects=True)],
    "2005 Figure 2": lambda: [sketches.sources_of_data()],
    "2005 Figure 3": lambda: [curves.power_law()],
    "2005 Figure 4": lambda: [curves.n1_from_ili()],
    "2005 Figure 6": lambda: [curves.boundary_flow()],
    "2005 Figure 7": lambda: [curves.pressure_correction()],
    "2007 Figure 1": lambda: [sketches.four_components()],
    "2007 Figure 2": lambda: [sketches.sawtooth()],
    "2007 Figure 3": lambda: [sketches.sawtooth(25, tr("After"))],
    "2007 Figure 4": lambda: [curves.burst_lines()],
    "2007 Figure 5": lambda: [sketches.starting_frequency()],
    "2010 Figure 1": lambda: [sketches.sawtooth(), sketches.sawtooth(25, tr("After"))],
    "2010 Figure 2": lambda: [curves.burst_lines((pipes, "both")) for pipes in ("mains", "services")],
    "2010 Figure 3": lambda: [sketches.burst_threshold()],
    "2010 Figure 4": lambda: [curves.weighted_n3()],
}
DESCRIPTIONS = {
    "2005 Figure 1": [_FOUR, msg("Lower pressure also helps the other three.")],
    "2005 Figure 2": [msg("Field tests, theory and laboratory tests overlap.")],
    "2005 Figure 3": [msg("The higher N1, the faster leak flow falls with pressure.")],
    "2005 Figure 4": [msg("N1 stays at 1.5 on flexible pipe. On rigid pipe it falls towards 0.5 as ILI rises.")],
    "2005 Figure 6": [
        msg("A round leak of under a few litres an hour is not fully turbulent. Drawn with our Cd of 0.6.")
    ],
    "2005 Figure 7": [
        msg(
            "Cp is 1 at 50 m, and changes most on flexible pipe. Derived for Anytown's pipework from the paper's "
            "assumptions, and not checked against the printed curve."
        )
    ],
    "2007 Figure 1": [
        msg(
            "Repairs, pressure management, active leakage control and pipe renewal each reduce real losses towards "
            "the unavoidable level."
        )
    ],
    "2007 Figure 2": [_SAWTOOTH, _ILLUSTRATION],
    "2007 Figure 3": [_AFTER, _ILLUSTRATION],
    "2007 Figure 4": [msg("Most field results lie between 0.7 and 2.8 times the cut in maximum pressure."), _POINTS],
    "2007 Figure 5": [msg("A sketch with no scale: pipes that burst often gain most from lower pressure.")],
    "2010 Figure 1": [_SAWTOOTH, _AFTER, _ILLUSTRATION],
    "2010 Figure 2": [msg("Mains and services lie around the same lines."), _POINTS],
    "2010 Figure 3": [
        msg(
            "A sketch with no scale: bursts are rare up to a certain pressure. That pressure is lower for old pipes, "
            "and in bad weather."
        )
    ],
    "2010 Figure 4": [msg("Weighted N3 runs straight from the inside to the outside value.")],
}


def item_in_words(name: str) -> str:
    """Of a paper's figure or table, such as "2005 Figure 3"."""
    year, kind, number = name.split()
    if kind == "Table":
        return tr("{year} Table {number}", year=year, number=number)
    return tr("{year} Figure {number}", year=year, number=number)


def paper_figure(name: str) -> Picture:
    charts = FIGURES[one_of("The figure", name, FIGURES)]()
    year, _, number = name.split()
    description = " ".join([tr("{figure}, redrawn.", figure=item_in_words(name)), *map(tr, DESCRIPTIONS[name])])
    source = tr("Redrawn from {paper}, Figure {number}", paper=tr(PAPERS[year]), number=number)
    return Picture(description, charts, source)
