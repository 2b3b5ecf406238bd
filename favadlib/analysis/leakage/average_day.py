"""A log's usual night and its average day, from which a day's leakage follows. It needs no levels."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from favadlib.analysis.logs.cleaning import CleanLog
from favadlib.analysis.logs.log import AZP, INFLOW, day_weights_h
from favadlib.findings import WithFindings, gathering, refused
from favadlib.methods.checks import Numbers

from .leak_law import LeakLaw
from .night_flow import MNF, minimum_night_flows
from .usual_night import UsualNight, usual_night

MOST_MISSING_HOURS = 4


@dataclass(frozen=True, eq=False)
class AverageDay:
    """Flows are without any export."""

    night: UsualNight
    pressures_m: np.ndarray
    hours: np.ndarray  # of a day, at each of those pressures
    inflow_m3_day: float

    @property
    def night_pressure_m(self) -> float:
        return float(self.night.quiet[AZP].median())

    def leakage_m3_day(self, night_leakage_m3_h: Numbers, law: LeakLaw, n1: Numbers) -> Numbers:
        in_a_day = law.flow(self.pressures_m, np.asarray(n1)[..., None]) @ self.hours
        return night_leakage_m3_h * in_a_day / law.flow(self.night_pressure_m, n1)


def average_day(log: CleanLog, night: tuple[str, str] | None, name: str) -> WithFindings[AverageDay]:
    """`name` says which log this is, in a refusal."""
    day = log.without_export.with_all([INFLOW, AZP])
    with gathering() as found:
        found += log.findings
        if (hours_logged := day.readings.index.hour.nunique()) < 24 - MOST_MISSING_HOURS:
            raise refused("period_needs_a_day", log=name, count=hours_logged)
        nights, of_nights = minimum_night_flows(log, night)
        found += of_nights
        nights = nights.dropna(subset=[MNF, AZP])
        if nights.empty:
            raise refused("period_needs_a_night", log=name)
    usual, weights_h = usual_night(log.without_export, nights), day_weights_h(day)
    by_pressure = pd.Series(weights_h).groupby(day.readings[AZP].round(2).to_numpy()).sum()
    inflow_m3_day = float(day.readings[INFLOW] @ weights_h)
    return AverageDay(
        usual, by_pressure.index.to_numpy(), by_pressure.to_numpy(), inflow_m3_day
    ), found + usual.findings
