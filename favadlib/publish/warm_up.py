"""Importing this does, in a waiting kernel, the slow work that is the same for every lesson."""

import gc

import scipy.interpolate
import scipy.special  # noqa: F401

import favadlib.simulator.widgets.board
import favadlib.teaching.panels
import favadlib.teaching.widgets.going_on
import favadlib.tools.forms.proof
import favadlib.tools.forms.systems
import favadlib.tools.forms.town
import favadlib.tools.forms.visit
import favadlib.tools.forms.zone
import favadlib.tools.forms.zones  # noqa: F401
from favadlib import data_path, read_log
from favadlib.display import drawing
from favadlib.simulator.zones import Level, map_of, zone_for
from favadlib.teaching.panels.practice import example_zone
from favadlib.teaching.papers.figures import paper_figure
from favadlib.teaching.scenes.zone import hillside
from favadlib.teaching.widgets.working import printed_values

hillside()
example_zone()
map_of(zone_for(1, Level.KIND))
read_log(data_path("zones/simulated_hillside.csv"))  # it loads the table of units
printed_values()
drawing.image(paper_figure("2007 Figure 1"))  # the first picture loads the fonts
gc.freeze()  # so that Python does not search all of the above for garbage while a lesson runs
