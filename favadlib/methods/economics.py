"""Whether a scheme pays. Simple payback is the papers'; discounting is our extension."""

import numpy as np

from favadlib.words.sentences import say, term

from .checks import Numbers, checked, labelled_like
from .constants import MONTHS_A_YEAR

PAYBACK_KINDS = {  # the rows of Fantozzi & Lambert (2007), Table 3
    "payback_leakage_months": "Leakage only",
    "payback_leakage_repairs_months": "Leakage + repairs",
    "payback_leakage_income_months": "Leakage − lost income",
    "payback_months": "Leakage + repairs − lost income",
}


@checked
def payback_months(cost: Numbers, annual_saving: Numbers) -> Numbers:
    """Months until the savings have repaid the cost; `inf` where they never do.

    >>> payback_months(20000, 40000), payback_months(20000, -5)
    (6.0, inf)
    """
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        months = MONTHS_A_YEAR * cost / annual_saving
    return labelled_like(np.where(annual_saving > 0, months, np.inf), months)


@checked
def four_paybacks(
    cost: Numbers, leakage_saving: Numbers, repair_saving: Numbers, lost_income: Numbers
) -> dict[str, Numbers]:
    """The four kinds of payback of Table 3, from yearly amounts. A loss of income is positive.

    >>> four_paybacks(12_000, leakage_saving=6000, repair_saving=3000, lost_income=1000)["payback_months"]
    18.0
    """
    extras = dict(zip(PAYBACK_KINDS, (0, repair_saving, -lost_income, repair_saving - lost_income), strict=True))
    return {kind: payback_months(cost, leakage_saving + extra) for kind, extra in extras.items()}


def describe_payback(months: float) -> str:
    """A payback in words.

    >>> describe_payback(6.72), describe_payback(float("inf"))
    ('pays back in 6.7 months', 'never pays back')
    """
    if np.isnan(months):
        return term("payback", "unknown")
    return term("payback", "never") if np.isinf(months) else say("pays_back", months=months)


@checked
def present_value(amount: Numbers, years: Numbers, discount_rate_pct: Numbers) -> Numbers:
    """Today's worth of an amount paid `years` from now.

    >>> round(present_value(1000, years=10, discount_rate_pct=6))
    558
    """
    return amount * (1 + discount_rate_pct / 100) ** -years


def _continuous_rate(discount_rate_pct: Numbers) -> Numbers:
    return np.maximum(np.log1p(discount_rate_pct / 100), 1e-30)  # the floor gives the limit at 0%


@checked
def net_present_value(cost: Numbers, annual_saving: Numbers, years: Numbers, discount_rate_pct: Numbers) -> Numbers:
    """Discounted savings less the cost. Savings arrive evenly through each year, as simple payback assumes.

    >>> round(net_present_value(1000, 300, years=5, discount_rate_pct=0))
    500
    """
    rate = _continuous_rate(discount_rate_pct)
    return -annual_saving * np.expm1(-rate * years) / rate - cost


@checked
def discounted_payback_months(cost: Numbers, annual_saving: Numbers, discount_rate_pct: Numbers) -> Numbers:
    """Months until the net present value reaches zero; `inf` where it never does.

    >>> print(f"{discounted_payback_months(1000, 300, discount_rate_pct=8):.1f}")
    46.2
    """
    rate = _continuous_rate(discount_rate_pct)
    share_of_all_savings = np.minimum(rate * payback_months(cost, annual_saving) / MONTHS_A_YEAR, 1)
    with np.errstate(divide="ignore"):
        return -MONTHS_A_YEAR * np.log1p(-share_of_all_savings) / rate
