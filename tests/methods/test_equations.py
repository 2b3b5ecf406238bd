"""The equations: their inputs, their limits, and what must hold for any input."""

import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import poisson

import favadlib as fv
from tests.support import quiet

CALLS = [
    (fv.leak_flow_ratio, (0.8, 1.2)),
    (fv.favad_flow_ratio, (0.8, 1.2)),
    (fv.predict_n1, (3, 50)),
    (fv.uarl_litres_day, (100, 5000, 50, 10)),
    (fv.uarl_us_gallons_day, (100, 5000, 70, 10)),
    (fv.pressure_correction, (30, 50, 100, 5000)),
    (fv.consumption_reduction_pct, (0.7, 30)),
    (fv.weighted_n3, (30,)),
    (fv.payback_months, (1000, 300)),
    (fv.discounted_payback_months, (1000, 300, 5)),
    (fv.net_present_value, (1000, 300, 10, 5)),
    (fv.deferred_renewal_value, (1000, 10, 5, 5)),
    (fv.renewal_trigger_pct, (0.4, 3, 1, 3)),
    (fv.burst_reduction_pct, (20, 1.4)),
    (fv.planned_burst_reduction_pct, (20, 2)),
    (fv.orifice_flow_litres_h, (2, 50)),
    (fv.boundary_flow_litres_h, (5, 15)),
    (fv.boundary_diameter_mm, (50, 15)),
]
each_call = pytest.mark.parametrize(("equation", "arguments"), CALLS, ids=[call[0].__name__ for call in CALLS])


@each_call
def test_scalars_arrays_and_series_agree(equation, arguments):
    one = equation(*arguments)
    assert type(one) is float
    for at, value in enumerate(arguments):
        for many in (np.array([value, value]), [value, value], pd.Series(value, ["a", "b"])):
            found = equation(*arguments[:at], many, *arguments[at + 1 :])
            assert list(found) == pytest.approx([one, one])
        assert list(found.index) == ["a", "b"]


@each_call
@pytest.mark.parametrize("bad", [math.nan, math.inf, "3", None, True, [1, math.nan], pd.Series(["a"]), -1])
def test_what_is_no_possible_number_is_refused(equation, arguments, bad):
    with pytest.raises(fv.InputError, match="must be"):
        equation(bad, *arguments[1:])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fv.uarl_litres_day(-5, 5000, 50), "mains_km.*-5"),
        (lambda: fv.uarl_litres_day(5, 5000, 0), "pressure_m.*above 0"),
        (lambda: fv.predict_n1(2, 101), "rigid_pct.*101"),
        (lambda: fv.predict_n1(pd.Series([2, 0], ["a", "b"]), 50), "item b"),
        (lambda: fv.predict_n1([2, 3], [1, 2, 3]), "same length"),
        (lambda: fv.predict_n1(pd.Series([2], ["a"]), pd.Series([5], ["b"])), "different row labels"),
        (lambda: fv.economic_intervention(80000, 0, 320), "water_cost_per_m3"),
        (lambda: fv.ili_band(2, "middling"), "'high', 'low'"),
        (lambda: fv.n2_exponent(1, 0.5), "pressure changed"),
        (lambda: fv.renewal_trigger_pct(0.4, 2.5, 1, 3), "whole number"),
        (lambda: fv.pipe_life_years(fv.paper_inputs("ac_pipe_life"), 200, 71), "not extrapolated"),
        (lambda: fv.pipe_life_years(fv.paper_inputs("ac_pipe_life"), [200, 80], 50), "diameter_mm is 80"),
    ],
)
def test_a_refusal_names_its_cause(call, message):
    with pytest.raises(fv.InputError, match=message):
        call()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fv.predict_n1(0.5, 50), "below 1"),
        (lambda: fv.leak_flow_ratio(0.8, 3), "0.5 to 2.5"),
        (lambda: fv.favad_flow_ratio(0.8, 2), "negative"),
        (lambda: fv.uarl_litres_day(10, 500, 50), "3,000 connections"),
        (lambda: fv.uarl_litres_day(100, 5000, 20), "25 m"),
        (lambda: fv.consumption_reduction_pct(0.2, 30), "0.3 to 1"),
        (lambda: fv.burst_reduction_pct(10, 3), "upper line"),
        (lambda: fv.n2_exponent(0.9, 0.5), "withdrawn"),
        (lambda: fv.temperature_factor(4), "10 to 30"),
        (lambda: fv.real_losses_ml_year(100, 95, 10), "negative"),
    ],
)
def test_outside_the_published_range_there_is_a_result_and_a_warning(call, message):
    with pytest.warns(fv.MethodWarning, match=message) as caught:
        assert math.isfinite(call())
    assert caught[0].filename == __file__


