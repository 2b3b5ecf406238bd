"""How often it pays to survey for unreported leaks. Fantozzi & Lambert (2007)."""

from dataclasses import dataclass

import numpy as np

from .checks import Numbers, checked, plain
from .constants import DAYS_A_YEAR, MONTHS_A_YEAR

INTERVAL_CONSTANT = 2 * MONTHS_A_YEAR**2 / DAYS_A_YEAR  # the paper's 0.789


@dataclass(frozen=True)
class Intervention:
    """The cheapest policy of regular survey. The budget leaves out repairs."""

    interval_months: Numbers
    survey_pct: Numbers
    annual_budget: Numbers
    unreported_m3_year: Numbers


def intervention_at(interval_months: Numbers, intervention_cost: Numbers, water_cost_per_m3: Numbers) -> Intervention:
    """What follows from an economic interval, at which lost water costs as much as the surveys do."""
    survey_pct = 100 * MONTHS_A_YEAR / interval_months
    budget = survey_pct / 100 * intervention_cost
    return Intervention(*map(plain, (interval_months, survey_pct, budget, budget / water_cost_per_m3)))


@checked
def economic_intervention(
    intervention_cost: Numbers, water_cost_per_m3: Numbers, rate_of_rise_m3_day_year: Numbers
) -> Intervention:
    """EIF = (0.789 CI / (CV RR))^0.5 months. With no rise in leakage the interval is infinite.

    >>> print(f"{economic_intervention(80000, 0.12, 320).interval_months:.1f}")
    40.5
    """
    with np.errstate(divide="ignore", over="ignore"):
        months = np.sqrt(INTERVAL_CONSTANT * intervention_cost / (water_cost_per_m3 * rate_of_rise_m3_day_year))
    return intervention_at(months, intervention_cost, water_cost_per_m3)


@checked
def survey_policy_costs(
    interval_months: Numbers, intervention_cost: Numbers, water_cost_per_m3: Numbers, rate_of_rise_m3_day_year: Numbers
) -> tuple[Numbers, Numbers]:
    """Yearly cost of surveys, and of the water lost between them, at any interval.

    >>> [round(cost) for cost in survey_policy_costs(12, 80000, 0.12, 320)]
    [80000, 7008]
    """
    years = interval_months / MONTHS_A_YEAR
    average_m3_day = rate_of_rise_m3_day_year * years / 2
    return plain(intervention_cost / years), plain(average_m3_day * DAYS_A_YEAR * water_cost_per_m3)


@checked
def rate_of_rise_ratio(flow_ratio: Numbers, burst_reduction_pct: Numbers) -> Numbers:
    """Rate of rise after a scheme over that before: fewer new leaks, each running more slowly."""
    return flow_ratio * (1 - burst_reduction_pct / 100)
