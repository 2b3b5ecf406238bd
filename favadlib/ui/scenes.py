"""A released import path. The code is in `favadlib.teaching.scenes`."""

from favadlib.teaching.scenes import *  # noqa: F403
from favadlib.teaching.scenes import __all__ as __all__
