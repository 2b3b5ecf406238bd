"""What every equation does with its inputs: many at once, impossible ones, and those outside its range."""

import math
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

import favadlib as fv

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


@pytest.mark.parametrize(
    ("call", "low", "high"),
    [
        (lambda n1: fv.leak_flow_ratio(0.8, n1), 0.5, 2.5),
        (lambda n1: fv.favad_flow_ratio(0.8, n1), 0.5, 1.5),
        (lambda ili: fv.predict_n1(ili, 50), 1, None),
        (lambda connections: fv.uarl_litres_day(100, connections, 50), 3000, None),
        (lambda pressure_psi: fv.uarl_us_gallons_day(100, 5000, pressure_psi), 35.56, None),
        (lambda ratio: fv.consumption_reduction_pct(ratio, 30), 0.3, 1),
        (lambda bursts: fv.judge_scheme(bursts, 5, 100, 100), 10, None),
        (lambda supplied: fv.real_losses_ml_year(supplied, 90, 10), 100, None),
        (fv.temperature_factor, 10, 30),
    ],
)
def test_a_caution_starts_just_beyond_the_published_range(call, low, high):
    for end, beyond in ((low, 0.9999), (high, 1.0001)):
        if end:
            call(end)
            with pytest.warns(fv.MethodWarning):
                call(end * beyond)


def test_series_with_the_same_labels_and_pythons_own_numbers_are_accepted():
    ili, rigid_pct = pd.Series([1.3, 6.5], ["a", "b"]), pd.Series([100, Decimal(50)], ["a", "b"])
    assert fv.predict_n1(ili, rigid_pct).to_dict() == pytest.approx({"a": 1.0, "b": 1.05})


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fv.leak_flow_ratio(0.8, 10.1), "0 to 10"),
        (lambda: fv.relative_viscosity(100.1), "0 to 100"),
        (lambda: fv.orifice_flow_litres_h(1, 50, 1.01), "up to 1"),
        (lambda: fv.weighted_n3(pd.Series([5, "6"])), "not text"),
        (lambda: fv.n2_exponent([0.9, 1], 0.5), "pressure changed"),
        (lambda: fv.renewal_trigger_pct(0.4, [3, 2.5], 1, 3), "whole number"),
        (lambda: fv.pipe_life_years(fv.paper_inputs("ac_pipe_life"), 200, 71), "covers 40 to 70"),
        (lambda: fv.uarl_litres_day([1, 2], [1, 2], [1, 2, 3]), "same length"),
    ],
)
def test_one_value_just_beyond_what_is_possible_is_enough_to_refuse(call, message):
    with pytest.raises(fv.InputError, match=message):
        call()
