"""A pressure-management scheme for each row of a systems table."""

import numpy as np
import pandas as pd

from favadlib.findings import WithFindings
from favadlib.methods import bursts, srell
from favadlib.methods.asset_life import deferred_renewal_value
from favadlib.methods.checks import Numbers
from favadlib.methods.consumption import LOWEST_TABLED_RATIO
from favadlib.methods.economics import four_paybacks, payback_months
from favadlib.methods.leakage import is_unusual_n1
from favadlib.methods.unavoidable import leakage_index, uarl_ml_year

from . import consistency, table
from .benchmarking import real_losses, uarl_conditions
from .flags import Conditions, Flag, flag_findings
from .remarks import given_problems, in_words, remarks_where

HIGHEST_ECONOMIC_ILI = 4  # Fantozzi & Lambert (2007)
MAX_CUT_PER_AVERAGE_CUT = 16 / 20  # their judgement for Anytown
NEEDED = (*table.SIZE, *table.SCHEME)
FOR_THE_CHECKS = ("real_losses_ml_year", *table.BALANCE, "supply_hours_day")
INPUTS = (*NEEDED, *table.DEFAULTS, *table.INCOME, *table.RENEWAL, *FOR_THE_CHECKS, "upkeep_cost_year")


def checked_schemes(systems: pd.DataFrame) -> table.Rows:
    table.require_columns(systems, NEEDED)
    problems = given_problems(systems)
    columns = table.read_columns(systems, INPUTS, problems)
    table.require_values(columns, problems, NEEDED)
    for amount, *rest in (table.INCOME, table.RENEWAL):
        table.require_values(columns, problems, rest, only=columns[amount] > 0)
        columns |= {name: np.nan_to_num(columns[name]) for name in rest}  # multiplied by an amount of 0
    columns["upkeep_cost_year"] = np.nan_to_num(columns["upkeep_cost_year"])
    return table.usable_rows(systems, columns, problems)


def _burst_cut_pct(pressure_cut_pct: Numbers, factor: Numbers, multiple: Numbers, response: Numbers) -> Numbers:
    """By the user's factor where there is one, and by the planning rule elsewhere."""
    planned = bursts.planned_burst_reduction_pct(pressure_cut_pct, multiple)
    chosen = bursts.burst_reduction_pct(pressure_cut_pct, np.nan_to_num(factor))
    return np.minimum(response * np.where(np.isnan(factor), planned, chosen), bursts.LARGEST_REDUCTION_PCT)


def scheme_results(town: srell.Figures, burst_response: Numbers = 1) -> dict[str, Numbers]:
    """Levels and savings. `burst_response` scales the predicted cuts in bursts, for sampling their uncertainty."""
    estimate = MAX_CUT_PER_AVERAGE_CUT * 100 * np.maximum(1 - town["new_pressure_m"] / town["pressure_m"], 0)
    pressure_cut = np.where(np.isnan(town["max_pressure_cut_pct"]), estimate, town["max_pressure_cut_pct"])
    on_mains = bursts.burst_multiple(srell.all_bursts_year(town, "mains"), town["mains_km"], "mains")
    on_services = bursts.burst_multiple(srell.all_bursts_year(town, "service"), town["connections"], "services")
    mains_cut = _burst_cut_pct(pressure_cut, town["mains_burst_factor"], on_mains, burst_response)
    service_cut = _burst_cut_pct(pressure_cut, town["service_burst_factor"], on_services, burst_response)
    levels = srell.srell(town, "before") | srell.srell(srell.after_scheme(town, mains_cut, service_cut), "after")
    savings = srell.savings(town, levels, mains_cut, service_cut)
    return {
        **levels,
        "max_pressure_cut_used_pct": pressure_cut,
        "mains_burst_reduction_pct": mains_cut,
        "service_burst_reduction_pct": service_cut,
        **savings,
        "annual_saving": savings["annual_saving"] - town.get("upkeep_cost_year", 0),
    }


