"""How fast leakage grows, from months of night flows. The method is ours."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from favadlib.analysis.logs.kinds import SET_ASIDE, Fault, codes_in
from favadlib.analysis.logs.log import AZP, INLET
from favadlib.findings import WithFindings, finding, gathering, refused
from favadlib.methods.checks import POSITIVE, number
from favadlib.methods.constants import DAYS_A_YEAR, Z_95

from .new_bursts import burst_periods
from .night_flow import AT_ONE_PRESSURE, MNF

FEWEST_NIGHTS = 28
SEASON_NIGHTS = 90
WEEK, MONTH = 7, 30
LONG_GAP_DAYS = 14
LONGEST_BURST_NIGHTS = 35  # a rise that is gone within this is a repaired burst
NOISE_WIDTHS = 2.5  # a night that is further than this above the trend has a burst running
SEASONAL_SWING = 4  # times the noise between nights, as both come from customers. We took it from ten real meters
STEADY_PRESSURE = 1.03  # highest week over lowest


@dataclass(frozen=True)
class RateOfRise:
    """`trend_m3_h` is the fitted sawtooth, on the nights that the fit used.

    The 95% limits allow for the scatter about it, and for a night use that swings with the seasons.
    """

    m3_day_year: float
    stretches: int
    trend_m3_h: pd.Series
    low_m3_day_year: float = np.nan
    high_m3_day_year: float = np.nan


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


def _without_running_burst(flows: pd.Series) -> WithFindings[pd.Series]:
    """A burst at the end of the log has not been repaired yet, so only its sudden start shows it."""
    flows_only = flows[flows > 0].to_frame(MNF)
    for during, _ in burst_periods(flows_only, _noise_m3_h(flows)) if len(flows) >= FEWEST_NIGHTS else ():
        if during[-1] == flows.index[-1] and len(during) <= min(LONGEST_BURST_NIGHTS, len(flows) - FEWEST_NIGHTS):
            return flows[flows.index < during[0]], [finding("rise_ends_at_burst", first_night=during[0])]
    return flows, []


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


class _Sawtooth(NamedTuple):
    """The slope is in m³/h a day. Each series has the nights that were used."""

    slope: float
    stretch_count: int
    stretch: pd.Series
    trend_m3_h: pd.Series


def _sawtooth(flows: pd.Series, repairs: Iterable[str]) -> _Sawtooth:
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
    return _Sawtooth(slope, stretch.nunique(), stretch[used], trend[used])


def _doubts_of_slope(flows: pd.Series, fit: _Sawtooth) -> tuple[float, float]:
    """Half the width of its 95% limits from scatter, and the most that the seasons could add to it."""
    dates, everywhere = fit.stretch.index, pd.Series(True, fit.stretch.index)
    days = pd.Series((dates - dates.min()).days, dates)
    from_middle = days - days.groupby(fit.stretch).transform("mean")
    # Nights that are near each other stray together, so each month's pull on the slope counts as one.
    pulls = (from_middle * (flows[dates] - fit.trend_m3_h)).groupby(days // MONTH).sum()
    of_nights = _noise_m3_h(flows) * np.linalg.norm(from_middle)
    of_scatter = Z_95 * max(np.linalg.norm(pulls), of_nights) / (from_middle**2).sum()
    waves = (wave(2 * np.pi * days / DAYS_A_YEAR) for wave in (np.sin, np.cos))
    of_a_swing = np.linalg.norm([_parallel_lines(wave, fit.stretch, everywhere)[0] for wave in waves])
    return float(of_scatter), float(SEASONAL_SWING * _noise_m3_h(flows) * of_a_swing)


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
        flows, of_burst = _without_running_burst(flows)
        found += of_pressure + of_burst
        fit = _sawtooth(flows, repairs)
    to_m3_day_year = DAYS_A_YEAR * night_day_factor_h
    rise, of_scatter, of_seasons = (float(each * to_m3_day_year) for each in (fit.slope, *_doubts_of_slope(flows, fit)))
    half_width = float(np.hypot(of_scatter, of_seasons))
    has_all_seasons = (flows.index.max() - flows.index.min()).days > DAYS_A_YEAR - MONTH
    may_be_seasons = of_seasons > abs(rise) * (1 if has_all_seasons else 1 / 4)
    if len(flows) < SEASON_NIGHTS or may_be_seasons:
        found.append(finding("seasons_may_explain"))
    elif rise <= 0:
        found.append(finding("not_rising"))
    return RateOfRise(rise, fit.stretch_count, fit.trend_m3_h, rise - half_width, rise + half_width), found
