"""How the number of new bursts follows maximum pressure, and how to judge a finished scheme."""

from dataclasses import dataclass

import numpy as np

from favadlib.findings import Findings, finding, found_if, refused

from .checks import POSITIVE, Numbers, checked, number, one_of, plain
from .components import PIPEWORK
from .constants import Z_95

BURST_FACTORS = {"lower": 0.7, "average": 1.4, "upper": 2.8}  # Fantozzi & Lambert (2007), Figure 4
PLANNING_FACTOR = 1.0  # the 2010 review
LARGEST_REDUCTION_PCT = 90
SEVERAL_TIMES = 3  # our reading of the review's "several times" the reference frequency
FEW_BURSTS = 10


@checked
def n2_exponent(pressure_ratio: Numbers, burst_ratio: Numbers) -> Numbers:
    """The withdrawn exponent of Thornton & Lambert (2005): N2 = ln(B1/B0) / ln(P1/P0). Always warns.

    >>> import warnings
    >>> with warnings.catch_warnings(action="ignore"):
    ...     print(f"{n2_exponent(pressure_ratio=0.91, burst_ratio=0.54):.1f}")
    6.5
    """
    if np.any(pressure_ratio == 1):
        raise refused("pressure_unchanged")
    return np.log(burst_ratio) / np.log(pressure_ratio)


def check_n2() -> Findings:
    return [finding("n2_withdrawn")]


@checked
def burst_reduction_pct(max_pressure_cut_pct: Numbers, burst_factor: Numbers = PLANNING_FACTOR) -> Numbers:
    """Cut in new bursts = factor × cut in maximum pressure, up to 90%. Fantozzi & Lambert (2007), Figure 4.

    >>> print(f"{burst_reduction_pct(16, burst_factor=2.8):.1f}")
    44.8
    """
    return np.minimum(burst_factor * max_pressure_cut_pct, LARGEST_REDUCTION_PCT)


def check_burst_factor(burst_factor: Numbers) -> Findings:
    return found_if(burst_factor > BURST_FACTORS["upper"], finding("high_burst_factor"))


@checked
def burst_multiple(bursts_year: Numbers, size: Numbers, part: str) -> Numbers:
    """Burst frequency as a multiple of that on well-kept pipe.

    `part` is "mains" or "private pipe" (`size` in km), or "services" (`size` in connections).

    >>> round(burst_multiple(533, 16000, "services"))
    11
    """
    reference = PIPEWORK[one_of("part", part, PIPEWORK)].reference_bursts_year
    return bursts_year / number("size", size, POSITIVE) / reference


@checked
def planned_burst_reduction_pct(max_pressure_cut_pct: Numbers, multiple: Numbers) -> Numbers:
    """The 2010 planning rule: factor 1.0 where bursts run at several times the reference frequency.

    Ours: the factor is 0 up to the reference, 1.0 from three times it and linear between, and the prediction
    never falls below the reference.

    >>> planned_burst_reduction_pct(20, multiple=[1, 2, 5]).tolist()
    [0.0, 10.0, 20.0]
    """
    multiple = np.maximum(multiple, 1)
    factor = PLANNING_FACTOR * np.minimum((multiple - 1) / (SEVERAL_TIMES - 1), 1)
    return np.minimum(burst_reduction_pct(max_pressure_cut_pct, factor), 100 * (1 - 1 / multiple))


@dataclass(frozen=True)
class BurstChange:
    """The cut in bursts that a scheme can claim, with 95% limits. A negative cut is a rise."""

    expected_bursts: Numbers
    reduction_pct: Numbers
    low_pct: Numbers
    high_pct: Numbers


@checked
def judge_scheme(
    zone_before: Numbers, zone_after: Numbers, control_before: Numbers, control_after: Numbers
) -> BurstChange:
    """Bursts in a managed zone against what an unmanaged control group says it would have had.

    The comparison is the 2010 review's. The interval is ours: an exact (Clopper-Pearson) one for the zone's two
    Poisson counts, widened for the control group's own counting error. Count both over the same two periods.

    >>> change = judge_scheme(40, 18, 600, 540)
    >>> round(change.reduction_pct), round(change.low_pct), round(change.high_pct)
    (50, 10, 73)
    """
    from scipy.special import betaincinv

    trend = number("control_after", control_after, POSITIVE) / control_before
    ratio = zone_after / zone_before
    # The share of all the zone's bursts that came after is binomial; its odds are the ratio.
    least = np.nan_to_num(betaincinv(zone_after, zone_before + 1, 0.025))
    most = betaincinv(zone_after + 1, zone_before, 0.975)
    control_error = Z_95 * np.sqrt(1 / control_before + 1 / control_after)
    centre = np.maximum(zone_after, 0.5) / zone_before  # a count of 0 has no logarithm
    with np.errstate(divide="ignore"):
        low = centre / np.exp(np.hypot(np.log(least / (1 - least) / centre), control_error))
    high = centre * np.exp(np.hypot(np.log(most / (1 - most) / centre), control_error))
    cut_pct, low_pct, high_pct = (plain(100 * (1 - left / trend)) for left in (ratio, high, low))
    return BurstChange(plain(zone_before * trend), cut_pct, low_pct, high_pct)


def check_burst_count(zone_before: Numbers) -> Findings:
    return found_if(zone_before < FEW_BURSTS, finding("few_bursts"))
