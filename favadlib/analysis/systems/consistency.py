"""Rows whose figures cannot all be right. The rules and their thresholds are ours."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from favadlib.methods.srell import all_bursts_year

from . import table
from .flags import Conditions, Flag

YEARLY_FACTORS = {  # more than a system really changes by
    "mains_km": (Flag.MAINS_UNLIKE_OTHER_YEARS, 2),
    "connections": (Flag.CONNECTIONS_UNLIKE_OTHER_YEARS, 2),
    "pressure_m": (Flag.PRESSURE_UNLIKE_OTHER_YEARS, 2),
    "real_losses_ml_year": (Flag.LOSSES_UNLIKE_OTHER_YEARS, 20),
}
CONNECTIONS_PER_KM = (1, 1000)
FAR_ABOVE_SRELL = 2
HIGHEST_ILI, HIGHEST_PRESSURE_M = 200, 200
MOST_BURSTS_A_KM, MOST_BURSTS_A_CONNECTION = 50, 1  # in a year


def _unlike_other_years(names: pd.Series, values: np.ndarray, factor: float) -> np.ndarray:
    """Against the system's median year. Of only two years, either may be the wrong one, so both are marked."""
    logs = pd.Series(np.log(np.where(values > 0, values, np.nan))).groupby(names.to_numpy())
    away = (logs.obj - logs.transform("median")).abs()
    return (away.mask(logs.transform("count") == 2, 2 * away) > np.log(factor)).to_numpy()


def of_a_system(systems: pd.DataFrame, rows: table.Rows, losses: np.ndarray, ili: np.ndarray) -> Conditions:
    """For each good row, what disagrees within it or with the same system's other years."""
    towns = {**rows.columns, "real_losses_ml_year": losses}
    density = towns["connections"] / towns["mains_km"]
    unbilled = towns["supplied_ml_year"] - towns["authorised_ml_year"]
    found = {
        Flag.ODD_DENSITY: (density < CONNECTIONS_PER_KM[0]) | (density > CONNECTIONS_PER_KM[1]),
        Flag.IMPOSSIBLE_LOSSES: ili > HIGHEST_ILI,
        Flag.IMPOSSIBLE_PRESSURE: towns["pressure_m"] > HIGHEST_PRESSURE_M,
        Flag.LOSSES_ABOVE_SUPPLY: losses > towns["supplied_ml_year"],
        Flag.LOSSES_ABOVE_UNCONSUMED: (losses > 1.05 * unbilled + 1) & (losses > 0),
    }
    if {"name", "year"} <= set(systems):
        keys = systems[["year"]].assign(name=systems["name"].astype(str).str.casefold())[rows.is_good]
        names = keys["name"].mask(keys.duplicated(keep=False))  # two rows for one year may be two systems
        for name, (flag, factor) in YEARLY_FACTORS.items():
            found[flag] = _unlike_other_years(names, towns[name], factor)
    return found


def of_a_scheme(rows: table.Rows, losses: np.ndarray, results: Mapping[str, Any]) -> Conditions:
    towns = rows.columns
    before, after = results["srell_before_ml_year"], results["srell_after_ml_year"]
    on_mains, on_services = (all_bursts_year(towns, pipes) for pipes in ("mains", "service"))
    too_many = (on_mains > MOST_BURSTS_A_KM * towns["mains_km"]) | (
        on_services > MOST_BURSTS_A_CONNECTION * towns["connections"]
    )
    no_cut = towns["new_pressure_m"] >= towns["pressure_m"]
    return {
        Flag.SAVES_MORE_THAN_LOST: before - after > losses,
        Flag.CUT_WITHOUT_FALL: no_cut & (towns["max_pressure_cut_pct"] > 0),
        Flag.IMPOSSIBLE_BURSTS: too_many,
        Flag.HIGH_LOSSES: losses > FAR_ABOVE_SRELL * before,
    }
