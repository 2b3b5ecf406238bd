"""Real losses, the part of them that cannot be avoided (UARL), and their ratio (ILI)."""

import numpy as np
import pandas as pd

from favadlib.findings import Findings, finding, found_if
from favadlib.words.units import KM_PER_MILE, LITRES_PER_US_GALLON, M_PER_PSI

from .checks import POSITIVE, Numbers, checked, number, one_of
from .components import PIPEWORK, REFERENCE_PRESSURE_M, unavoidable_parts
from .constants import ML_YEAR_PER_LITRES_DAY, N1_VARIABLE_AREA
from .leakage import favad_flow_ratio

FEWEST_CONNECTIONS = 3000
LOWEST_PRESSURE_M = 25
BAND_LIMITS = {"high": (2, 4, 8), "low": (4, 8, 16)}  # World Bank Institute, by the country's income


@checked
def real_losses_ml_year(
    supplied_ml_year: Numbers, authorised_ml_year: Numbers, apparent_losses_ml_year: Numbers
) -> Numbers:
    """The IWA water balance: what is supplied, less authorised use, less meter error and theft.

    >>> real_losses_ml_year(5000, 3700, 200)
    1100.0
    """
    return supplied_ml_year - authorised_ml_year - apparent_losses_ml_year


def check_balance(supplied_ml_year: Numbers, authorised_ml_year: Numbers, apparent_losses_ml_year: Numbers) -> Findings:
    losses = real_losses_ml_year(supplied_ml_year, authorised_ml_year, apparent_losses_ml_year)
    return found_if(losses < 0, finding("negative_balance"))


@checked
def litres_connection_day(real_losses_ml_year: Numbers, connections: Numbers) -> Numbers:
    """A year's losses as litres a day for each service connection."""
    return real_losses_ml_year / ML_YEAR_PER_LITRES_DAY / number("connections", connections, POSITIVE)


def check_uarl(connections: Numbers, pressure_m: Numbers) -> Findings:
    small = found_if(connections < FEWEST_CONNECTIONS, finding("too_small_for_uarl"))
    return small + found_if(pressure_m < LOWEST_PRESSURE_M, finding("too_low_for_uarl"))


def check_us_uarl(connections: Numbers, pressure_psi: Numbers) -> Findings:
    return check_uarl(connections, pressure_psi * M_PER_PSI)


@checked
def uarl_litres_day(
    mains_km: Numbers, connections: Numbers, pressure_m: Numbers, private_pipe_km: Numbers = 0
) -> Numbers:
    """Unavoidable Annual Real Losses: (18 Lm + 0.8 Nc + 25 Lp) P, Thornton & Lambert (2005), equation 6.

    >>> round(uarl_litres_day(mains_km=603, connections=16000, pressure_m=65))
    1537510
    """
    return (18 * mains_km + 0.8 * connections + 25 * private_pipe_km) * pressure_m


@checked
def uarl_us_gallons_day(
    mains_miles: Numbers, connections: Numbers, pressure_psi: Numbers, private_pipe_miles: Numbers = 0
) -> Numbers:
    """UARL as US audits give it: (5.41 Lm + 0.15 Nc + 7.5 Lp) P. Its coefficients are rounded on their own.

    >>> round(uarl_us_gallons_day(mains_miles=100, connections=5000, pressure_psi=70))
    90370
    """
    return (5.41 * mains_miles + 0.15 * connections + 7.5 * private_pipe_miles) * pressure_psi


@checked
def uarl_ml_year(
    mains_km: Numbers,
    connections: Numbers,
    pressure_m: Numbers,
    private_pipe_km: Numbers = 0,
    coefficients: str = "metric",
) -> Numbers:
    """UARL in Ml a year from metric inputs, by the "metric" or the "us" coefficients.

    >>> round(uarl_ml_year(mains_km=603, connections=16000, pressure_m=65), 1)
    561.2
    """
    if one_of("coefficients", coefficients, ("metric", "us")) == "metric":
        return uarl_litres_day(mains_km, connections, pressure_m, private_pipe_km) * ML_YEAR_PER_LITRES_DAY
    miles, private_miles = mains_km / KM_PER_MILE, private_pipe_km / KM_PER_MILE
    gallons = uarl_us_gallons_day(miles, connections, pressure_m / M_PER_PSI, private_miles)
    return gallons * LITRES_PER_US_GALLON * ML_YEAR_PER_LITRES_DAY


@checked
def pressure_correction(
    pressure_m: Numbers, rigid_pct: Numbers, mains_km: Numbers, connections: Numbers, private_pipe_km: Numbers = 0
) -> Numbers:
    """Cp of Thornton & Lambert (2005), equation 7: UARL with each part on its own exponent, over the linear UARL.

    Derived from the paper's stated assumptions; its Figure 7 was not available to check against.

    >>> print(f"{pressure_correction(20, rigid_pct=0, mains_km=100, connections=5000):.2f}")
    0.63
    """
    sizes = (mains_km, connections, private_pipe_km)
    parts = [unavoidable_parts(pipework) for pipework in PIPEWORK.values()]
    total = sum(size * sum(part) for size, part in zip(sizes, parts, strict=True))
    bursts = sum(size * sum(part[1:]) for size, part in zip(sizes, parts, strict=True))
    fixed_share = bursts / number("system_size", total, POSITIVE) * rigid_pct / 100
    ratio = pressure_m / REFERENCE_PRESSURE_M
    return favad_flow_ratio(ratio, n1=N1_VARIABLE_AREA - fixed_share) / ratio


@checked
def leakage_index(real_losses_ml_year: Numbers, uarl_ml_year: Numbers) -> Numbers:
    """Infrastructure Leakage Index: ILI = current real losses / UARL."""
    return real_losses_ml_year / uarl_ml_year


@checked
def ili_band(ili: Numbers, income: str = "high") -> str | np.ndarray:
    """Band A (best) to D. `income` is the country's: "high", or "low" for low and middle income.

    >>> ili_band(2.0), ili_band(2.0, income="low")
    ('B', 'A')
    """
    limits = BAND_LIMITS[one_of("income", income, BAND_LIMITS)]
    bands = np.array(list("ABCD"))[np.searchsorted(limits, ili, side="right")]
    return pd.Series(bands, ili.index) if isinstance(ili, pd.Series) else bands
