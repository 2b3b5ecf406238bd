"""The leakage that a finished scheme saves, from a log before and a log after. The method is ours.

The fall in inflow misleads, because customers' use changes too. The two night flows give N1 instead, and each day's
leakage then follows from its own AZP pressure.
"""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from favadlib.analysis.leakage.leak_law import LeakLaw
from favadlib.analysis.leakage.night_flow import MNF, minimum_night_flows, night_leakage_m3_h
from favadlib.analysis.logs.cleaning import cleaned
from favadlib.analysis.logs.log import AZP, INFLOW, Log
from favadlib.analysis.sampling import Draws
from favadlib.analysis.valves.as_found import day_weights_h
from favadlib.analysis.valves.fitness import MOST_MISSING_HOURS
from favadlib.analysis.valves.payback import SPREADS as PREDICTION_SPREADS
from favadlib.findings import (
    Findings,
    WithFindings,
    doubt,
    finding,
    found_if,
    gathering,
    refused,
)
from favadlib.methods.checks import ANY, Numbers, number
from favadlib.methods.constants import N1_FIXED_AREA
from favadlib.methods.leakage import N1_HIGHEST_SEEN

SMALLEST_RATIO = 1.05  # of the two nights' pressures, if they are to give N1
# A value lies within this factor of the stated one 95 times in 100.
SPREADS = {"night_use": PREDICTION_SPREADS["night_use"], "use_after": 1.1, "n1": 1.2, "flow_before": 1.02}
SPREADS["flow_after"] = SPREADS["flow_before"]
LARGEST_USE_CHANGE = 0.15
SAMPLES = 2000


@dataclass(frozen=True)
class _Period:
    """The median night of a log, and its average day."""

    night_flow_m3_h: float
    night_pressure_m: float
    night_error: float  # of the median flow as a share of it, from the scatter among nights
    pressures_m: np.ndarray
    hours: np.ndarray  # of a day, at each of those pressures
    inflow_m3_day: float

    def leakage_m3_day(self, night_leakage: Numbers, law: LeakLaw, n1: Numbers) -> Numbers:
        in_a_day = law.flow(self.pressures_m, np.asarray(n1)[..., None]) @ self.hours
        return night_leakage * in_a_day / law.flow(self.night_pressure_m, n1)


def _period(log: pd.DataFrame | Log, when: str, night: tuple[str, str] | None) -> WithFindings[_Period]:
    clean = cleaned(log, [INFLOW, AZP])
    day = clean.with_all([INFLOW, AZP])
    with gathering() as found:
        found += clean.findings
        if (hours_logged := day.readings.index.hour.nunique()) < 24 - MOST_MISSING_HOURS:
            raise refused("period_needs_a_day", log=when, count=hours_logged)
        nights, of_nights = minimum_night_flows(clean, night)
        found += of_nights
        nights = nights.dropna(subset=[MNF, AZP])
        if nights.empty:
            raise refused("period_needs_a_night", log=when)
    weights_h = day_weights_h(day)
    by_pressure = pd.Series(weights_h).groupby(day.readings[AZP].round(2).to_numpy()).sum()
    flow_m3_h = nights[MNF].median()
    scatter = 1.25 * np.nan_to_num(nights[MNF].sem()) / max(flow_m3_h, 1e-9)  # a median strays more than a mean
    pressures_m, inflow = by_pressure.index.to_numpy(), float(day.readings[INFLOW] @ weights_h)
    return _Period(flow_m3_h, nights[AZP].median(), scatter, pressures_m, by_pressure.to_numpy(), inflow), found


def _n1_between(flow_ratio: Numbers, pressure_m: float, law: LeakLaw) -> Numbers:
    """The N1 at which the law gives this flow at this pressure. At one pressure, the flow only goes one way with N1."""
    exponents = np.linspace(-1, 6, 701)
    fall = np.log(law.flow(pressure_m, exponents)) * np.sign(pressure_m - law.at_m)
    return np.interp(np.log(flow_ratio) * np.sign(pressure_m - law.at_m), fall, exponents)


@dataclass(frozen=True)
class MeasuredSaving:
    """In m³ a day, with 95% limits. `n1` is the one that was given, or else that between the two nights."""

    leakage_saved_m3_day: float
    low_m3_day: float
    high_m3_day: float
    predicted_m3_day: float | None
    leakage_before_m3_day: float
    leakage_after_m3_day: float
    inflow_fall_m3_day: float
    n1: float
    nights: pd.DataFrame = field(repr=False, compare=False)

    @property
    def use_rise_m3_day(self) -> float:
        """The change in customers' use, which hides that much of the saving."""
        return self.leakage_saved_m3_day - self.inflow_fall_m3_day

    @property
    def is_as_predicted(self) -> bool:
        """Whether there is a prediction, and it lies within the limits."""
        return self.predicted_m3_day is not None and self.low_m3_day <= self.predicted_m3_day <= self.high_m3_day


