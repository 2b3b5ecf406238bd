"""How the flow of existing leaks follows pressure."""

import numpy as np

from favadlib.findings import Findings, finding, found_if

from .checks import Numbers, checked
from .constants import N1_FIXED_AREA, N1_VARIABLE_AREA

N1_HIGHEST_SEEN = 2.5


def power_law(pressure_ratio: Numbers, exponent: Numbers) -> Numbers:
    """(P1/P0)^N, unchecked: the one form behind N1, N2 and N3."""
    return pressure_ratio**exponent


def two_areas(pressure_ratio: Numbers, n1: Numbers) -> Numbers:
    """`favad_flow_ratio`, unchecked."""
    fixed_share = N1_VARIABLE_AREA - n1
    fixed, variable = power_law(pressure_ratio, N1_FIXED_AREA), power_law(pressure_ratio, N1_VARIABLE_AREA)
    return fixed_share * fixed + (1 - fixed_share) * variable


def is_unusual_n1(n1: Numbers) -> np.ndarray:
    return np.asarray((n1 < N1_FIXED_AREA) | (n1 > N1_HIGHEST_SEEN))


def has_two_areas(n1: Numbers) -> np.ndarray:
    """Whether a fixed and a variable area can give this N1, with neither of them negative."""
    return np.asarray((n1 >= N1_FIXED_AREA) & (n1 <= N1_VARIABLE_AREA))


@checked
def leak_flow_ratio(pressure_ratio: Numbers, n1: Numbers) -> Numbers:
    """Leak flow after a change of pressure, as a fraction of the flow before.

    L1/L0 = (P1/P0)^N1, Thornton & Lambert (2005), equation 2. Both pressures are averages for the zone.

    >>> print(f"{leak_flow_ratio(52 / 65, n1=1.5):.4f}")
    0.7155
    """
    return power_law(pressure_ratio, n1)


def check_n1(n1: Numbers) -> Findings:
    return found_if(is_unusual_n1(n1), finding("unusual_n1"))


@checked
def predict_n1(ili: Numbers, rigid_pct: Numbers) -> Numbers:
    """Leakage exponent N1 of a system that has had no step test.

    N1 = 1.5 - (1 - 0.65 / ILI) * p / 100, Thornton & Lambert (2005), equation 3.
    `rigid_pct` is p, the share of detectable real losses that is on rigid pipes.

    >>> print(f"{predict_n1(ili=5.5, rigid_pct=99):.2f}")
    0.63
    """
    return N1_VARIABLE_AREA - (1 - 0.65 / ili) * rigid_pct / 100


def check_ili(ili: Numbers) -> Findings:
    return found_if(ili < 1, finding("n1_from_low_ili"))


@checked
def favad_flow_ratio(pressure_ratio: Numbers, n1: Numbers) -> Numbers:
    """Leak flow ratio for a mix of fixed-area and variable-area leaks whose exponent at P0 is `n1`.

    L1/L0 = (1.5 - N1) r^0.5 + (N1 - 0.5) r^1.5, with r = P1/P0: May's (1994) concept, written with N1.

    >>> print(f"{favad_flow_ratio(0.5, n1=1.0):.3f}")
    0.530
    """
    return two_areas(pressure_ratio, n1)


def check_two_areas(n1: Numbers) -> Findings:
    return found_if(~has_two_areas(n1), finding("negative_area"))
