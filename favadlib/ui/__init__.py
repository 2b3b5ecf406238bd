"""What the notebooks show. Use as `from favadlib import ui`."""

from ..papers.published import agrees
from . import panels, scenes
from .exercise import Exercise
from .forms import systems_form, zone_form
from .own_slider import explore
from .page import (
    attempt,
    cautions_once,
    compare,
    figure,
    plot_log,
    plot_nights,
    plot_swings,
    refusal,
    save_figure,
    start,
    table,
)
from .panel import Panel
from .printed import printed_table, say_if_changed
from .printing import save_report
from .town import town_table
from .working import step

__all__ = ["Exercise", "Panel", "explore", "panels", "scenes", "systems_form", "zone_form"]
__all__ += [
    "agrees",
    "attempt",
    "cautions_once",
    "compare",
    "printed_table",
    "refusal",
    "say_if_changed",
    "start",
    "step",
]
__all__ += ["figure", "plot_log", "plot_nights", "plot_swings", "save_figure", "save_report", "table", "town_table"]
