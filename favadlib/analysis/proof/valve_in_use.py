"""What the log after a scheme shows of its valve."""

import pandas as pd

from favadlib.analysis.logs.log import CRITICAL, INFLOW, INLET, Log
from favadlib.analysis.valves.fitness import noise_allowance_m
from favadlib.findings import Findings, serious_doubt


def lowest_critical_m(log: Log) -> float | None:
    critical = log.readings.get(CRITICAL, pd.Series()).dropna()
    return float(critical.min()) if len(critical) else None


def check_minimum(log: Log, min_pressure_m: float) -> Findings:
    if CRITICAL not in log.readings or (sound := log.with_all([INFLOW, CRITICAL])).readings.empty:
        return []
    critical_m = sound.readings[CRITICAL]
    if critical_m.min() >= min_pressure_m - noise_allowance_m(sound.readings[INFLOW].to_numpy(), critical_m.to_numpy()):
        return []
    lowest = {"lowest_m": critical_m.min(), "time": critical_m.idxmin(), "min_pressure_m": min_pressure_m}
    return [serious_doubt("too_low_after", **lowest, raise_m=min_pressure_m - critical_m.min())]


def quiet_and_busy_outlets_m(log: Log) -> tuple[float, float] | None:
    """The median pressure just after the valve, in the tenth of the readings with least flow and in that with most."""
    valve = log.readings.reindex(columns=[INFLOW, INLET]).dropna()
    if valve.empty:
        return None
    tenth = len(valve) // 10 + 1
    return float(valve.nsmallest(tenth, INFLOW)[INLET].median()), float(valve.nlargest(tenth, INFLOW)[INLET].median())
