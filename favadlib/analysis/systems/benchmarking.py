"""UARL, ILI and band for a table of systems."""

import numpy as np
import pandas as pd

from favadlib.methods import unavoidable
from favadlib.methods.checks import collected_warnings

from . import consistency, table


def real_losses(columns: table.Columns) -> np.ndarray:
    """Real losses as given, or else from the water balance; NaN where a row has neither."""
    losses = columns["real_losses_ml_year"].copy()
    balance = np.array([columns[name] for name in table.BALANCE])
    derived = np.isnan(losses) & (np.isfinite(balance) & (balance >= 0)).all(axis=0)
    with collected_warnings():
        losses[derived] = unavoidable.real_losses_ml_year(*balance[:, derived])
    return losses


def uarl_cautions(columns: table.Columns) -> dict[str, np.ndarray]:
    return {
        unavoidable.SMALL_SYSTEM: columns["connections"] < unavoidable.FEWEST_CONNECTIONS,
        unavoidable.LOW_PRESSURE: columns["pressure_m"] < unavoidable.LOWEST_PRESSURE_M,
    }


def benchmark(systems: pd.DataFrame, coefficients: str = "metric", income: str = "high") -> pd.DataFrame:
    """The table with `uarl_ml_year`, `ili`, `ili_band`, `flags` and `problem` added.

    Needs mains_km, connections, pressure_m, and real_losses_ml_year or the three water-balance volumes.
    `coefficients` is "metric" or "us"; `income` ("high" or "low") chooses the bands. Where supply_hours_day is
    under 24, UARL is cut in proportion, and pressure_m must be the average over those hours.

    >>> town = {"mains_km": 603, "connections": 16000, "pressure_m": 65, "real_losses_ml_year": 1400}
    >>> benchmark(pd.DataFrame([town]))[["uarl_ml_year", "ili", "ili_band"]].round(1)
       uarl_ml_year  ili ili_band
    0         561.2  2.5        B
    """
    table.require_columns(systems, table.SIZE)
    if not all(name in systems for name in table.BALANCE):
        table.require_columns(systems, ["real_losses_ml_year"])
    size = (*table.SIZE, "private_pipe_km")
    columns, problems = table.read_columns(systems, (*size, "supply_hours_day", "real_losses_ml_year", *table.BALANCE))
    columns["real_losses_ml_year"] = real_losses(columns)
    table.require_values(columns, problems, (*table.SIZE, "real_losses_ml_year"))
    rows = table.usable_rows(systems, columns, problems)

    losses = rows.columns["real_losses_ml_year"]
    with collected_warnings():  # flagged row by row below
        uarl = unavoidable.uarl_ml_year(**{name: rows.columns[name] for name in size}, coefficients=coefficients)
    uarl = uarl * table.supplied_share(rows.columns)
    ili = unavoidable.leakage_index(losses, uarl)
    cautions = {
        "negative real losses, so the water balance is wrong": losses < 0,
        "ILI below 1, which more often means faulty data than a perfect network": (ili < 1) & (losses >= 0),
        **uarl_cautions(rows.columns),
        **consistency.of_a_system(systems, rows, losses),
    }
    results = {
        "uarl_ml_year": uarl,
        "ili": ili,
        "ili_band": np.where(ili < 0, "", unavoidable.ili_band(np.maximum(ili, 1), income)),
        "real_losses_litres_connection_day": unavoidable.litres_connection_day(losses, rows.columns["connections"]),
        "flags": table.flag_rows(cautions),
        "defaults_used": rows.defaults_used,
    }
    result = rows.beside(systems, results)
    result.loc[problems == "", "real_losses_ml_year"] = losses
    return result
