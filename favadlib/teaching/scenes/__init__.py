"""Drawings of the things themselves. Show one with `ui.figure`; those that move are in `ui.panels`."""

from .street import street
from .zone import loggers, valve

__all__ = ["loggers", "street", "valve"]
