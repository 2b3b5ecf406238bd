"""What the notebooks show. Use as `from favadlib import ui`."""

from ..papers.published import agrees
from . import panels
from .exercise import Exercise
from .forms import systems_form, zone_form
from .page import cautions_once, compare, figure, plot_log, plot_nights, plot_swings, refusal, save_figure, start, table
from .panel import Panel
from .printing import save_report

__all__ = [
    "Exercise",
    "Panel",
    "agrees",
    "cautions_once",
    "compare",
    "figure",
    "panels",
    "plot_log",
    "plot_nights",
    "plot_swings",
    "refusal",
    "save_figure",
    "save_report",
    "start",
    "systems_form",
    "table",
    "zone_form",
]
