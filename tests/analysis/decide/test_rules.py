"""The rules of a decision, on each side of their thresholds, and on logs and tables that are not complete."""

import numpy as np
import pandas as pd
import pytest

import favadlib as fv
from tests.analysis.by_hand import ABOVE, BELOW, LEVELS, NIGHT_USE, Zone, either_side, rippled
from tests.support import anytown, days_of, refuses

SITE = LEVELS | {"n1": 1, "n3": 0, "night_use_m3_h": NIGHT_USE}
DAY = rippled(Zone().day())  # the inlet is at 60 m, the AZP at 50 m and the critical point at 40 m
WITH_A_VALVE = DAY.assign(upstream_pressure_m=90)


def zone(log=DAY, **changes):
    return fv.zone_report(log, **SITE | changes)


def town(**changes):
    return fv.systems_report(anytown(**{"scheme_cost": 2e5} | changes)).decision


def test_a_valve_that_is_there_may_be_half_a_metre_under_the_minimum():
    assert either_side(0.5, lambda under_m: zone(WITH_A_VALVE, min_pressure_m=40 + under_m).verdict == "reset") == ABOVE


def test_a_valve_that_is_there_may_be_half_a_metre_under_the_minimum_in_a_fire():
    """Every fire check allows a further 0.05 m, which is half of what a controller can be set to."""

    def fails(under_m):
        return zone(WITH_A_VALVE, fire_flow_m3_h=30, fire_min_pressure_m=40 + under_m).verdict == "reset"

    assert either_side(0.55, fails) == ABOVE


def test_a_valve_that_is_there_is_kept_unless_another_saves_a_two_hundredth_of_the_leakage():
    """With an N1 of 1, that takes a two-hundredth off the AZP's 50 m."""

    def is_kept(cut_m):
        decision = zone(WITH_A_VALVE, min_pressure_m=40 - cut_m).decision
        assert decision.keeps_present_valve != decision.is_a_scheme
        return decision.reason.code == "present_valve_is_best"

    assert either_side(0.25, is_kept) == BELOW


def test_cavitation_is_possible_below_an_index_of_two_and_a_half():
    def is_possible(index):
        return zone(min_pressure_m=40 - (60 + 10.092) / index).decision.order.cavitation == "possible"

    assert either_side(2.5, is_possible) == BELOW


def test_an_unsafe_valve_is_no_scheme_and_gets_no_figures_for_money():
    decision = zone(min_pressure_m=45, water_cost_per_m3=0.4).decision
    assert (decision.is_a_scheme, decision.money, decision.order) == (False, None, None)


def test_of_two_priced_controls_the_second_is_the_runner_up():
    order = zone(water_cost_per_m3=0.4, fixed_outlet_cost=2e4, critical_point_cost=9e4).decision.order
    assert (order.priced_count, order.runner_up.cost) == (2, 9e4)


def test_the_night_flow_is_that_of_the_median_night_that_has_one():
    log = days_of(DAY, 4)
    log["inflow_m3_h"] += np.repeat([0, 1, np.nan, 1.5], len(DAY))
    (night_flow,) = zone(log, night_use_m3_h=None).decision.reason.values["so_far"]
    assert night_flow.values == {"night_flow_m3_h": pytest.approx(41), "count": 3}
    assert zone(log).decision.best is not None  # a blank day does not make a channel missing


def test_days_that_were_not_logged_are_refused_with_the_ends_of_the_log():
    with refuses("test_days_not_logged", first=DAY.index[0], last=DAY.index[-1]):
        zone(first_day="2025-06-01", last_day="2025-06-02")


def test_progress_goes_up_to_one():
    shares = []
    fv.zone_report(DAY, None, shares.append, **SITE)
    assert shares == [0.25, 0.5, 0.75, 1]


def test_a_new_average_pressure_under_20_m_must_be_measured_first():
    assert either_side(20, lambda new_m: town(new_pressure_m=new_m).reason.code == "average_too_low") == BELOW


def test_a_row_with_no_losses_and_no_scheme_is_told_what_it_lacks():
    rows = [anytown(name="A", real_losses_ml_year=1400), anytown(name="B", new_pressure_m=None), anytown(name="C")]
    results = fv.systems_report(pd.concat(rows)).results.set_index("name")
    assert (results["problem"] != "").to_dict() == {"A": False, "B": True, "C": False}


def test_where_no_row_is_trusted_the_reason_is_that_of_the_first():
    rows = [anytown(real_losses_ml_year=losses, new_pressure_m=None) for losses in (-5, 200)]
    assert fv.systems_report(pd.concat(rows)).decision.reason.values["flag"] == "ili_below_1"


def test_a_system_with_several_years_is_named_with_its_year():
    assert town(year=2024).name == "Anytown (2024)"
