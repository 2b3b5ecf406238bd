"""Pressure management in water networks: the equations behind the workbook. Use as `import favadlib as fv`.

Everything is metric, a name carries its unit, and `_pct` means 0 to 100.
"""

from .files.logs import read_log
from .files.systems import read_systems
from .methods.asset_life import deferred_renewal_value, pipe_life_years, renewal_trigger_pct
from .methods.bursts import burst_multiple, burst_reduction_pct, judge_scheme, n2_exponent, planned_burst_reduction_pct
from .methods.checks import DataWarning, InputError, MethodWarning
from .methods.components import uarl_components
from .methods.consumption import consumption_reduction_pct, weighted_n3
from .methods.economics import (
    describe_payback,
    discounted_payback_months,
    four_paybacks,
    net_present_value,
    payback_months,
    present_value,
)
from .methods.hydraulics import (
    boundary_diameter_mm,
    boundary_flow_litres_h,
    orifice_flow_litres_h,
    relative_viscosity,
    temperature_factor,
)
from .methods.intervention import economic_intervention, survey_policy_costs
from .methods.leakage import favad_flow_ratio, leak_flow_ratio, predict_n1
from .methods.unavoidable import (
    ili_band,
    pressure_correction,
    real_losses_ml_year,
    uarl_litres_day,
    uarl_ml_year,
    uarl_us_gallons_day,
)
from .papers.inputs import paper_inputs, paper_table
from .papers.published import published_values
from .reports.saved import read_settings, read_step_test
from .reports.systems import systems_report
from .reports.zone import zone_report
from .resources import data_path
from .systems.appraisal import appraise
from .systems.benchmarking import benchmark
from .systems.ranking import rank_schemes
from .zone.faults import log_faults
from .zone.merging import merge_logs
from .zone.night_flow import night_flows
from .zone.payback import Prices, payback_table, valve_uncertainty
from .zone.rise import rate_of_rise
from .zone.steps import fit_n1
from .zone.valves import ZoneTest

__all__ = [
    "DataWarning",
    "InputError",
    "MethodWarning",
    "Prices",
    "ZoneTest",
    "appraise",
    "benchmark",
    "boundary_diameter_mm",
    "boundary_flow_litres_h",
    "burst_multiple",
    "burst_reduction_pct",
    "consumption_reduction_pct",
    "data_path",
    "deferred_renewal_value",
    "describe_payback",
    "discounted_payback_months",
    "economic_intervention",
    "favad_flow_ratio",
    "fit_n1",
    "four_paybacks",
    "ili_band",
    "judge_scheme",
    "leak_flow_ratio",
    "log_faults",
    "merge_logs",
    "n2_exponent",
    "net_present_value",
    "night_flows",
    "orifice_flow_litres_h",
    "paper_inputs",
    "paper_table",
    "payback_months",
    "payback_table",
    "pipe_life_years",
    "planned_burst_reduction_pct",
    "predict_n1",
    "present_value",
    "pressure_correction",
    "published_values",
    "rank_schemes",
    "rate_of_rise",
    "read_log",
    "read_settings",
    "read_step_test",
    "read_systems",
    "real_losses_ml_year",
    "relative_viscosity",
    "renewal_trigger_pct",
    "survey_policy_costs",
    "systems_report",
    "temperature_factor",
    "uarl_components",
    "uarl_litres_day",
    "uarl_ml_year",
    "uarl_us_gallons_day",
    "valve_uncertainty",
    "weighted_n3",
    "zone_report",
]
