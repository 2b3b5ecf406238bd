"""Sums for a site visit. None is from the three papers."""

from collections.abc import Mapping, Sequence

import numpy as np

from favadlib.findings import Findings, found_if, refused, serious_doubt
from favadlib.methods.checks import ANY, NOT_NEGATIVE, Numbers, checked, number, one_of

ACTIVE_SHARE, LITRES_EACH_H = 0.06, 10  # of the people, in the quietest hour: McKenzie (1999)
HOUSEHOLD_LITRES_H = 1.7  # this and the next are UK practice, taken at second hand
PROPERTY_LITRES_H = {"A": 0.7, "B": 6.3, "C": 10.4, "D": 20.7, "E": 60.6}
LITRES_PER_M3 = 1000


@checked
def _with_large_users(litres_h: Numbers, large_users_m3_h: Numbers) -> Numbers:
    return litres_h / LITRES_PER_M3 + large_users_m3_h


def estimate_night_use_m3_h(
    population: Numbers | None = None,
    large_users_m3_h: Numbers = 0,
    *,
    households: Numbers | None = None,
    other_properties: Mapping[str, Numbers] | None = None,
) -> Numbers:
    """Night use from the people, or else from the households. Other properties and large users are added.

    `other_properties` counts them by class, from "A" (empty at night) to "E" (such as a care home).

    >>> round(estimate_night_use_m3_h(population=10_000, large_users_m3_h=1.5), 2)
    7.5
    >>> round(estimate_night_use_m3_h(households=1000, other_properties={"B": 20, "E": 1}), 2)
    1.89
    """
    if (population is None) == (households is None):
        raise refused("people_counted_twice")
    if not isinstance(other_properties, Mapping | None):
        raise refused("unreadable_properties")
    if households is None:
        litres_h = number("population", population) * ACTIVE_SHARE * LITRES_EACH_H
    else:
        litres_h = number("households", households) * HOUSEHOLD_LITRES_H
    for kind, count in (other_properties or {}).items():
        allowance = PROPERTY_LITRES_H[one_of("property_class", kind, PROPERTY_LITRES_H)]
        litres_h = litres_h + allowance * number(f"The count of class {kind}", count, NOT_NEGATIVE)
    return _with_large_users(litres_h, large_users_m3_h)


def average_zone_level_m(levels_m: Sequence[float] | np.ndarray, connections: Sequence[float] | np.ndarray) -> float:
    """The mean ground level, weighted by the connections at each level. The AZP logger goes near it.

    >>> average_zone_level_m([20, 40], connections=[100, 300])
    35.0
    """
    levels, counts = np.ravel(number("levels_m", levels_m, ANY)), np.ravel(number("connections", connections))
    if len(levels) != len(counts) or not counts.sum():
        raise refused("levels_need_counts", levels=len(levels), counts=len(counts), total=counts.sum())
    return float(np.average(levels, weights=counts))


def check_supply_hours(supply_hours_day: float) -> Findings:
    return found_if(supply_hours_day < 24, serious_doubt("part_day_zone", supply_hours_day=supply_hours_day))
