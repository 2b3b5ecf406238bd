"""Leakage from the flow at night, and how fast it grows."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..methods.checks import POSITIVE, DataWarning, InputError, Values, checked, number, warn_if
from ..methods.constants import DAYS_A_YEAR
from ..methods.leakage import leak_flow_ratio
from ..systems.table import add_text
from . import log as quality
from .log import HOUR, INFLOW

NIGHT = ("02:00", "04:00")
MNF = "minimum_night_flow_m3_h"
FEWEST_NIGHTS = 28  # for a rate of rise


def _hour_means(log: pd.DataFrame, step: pd.Timedelta) -> pd.DataFrame:
    """The mean of each channel over the hour that starts at each reading, with the count of inflow readings."""
    hours = log[::-1].rolling(max(HOUR - step / 2, pd.Timedelta(seconds=1)))
    return hours.mean().assign(readings=hours[INFLOW].count())[::-1]


def night_flows(
    log: pd.DataFrame, night: tuple[str, str] = NIGHT, night_use_m3_h: float | None = None, n1: float | None = None
) -> pd.DataFrame:
    """A row per night: the mean inflow over its quietest hour, that hour's start, and a `note` of any faults.

    `night` includes both its ends. Negative, zero and spiking readings never count. A flat line counts only if
    the night has nothing else. With night use the table gains night leakage; with N1 and a logged AZP pressure
    too, the night-day factor and daily leakage.
    """
    has_pressure = isinstance(log, pd.DataFrame) and "azp_pressure_m" in log and log["azp_pressure_m"].notna().any()
    log = quality.require_log(log, (INFLOW, "azp_pressure_m") if has_pressure else (INFLOW,))
    start, end = quality.parse_period("night", night)
    step, length = quality.usual_step(log.index), (end - start) % 24
    into_night = (quality.clock_hours(log.index) - start) % 24
    at_night = into_night <= length + 1e-9
    if not at_night.any():
        raise InputError(f"The log has no readings from {night[0]} to {night[1]}. Choose other times with `night`.")
    # A night belongs to the day on which it ends.
    dates = (log.index[at_night] + pd.Timedelta(hours=(24 - start) * (start > end))).normalize()
    faults = {kind: where[at_night] for kind, where in quality.suspect_readings(log[INFLOW], step).items()}
    bad = np.any([where for kind, where in faults.items() if kind != "flat line"], axis=0)
    has_better = pd.Series(~bad & ~faults["flat line"]).groupby(dates).transform("any").to_numpy()
    readings = log[at_night].where(log[at_night] > 0)
    readings.loc[bad | (faults["flat line"] & has_better)] = np.nan

    hours = _hour_means(readings, step).assign(lowest_hour=readings.index, night=dates).dropna(subset=INFLOW)
    # An hour cut short by a gap or by the end of the night would win by noise, so it is the last resort.
    hours["short"] = hours["readings"] < 0.75 * (HOUR / step)
    hours["late"] = (quality.clock_hours(hours.index) - start) % 24 + 1 - step / HOUR > length + 1e-9
    nights = hours.sort_values(["short", "late", INFLOW]).drop_duplicates("night").set_index("night")
    nights = nights.reindex(pd.date_range(dates[0], dates[-1], name="night")).rename(columns={INFLOW: MNF})
    nights = nights.drop(columns=["readings", "short", "late"])
    nights["lowest_reading_m3_h"] = readings[INFLOW].groupby(dates).min()

    seen = pd.DataFrame({**faults, "repeated time": readings.index.duplicated()}).groupby(dates)
    found = seen.any().reindex(nights.index, fill_value=False)
    found["gap"] = seen.size().reindex(nights.index, fill_value=0) < np.floor(0.9 * length * HOUR / step + 0.5) + (
        step >= HOUR
    )
    notes = np.full(len(nights), "", dtype=object)
    for kind in found:
        add_text(notes, found[kind].to_numpy(), kind)
    nights["note"] = notes
    noted = (notes != "").sum()
    warn_if(noted, f"{noted:,} of {len(notes):,} nights have gaps or faulty readings; see their notes.", DataWarning)
    return nights if night_use_m3_h is None else _with_leakage(nights, log, night_use_m3_h, n1)


def _with_leakage(nights: pd.DataFrame, log: pd.DataFrame, night_use_m3_h: float, n1: float | None) -> pd.DataFrame:
    night_leakage_m3_h(nights[MNF].max(), night_use_m3_h)  # refuses a night use that fits no night at all
    usable = nights[MNF] > night_use_m3_h
    too_low = nights[MNF].notna() & ~usable
    warn_if(too_low, f"On {too_low.sum()} nights the night use is at or above the inflow, so no leakage is given.")
    nights["night_leakage_m3_h"] = night_leakage_m3_h(nights.loc[usable, MNF], night_use_m3_h)
    if n1 is not None:
        pressure = quality.require_log(log, ("azp_pressure_m",))["azp_pressure_m"]
        pressure = pressure[pressure > 0]
        at_night = nights["azp_pressure_m"].reindex(pressure.index.normalize()).set_axis(pressure.index)
        ratios = leak_flow_ratio((pressure / at_night).dropna(), n1)
        hourly = ratios.resample("h").mean().resample("D")
        nights["night_day_factor_h"] = (24 * hourly.mean()).where(hourly.count() >= 20)  # needs most of the day
        nights["leakage_m3_day"] = nights["night_leakage_m3_h"] * nights["night_day_factor_h"]
    return nights


@checked
def night_leakage_m3_h(inflow_m3_h: Values, night_use_m3_h: Values) -> Values:
    """Leakage at night: the inflow, less what customers are using.

    >>> night_leakage_m3_h(30, night_use_m3_h=8)
    22.0
    """
    if np.any(night_use_m3_h >= inflow_m3_h):
        raise InputError(
            f"The night use ({np.max(night_use_m3_h):g} m³/h) is at or above the night inflow "
            f"({np.min(inflow_m3_h):g} m³/h), which leaves no leakage. Check night_use_m3_h and the flow's unit."
        )
    return inflow_m3_h - night_use_m3_h


@dataclass(frozen=True)
class RateOfRise:
    """`trend_m3_h` is the fitted sawtooth, on the nights that the fit used."""

    m3_day_year: float
    stretches: int
    trend_m3_h: pd.Series


def rate_of_rise(nights: pd.DataFrame, night_day_factor_h: float = 24, repairs: Iterable[str] = ()) -> RateOfRise:
    """One slope through months of night flows, with a new starting level after each repair or long gap.

    Our method. A seven-night median removes short bursts and the weekly pattern. A fall of over four times the
    night-to-night noise is taken as a repair; give the dates of smaller ones in `repairs`.
    """
    number("night_day_factor_h", night_day_factor_h, POSITIVE)
    flows = nights.loc[nights["note"] == "", MNF].dropna() if "note" in nights else nights[MNF].dropna()
    if len(flows) < FEWEST_NIGHTS:
        raise InputError(
            f"A rate of rise needs {FEWEST_NIGHTS} sound nights, and months are better; this has {len(flows)}."
        )
    smooth = flows.rolling(7, center=True).median().dropna()
    days = pd.Series((smooth.index - smooth.index[0]).days, smooth.index)
    changes = flows.diff().dropna()
    noise = 1.48 * (changes - changes.median()).abs().median() / np.sqrt(2)
    falling = smooth.shift(-2) - smooth.shift(2) < -max(4 * noise, 1e-3 * flows.median())
    known = pd.Series(pd.to_datetime(list(repairs)).sort_values().searchsorted(smooth.index, "right"), smooth.index)
    breaks = falling | (days.diff() > 14) | (known.diff() > 0)
    clear = ~breaks.rolling(7, center=True, min_periods=1).max().astype(bool)  # the median blurs a break's edges
    stretch, days, smooth = breaks.cumsum()[clear], days[clear], smooth[clear]
    offset, level = days - days.groupby(stretch).transform("mean"), smooth.groupby(stretch).transform("mean")
    if not (offset**2).sum():
        raise InputError("The night flows have no unbroken stretch between repairs and gaps to fit a rise to.")
    slope = (offset * (smooth - level)).sum() / (offset**2).sum()
    warn_if(len(flows) < 90, "Under three months of nights: seasonal night use can pass for a rise in leakage.")
    warn_if(slope <= 0, "Night flow is not rising. Look for repairs that were missed, or a seasonal fall in use.")
    return RateOfRise(float(slope * DAYS_A_YEAR * night_day_factor_h), stretch.nunique(), level + slope * offset)