def test_a_scheme_that_never_pays_says_so():
    assert fv.payback_months([100, 100, 0, 0], [0, -1, 0, 5]).tolist() == [math.inf, math.inf, math.inf, 0]
    assert fv.discounted_payback_months(1000, 50, 8) == math.inf
    assert fv.describe_payback(math.inf) == "never pays back"


def test_bands_divide_where_published():
    assert "".join(fv.ili_band([1.99, 2, 3.99, 4, 7.99, 8])) == "ABBCCD"
    assert "".join(fv.ili_band([3.99, 4, 7.99, 8, 15.99, 16], "low")) == "ABBCCD"


def test_pipe_life_passes_through_its_table():
    table = fv.paper_inputs("ac_pipe_life")
    for pressure in table:
        assert fv.pipe_life_years(table, table.index.to_numpy(), float(pressure)) == pytest.approx(table[pressure])


def test_the_renewal_rule_is_a_poisson_tail():
    assert fv.renewal_trigger_pct(0.5, 4, 2, 3) == pytest.approx(100 * poisson.sf(3, 3))


def test_the_interval_for_a_burst_cut_covers_the_truth():
    counts = np.random.default_rng(0).poisson([20, 20 * 0.9 * 0.6, 300, 270], (4000, 4)).T
    with quiet():
        change = fv.judge_scheme(*counts)
    assert 0.95 <= np.mean((change.low_pct <= 40) & (change.high_pct >= 40)) < 0.99
    assert fv.judge_scheme(20, 0, 300, 300).high_pct == 100


def between(low, high):
    return st.floats(low, high)


@given(between(1e2, 1e7), between(0.01, 5), between(1, 1e4), between(0.05, 20))
def test_the_economic_interval_minimises_cost(cost, water, rise, times):
    best = fv.economic_intervention(cost, water, rise)
    surveys, lost = fv.survey_policy_costs(best.interval_months, cost, water, rise)
    assert surveys + lost <= sum(fv.survey_policy_costs(best.interval_months * times, cost, water, rise)) * (1 + 1e-12)
    assert (best.annual_budget, best.unreported_m3_year * water) == pytest.approx((surveys, lost))


@given(between(0.05, 3), between(0.5, 1.5))
def test_two_areas_never_leak_less_than_the_power_law(ratio, n1):
    assert fv.favad_flow_ratio(ratio, n1) >= fv.leak_flow_ratio(ratio, n1) - 1e-12


@given(between(0, 100), between(1, 1000), between(1, 1e5), between(0, 500))
def test_cp_is_one_at_fifty_metres(rigid_pct, mains_km, connections, private_km):
    assert fv.pressure_correction(50, rigid_pct, mains_km, connections, private_km) == pytest.approx(1)


@given(between(0, 100), between(0, 50))
def test_the_planning_rule_never_goes_below_the_reference(cut_pct, multiple):
    planned = fv.planned_burst_reduction_pct(cut_pct, multiple)
    assert 0 <= planned <= min(cut_pct, 90)
    assert multiple * (1 - planned / 100) >= min(multiple, 1) - 1e-9


@given(between(100, 1e4), between(3000, 1e5), between(0, 20))
def test_discounted_payback_is_where_net_present_value_is_zero(cost, saving, rate_pct):
    months = fv.discounted_payback_months(cost, saving, rate_pct)
    assert months >= fv.payback_months(cost, saving) * (1 - 1e-9)
    assert fv.net_present_value(cost, saving, months / 12, rate_pct) == pytest.approx(0, abs=1e-6)
