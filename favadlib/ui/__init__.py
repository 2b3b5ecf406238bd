"""What the notebooks show. Use as `from favadlib import ui`."""

from . import panels
from .exercise import Exercise
from .page import compare, figure, refusal, save_figure, start, table
from .panel import Panel

__all__ = ["Exercise", "Panel", "compare", "figure", "panels", "refusal", "save_figure", "start", "table"]
