"""What the notebooks show. Use as `from favadlib import ui`."""

from favadlib.simulator.widgets.board import simulator
from favadlib.teaching.papers.published import agrees
from favadlib.teaching.widgets.exercise import Exercise
from favadlib.teaching.widgets.going_on import keep_going
from favadlib.teaching.widgets.own_slider import explore
from favadlib.teaching.widgets.page import (
    attempt,
    cautions_once,
    compare,
    figure,
    plot_log,
    plot_nights,
    plot_swings,
    refusal,
    save_figure,
    say,
    start,
    table,
)
from favadlib.teaching.widgets.panel import Panel
from favadlib.teaching.widgets.printed import printed_table, say_if_changed, say_if_different
from favadlib.teaching.widgets.town import town_table
from favadlib.teaching.widgets.working import step
from favadlib.tools.forms.proof import bursts_form, saving_form
from favadlib.tools.forms.systems import systems_form
from favadlib.tools.forms.town import town_form
from favadlib.tools.forms.visit import field_sheet, valve_sheet
from favadlib.tools.forms.zone import zone_form
from favadlib.tools.forms.zones import zones_form
from favadlib.tools.reports.printing import save_report

from . import panels, scenes

__all__ = ["Exercise", "Panel", "explore", "field_sheet", "panels", "scenes", "simulator", "valve_sheet"]
__all__ += ["bursts_form", "saving_form", "systems_form", "town_form", "zone_form", "zones_form"]
__all__ += ["agrees", "compare", "printed_table", "say_if_changed", "say_if_different", "step"]
__all__ += ["attempt", "cautions_once", "keep_going", "refusal", "say", "start"]
__all__ += ["figure", "plot_log", "plot_nights", "plot_swings", "save_figure", "save_report", "table", "town_table"]
