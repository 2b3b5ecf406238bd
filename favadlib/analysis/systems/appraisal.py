"""A pressure-management scheme for each row of a systems table."""

import numpy as np
import pandas as pd

from favadlib.methods import bursts, srell
from favadlib.methods.asset_life import deferred_renewal_value
from favadlib.methods.checks import Numbers, collected_warnings
from favadlib.methods.constants import N1_FIXED_AREA
from favadlib.methods.economics import four_paybacks
from favadlib.methods.leakage import N1_HIGHEST_SEEN
from favadlib.methods.unavoidable import leakage_index, uarl_ml_year

from . import consistency, table
from .benchmarking import real_losses, uarl_cautions

HIGHEST_ECONOMIC_ILI = 4  # Fantozzi & Lambert (2007)
MAX_CUT_PER_AVERAGE_CUT = 16 / 20  # their judgement for Anytown
NEEDED = (*table.SIZE, *table.SCHEME)
FOR_THE_CHECKS = ("real_losses_ml_year", *table.BALANCE, "supply_hours_day")
INPUTS = (*NEEDED, *table.DEFAULTS, *table.INCOME, *table.RENEWAL, *FOR_THE_CHECKS, "upkeep_cost_year")
PART_DAY = "a part-day supply, but SRELL, the burst rule and the savings assume a continuous one"


def checked_schemes(systems: pd.DataFrame) -> table.Rows:
    table.require_columns(systems, NEEDED)
    columns, problems = table.read_columns(systems, INPUTS)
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


def _cautions(towns: table.Columns, srell_ml_year: Numbers) -> table.Columns:
    with collected_warnings():
        uarl = uarl_ml_year(towns["mains_km"], towns["connections"], towns["pressure_m"], towns["private_pipe_km"])
    ili = np.asarray(leakage_index(np.fmax(real_losses(towns), srell_ml_year), uarl * table.supplied_share(towns)))
    ratio = towns["new_pressure_m"] / towns["pressure_m"]
    factor = np.fmax(towns["mains_burst_factor"], towns["service_burst_factor"])
    return {
        "ILI above 4, where an economic level means little until the basics are in order": ili > HIGHEST_ECONOMIC_ILI,
        "the new pressure is above the old": ratio > 1,
        "pressure cut by over 70%, beyond the published tables": ratio < 0.3,
        "N1 outside 0.5 to 2.5": (towns["n1"] < N1_FIXED_AREA) | (towns["n1"] > N1_HIGHEST_SEEN),
        "a burst factor above 2.8": factor > bursts.BURST_FACTORS["upper"],
        "ICF below 1, less than unavoidable background leakage": towns["icf"] < 1,
        **uarl_cautions(towns),
        PART_DAY: table.supplied_share(towns) < 1,
    }


def appraisal(systems: pd.DataFrame, rows: table.Rows) -> dict[str, Numbers]:
    """The columns that `appraise` adds, for the good rows."""
    towns, cost = rows.columns, rows.columns["scheme_cost"]
    with collected_warnings():  # flagged row by row below
        results = scheme_results(towns)
    repairs = results["repair_saving"] + results["survey_saving"]
    water = results["water_saving"] - towns["upkeep_cost_year"]
    paybacks = four_paybacks(np.nan_to_num(cost), water, repairs, results["lost_income"])
    results |= {kind: np.where(np.isnan(cost), np.nan, months) for kind, months in paybacks.items()}
    results["deferred_renewal_value"] = deferred_renewal_value(*(towns[name] for name in table.RENEWAL))
    losses = real_losses(towns)
    disagreeing = {**consistency.of_a_system(systems, rows, losses), **consistency.of_a_scheme(rows, losses, results)}
    flags = table.flag_rows({**_cautions(towns, results["srell_before_ml_year"]), **disagreeing})
    table.add_text(flags, np.isinf(results["payback_months"]), "never pays back")
    return results | {"flags": flags, "defaults_used": rows.defaults_used}


def appraise(systems: pd.DataFrame) -> pd.DataFrame:
    """The table with SRELL before and after, every part of it, the savings and the four paybacks added.

    `annual_saving` = water + repairs + surveys - lost income - upkeep. In the paybacks, surveys count with repairs,
    and upkeep always counts.
    `deferred_renewal_value` is a present value, and is in none of them. docs/files.md lists the columns.

    An impossible value raises InputError. In a table with a `problem` column, as `read_systems` gives,
    the row is kept instead, with its reason and no results.
    """
    rows = checked_schemes(systems)
    return rows.beside(systems, appraisal(systems, rows))
