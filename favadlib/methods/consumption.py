"""How customers' use follows pressure. The 2010 review, equations 3 and 4."""

from favadlib.findings import Findings, finding, found_if

from .checks import Numbers, checked
from .leakage import power_law

N3_INSIDE = 0.04  # on mains pressure; 0 behind a roof tank
N3_OUTSIDE = 0.45
LOWEST_TABLED_RATIO = 0.3  # of the pressures, in the review's Table 2


@checked
def consumption_reduction_pct(
    pressure_ratio: Numbers, outside_pct: Numbers, n3_inside: Numbers = N3_INSIDE, n3_outside: Numbers = N3_OUTSIDE
) -> Numbers:
    """Cut in consumption = 1 - (1 - OC) r^N3i - OC r^N3o, with OC the share used outside the house.

    The review's equation 3 has the two shares swapped; its Table 2 follows the form here.

    >>> print(f"{consumption_reduction_pct(0.7, outside_pct=30):.1f}")
    5.4
    """
    inside, outside = power_law(pressure_ratio, n3_inside), power_law(pressure_ratio, n3_outside)
    return (100 - outside_pct) * (1 - inside) + outside_pct * (1 - outside)


def check_consumption_table(pressure_ratio: Numbers) -> Findings:
    outside = (pressure_ratio < LOWEST_TABLED_RATIO) | (pressure_ratio > 1)
    return found_if(outside, finding("outside_consumption_table"))


@checked
def weighted_n3(outside_pct: Numbers, n3_inside: Numbers = N3_INSIDE, n3_outside: Numbers = N3_OUTSIDE) -> Numbers:
    """One exponent for all consumption: N3i + (N3o - N3i) OC, equation 4.

    >>> print(f"{weighted_n3(25):.2f}")
    0.14
    """
    return n3_inside + (n3_outside - n3_inside) * outside_pct / 100


def net_lost_income(unsold_m3: Numbers, tariff_per_m3: Numbers, water_cost_per_m3: Numbers) -> Numbers:
    """Sales lost, less the cost of producing that water. Negative where water is sold below its cost."""
    return unsold_m3 * (tariff_per_m3 - water_cost_per_m3)
