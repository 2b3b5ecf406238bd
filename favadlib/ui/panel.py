"""A released import path. The code is in `favadlib.teaching.widgets.panel`."""

from favadlib.teaching.widgets.panel import *  # noqa: F403
