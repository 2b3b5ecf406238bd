"""A pressure-management scheme for each row of a systems table."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..methods.asset_life import deferred_renewal_value
from ..methods.bursts import BURST_FACTORS
from ..methods.checks import collected_warnings
from ..methods.constants import N1_FIXED_AREA
from ..methods.economics import four_paybacks
from ..methods.leakage import N1_HIGHEST_SEEN
from ..methods.srell import srell_chain
from ..methods.unavoidable import leakage_index, uarl_ml_year
from . import table
from .benchmarking import real_losses, uarl_cautions

HIGHEST_ECONOMIC_ILI = 4  # Fantozzi & Lambert (2007)
NEEDED = (*table.SIZE, *table.SCHEME)
INPUTS = tuple(
    dict.fromkeys((*NEEDED, *table.DEFAULTS, *table.INCOME, *table.RENEWAL, "real_losses_ml_year", *table.BALANCE))
)


@dataclass(frozen=True)
class Schemes:
    """A table made ready for the chain. `columns` and `defaults_used` hold the good rows only."""

    columns: dict[str, np.ndarray]
    defaults_used: np.ndarray
    good: np.ndarray
    problems: np.ndarray


def prepare(systems: pd.DataFrame) -> Schemes:
    table.require_columns(systems, NEEDED)
    columns, problems = table.read_columns(systems, INPUTS)
    table.require_values(columns, problems, NEEDED)
    for amount, *rest in (table.INCOME, table.RENEWAL):
        table.require_values(columns, problems, rest, where=columns[amount] > 0)
        columns |= {name: np.nan_to_num(columns[name]) for name in rest}  # multiplied by an amount of 0
    good = table.usable_rows(systems, problems)
    columns = {name: values[good] for name, values in columns.items()}
    return Schemes(columns, table.fill_defaults(columns), good, problems)


def _cautions(s: table.Columns, results: table.Columns) -> dict[str, np.ndarray]:
    with collected_warnings():
        uarl = uarl_ml_year(*(s[name] for name in (*table.SIZE, "private_pipe_km")))
    ili = leakage_index(np.fmax(real_losses(s), results["srell_before_ml_year"]), uarl)
    ratio = s["new_pressure_m"] / s["pressure_m"]
    factor = np.fmax(s["mains_burst_factor"], s["service_burst_factor"])
    return {
        "ILI above 4, where an economic level means little until the basics are in order": ili > HIGHEST_ECONOMIC_ILI,
        "the new pressure is above the old": ratio > 1,
        "pressure cut by over 70%, beyond the published tables": ratio < 0.3,
        "N1 outside 0.5 to 2.5": (s["n1"] < N1_FIXED_AREA) | (s["n1"] > N1_HIGHEST_SEEN),
        "a burst factor above 2.8": factor > BURST_FACTORS["upper"],
        "ICF below 1, less than unavoidable background leakage": s["icf"] < 1,
        **uarl_cautions(s),
    }


def appraise(systems: pd.DataFrame) -> pd.DataFrame:
    """The table with SRELL before and after, every part of it, the savings and the four paybacks added.

    `annual_saving` = water + repairs + surveys - lost income. In the paybacks, surveys count with repairs.
    `deferred_renewal_value` is a present value, and is in none of them. docs/files.md lists the columns.

    An impossible value raises InputError. In a table with a `problem` column, as `read_systems` gives,
    the row is kept instead, with its reason and no results.
    """
    schemes = prepare(systems)
    s = schemes.columns
    with collected_warnings():  # flagged row by row below
        results = srell_chain(s)
    costed = ~np.isnan(s["scheme_cost"])
    repairs = results["repair_saving"] + results["survey_saving"]
    paybacks = four_paybacks(np.nan_to_num(s["scheme_cost"]), results["water_saving"], repairs, results["lost_income"])
    results |= {kind: np.where(costed, months, np.nan) for kind, months in paybacks.items()}
    results["deferred_renewal_value"] = deferred_renewal_value(*(s[name] for name in table.RENEWAL))
    results["flags"] = table.flag_rows(_cautions(s, results))
    table.add_text(results["flags"], np.isinf(results["payback_months"]), "never pays back")
    results["defaults_used"] = schemes.defaults_used
    return table.with_results(systems, schemes.good, results, schemes.problems)
