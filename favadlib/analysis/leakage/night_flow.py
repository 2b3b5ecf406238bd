"""Leakage from the flow at night."""

import numpy as np
import pandas as pd

from favadlib.analysis.logs.cleaning import CleanLog, cleaned
from favadlib.analysis.logs.log import AZP, HOUR, INFLOW, Log
from favadlib.methods.checks import DataWarning, InputError, Numbers, SeriousWarning, checked, number, warn, warn_if
from favadlib.methods.leakage import warn_of_unusual_n1

from .leak_law import LeakLaw, warn_if_law_cannot_hold
from .new_bursts import burst_cautions
from .quietest_hour import MNF, quietest_hours

AT_ONE_PRESSURE = "night_flow_at_one_pressure_m3_h"
COARSE_PULSE = 0.1  # of the quietest hour's volume
FEWEST_HOURS = 20  # of a day's pressure, for its night-day factor


def _warn_of_coarse_pulses(log: CleanLog, flows_m3_h: pd.Series) -> None:
    """An hour's count is out by up to one pulse, and the quietest hour is the one that missed a pulse."""
    changes = np.abs(np.diff(log.logged[INFLOW].to_numpy())).round(6)
    changes = changes[changes > 0]
    if len(changes) < 30 or flows_m3_h.empty or (changes == changes.min()).mean() < 0.4:
        return
    pulse_m3 = changes.min() * (log.step / HOUR)
    if pulse_m3 > COARSE_PULSE * flows_m3_h.median():
        warn(
            f"The meter counts in pulses of {pulse_m3:.3g} m³, so the night flow of {flows_m3_h.median():.3g} m³/h may "
            f"be up to {pulse_m3:.3g} m³/h too low. Log with a finer pulse.",
            SeriousWarning,
        )


def minimum_night_flows(log: CleanLog, night: tuple[str, str] | None) -> pd.DataFrame:
    """`night_flows`, as far as its notes."""
    nights = quietest_hours(log, night)
    noted = (nights["note"] != "").sum()
    warn_if(
        noted,
        f"{noted:,} of {len(nights):,} nights have gaps or faulty readings. The table of nights has a note on each.",
        DataWarning,
    )
    for caution in burst_cautions(log, nights):
        warn(caution, SeriousWarning)
    _warn_of_coarse_pulses(log, nights[MNF].dropna())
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


def _night_day_factors_h(pressure_m: pd.Series, night_pressure_m: pd.Series, law: LeakLaw, n1: float) -> pd.Series:
    """For each day, the hours at its night's rate of leakage that would lose as much as the whole day does."""
    that_night_m = night_pressure_m.reindex(pressure_m.index.normalize()).to_numpy()
    flow_ratios = pd.Series(law.flow(pressure_m.to_numpy(), n1) / law.flow(that_night_m, n1), pressure_m.index)
    days = flow_ratios.resample("h").mean().resample("D")
    return (24 * days.mean()).where(days.count() >= FEWEST_HOURS)


def night_flows(
    log: pd.DataFrame | Log,
    night: tuple[str, str] | None = None,
    night_use_m3_h: float | None = None,
    n1: float | None = None,
    leak_law: str = "power",
) -> pd.DataFrame:
    """A row per night: the mean inflow over its quietest hour, that hour's start, and a `note` of any faults.

    The hour is looked for from 22:00 to 08:00, or within `night`, which includes both its ends. The log is cleaned
    first, as by `clean_log`. With night use the table gains night leakage. With N1 and a logged AZP pressure too, it
    gains the night-day factor, daily leakage, and what the night flow would be at the median night's pressure.
    """
    wants_daily_leakage = night_use_m3_h is not None and n1 is not None
    log = cleaned(log, [INFLOW, AZP] if wants_daily_leakage else [INFLOW])
    log.warn_of_faults()
    nights = minimum_night_flows(log, night)
    if night_use_m3_h is None or nights[MNF].isna().all():
        return nights
    night_leakage_m3_h(nights[MNF].max(), night_use_m3_h)  # refuses a night use that fits no night at all
    too_low = nights[MNF] <= night_use_m3_h
    warn_if(too_low, f"On {too_low.sum()} nights the night use is at or above the inflow, so no leakage is given.")
    nights["night_leakage_m3_h"] = night_leakage_m3_h(nights.loc[~too_low, MNF].dropna(), night_use_m3_h)
    if n1 is not None:
        law, n1 = LeakLaw(leak_law, nights[AZP].dropna().median()), float(number("n1", n1))
        warn_of_unusual_n1(n1)
        warn_if_law_cannot_hold(law, n1)
        leakage = nights["night_leakage_m3_h"]
        nights["night_day_factor_h"] = _night_day_factors_h(log.readings[AZP], nights[AZP], law, n1)
        nights["leakage_m3_day"] = leakage * nights["night_day_factor_h"]
        nights[AT_ONE_PRESSURE] = night_use_m3_h + leakage / law.flow(nights[AZP].to_numpy(), n1)
    return nights
