"""Every number of the Anytown example (Fantozzi & Lambert 2007), unrounded and by the paper's own rounded steps."""

import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from favadlib.analysis.systems.appraisal import appraise
from favadlib.methods.bursts import burst_multiple
from favadlib.methods.checks import Numbers
from favadlib.methods.components import MAINS, PRIVATE_PIPE, SERVICES
from favadlib.methods.intervention import Intervention, economic_intervention, intervention_at, rate_of_rise_ratio
from favadlib.methods.leakage import leak_flow_ratio
from favadlib.methods.unavoidable import litres_connection_day

# The paper prints these two for each connection as well, and multiplies them up.
RISE_PER_CONNECTION, SURVEY_COST_PER_CONNECTION = 0.020, 5.0


def _surveys(when: str, survey: Intervention) -> dict[str, Numbers]:
    return {
        f"{when}_interval": survey.interval_months,
        f"{when}_survey_pct": survey.survey_pct,
        f"{when}_budget": survey.annual_budget,
        f"{when}_unreported_m3": survey.unreported_m3_year,
        f"{when}_unreported": survey.unreported_m3_year / 1000,
    }


def unrounded(inputs: pd.DataFrame) -> dict[str, Numbers]:
    appraised, _findings = appraise(inputs)  # the lesson's own call of the library gives them
    town = appraised.iloc[0]
    network = {"mains": (MAINS, town.mains_km), "services": (SERVICES, town.connections)}
    network["private"] = PRIVATE_PIPE, town.private_pipe_km
    found: dict[str, Numbers] = {}
    for when, pressure_m in (("before", town.pressure_m), ("after", town.new_pressure_m)):
        mains, services = (town[f"reported_{part}_{when}_ml_year"] for part in ("mains", "services"))
        found |= {f"{when}_mains": mains, f"{when}_services": services, f"{when}_reported": mains + services}
        for part, (pipework, size) in network.items():
            background = found[f"{when}_background_{part}"] = pipework.background_ml_year(size, pressure_m)
            found[f"{when}_additional_{part}"] = (town.icf - 1) * background
        found[f"{when}_background"] = town[f"unavoidable_background_{when}_ml_year"]
        found[f"{when}_additional"] = town[f"additional_background_{when}_ml_year"]
        found[f"{when}_srell"] = town[f"srell_{when}_ml_year"]
        found[f"{when}_per_connection"] = litres_connection_day(found[f"{when}_srell"], town.connections)
        rise = found[f"{when}_rise"] = town[f"rate_of_rise_{when}_m3_day_year"]
        found |= _surveys(when, economic_intervention(town.intervention_cost, town.water_cost_per_m3, rise))
    cut, ratio = town.service_burst_reduction_pct / 100, town.new_pressure_m / town.pressure_m
    service_bursts = town.service_bursts_year + town.unreported_service_bursts_year
    return found | {
        "before_rise": RISE_PER_CONNECTION * town.connections,
        "before_cost": SURVEY_COST_PER_CONNECTION * town.connections,
        "background_ratio": leak_flow_ratio(ratio, 1.5),
        "background_text": found["after_background"],
        "background_saved": town.icf * (found["before_background"] - found["after_background"]),
        "flow_ratio": leak_flow_ratio(ratio, town.n1),
        "mains_frequency": 100 * town.mains_bursts_year / town.mains_km,
        "mains_saved": found["before_mains"] - found["after_mains"],
        "service_frequency": 1000 * service_bursts / town.connections,
        "service_multiple": burst_multiple(service_bursts, town.connections, "services"),
        "service_cut": 100 * cut,
        "service_left": 100 * (1 - cut),
        "service_bursts_after": town.service_bursts_year * (1 - cut),
        "services_text": found["before_services"],
        "reported_repairs": town.service_bursts_year * cut * town.service_repair_cost,
        "surveys_saved": town.survey_saving,
        "unreported_saved": found["before_unreported"] - found["after_unreported"],
        "unreported_avoided": town.unreported_service_bursts_year * cut,
        "unreported_repairs": town.unreported_service_bursts_year * cut * town.service_repair_cost,
        "srell_text": found["before_srell"],
        "srell_cut": 100 * town.leakage_saved_ml_year / found["before_srell"],
        "water_saved_k": town.water_saving / 1000,
        "repairs_saved_k": town.repair_saving / 1000,
        "saving_k": town.annual_saving / 1000,
        "after_pressure": town.new_pressure_m,
    }


def by_rounded_steps(inputs: pd.DataFrame, exact: Mapping[str, Any]) -> dict[str, Numbers]:
    """The values that change when the paper's roundings, but not its slips, are carried along."""
    town = inputs.iloc[0]
    costs, cut_pct = (town.intervention_cost, town.water_cost_per_m3), round(exact["service_cut"])
    found: dict[str, Numbers] = {}
    for when, share in (("before", 1), ("after", rate_of_rise_ratio(exact["flow_ratio"], cut_pct))):
        months = economic_intervention(*costs, round(town.rate_of_rise_m3_day_year * share)).interval_months
        found |= _surveys(when, intervention_at(round(float(months), -1), *costs))
    ratio = math.floor(1000 * exact["background_ratio"]) / 1000
    background = [round(exact[f"before_{part}"]) for part in ("background", "additional")]
    bursts_after = round(town.service_bursts_year * (1 - cut_pct / 100))
    reported = (town.service_bursts_year - bursts_after) * town.service_repair_cost
    unreported = town.unreported_service_bursts_year * cut_pct / 100 * town.service_repair_cost
    return found | {
        "before_srell": round(exact["before_reported"]) + sum(background) + found["before_unreported"],
        "background_ratio": ratio,
        "background_text": background[0] * ratio,
        "background_saved": sum(part - round(part * ratio) for part in background),
        "service_bursts_after": bursts_after,
        "reported_repairs": reported,
        "unreported_repairs": unreported,
        "repairs_saved_k": (reported + unreported) / 1000,
        "surveys_saved": found["before_budget"] - found["after_budget"],
        "unreported_saved": found["before_unreported"] - found["after_unreported"],
    }
