"""The panel of lesson 17: a valve's setting, seen on a map."""

import numpy as np

from favadlib.teaching.practice.outcome import UNNOTICED_M
from favadlib.teaching.practice.valves import by_clock
from favadlib.teaching.practice.world import quarter_hours
from favadlib.teaching.practice.zone import PracticeZone, practice_zone
from favadlib.teaching.scenes.map import ZoneMap
from favadlib.teaching.widgets.panel import OURS, Panel, View, slider
from favadlib.words.language import cached_by_language, tr
from favadlib.words.sentences import say

SEED = 23  # no learner's number leads to a seed below 1,000


@cached_by_language
def example_zone() -> tuple[PracticeZone, ZoneMap]:
    zone = practice_zone(SEED, ())
    return zone, ZoneMap(zone.nodes)


def valve_on_the_map() -> Panel:
    zone, zone_map = example_zone()
    world, day = zone.world, quarter_hours(0, 1)[::4]
    as_found = world.run(day).pressure_m
    needed_m = np.ceil(as_found[:, 0].min() - as_found[:, 1:].min() + world.min_pressure_m)

    def view(outlet_m: float) -> View:
        lowest_m = np.maximum(world.run(day, by_clock(outlet_m)).pressure_m.min(axis=0), 0)
        short = 1 + np.flatnonzero(lowest_m[1:] < world.min_pressure_m - UNNOTICED_M)
        lowest = {"place": 1 + int(lowest_m[1:].argmin()), "lowest_m": float(lowest_m[1:].min())}
        sentence = say("lowest_on_the_map", **lowest, min_pressure_m=world.min_pressure_m, count=len(short))
        return View(sentence, [zone_map.chart(short=short.tolist())])

    outlet_m = slider(tr("Valve's outlet pressure (m)"), needed_m, needed_m - 20, needed_m + 5, 1)
    return Panel(view, say("about_the_map"), OURS, outlet_m=outlet_m)
