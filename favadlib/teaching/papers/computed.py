"""The library's value for each key of data/papers/printed_values.csv. Nothing here reads a printed result."""

import numpy as np

from favadlib.methods import bursts, components, consumption, hydraulics, intervention, leakage
from favadlib.methods.checks import Numbers
from favadlib.methods.economics import four_paybacks

from . import anytown
from .inputs import paper_inputs


def n1_key(system: object) -> str:
    return f"n1_{str(system).lower().replace(' ', '_')}"


def payback_key(valve: object, kind: str) -> str:
    return f"{str(valve).split()[0].lower()}_{kind}"


def _paper_2005() -> dict[str, Numbers]:
    tests, torino = paper_inputs("n1_tests"), paper_inputs("torino").iloc[0]
    n1 = {name: leakage.predict_n1(test.ili, test.rigid_pct) for name, test in tests.iterrows()}
    uarl = components.uarl_components()["total"]
    n2 = bursts.n2_exponent(1 - torino.pressure_cut_pct / 100, 1 - torino.burst_cut_pct / 100)
    return {
        "orifice_exponent": np.log2(hydraulics.orifice_flow_litres_h(1, 2) / hydraulics.orifice_flow_litres_h(1, 1)),
        "n1_example": n1["Australia"],
        **{n1_key(name): value for name, value in n1.items()},
        "boundary_any": hydraulics.boundary_flow_litres_h(1),
        "boundary_round": hydraulics.boundary_flow_litres_h(np.pi),
        "boundary_slot": hydraulics.boundary_flow_litres_h(2),
        "ct_10": hydraulics.temperature_factor(10),
        **{f"uarl_{part.split()[0]}": value for part, value in uarl.items()},
        "n2_turin": n2,
    }


def _paper_2007() -> dict[str, Numbers]:
    paybacks: dict[str, Numbers] = {}
    for name, valve in paper_inputs("brazil").iterrows():
        kinds = four_paybacks(valve.cost, valve.leakage_saving, valve.repair_saving, valve.lost_income)
        paybacks |= {payback_key(name, kind): months for kind, months in kinds.items()}
    return {
        "reference_mains": 100 * components.MAINS.reference_bursts_year,
        "reference_services": 1000 * components.SERVICES.reference_bursts_year,
        "interval_constant": intervention.INTERVAL_CONSTANT,
        **anytown.unrounded(paper_inputs("anytown")),
        **paybacks,
    }


def _paper_2010() -> dict[str, Numbers]:
    flow_ratio, burst_cut_pct = leakage.leak_flow_ratio(0.9, 1), bursts.burst_reduction_pct(10)
    rise = intervention.rate_of_rise_ratio(flow_ratio, burst_cut_pct)
    table_2 = [(ratio, outside) for ratio in range(30, 100, 10) for outside in range(0, 101, 10)]
    before, after = (intervention.economic_intervention(1, 1, rate) for rate in (1, rise))
    return {
        "linear_cut": 100 * (1 - flow_ratio),
        "reference_private": 100 * components.PRIVATE_PIPE.reference_bursts_year,
        "rule_rise": 100 * (1 - rise),
        "rule_interval": 100 * (after.interval_months / before.interval_months - 1),
        "rule_budget": 100 * (1 - after.annual_budget / before.annual_budget),
        "equation_3": consumption.consumption_reduction_pct(0.5, 0),
        "weighted_n3": consumption.weighted_n3(25),
        **{f"use_{ratio}_{out}": consumption.consumption_reduction_pct(ratio / 100, out) for ratio, out in table_2},
    }


def computed_values() -> tuple[dict[str, float], dict[str, Numbers]]:
    """Values with nothing rounded, and those that differ when the papers' own rounded steps are followed."""
    exact = {key: float(value) for key, value in (_paper_2005() | _paper_2007() | _paper_2010()).items()}
    added_cuts = exact["linear_cut"] + bursts.burst_reduction_pct(10)  # the review works to first order
    rounded = anytown.by_rounded_steps(paper_inputs("anytown"), exact)
    return exact, rounded | {"rule_rise": added_cuts, "rule_interval": added_cuts / 2}
