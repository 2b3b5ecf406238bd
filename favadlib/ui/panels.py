"""A released import path. The code is in `favadlib.teaching.panels`."""

from favadlib.teaching.panels import *  # noqa: F403
from favadlib.teaching.panels import __all__ as __all__
