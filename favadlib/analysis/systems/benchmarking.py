"""UARL, ILI and band for a table of systems."""

import numpy as np
import pandas as pd

from favadlib.findings import WithFindings
from favadlib.methods import unavoidable

from . import consistency, table
from .flags import Conditions, Flag, flag_findings
from .remarks import given_problems, in_words, remarks_where


def real_losses(columns: table.Columns) -> np.ndarray:
    """Real losses as given, or else from the water balance; NaN where a row has neither."""
    losses = columns["real_losses_ml_year"].copy()
    balance = np.array([columns[name] for name in table.BALANCE])
    derived = np.isnan(losses) & (np.isfinite(balance) & (balance >= 0)).all(axis=0)
    losses[derived] = unavoidable.real_losses_ml_year(*balance[:, derived])
    return losses


def uarl_conditions(columns: table.Columns) -> Conditions:
    return {
        Flag.FEW_CONNECTIONS: columns["connections"] < unavoidable.FEWEST_CONNECTIONS,
        Flag.LOW_PRESSURE: columns["pressure_m"] < unavoidable.LOWEST_PRESSURE_M,
    }


def benchmarked(systems: pd.DataFrame, coefficients: str, income: str) -> WithFindings[pd.DataFrame]:
    """`benchmark`, with its remarks still as data."""
    table.require_columns(systems, table.SIZE)
    if not all(name in systems for name in table.BALANCE):
        table.require_columns(systems, ["real_losses_ml_year"])
    size, problems = (*table.SIZE, "private_pipe_km"), given_problems(systems)
    columns = table.read_columns(systems, (*size, "supply_hours_day", "real_losses_ml_year", *table.BALANCE), problems)
    columns["real_losses_ml_year"] = real_losses(columns)
    table.require_values(columns, problems, (*table.SIZE, "real_losses_ml_year"))
    rows = table.usable_rows(systems, columns, problems)

    losses = rows.columns["real_losses_ml_year"]
    uarl = unavoidable.uarl_ml_year(**{name: rows.columns[name] for name in size}, coefficients=coefficients)
    uarl = uarl * table.supplied_share(rows.columns)
    ili = unavoidable.leakage_index(losses, uarl)
    conditions = {
        Flag.NEGATIVE_LOSSES: losses < 0,
        Flag.ILI_BELOW_1: np.asarray((ili < 1) & (losses >= 0)),
        **uarl_conditions(rows.columns),
        **consistency.of_a_system(systems, rows, losses, np.asarray(ili)),
    }
    results = {
        "uarl_ml_year": uarl,
        "ili": ili,
        "ili_band": np.where(ili < 0, "", unavoidable.ili_band(np.maximum(ili, 1), income)),
        "real_losses_litres_connection_day": unavoidable.litres_connection_day(losses, rows.columns["connections"]),
        "flags": remarks_where(conditions),
        "defaults_used": remarks_where(rows.blanks),
    }
    result = rows.beside(systems, results)
    result.loc[rows.is_good, "real_losses_ml_year"] = losses
    return result, rows.findings + flag_findings(conditions)


def benchmark(systems: pd.DataFrame, coefficients: str = "metric", income: str = "high") -> WithFindings[pd.DataFrame]:
    """The table with `uarl_ml_year`, `ili`, `ili_band`, `flags` and `problem` added.

    Needs mains_km, connections, pressure_m, and real_losses_ml_year or the three water-balance volumes.
    `coefficients` is "metric" or "us"; `income` ("high" or "low") chooses the bands. Where supply_hours_day is
    under 24, UARL is cut in proportion, and pressure_m must be the average over those hours.

    >>> import pandas as pd
    >>> import favadlib as fv
    >>> town = {"mains_km": 603, "connections": 16000, "pressure_m": 65, "real_losses_ml_year": 1400}
    >>> fv.benchmark(pd.DataFrame([town]))[["uarl_ml_year", "ili", "ili_band"]].round(1)
       uarl_ml_year  ili ili_band
    0         561.2  2.5        B
    """
    result, found = benchmarked(systems, coefficients, income)
    return in_words(result), found
