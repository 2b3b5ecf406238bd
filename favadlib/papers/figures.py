"""Each figure that can be redrawn, under the paper's own number."""

from collections.abc import Callable

from ..charts import Chart, Picture
from ..methods.checks import one_of
from . import curves, sketches

_FOUR = "Repairs, pressure management, active leakage control and pipe renewal each squeeze real losses"
_SAWTOOTH = "Background leakage is steady, unreported leakage climbs between surveys, and reported bursts come and go."
_AFTER = "With 25% less pressure each layer shrinks and surveys are further apart."
_ILLUSTRATION = "The numbers are our illustration."
_POINTS = "The paper's points were not printed; these are from Thornton, Sturm & Kunkel (2008)."

FIGURES: dict[str, tuple[str, Callable[[], list[Chart]]]] = {
    "2005 Figure 1": (
        f"{_FOUR}. Lower pressure also helps the other three.",
        lambda: [sketches.four_components(side_effects=True)],
    ),
    "2005 Figure 2": ("Field tests, theory and laboratory tests overlap.", lambda: [sketches.sources_of_data()]),
    "2005 Figure 3": ("The higher N1, the faster leak flow falls with pressure.", lambda: [curves.power_law()]),
    "2005 Figure 4": (
        "N1 stays at 1.5 on flexible pipe. On rigid pipe it falls towards 0.5 as ILI rises.",
        lambda: [curves.n1_from_ili()],
    ),
    "2005 Figure 6": (
        "A round leak of under a few litres an hour is not fully turbulent. Drawn with our Cd of 0.6.",
        lambda: [curves.boundary_flow()],
    ),
    "2005 Figure 7": (
        "Cp is 1 at 50 m, and strays most on flexible pipe. Derived for Anytown's pipework from the paper's "
        "assumptions, and not checked against the printed curve.",
        lambda: [curves.pressure_correction()],
    ),
    "2007 Figure 1": (f"{_FOUR} towards the unavoidable level.", lambda: [sketches.four_components()]),
    "2007 Figure 2": (f"{_SAWTOOTH} {_ILLUSTRATION}", lambda: [sketches.sawtooth()]),
    "2007 Figure 3": (f"{_AFTER} {_ILLUSTRATION}", lambda: [sketches.sawtooth(25, "After")]),
    "2007 Figure 4": (
        f"Most field results lie between 0.7 and 2.8 times the cut in maximum pressure. {_POINTS}",
        lambda: [curves.burst_lines()],
    ),
    "2007 Figure 5": (
        "A sketch with no scale: pipes that burst often gain most from lower pressure.",
        lambda: [sketches.starting_frequency()],
    ),
    "2010 Figure 1": (
        f"{_SAWTOOTH} {_AFTER} {_ILLUSTRATION}",
        lambda: [sketches.sawtooth(), sketches.sawtooth(25, "After")],
    ),
    "2010 Figure 2": (
        f"Mains and services scatter about the same lines. {_POINTS}",
        lambda: [curves.burst_lines((pipes, "both")) for pipes in ("mains", "services")],
    ),
    "2010 Figure 3": (
        "A sketch with no scale: bursts are rare up to a threshold pressure, which age and weather lower.",
        lambda: [sketches.camels_back()],
    ),
    "2010 Figure 4": (
        "Weighted N3 runs straight from the inside to the outside value.",
        lambda: [curves.weighted_n3()],
    ),
}


def paper_figure(name: str) -> Picture:
    description, charts = FIGURES[one_of("The figure", name, FIGURES)]
    return Picture(f"{name}, redrawn. {description}", charts())
