"""The practice zone that belongs to a learner's number."""

import functools
import itertools
from enum import StrEnum, auto

import numpy as np

from favadlib.teaching.practice.accounts import worth_today
from favadlib.teaching.practice.outcome import Outcome, m3_day
from favadlib.teaching.practice.surprises import Surprise
from favadlib.teaching.practice.world import quarter_hours
from favadlib.teaching.practice.zone import LATER_WEEK, PracticeZone, practice_zone
from favadlib.teaching.scenes.map import ZoneMap
from favadlib.words.language import cached_by_language

HIGHEST_NUMBER = 9999
SEEDS_A_NUMBER = 1000
LEAST_SPARE_M, LEAST_RISE_M, LEAST_RETURN = 10, 8, 3  # of a kind zone
VALVE_WEEK = quarter_hours(7 * LATER_WEEK, 7)


class Level(StrEnum):
    KIND = auto()
    ORDINARY = auto()
    HARD = auto()


def _is_kind(zone: PracticeZone) -> bool:
    """It has a hill that is its critical point, and a valve clearly pays. The quick checks come first."""
    world = zone.world
    if np.ptp(world.network.level_m) < LEAST_RISE_M:
        return False
    day = world.run(quarter_hours(7 * LATER_WEEK, 1))
    lowest_m = day.pressure_m.min(axis=0)
    spare_m = lowest_m[1:].min() - world.min_pressure_m
    rough_saving = zone.accounts.annual_saving(m3_day(day.leakage_m3_h) * spare_m / day.pressure_m.mean(), 0, 0)
    if spare_m < LEAST_SPARE_M or worth_today(rough_saving) < LEAST_RETURN * min(zone.accounts.costs.values()):
        return False
    tried = zone.try_valve(day.pressure_m[:, 0].min() - spare_m + 3)
    is_the_lowest = tried.lowest_by_node_m[world.critical_node] <= tried.lowest_pressure_m
    return bool(is_the_lowest and tried.net_present_value > LEAST_RETURN * tried.cost)


@functools.lru_cache(maxsize=8)
def zone_for(number: int, level: Level) -> PracticeZone:
    """No zone is altered to suit a level. A kind zone is the first of its number's seeds that happens to be kind."""
    first = SEEDS_A_NUMBER * number
    if level is Level.ORDINARY:
        return practice_zone(first + SEEDS_A_NUMBER - 1, ())
    if level is Level.HARD:
        rng, kinds = np.random.default_rng([number, 9]), list(map(str, Surprise))
        return practice_zone(first + SEEDS_A_NUMBER - 2, rng.choice(kinds, rng.integers(1, 3), replace=False).tolist())
    return next(filter(_is_kind, (practice_zone(seed, ()) for seed in itertools.count(first))))


@functools.lru_cache(maxsize=8)
def pressures_as_found_m(zone: PracticeZone) -> np.ndarray:
    """In the week in which a valve would start, if none is fitted."""
    return np.maximum(zone.world.run(VALVE_WEEK).pressure_m, 0)


@functools.lru_cache(maxsize=8)
def ideal_schemes(zone: PracticeZone) -> list[Outcome]:
    return zone.best_schemes()


@cached_by_language
def map_of(zone: PracticeZone) -> ZoneMap:
    return ZoneMap(zone.nodes)
