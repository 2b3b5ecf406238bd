"""The chain of Fantozzi & Lambert (2007): short-run economic leakage before and after a scheme, and its savings."""

from collections.abc import Mapping

import numpy as np

from favadlib.words.language import msg

from .checks import Numbers
from .components import MAINS, PRIVATE_PIPE, SERVICES
from .constants import M3_PER_ML
from .consumption import consumption_reduction_pct, net_lost_income
from .intervention import economic_intervention, rate_of_rise_ratio
from .leakage import leak_flow_ratio

Figures = Mapping[str, Numbers]  # by name, as in data/papers/anytown.csv
PARTS = {
    "reported_mains": msg("Reported, mains"),
    "reported_services": msg("Reported, services"),
    "unavoidable_background": msg("Unavoidable background"),
    "additional_background": msg("Additional background"),
    "unreported": msg("Economic unreported"),
}


def srell(town: Figures, when: str) -> dict[str, Numbers]:
    """Table 1 or Table 2: the five parts and their sum. `when` ("before" or "after") goes into their names."""
    pressure_m, rise = town["pressure_m"], town["rate_of_rise_m3_day_year"]
    survey = economic_intervention(town["intervention_cost"], town["water_cost_per_m3"], rise)
    background = (
        MAINS.background_ml_year(town["mains_km"], pressure_m)
        + SERVICES.background_ml_year(town["connections"], pressure_m)
        + PRIVATE_PIPE.background_ml_year(town["private_pipe_km"], pressure_m)
    )
    parts = {
        "reported_mains": MAINS.reported.lost_ml(town["mains_bursts_year"], pressure_m, town["n1"]),
        "reported_services": SERVICES.reported.lost_ml(town["service_bursts_year"], pressure_m, town["n1"]),
        "unavoidable_background": background,
        "additional_background": (town["icf"] - 1) * background,
        "unreported": survey.unreported_m3_year / M3_PER_ML,
    }
    return {
        **{f"{name}_{when}_ml_year": value for name, value in parts.items()},
        f"srell_{when}_ml_year": sum(parts.values()),
        f"rate_of_rise_{when}_m3_day_year": rise,
        f"survey_interval_{when}_months": survey.interval_months,
        f"survey_budget_{when}": survey.annual_budget,
    }


def all_bursts_year(town: Figures, pipes: str) -> Numbers:
    """Reported and unreported together. `pipes` is "mains" or "service"."""
    return town[f"{pipes}_bursts_year"] + town[f"unreported_{pipes}_bursts_year"]


def _mains_share_of_rise(town: Figures) -> Numbers:
    """By the count of unreported bursts or, where none is given, of reported ones (our choice)."""
    counted = town["unreported_mains_bursts_year"] + town["unreported_service_bursts_year"] > 0
    mains = np.where(counted, town["unreported_mains_bursts_year"], town["mains_bursts_year"])
    services = np.where(counted, town["unreported_service_bursts_year"], town["service_bursts_year"])
    return mains / np.maximum(mains + services, 1e-12)


def after_scheme(town: Figures, mains_cut_pct: Numbers, service_cut_pct: Numbers) -> Figures:
    """The town at its new pressure: it has fewer bursts, and its unreported leakage grows more slowly."""
    flow_ratio = leak_flow_ratio(town["new_pressure_m"] / town["pressure_m"], town["n1"])
    unreported_cut_pct = service_cut_pct + _mains_share_of_rise(town) * (mains_cut_pct - service_cut_pct)
    rise_ratio = rate_of_rise_ratio(flow_ratio, np.maximum(unreported_cut_pct, 0))
    return {
        **town,
        "pressure_m": town["new_pressure_m"],
        "mains_bursts_year": town["mains_bursts_year"] * (1 - mains_cut_pct / 100),
        "service_bursts_year": town["service_bursts_year"] * (1 - service_cut_pct / 100),
        "rate_of_rise_m3_day_year": town["rate_of_rise_m3_day_year"] * rise_ratio,
    }


def savings(town: Figures, levels: Figures, mains_cut_pct: Numbers, service_cut_pct: Numbers) -> dict[str, Numbers]:
    """What the scheme saves in a year. `levels` holds `srell` before and after."""
    saved_ml = levels["srell_before_ml_year"] - levels["srell_after_ml_year"]
    water = saved_ml * M3_PER_ML * town["water_cost_per_m3"]
    on_mains = all_bursts_year(town, "mains") * mains_cut_pct * town["mains_repair_cost"]
    on_services = all_bursts_year(town, "service") * service_cut_pct * town["service_repair_cost"]
    repairs = (on_mains + on_services) / 100
    surveys = levels["survey_budget_before"] - levels["survey_budget_after"]
    pressure_ratio = town["new_pressure_m"] / town["pressure_m"]
    unsold_pct = consumption_reduction_pct(pressure_ratio, town["outside_pct"], town["n3_inside"])
    unsold_ml = town["consumption_ml_year"] * unsold_pct / 100
    lost_income = net_lost_income(unsold_ml * M3_PER_ML, town["tariff_per_m3"], town["water_cost_per_m3"])
    return {
        "leakage_saved_ml_year": saved_ml,
        "consumption_lost_ml_year": unsold_ml,
        "water_saving": water,
        "repair_saving": repairs,
        "survey_saving": surveys,
        "lost_income": lost_income + 0.0,  # turns -0 into 0
        "annual_saving": water + repairs + surveys - lost_income,
    }


def above_srell(town: Figures, srell_ml_year: Numbers) -> dict[str, Numbers]:
    """Ours. The paper leaves out what a town loses above its economic level, but that falls with pressure too.

    Where the real losses are not known, there is taken to be none of it.
    """
    excess_ml = np.fmax(town["real_losses_ml_year"] - srell_ml_year, 0)
    saved_ml = excess_ml * (1 - leak_flow_ratio(town["new_pressure_m"] / town["pressure_m"], town["n1"]))
    cost_per_ml = M3_PER_ML * town["water_cost_per_m3"]
    return {
        "excess_losses_ml_year": excess_ml,
        "excess_losses_cost": excess_ml * cost_per_ml,
        "excess_saved_ml_year": saved_ml,
        "excess_saving": saved_ml * cost_per_ml,
    }
