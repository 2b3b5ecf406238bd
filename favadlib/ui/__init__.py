"""What the notebooks show. Use as `from favadlib import ui`."""

from ..papers.published import agrees
from . import panels, scenes
from .after_forms import bursts_form, saving_form
from .exercise import Exercise
from .forms import systems_form, town_form
from .going_on import keep_going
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
from .sheet import field_sheet
from .town import town_table
from .working import step
from .zone_steps import zone_form

__all__ = ["Exercise", "Panel", "explore", "field_sheet", "panels", "scenes"]
__all__ += ["bursts_form", "saving_form", "systems_form", "town_form", "zone_form"]
__all__ += ["agrees", "compare", "printed_table", "say_if_changed", "step"]
__all__ += ["attempt", "cautions_once", "keep_going", "refusal", "start"]
__all__ += ["figure", "plot_log", "plot_nights", "plot_swings", "save_figure", "save_report", "table", "town_table"]
