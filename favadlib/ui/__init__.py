"""What the notebooks show. Use as `from favadlib import ui`."""

from ..papers.published import agrees
from . import panels
from .exercise import Exercise
from .forms import systems_form, zone_form
from .own_slider import explore
from .page import cautions_once, compare, figure, plot_log, plot_nights, plot_swings, refusal, save_figure, start, table
from .panel import Panel
from .printing import save_report

__all__ = ["Exercise", "Panel", "explore", "panels", "systems_form", "zone_form"]
__all__ += ["agrees", "cautions_once", "compare", "refusal", "start"]
__all__ += ["figure", "plot_log", "plot_nights", "plot_swings", "save_figure", "save_report", "table"]