def _leakages(
    periods: tuple[_Period, _Period], nights_m3_h: list[Numbers], law: LeakLaw, n1: Numbers | None
) -> tuple[Numbers, Numbers, Numbers]:
    """A day's leakage before and after, and the N1 that was used."""
    if n1 is None:
        n1 = _n1_between(nights_m3_h[1] / nights_m3_h[0], periods[1].night_pressure_m, law)
    before, after = (each.leakage_m3_day(flow, law, n1) for each, flow in zip(periods, nights_m3_h, strict=True))
    return before, after, n1


def _limits(periods: tuple[_Period, _Period], use_m3_h: float, law: LeakLaw, n1: float | None) -> np.ndarray:
    draws = Draws(SPREADS, None, SAMPLES, seed=0)
    use = use_m3_h * draws.times["night_use"]
    uses, nights_m3_h = {"flow_before": use, "flow_after": use * draws.times["use_after"]}, []
    for period, name in zip(periods, uses, strict=True):
        flow = period.night_flow_m3_h * draws.times[name] * np.exp(period.night_error * draws.scores[name])
        nights_m3_h.append(np.maximum(flow - uses[name], 0.02 * flow))
    exponents = None if n1 is None else n1 * draws.times["n1"]
    before, after, _ = _leakages(periods, nights_m3_h, law, exponents)
    return draws.limits(before - after)


def _measured(
    periods: tuple[_Period, _Period], use_m3_h: float, predicted: float | None, n1: float | None, leak_law: str
) -> MeasuredSaving:
    first, second = periods
    nights_m3_h = [night_leakage_m3_h(each.night_flow_m3_h, use_m3_h) for each in periods]
    if n1 is None and 1 / SMALLEST_RATIO < first.night_pressure_m / second.night_pressure_m < SMALLEST_RATIO:
        raise refused("pressure_hardly_changed", before_m=first.night_pressure_m, after_m=second.night_pressure_m)
    law = LeakLaw(leak_law, first.night_pressure_m)
    leaked_before, leaked_after, exponent = map(float, _leakages(periods, nights_m3_h, law, n1))
    low, high = map(float, _limits(periods, use_m3_h, law, n1))
    columns = {MNF: [each.night_flow_m3_h for each in periods], AZP: [each.night_pressure_m for each in periods]}
    nights = pd.DataFrame(columns, ["Before", "After"])
    saved, fall = leaked_before - leaked_after, first.inflow_m3_day - second.inflow_m3_day
    return MeasuredSaving(saved, low, high, predicted, leaked_before, leaked_after, fall, exponent, nights)


def _check(saving: MeasuredSaving, first: _Period, second: _Period, is_n1_given: bool) -> Findings:
    found = found_if(first.night_pressure_m / second.night_pressure_m < 1 / SMALLEST_RATIO, finding("logs_swapped"))
    if not is_n1_given and not 0.7 * N1_FIXED_AREA <= saving.n1 <= N1_HIGHEST_SEEN:
        found.append(doubt("more_than_pressure_changed", n1=saving.n1))
    use_before = max(first.inflow_m3_day - saving.leakage_before_m3_day, 1e-9)
    change = (second.inflow_m3_day - saving.leakage_after_m3_day) / use_before - 1
    return found + found_if(abs(change) > LARGEST_USE_CHANGE, doubt("use_changed", change=change))


def measured_saving(
    before: pd.DataFrame | Log,
    after: pd.DataFrame | Log,
    night_use_m3_h: float,
    *,
    predicted_m3_day: float | None = None,
    n1: float | None = None,
    leak_law: str = "favad",
    night: tuple[str, str] | None = None,
) -> WithFindings[MeasuredSaving]:
    """The leakage saved between two logs, each a day or more of inflow and AZP pressure with the same night use.

    It includes any leaks that were repaired between them. `n1` is needed only if the night pressure hardly changed.
    `predicted_m3_day` is kept beside the result.

    >>> import favadlib as fv
    >>> before, after = (fv.read_log(fv.data_path(f"zones/simulated_hillside{end}.csv")) for end in ("", "_after"))
    >>> round(fv.measured_saving(before, after, night_use_m3_h=13.94).leakage_saved_m3_day)
    166
    """
    use_m3_h = float(number("night_use_m3_h", night_use_m3_h))
    predicted = None if predicted_m3_day is None else float(number("predicted_m3_day", predicted_m3_day, ANY))
    n1 = None if n1 is None else float(number("n1", n1))
    with gathering() as found:
        first, of_first = _period(before, "before", night)
        found += of_first
        second, of_second = _period(after, "after", night)
        found += of_second
        saving = _measured((first, second), use_m3_h, predicted, n1, leak_law)
    return saving, found + _check(saving, first, second, n1 is not None)
