"""Leakage from the flow at night."""

import numpy as np
import pandas as pd

from ..methods.checks import DataWarning, InputError, Numbers, checked, warn_if
from ..methods.leakage import leak_flow_ratio
from .faults import suspect_readings
from .log import AZP, HOUR, INFLOW, Log, checked_log, clock_hours, parse_night

NIGHT = ("02:00", "04:00")
MNF = "minimum_night_flow_m3_h"
ROUNDING_H = 1e-9  # so that a reading at the very end of the night is within it
FEWEST_HOURS = 20  # of a day's pressure, for its night-day factor


def _usable(readings: pd.DataFrame, faults: pd.DataFrame, dates: pd.DatetimeIndex) -> pd.DataFrame:
    """Faulty readings made blank. A flat line is kept only where its night has nothing better."""
    flat, broken = faults["flat line"], faults.drop(columns="flat line").any(axis=1)
    has_better = (~broken & ~flat).groupby(dates).transform("any")
    usable = readings.where(readings > 0)
    usable.loc[(broken | (flat & has_better)).to_numpy()] = np.nan
    return usable


def _quietest(readings: pd.DataFrame, dates: pd.DatetimeIndex, late: np.ndarray, step: pd.Timedelta) -> pd.DataFrame:
    """For each night, the mean of each channel over the hour in which inflow is least, and that hour's start."""
    # A rolling window ends at its reading, so run it backwards to get the hour that starts there.
    windows = readings[::-1].rolling(max(HOUR - step / 2, pd.Timedelta(seconds=1)))
    hours = windows.mean()[::-1].assign(lowest_hour=readings.index, night=dates)
    # An hour cut short by a gap or by the end of the night would win by noise, so it is the last resort.
    hours["short"] = windows[INFLOW].count().to_numpy()[::-1] < 0.75 * (HOUR / step)
    hours["late"] = late
    best_first = hours.dropna(subset=INFLOW).sort_values(["short", "late", INFLOW])
    quietest = best_first.drop_duplicates("night").set_index("night").drop(columns=["short", "late"])
    return quietest.reindex(pd.date_range(dates[0], dates[-1], name="night")).rename(columns={INFLOW: MNF})


def _notes(faults: pd.DataFrame, dates: pd.DatetimeIndex, length_h: float, step: pd.Timedelta) -> list[str]:
    """What was wrong on each night, in words. A night that lacks over a tenth of its readings has a gap."""
    fewest = np.floor(0.9 * length_h * HOUR / step + 0.5)
    if step >= HOUR:
        fewest += 1  # with so few readings, those at both ends of the night are needed
    every_night = pd.date_range(dates[0], dates[-1])
    seen = faults.groupby(dates).any().reindex(every_night, fill_value=False)
    seen["gap"] = faults.groupby(dates).size().reindex(every_night, fill_value=0) < fewest
    kinds = seen.columns.to_numpy()
    return ["; ".join(kinds[found]) for found in seen.to_numpy()]


def minimum_night_flows(log: Log, night: tuple[str, str]) -> pd.DataFrame:
    """`night_flows`, as far as its notes."""
    start_h, length_h = parse_night(night)
    into_night_h = (clock_hours(log.readings.index) - start_h) % 24
    at_night = into_night_h <= length_h + ROUNDING_H
    if not at_night.any():
        raise InputError(f"The log has no readings from {night[0]} to {night[1]}. Choose other times with `night`.")
    readings = log.readings.filter([INFLOW, AZP])[at_night]
    # A night belongs to the day on which it ends.
    to_midnight = pd.Timedelta(hours=24 - start_h if start_h + length_h >= 24 - ROUNDING_H else 0)
    dates = (readings.index + to_midnight).normalize()
    faults = pd.DataFrame(suspect_readings(log, INFLOW))[at_night]

    usable = _usable(readings, faults, dates)
    late = into_night_h[at_night] + 1 - log.step / HOUR > length_h + ROUNDING_H  # an hour from here outlasts the night
    nights = _quietest(usable, dates, late, log.step)
    nights["lowest_reading_m3_h"] = usable[INFLOW].groupby(dates).min()
    faults["repeated time"] = readings.index.duplicated()
    nights["note"] = _notes(faults, dates, length_h, log.step)
    noted = (nights["note"] != "").sum()
    warn_if(noted, f"{noted:,} of {len(nights):,} nights have gaps or faulty readings; see their notes.", DataWarning)
    return nights


@checked
def night_leakage_m3_h(inflow_m3_h: Numbers, night_use_m3_h: Numbers) -> Numbers:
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


def _night_day_factors_h(pressure_m: pd.Series, night_pressure_m: pd.Series, n1: float) -> pd.Series:
    """For each day, the hours at its night's rate of leakage that would lose as much as the whole day does."""
    pressure_m = pressure_m[pressure_m > 0]
    that_night_m = night_pressure_m.reindex(pressure_m.index.normalize()).to_numpy()
    flow_ratios = pd.Series(leak_flow_ratio((pressure_m / that_night_m).dropna(), n1))
    days = flow_ratios.resample("h").mean().resample("D")
    return (24 * days.mean()).where(days.count() >= FEWEST_HOURS)


def night_flows(
    log: pd.DataFrame | Log,
    night: tuple[str, str] = NIGHT,
    night_use_m3_h: float | None = None,
    n1: float | None = None,
) -> pd.DataFrame:
    """A row per night: the mean inflow over its quietest hour, that hour's start, and a `note` of any faults.

    `night` includes both its ends. Negative, zero and spiking readings never count. A flat line counts only if
    the night has nothing else. With night use the table gains night leakage; with N1 and a logged AZP pressure
    too, the night-day factor and daily leakage.
    """
    wants_daily_leakage = night_use_m3_h is not None and n1 is not None
    log = checked_log(log, [INFLOW, AZP] if wants_daily_leakage else [INFLOW], optional=[AZP])
    nights = minimum_night_flows(log, night)
    if night_use_m3_h is None:
        return nights
    night_leakage_m3_h(nights[MNF].max(), night_use_m3_h)  # refuses a night use that fits no night at all
    too_low = nights[MNF] <= night_use_m3_h
    warn_if(too_low, f"On {too_low.sum()} nights the night use is at or above the inflow, so no leakage is given.")
    nights["night_leakage_m3_h"] = night_leakage_m3_h(nights.loc[~too_low, MNF].dropna(), night_use_m3_h)
    if n1 is not None:
        nights["night_day_factor_h"] = _night_day_factors_h(log.readings[AZP], nights[AZP], n1)
        nights["leakage_m3_day"] = nights["night_leakage_m3_h"] * nights["night_day_factor_h"]
    return nights
