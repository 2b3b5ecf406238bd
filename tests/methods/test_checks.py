"""What every equation does with its inputs: many at once, impossible ones, and those outside its range."""

import inspect
import math
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

import favadlib as fv
from tests.support import Like, refuses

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
NO_POSSIBLE_NUMBERS = {
    "impossible_number": [math.nan, math.inf, None, -1],
    "impossible_item": [[1, math.nan]],
    "not_a_number": ["3", True, pd.Series(["a"])],
}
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
def test_what_is_no_possible_number_is_refused(equation, arguments):
    first = next(iter(inspect.signature(equation).parameters))
    for code, values in NO_POSSIBLE_NUMBERS.items():
        for bad in values:
            with refuses(code, name=first):
                equation(bad, *arguments[1:])


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: fv.uarl_litres_day(-5, 5000, 50), Like("impossible_number", name="mains_km", value=-5)),
        (lambda: fv.uarl_litres_day(5, 5000, 0), Like("impossible_number", name="pressure_m", allowed="positive")),
        (lambda: fv.predict_n1(2, 101), Like("impossible_number", name="rigid_pct", value=101)),
        (
            lambda: fv.predict_n1(pd.Series([2, 0], ["a", "b"]), 50),
            Like("impossible_item", name="ili", value=0, item="b"),
        ),
        (lambda: fv.predict_n1([2, 3], [1, 2, 3]), Like("different_lengths")),
        (
            lambda: fv.predict_n1(pd.Series([2], ["a"]), pd.Series([5], ["b"])),
            Like("different_row_labels", names=("ili", "rigid_pct")),
        ),
        (lambda: fv.economic_intervention(80000, 0, 320), Like("impossible_number", name="water_cost_per_m3")),
        (lambda: fv.ili_band(2, "middling"), Like("not_a_choice", choices=("high", "low"))),
        (lambda: fv.n2_exponent(1, 0.5), Like("pressure_unchanged")),
        (lambda: fv.renewal_trigger_pct(0.4, 2.5, 1, 3), Like("trigger_not_whole")),
        (lambda: fv.pipe_life_years(fv.paper_inputs("ac_pipe_life"), 200, 71), Like("outside_life_table", value=71)),
        (
            lambda: fv.pipe_life_years(fv.paper_inputs("ac_pipe_life"), [200, 80], 50),
            Like("outside_life_table", name="diameter_mm", value=80),
        ),
    ],
)
def test_a_refusal_names_its_cause(call, cause):
    with refuses(cause):
        call()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: fv.predict_n1(0.5, 50), "n1_from_low_ili"),
        (lambda: fv.leak_flow_ratio(0.8, 3), "unusual_n1"),
        (lambda: fv.favad_flow_ratio(0.8, 2), "negative_area"),
        (lambda: fv.uarl_litres_day(10, 500, 50), "too_small_for_uarl"),
        (lambda: fv.uarl_litres_day(100, 5000, 20), "too_low_for_uarl"),
        (lambda: fv.consumption_reduction_pct(0.2, 30), "outside_consumption_table"),
        (lambda: fv.burst_reduction_pct(10, 3), "high_burst_factor"),
        (lambda: fv.n2_exponent(0.9, 0.5), "n2_withdrawn"),
        (lambda: fv.temperature_factor(4), "unusual_temperature"),
        (lambda: fv.real_losses_ml_year(100, 95, 10), "negative_balance"),
    ],
)
def test_outside_the_published_range_there_is_a_result_and_a_warning(call, cause):
    with pytest.warns(fv.MethodWarning) as caught:
        assert math.isfinite(call())
    assert [(each.message.finding.code, each.filename) for each in caught] == [(cause, __file__)]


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
    ("call", "cause"),
    [
        (lambda: fv.leak_flow_ratio(0.8, 10.1), Like("impossible_number", name="n1", allowed="exponent")),
        (lambda: fv.relative_viscosity(100.1), Like("impossible_number", allowed="temperature")),
        (lambda: fv.orifice_flow_litres_h(1, 50, 1.01), Like("impossible_number", allowed="share")),
        (lambda: fv.weighted_n3(pd.Series([5, "6"])), Like("not_a_number")),
        (lambda: fv.n2_exponent([0.9, 1], 0.5), Like("pressure_unchanged")),
        (lambda: fv.renewal_trigger_pct(0.4, [3, 2.5], 1, 3), Like("trigger_not_whole")),
        (
            lambda: fv.pipe_life_years(fv.paper_inputs("ac_pipe_life"), 200, 71),
            Like("outside_life_table", low=40, high=70),
        ),
        (lambda: fv.uarl_litres_day([1, 2], [1, 2], [1, 2, 3]), Like("different_lengths")),
    ],
)
def test_one_value_just_beyond_what_is_possible_is_enough_to_refuse(call, cause):
    with refuses(cause):
        call()
