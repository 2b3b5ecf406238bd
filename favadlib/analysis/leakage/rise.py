"""How fast leakage grows, from months of night flows. The method is ours."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from favadlib.analysis.logs.kinds import SET_ASIDE, Fault, codes_in
from favadlib.analysis.logs.log import AZP, INLET
from favadlib.findings import WithFindings, finding, found_if, gathering, refused
from favadlib.methods.checks import POSITIVE, number
from favadlib.methods.constants import DAYS_A_YEAR

from .night_flow import AT_ONE_PRESSURE, MNF

FEWEST_NIGHTS = 28
SEASON_NIGHTS = 90
WEEK = 7
LONG_GAP_DAYS = 14
LONGEST_BURST_NIGHTS = 35  # a rise that is gone within this is a repaired burst
NOISE_WIDTHS = 2.5  # a night that is further than this above the trend has a burst running
STEADY_PRESSURE = 1.03  # highest week over lowest


@dataclass(frozen=True)
class RateOfRise:
    """`trend_m3_h` is the fitted sawtooth, on the nights that the fit used."""

    m3_day_year: float
    stretches: int
    trend_m3_h: pd.Series


def is_at_one_pressure(nights: pd.DataFrame) -> bool:
    """Whether the table has night flows that were corrected to one pressure."""
    return AT_ONE_PRESSURE in nights and bool(nights[AT_ONE_PRESSURE].notna().any())


def _noise_m3_h(flows: pd.Series) -> float:
    """Of one night. It comes from the median change between nights, which ignores bursts."""
    changes = flows.diff().dropna()
    return max(1.48 * (changes - changes.median()).abs().median() / np.sqrt(2), 2.5e-4 * flows.median())


def _lasting(smooth: pd.Series) -> pd.Series:
    """With every brief rise cut off, so that a fall which remains is a lasting one."""
    from scipy.ndimage import grey_opening

    # The usual rise is taken out first, or the weeks before a small repair would be cut off as a burst.
    rise = max(smooth.diff(WEEK).median(), 0) / WEEK * np.arange(len(smooth))
    width = LONGEST_BURST_NIGHTS + 2
    padded = np.pad(smooth.to_numpy() - rise, width, "edge")  # or a late rise would lose its end
    opened = grey_opening(padded, width)
    return pd.Series(opened[width:-width] + rise, smooth.index)


def _sound_flows(nights: pd.DataFrame) -> WithFindings[pd.Series]:
    """At one pressure where the table allows it. A night still counts if its only faults were set aside."""
    if "note" in nights:
        nights = nights[[codes_in(note) <= {Fault.MISSING, *SET_ASIDE} for note in nights["note"].fillna("")]]
    if is_at_one_pressure(nights):
        return nights[AT_ONE_PRESSURE].dropna(), []
    found = []
    for name in {AZP, INLET} & set(nights):
        weekly_m = nights[name].dropna().rolling(WEEK, min_periods=3).median()
        if weekly_m.max() > STEADY_PRESSURE * weekly_m.min():
            found.append(finding("night_pressure_changes", lowest_m=weekly_m.min(), highest_m=weekly_m.max()))
    return nights[MNF].dropna(), found


def _falls(smooth: pd.Series, lasting: pd.Series, smallest_repair_m3_h: float) -> pd.Series:
    """Cutting off the brief rises also takes the top off the noise before a repair, so only part of its fall lasts."""
    fall, lasting_fall = (flows.shift(2) - flows.shift(-2) for flows in (smooth, lasting))
    return (np.maximum(fall, lasting_fall) > smallest_repair_m3_h) & (lasting_fall > smallest_repair_m3_h / 2)


def _breaks(falls: pd.Series, repairs: Iterable[str]) -> pd.Series:
    """The nights on which leakage starts from a new level: at a fall, after a long gap, or at a known repair."""
    after_gap = falls.index.diff().days > LONG_GAP_DAYS
    repairs_so_far = pd.to_datetime(list(repairs)).sort_values().searchsorted(falls.index, "right")
    return falls | after_gap | (pd.Series(repairs_so_far, falls.index).diff() > 0)


def _parallel_lines(flows: pd.Series, stretch: pd.Series, used: pd.Series) -> tuple[float, pd.Series]:
    """Least squares on the used nights, with one slope (m³/h a day) and a level for each stretch, and its lines."""
    days = pd.Series((flows.index - flows.index.min()).days, flows.index)
    from_middle = days - days.where(used).groupby(stretch).transform("mean")
    level = flows.where(used).groupby(stretch).transform("mean")
    if not from_middle[used].any():
        raise refused("no_unbroken_stretch")
    slope = (from_middle * (flows - level))[used].sum() / (from_middle[used] ** 2).sum()
    return slope, level + slope * from_middle


def _sawtooth(flows: pd.Series, repairs: Iterable[str]) -> tuple[float, int, pd.Series]:
    """Its slope in m³/h a day, its number of stretches, and its value on each night that was used."""
    if len(flows) < FEWEST_NIGHTS:
        raise refused("too_few_nights", fewest=FEWEST_NIGHTS, count=len(flows))
    noise, smooth = _noise_m3_h(flows), flows.rolling(WEEK, center=True).median().dropna()
    lasting = _lasting(smooth)
    breaks = _breaks(_falls(smooth, lasting, 4 * noise), repairs)
    clear = breaks.rolling(WEEK, center=True, min_periods=1).sum() == 0  # the median blurs a break's edges
    stretch, flows = breaks.cumsum()[clear], flows[smooth.index][clear]
    used = no_burst = (smooth - lasting)[clear] <= NOISE_WIDTHS * noise
    for _ in range(5):
        slope, trend = _parallel_lines(flows, stretch, used)
        spread = max(noise, 1.48 * (flows - trend)[used].abs().median())  # more than the noise, if leaks come in steps
        used = no_burst & ((flows - trend).abs() <= NOISE_WIDTHS * spread)
    return slope, stretch.nunique(), trend[used]


def rate_of_rise(
    nights: pd.DataFrame, night_day_factor_h: float = 24, repairs: Iterable[str] = ()
) -> WithFindings[RateOfRise]:
    """One slope through months of night flows, with a new starting level after each repair or long gap.

    Nights on which a burst ran, and was soon repaired, are left out. A lasting fall of over four times the
    night-to-night noise, net of about a week's rise, is a round of repairs; give smaller ones' dates in `repairs`.
    If `night_flows` was given the night use and N1, each night is first brought to one pressure.

    >>> import pandas as pd
    >>> import favadlib as fv
    >>> dates = pd.date_range("2025-01-01", periods=365)
    >>> nights = pd.DataFrame({"minimum_night_flow_m3_h": [30 + day / 365 for day in range(365)]}, dates)
    >>> round(fv.rate_of_rise(nights).m3_day_year)
    24
    """
    number("night_day_factor_h", night_day_factor_h, POSITIVE)
    with gathering() as found:
        flows, of_pressure = _sound_flows(nights)
        found += of_pressure
        slope, stretches, trend = _sawtooth(flows, repairs)
    found += found_if(len(flows) < SEASON_NIGHTS, finding("short_record"))
    found += found_if(slope <= 0, finding("not_rising"))
    return RateOfRise(float(slope * DAYS_A_YEAR * night_day_factor_h), stretches, trend), found
