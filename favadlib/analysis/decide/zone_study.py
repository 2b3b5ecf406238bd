"""All that can be worked out for one logged zone. It goes as far as the inputs allow."""

from dataclasses import dataclass, replace

import pandas as pd

from favadlib.analysis.leakage.night_flow import night_flows
from favadlib.analysis.leakage.quietest_hour import MNF
from favadlib.analysis.leakage.rise import FEWEST_NIGHTS, RateOfRise, rate_of_rise
from favadlib.analysis.leakage.site import check_supply_hours
from favadlib.analysis.leakage.steps import N1Fit, fit_n1
from favadlib.analysis.logs.cleaning import CleanLog
from favadlib.analysis.logs.log import AZP, CHANNELS, DAY, hours_of
from favadlib.analysis.systems.ranking import Progress
from favadlib.analysis.valves.as_found import ZoneAsFound
from favadlib.findings import Findings, InputError, WithFindings, finding, found_if, refused

from .decision import Chosen
from .valve_study import ValveStudy, study_valves

LEVELS = ("inlet_level_m", "azp_level_m", "critical_level_m")
USUAL_N1 = 1.0  # the 2010 review
TEST_DAYS = pd.Timedelta(days=7)


@dataclass(frozen=True, eq=False)
class ZoneStudy:
    """`lacking` names the channels and settings that the valves still need.

    A finding here is serious only if it bears on the valves: it is from the step test, or from the days that set them.
    """

    log: CleanLog
    n1: float
    step_test: N1Fit | None
    nights: pd.DataFrame
    rise: RateOfRise | None
    lacking: list[str]
    valves: ValveStudy | None
    findings: Findings

    @property
    def night_flow_m3_h(self) -> float:
        """Of the median night."""
        return float(self.nights[MNF].median())


def _step_test(steps: pd.DataFrame | None, chosen: Chosen) -> WithFindings[N1Fit | None]:
    if chosen["n1"] is not None:
        return None, found_if(steps is not None, finding("step_test_not_used"))
    if steps is None or chosen["night_use_m3_h"] is None:
        return None, []
    return fit_n1(steps, chosen["night_use_m3_h"], chosen["settling_minutes"], chosen["leak_law"])


def _nights(log: CleanLog, n1: float | None, chosen: Chosen) -> WithFindings[pd.DataFrame]:
    quiet_hours = hours_of(chosen, "quiet_hours")
    nights, found = night_flows(log, quiet_hours, chosen["night_use_m3_h"], n1, chosen["leak_law"])
    if nights[MNF].isna().all():
        raise refused("no_usable_night")
    return nights, found


def _rise(nights: pd.DataFrame) -> WithFindings[RateOfRise | None]:
    """A log that cannot give one is still good for everything else."""
    if nights[MNF].count() < FEWEST_NIGHTS:
        return None, []
    factors_h = nights.get("night_day_factor_h", pd.Series()).dropna()
    try:
        return rate_of_rise(nights, factors_h.median() if len(factors_h) else 24)
    except InputError as error:
        return None, [*error.earlier, *error.findings]


def _date(text: str) -> pd.Timestamp:
    try:
        return pd.to_datetime(text, format="%Y-%m-%d")
    except ValueError:
        raise refused("unreadable_test_day") from None


def _test_days(log: CleanLog, first_day: str | None, last_day: str | None) -> WithFindings[CleanLog]:
    """The chosen days, or else the week up to the last time at which every channel was read."""
    times, complete = log.readings.index, log.with_all(CHANNELS).readings.index
    last_time = complete[-1] if len(complete) else times[-1]
    end = _date(last_day) + DAY if last_day else last_time + pd.Timedelta(seconds=1)
    start = _date(first_day) if first_day else end - TEST_DAYS
    chosen = times[(times >= start) & (times < end)]
    if chosen.empty:
        raise refused("test_days_not_logged", first=times[0], last=times[-1])
    if len(chosen) == len(times):
        return log, []
    return log.between(start, end), [finding("set_from_some_days", first=chosen[0], last=chosen[-1])]


def _valves(log: CleanLog, n1: float | N1Fit, chosen: Chosen, progress: Progress) -> WithFindings[ValveStudy]:
    days, of_days = _test_days(log, chosen["first_day"], chosen["last_day"])
    site = {name: chosen[name] for name in (*LEVELS, "night_use_m3_h", "n3", "leak_law")}
    zone = ZoneAsFound(days, n1=n1, night=hours_of(chosen, "quiet_hours"), **site)
    valves, of_valves = study_valves(zone, chosen, progress)
    return valves, of_days + zone.findings + of_valves


def study_zone(log: CleanLog, steps: pd.DataFrame | None, chosen: Chosen, progress: Progress = None) -> ZoneStudy:
    lacking = [name for name in CHANNELS if name not in log.readings or log.readings[name].isna().all()]
    lacking += [name for name in (*LEVELS, "night_use_m3_h") if chosen[name] is None]
    of_supply = check_supply_hours(chosen["supply_hours_day"])
    fit, of_steps = _step_test(steps, chosen)
    n1 = next(n1 for n1 in (chosen["n1"], fit.n1 if fit else None, USUAL_N1) if n1 is not None)
    nights, of_nights = _nights(log, None if AZP in lacking else n1, chosen)
    rise, of_rise = _rise(nights)
    valves, of_valves = None, Findings()
    if not lacking and not of_supply:
        valves, of_valves = _valves(log, fit or n1, chosen, progress)
        of_nights = [
            replace(each, serious=False) for each in of_nights
        ]  # the valves' own days are checked by themselves
    found = of_supply + of_steps + of_nights + of_rise + of_valves
    return ZoneStudy(log, n1, fit, nights, rise, lacking, valves, found)
