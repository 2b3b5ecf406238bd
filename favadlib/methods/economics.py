"""Whether a scheme pays. Simple payback is the papers'; discounting is our extension."""

import numpy as np

from .checks import Values, checked
from .constants import MONTHS_A_YEAR

PAYBACK_KINDS = {  # the rows of Fantozzi & Lambert (2007), Table 3
    "payback_leakage_months": "Leakage only",
    "payback_leakage_repairs_months": "Leakage + repairs",
    "payback_leakage_income_months": "Leakage − lost income",
    "payback_months": "Leakage + repairs − lost income",
}


@checked
def payback_months(cost: Values, annual_saving: Values) -> Values:
    """Months until the savings have repaid the cost; `inf` where they never do.

    >>> payback_months(20000, 40000), payback_months(20000, -5)
    (6.0, inf)
    """
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return np.fmin(MONTHS_A_YEAR * cost / np.abs(np.maximum(annual_saving, 0)), np.inf)  # fmin: 0/0 is never


@checked
def four_paybacks(
    cost: Values, leakage_saving: Values, repair_saving: Values, lost_income: Values
) -> dict[str, Values]:
    """The four kinds of payback of Table 3, from yearly amounts. A loss of income is positive."""
    extras = (0, repair_saving, -lost_income, repair_saving - lost_income)
    return {kind: payback_months(cost, leakage_saving + x) for kind, x in zip(PAYBACK_KINDS, extras, strict=True)}


def describe_payback(months: float) -> str:
    """A payback in words.

    >>> describe_payback(6.72), describe_payback(float("inf"))
    ('pays back in 6.7 months', 'never pays back')
    """
    if np.isnan(months):
        return "has no payback without its cost"
    return "never pays back" if np.isinf(months) else f"pays back in {months:,.1f} months"


@checked
def present_value(amount: Values, years: Values, discount_rate_pct: Values) -> Values:
    """Today's worth of an amount paid `years` from now."""
    return amount / (1 + discount_rate_pct / 100) ** years


def _continuous_rate(discount_rate_pct: Values) -> Values:
    return np.maximum(np.log1p(discount_rate_pct / 100), 1e-30)  # the floor gives the limit at 0%


@checked
def net_present_value(cost: Values, annual_saving: Values, years: Values, discount_rate_pct: Values) -> Values:
    """Discounted savings less the cost. Savings arrive evenly through each year, as simple payback assumes.

    >>> round(net_present_value(1000, 300, years=5, discount_rate_pct=0))
    500
    """
    rate = _continuous_rate(discount_rate_pct)
    return -annual_saving * np.expm1(-rate * years) / rate - cost


@checked
def discounted_payback_months(cost: Values, annual_saving: Values, discount_rate_pct: Values) -> Values:
    """Months until the net present value reaches zero; `inf` where it never does.

    >>> print(f"{discounted_payback_months(1000, 300, discount_rate_pct=8):.1f}")
    46.2
    """
    rate = _continuous_rate(discount_rate_pct)
    share_of_all_savings = np.minimum(rate * payback_months(cost, annual_saving) / MONTHS_A_YEAR, 1)
    with np.errstate(divide="ignore"):
        return -MONTHS_A_YEAR * np.log1p(-share_of_all_savings) / rate
