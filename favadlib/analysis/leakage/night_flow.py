"""Leakage from the flow at night."""

import numpy as np
import pandas as pd

from favadlib.analysis.logs.cleaning import CleanLog, cleaned
from favadlib.analysis.logs.log import AZP, HOUR, INFLOW, Log
from favadlib.findings import (
    Findings,
    WithFindings,
    doubt,
    finding,
    found_if,
    gathering,
    refused,
    serious_doubt,
)
from favadlib.methods.checks import Numbers, checked, number

from .leak_law import LeakLaw, check_law
from .new_bursts import check_for_bursts
from .quietest_hour import MNF, quietest_hours
from .usual_night import hour_noise_m3_h

AT_ONE_PRESSURE = "night_flow_at_one_pressure_m3_h"
COARSE_PULSE = 0.1  # of the quietest hour's volume
FEWEST_HOURS = 20  # of a day's pressure, for its night-day factor


def _check_pulses(log: CleanLog, flows_m3_h: pd.Series) -> Findings:
    """An hour's count is out by up to one pulse, and the quietest hour is the one that missed a pulse."""
    changes = np.abs(np.diff(log.logged[INFLOW].to_numpy())).round(6)
    changes = changes[changes > 0]
    if len(changes) < 30 or flows_m3_h.empty or (changes == changes.min()).mean() < 0.4:
        return []
    pulse_m3, night_flow_m3_h = changes.min() * (log.step / HOUR), flows_m3_h.median()
    coarse = serious_doubt("coarse_pulses", pulse_m3=pulse_m3, night_flow_m3_h=night_flow_m3_h, error_m3_h=pulse_m3)
    return found_if(pulse_m3 > COARSE_PULSE * night_flow_m3_h, coarse)


def minimum_night_flows(log: CleanLog, night: tuple[str, str] | None) -> WithFindings[pd.DataFrame]:
    """`night_flows`, as far as its notes."""
    own = log.without_export
    nights, found = quietest_hours(own, night)
    if noted := (nights["note"] != "").sum():
        found.append(doubt("faulty_nights", count=noted, nights=len(nights)))
    return nights, found + check_for_bursts(nights, hour_noise_m3_h(own)) + _check_pulses(log, nights[MNF].dropna())


@checked
def night_leakage_m3_h(inflow_m3_h: Numbers, night_use_m3_h: Numbers) -> Numbers:
    """Leakage at night: the inflow, less what customers are using.

    >>> night_leakage_m3_h(30, night_use_m3_h=8)
    22.0
    """
    if np.any(night_use_m3_h >= inflow_m3_h):
        raise refused("night_use_too_high", night_use_m3_h=np.max(night_use_m3_h), inflow_m3_h=np.min(inflow_m3_h))
    return inflow_m3_h - night_use_m3_h


def _night_day_factors_h(pressure_m: pd.Series, night_pressure_m: pd.Series, law: LeakLaw, n1: float) -> pd.Series:
    """For each day, the hours at its night's rate of leakage that would lose as much as the whole day does."""
    that_night_m = night_pressure_m.reindex(pressure_m.index.normalize()).to_numpy()
    flow_ratios = pd.Series(law.flow(pressure_m.to_numpy(), n1) / law.flow(that_night_m, n1), pressure_m.index)
    days = flow_ratios.resample("h").mean().resample("D")
    return (24 * days.mean()).where(days.count() >= FEWEST_HOURS)


def _with_leakage(
    log: CleanLog, nights: pd.DataFrame, night_use_m3_h: float, n1: float | None, leak_law: str
) -> WithFindings[pd.DataFrame]:
    night_leakage_m3_h(nights[MNF].max(), night_use_m3_h)  # refuses a night use that fits no night at all
    too_low = nights[MNF] <= night_use_m3_h
    found = found_if(too_low, finding("nights_without_leakage", count=too_low.sum()))
    nights["night_leakage_m3_h"] = night_leakage_m3_h(nights.loc[~too_low, MNF].dropna(), night_use_m3_h)
    if n1 is None:
        return nights, found
    law, n1 = LeakLaw(leak_law, nights[AZP].dropna().median()), float(number("n1", n1))
    leakage = nights["night_leakage_m3_h"]
    nights["night_day_factor_h"] = _night_day_factors_h(log.readings[AZP], nights[AZP], law, n1)
    nights["leakage_m3_day"] = leakage * nights["night_day_factor_h"]
    nights[AT_ONE_PRESSURE] = night_use_m3_h + leakage / law.flow(nights[AZP].to_numpy(), n1)
    return nights, found + check_law(law, n1)


def night_flows(
    log: pd.DataFrame | Log,
    night: tuple[str, str] | None = None,
    night_use_m3_h: float | None = None,
    n1: float | None = None,
    leak_law: str = "power",
) -> WithFindings[pd.DataFrame]:
    """A row per night: the mean inflow over its quietest hour, that hour's start, and a `note` of any faults.

    The hour is looked for from 22:00 to 08:00, or within `night`, which includes both its ends. The log is cleaned
    first, as by `clean_log`, and any export is taken off the inflow. With night use the table gains night leakage.
    With N1 and a logged AZP pressure too, it gains the night-day factor, daily leakage, and what the night flow would
    be at the median night's pressure.

    >>> import favadlib as fv
    >>> log = fv.read_log(fv.data_path("zones/simulated_hillside.csv"))
    >>> fv.night_flows(log, night_use_m3_h=13.94, n1=1.15)["leakage_m3_day"].round().tolist()
    [748.0]
    """
    wants_daily_leakage = night_use_m3_h is not None and n1 is not None
    log = cleaned(log, [INFLOW, AZP] if wants_daily_leakage else [INFLOW])
    with gathering() as found:
        found += log.findings
        nights, of_flows = minimum_night_flows(log, night)
        found += of_flows
        if night_use_m3_h is None or nights[MNF].isna().all():
            return nights, found
        nights, of_leakage = _with_leakage(log, nights, night_use_m3_h, n1, leak_law)
    return nights, found + of_leakage
