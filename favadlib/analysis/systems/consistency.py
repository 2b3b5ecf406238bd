"""Rows whose figures cannot all be right. The rules and their thresholds are ours."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from . import table

DISAGREE = "figures disagree"  # starts each such flag
YEARLY_FACTORS = {  # more than a system really changes by
    "mains_km": ("length of mains", 2),
    "connections": ("number of connections", 2),
    "pressure_m": ("pressure", 2),
    "real_losses_ml_year": ("volume of real losses", 20),
}
CONNECTIONS_PER_KM = (1, 1000)
FAR_ABOVE_SRELL = 2
HIGH_LOSSES = "real losses are over twice the SRELL, so check the ICF and the rate of rise"


def is_sound(flags: pd.Series) -> pd.Series:
    return ~flags.str.contains(DISAGREE, regex=False)


def sound_first(rows: pd.DataFrame) -> pd.DataFrame:
    """In the same order, but that rows whose figures disagree come last."""
    return rows.sort_values("flags", key=lambda flags: ~is_sound(flags), kind="stable")


def _worded(conditions: table.Columns) -> table.Columns:
    return {f"{DISAGREE}: {text}": where for text, where in conditions.items()}


def _unlike_other_years(names: pd.Series, values: np.ndarray, factor: float) -> np.ndarray:
    """Against the system's median year. Of only two years, either may be the wrong one, so both are marked."""
    logs = pd.Series(np.log(np.where(values > 0, values, np.nan))).groupby(names.to_numpy())
    away = (logs.obj - logs.transform("median")).abs()
    return (away.mask(logs.transform("count") == 2, 2 * away) > np.log(factor)).to_numpy()


def of_a_system(systems: pd.DataFrame, rows: table.Rows, losses: np.ndarray) -> table.Columns:
    """For each good row, what disagrees within it or with the same system's other years."""
    towns = {**rows.columns, "real_losses_ml_year": losses}
    density = towns["connections"] / towns["mains_km"]
    unbilled = towns["supplied_ml_year"] - towns["authorised_ml_year"]
    found = {
        "under 1 or over 1,000 connections a km": (density < CONNECTIONS_PER_KM[0]) | (density > CONNECTIONS_PER_KM[1]),
        "real losses above the water supplied": losses > towns["supplied_ml_year"],
        "real losses above the water that is not consumed": (losses > 1.05 * unbilled + 1) & (losses > 0),
    }
    if {"name", "year"} <= set(systems):
        keys = systems[["year"]].assign(name=systems["name"].astype(str).str.casefold())[rows.problems == ""]
        names = keys["name"].mask(keys.duplicated(keep=False))  # two rows for one year may be two systems
        for name, (what, factor) in YEARLY_FACTORS.items():
            found[f"the {what} is far from that of its other years"] = _unlike_other_years(names, towns[name], factor)
    return _worded(found)


def of_a_scheme(rows: table.Rows, losses: np.ndarray, results: Mapping[str, Any]) -> table.Columns:
    """High losses disagree only with an ICF that the user gave. Against our default they are just a caution."""
    towns, has_icf = rows.columns, np.array(["icf" not in names for names in rows.defaults_used], bool)
    before, after = results["srell_before_ml_year"], results["srell_after_ml_year"]
    is_high = losses > FAR_ABOVE_SRELL * before
    no_cut = towns["new_pressure_m"] >= towns["pressure_m"]
    found = {
        "the scheme saves more water than the system loses": before - after > losses,
        "a cut in maximum pressure, but no fall in average pressure": no_cut & (towns["max_pressure_cut_pct"] > 0),
        HIGH_LOSSES: is_high & has_icf,
    }
    return {**_worded(found), HIGH_LOSSES: is_high & ~has_icf}
