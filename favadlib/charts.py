"""A released import path. The code is in `favadlib.display.charts`."""

from favadlib.display.charts import *  # noqa: F403
