"""The true values of what a learner estimates."""

import numpy as np

from favadlib.teaching.practice.network import USUAL_PRESSURE_M
from favadlib.teaching.practice.zone import PracticeZone

from .measured import NIGHT, true_night_uses_m3_h
from .zones import pressures_as_found_m


def true_night_use_m3_h(zone: PracticeZone) -> float:
    return float(np.median(true_night_uses_m3_h(zone)))


def average_level_m(zone: PracticeZone) -> float:
    return float(np.average(zone.world.network.level_m, weights=zone.world.network.connections))


def true_n1(zone: PracticeZone) -> float:
    """At night: the slope of ln(leakage) on ln(pressure), if the pressure fell alike everywhere."""
    world, ratio = zone.world, pressures_as_found_m(zone)[NIGHT].mean(axis=0) / USUAL_PRESSURE_M
    flows_m3_h = [world.fixed_leaks_m3_h @ ratio**0.5, world.variable_leaks_m3_h @ ratio**1.5]
    return float(np.average([0.5, 1.5], weights=flows_m3_h))
