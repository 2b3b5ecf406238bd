"""How fast leakage grows, from months of night flows. The method is ours."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..methods.checks import POSITIVE, InputError, number, warn_if
from ..methods.constants import DAYS_A_YEAR
from .night_flow import MNF

FEWEST_NIGHTS = 28
WEEK = 7
LONG_GAP_DAYS = 14


@dataclass(frozen=True)
class RateOfRise:
    """`trend_m3_h` is the fitted sawtooth, on the nights that the fit used."""

    m3_day_year: float
    stretches: int
    trend_m3_h: pd.Series


def _smallest_repair_m3_h(flows: pd.Series) -> float:
    """Four times the noise of a night. That comes from the median change between nights, which ignores bursts."""
    changes = flows.diff().dropna()
    noise = 1.48 * (changes - changes.median()).abs().median() / np.sqrt(2)
    return max(4 * noise, 1e-3 * flows.median())


def _breaks(smooth: pd.Series, smallest_repair_m3_h: float, repairs: Iterable[str]) -> pd.Series:
    """The nights on which leakage starts from a new level: at a fall, after a long gap, or at a known repair."""
    falls = smooth.shift(2) - smooth.shift(-2) > smallest_repair_m3_h
    after_gap = smooth.index.diff().days > LONG_GAP_DAYS
    repairs_so_far = pd.to_datetime(list(repairs)).sort_values().searchsorted(smooth.index, "right")
    return falls | after_gap | (pd.Series(repairs_so_far, smooth.index).diff() > 0)


def _parallel_lines(flows: pd.Series, stretch: pd.Series) -> tuple[float, pd.Series]:
    """Least squares with one slope (m³/h a day), and a level for each stretch. Gives the slope and the lines."""
    days = pd.Series((flows.index - flows.index.min()).days, flows.index)
    from_middle = days - days.groupby(stretch).transform("mean")
    level = flows.groupby(stretch).transform("mean")
    if not from_middle.any():
        raise InputError("The night flows have no unbroken stretch between repairs and gaps to fit a rise to.")
    slope = (from_middle * (flows - level)).sum() / (from_middle**2).sum()
    return slope, level + slope * from_middle


def rate_of_rise(nights: pd.DataFrame, night_day_factor_h: float = 24, repairs: Iterable[str] = ()) -> RateOfRise:
    """One slope through months of night flows, with a new starting level after each repair or long gap.

    A seven-night median removes short bursts and the weekly pattern. A fall of over four times the
    night-to-night noise is taken as a repair; give the dates of smaller ones in `repairs`.
    """
    number("night_day_factor_h", night_day_factor_h, POSITIVE)
    sound = nights[nights["note"] == ""] if "note" in nights else nights
    flows = sound[MNF].dropna()
    if (count := len(flows)) < FEWEST_NIGHTS:
        raise InputError(f"A rate of rise needs {FEWEST_NIGHTS} sound nights, and months are better; this has {count}.")
    smooth = flows.rolling(WEEK, center=True).median().dropna()
    breaks = _breaks(smooth, _smallest_repair_m3_h(flows), repairs)
    clear = breaks.rolling(WEEK, center=True, min_periods=1).sum() == 0  # the median blurs a break's edges
    stretch = breaks.cumsum()[clear]
    slope, trend = _parallel_lines(smooth[clear], stretch)
    warn_if(count < 90, "Under three months of nights: seasonal night use can pass for a rise in leakage.")
    warn_if(slope <= 0, "Night flow is not rising. Look for repairs that were missed, or a seasonal fall in use.")
    return RateOfRise(float(slope * DAYS_A_YEAR * night_day_factor_h), stretch.nunique(), trend)
