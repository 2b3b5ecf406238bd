"""The chain of Fantozzi & Lambert (2007): short-run economic leakage before and after a scheme, and its savings."""

import numpy as np

from ..systems.table import Columns
from . import bursts
from .checks import Values
from .components import MAINS, PRIVATE_PIPE, SERVICES
from .constants import M3_PER_ML
from .consumption import consumption_reduction_pct, net_lost_income
from .intervention import economic_intervention, rate_of_rise_ratio
from .leakage import leak_flow_ratio

MAX_CUT_PER_AVERAGE_CUT = 16 / 20  # the paper's judgement for Anytown
PARTS = {
    "reported_mains": "Reported, mains",
    "reported_services": "Reported, services",
    "unavoidable_background": "Unavoidable background",
    "additional_background": "Additional background",
    "unreported": "Economic unreported",
}


def max_pressure_cut_pct(s: Columns) -> Values:
    estimate = MAX_CUT_PER_AVERAGE_CUT * 100 * np.maximum(1 - s["new_pressure_m"] / s["pressure_m"], 0)
    return np.where(np.isnan(s["max_pressure_cut_pct"]), estimate, s["max_pressure_cut_pct"])


def _burst_cut_pct(cut_pct: Values, factor: Values, multiple: Values) -> Values:
    """By the user's factor where there is one, and by the planning rule elsewhere."""
    planned = bursts.planned_burst_reduction_pct(cut_pct, multiple)
    return np.where(np.isnan(factor), planned, bursts.burst_reduction_pct(cut_pct, np.nan_to_num(factor)))


def _mains_share_of_rise(s: Columns) -> Values:
    """By the count of unreported bursts or, where none is given, of reported ones (our choice)."""
    counted = s["unreported_mains_bursts_year"] + s["unreported_service_bursts_year"] > 0
    mains = np.where(counted, s["unreported_mains_bursts_year"], s["mains_bursts_year"])
    services = np.where(counted, s["unreported_service_bursts_year"], s["service_bursts_year"])
    return mains / np.maximum(mains + services, 1e-12)


def _state(s: Columns, when: str, pressure_m: Values, mains: Values, services: Values, rise: Values) -> Columns:
    """Table 1 or Table 2, given that time's pressure, reported bursts and rate of rise."""
    survey = economic_intervention(s["intervention_cost"], s["water_cost_per_m3"], rise)
    background = (
        MAINS.background_ml_year(s["mains_km"], pressure_m)
        + SERVICES.background_ml_year(s["connections"], pressure_m)
        + PRIVATE_PIPE.background_ml_year(s["private_pipe_km"], pressure_m)
    )
    parts = {
        "reported_mains": MAINS.reported.lost_ml(mains, pressure_m, s["n1"]),
        "reported_services": SERVICES.reported.lost_ml(services, pressure_m, s["n1"]),
        "unavoidable_background": background,
        "additional_background": (s["icf"] - 1) * background,
        "unreported": survey.unreported_m3_year / M3_PER_ML,
    }
    return {
        **{f"{name}_{when}_ml_year": value for name, value in parts.items()},
        f"srell_{when}_ml_year": sum(parts.values()),
        f"rate_of_rise_{when}_m3_day_year": rise,
        f"survey_interval_{when}_months": survey.interval_months,
        f"survey_budget_{when}": survey.annual_budget,
    }


def srell_chain(s: Columns, burst_response: Values = 1) -> dict[str, Values]:
    """Every part of the appraisal, from complete columns of any shapes that broadcast.

    `burst_response` scales the predicted cuts in bursts, for sampling their uncertainty.
    """
    ratio, cut_pct = s["new_pressure_m"] / s["pressure_m"], max_pressure_cut_pct(s)
    mains = s["mains_bursts_year"] + s["unreported_mains_bursts_year"]
    services = s["service_bursts_year"] + s["unreported_service_bursts_year"]
    mains_cut, service_cut = (
        np.minimum(burst_response * _burst_cut_pct(cut_pct, factor, multiple), bursts.LARGEST_REDUCTION_PCT)
        for factor, multiple in (
            (s["mains_burst_factor"], bursts.burst_multiple(mains, s["mains_km"], "mains")),
            (s["service_burst_factor"], bursts.burst_multiple(services, s["connections"], "services")),
        )
    )
    unreported_cut = service_cut + _mains_share_of_rise(s) * (mains_cut - service_cut)
    rise = s["rate_of_rise_m3_day_year"]
    before = _state(s, "before", s["pressure_m"], s["mains_bursts_year"], s["service_bursts_year"], rise)
    after = _state(
        s,
        "after",
        s["new_pressure_m"],
        s["mains_bursts_year"] * (1 - mains_cut / 100),
        s["service_bursts_year"] * (1 - service_cut / 100),
        rise * rate_of_rise_ratio(leak_flow_ratio(ratio, s["n1"]), np.maximum(unreported_cut, 0)),
    )
    saved_ml = before["srell_before_ml_year"] - after["srell_after_ml_year"]
    water = saved_ml * M3_PER_ML * s["water_cost_per_m3"]
    repairs = (mains * mains_cut * s["mains_repair_cost"] + services * service_cut * s["service_repair_cost"]) / 100
    surveys = before["survey_budget_before"] - after["survey_budget_after"]
    unsold_ml = s["consumption_ml_year"] * consumption_reduction_pct(ratio, s["outside_pct"], s["n3_inside"]) / 100
    lost_income = net_lost_income(unsold_ml * M3_PER_ML, s["tariff_per_m3"], s["water_cost_per_m3"]) + 0.0  # not -0
    return {
        **before,
        **after,
        "max_pressure_cut_used_pct": cut_pct,
        "mains_burst_reduction_pct": mains_cut,
        "service_burst_reduction_pct": service_cut,
        "leakage_saved_ml_year": saved_ml,
        "consumption_lost_ml_year": unsold_ml,
        "water_saving": water,
        "repair_saving": repairs,
        "survey_saving": surveys,
        "lost_income": lost_income,
        "annual_saving": water + repairs + surveys - lost_income,
    }
