"""What the log after a scheme shows of its valve."""

import pandas as pd

from favadlib.analysis.logs.log import CRITICAL, INFLOW, INLET, Log


def lowest_critical_m(log: Log) -> float | None:
    critical = log.readings.get(CRITICAL, pd.Series()).dropna()
    return float(critical.min()) if len(critical) else None


def quiet_and_busy_outlets_m(log: Log) -> tuple[float, float] | None:
    """The median pressure just after the valve, in the tenth of the readings with least flow and in that with most."""
    valve = log.readings.reindex(columns=[INFLOW, INLET]).dropna()
    if valve.empty:
        return None
    tenth = len(valve) // 10 + 1
    return float(valve.nsmallest(tenth, INFLOW)[INLET].median()), float(valve.nlargest(tenth, INFLOW)[INLET].median())