def results_today(town: srell.Figures, results: srell.Figures) -> dict[str, Numbers]:
    """The paper's results, with the fall in the losses above SRELL added."""
    excess = srell.above_srell(town, results["srell_before_ml_year"])
    return {
        **excess,
        "leakage_saved_today_ml_year": results["leakage_saved_ml_year"] + excess["excess_saved_ml_year"],
        "annual_saving_today": results["annual_saving"] + excess["excess_saving"],
    }


def payback_if_priced(cost: Numbers, saving: Numbers) -> np.ndarray:
    return np.where(np.isnan(cost), np.nan, payback_months(np.nan_to_num(cost), saving))


def _ili(towns: table.Columns, losses_ml_year: Numbers) -> np.ndarray:
    uarl = uarl_ml_year(towns["mains_km"], towns["connections"], towns["pressure_m"], towns["private_pipe_km"])
    return np.asarray(leakage_index(losses_ml_year, uarl * table.supplied_share(towns)))


def _conditions(towns: table.Columns, ili: np.ndarray) -> Conditions:
    ratio = towns["new_pressure_m"] / towns["pressure_m"]
    factor = np.fmax(towns["mains_burst_factor"], towns["service_burst_factor"])
    return {
        Flag.ILI_ABOVE_4: ili > HIGHEST_ECONOMIC_ILI,
        Flag.PRESSURE_RAISED: ratio > 1,
        Flag.DEEP_CUT: ratio < LOWEST_TABLED_RATIO,
        Flag.N1_OUT_OF_RANGE: is_unusual_n1(towns["n1"]),
        Flag.BURST_FACTOR_OUT_OF_RANGE: factor > bursts.BURST_FACTORS["upper"],
        Flag.ICF_BELOW_1: towns["icf"] < 1,
        **uarl_conditions(towns),
        Flag.PART_DAY_SUPPLY: table.supplied_share(towns) < 1,
    }


def appraisal(systems: pd.DataFrame, rows: table.Rows) -> WithFindings[dict[str, Numbers]]:
    """The columns that `appraise` adds, for the good rows."""
    towns, cost = rows.columns, rows.columns["scheme_cost"]
    results = scheme_results(towns)
    repairs = results["repair_saving"] + results["survey_saving"]
    water = results["water_saving"] - towns["upkeep_cost_year"]
    paybacks = four_paybacks(np.nan_to_num(cost), water, repairs, results["lost_income"])
    results |= {kind: np.where(np.isnan(cost), np.nan, months) for kind, months in paybacks.items()}
    results["deferred_renewal_value"] = deferred_renewal_value(*(towns[name] for name in table.RENEWAL))
    losses = real_losses(towns)
    results |= results_today({**towns, "real_losses_ml_year": losses}, results)
    results["payback_today_months"] = payback_if_priced(cost, results["annual_saving_today"])
    ili = _ili(towns, np.fmax(losses, results["srell_before_ml_year"]))
    conditions = {**_conditions(towns, ili), **consistency.of_a_system(systems, rows, losses, ili)}
    conditions |= consistency.of_a_scheme(rows, losses, results)
    results["flags"] = remarks_where(conditions | {Flag.NEVER_PAYS: np.isinf(results["payback_today_months"])})
    results["defaults_used"] = remarks_where(rows.blanks)
    return results, rows.findings + flag_findings(conditions)


def appraise(systems: pd.DataFrame) -> WithFindings[pd.DataFrame]:
    """The table with SRELL before and after, every part of it, the savings and the four paybacks added.

    `annual_saving` = water + repairs + surveys - lost income - upkeep. In the paybacks, surveys count with repairs,
    and upkeep always counts.
    `deferred_renewal_value` is a present value, and is in none of them. These are the paper's figures. Those named
    `today` add the fall in any real losses above SRELL. docs/files.md lists the columns.

    An impossible value raises InputError. In a table with a `problem` column, as `read_systems` gives,
    the row is kept instead, with its reason and no results.

    >>> import favadlib as fv
    >>> fv.appraise(fv.paper_inputs("anytown"))["srell_after_ml_year"].round().tolist()
    [591.0]
    """
    rows = checked_schemes(systems)
    results, found = appraisal(systems, rows)
    return in_words(rows.beside(systems, results)), found
