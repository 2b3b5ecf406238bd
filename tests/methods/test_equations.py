"""The equations: values from outside the library, and what must hold for any input."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import constants
from scipy.stats import binomtest, poisson

import favadlib as fv
from favadlib.methods.bursts import BURST_FACTORS
from favadlib.methods.checks import number
from favadlib.methods.components import MAINS
from favadlib.words.sentences import term
from tests.support import quiet, refuses


def test_a_scheme_that_never_pays_says_so():
    assert fv.payback_months([100, 100, 0, 0], [0, -1, 0, 5]).tolist() == [math.inf, math.inf, math.inf, 0]
    assert fv.discounted_payback_months(1000, 50, 8) == math.inf
    assert fv.describe_payback(math.inf) == term("payback", "never")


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


@pytest.mark.parametrize(
    ("call", "by_hand"),
    [
        (lambda: fv.favad_flow_ratio(0.64, 0.75), 0.75 * 0.8 + 0.25 * 0.512),
        (lambda: fv.orifice_flow_litres_h(2, 20, 0.8), 0.8 * math.pi * 1e-6 * math.sqrt(392.4) * 3.6e6),
        (lambda: fv.boundary_diameter_mm(20, 10, 0.8), 1000 * 4000 * 1.23e-6 / (0.8 * math.sqrt(392.4))),
        (lambda: fv.boundary_flow_litres_h(10), 36),
        (lambda: fv.uarl_litres_day(100, 5000, 50, 8), 300_000),
        (lambda: fv.uarl_ml_year(100, 5000, 50), 290_000 * 365 / 1e6),
        (lambda: fv.uarl_us_gallons_day(100, 5000, 70, 10), (541 + 750 + 75) * 70),
        (lambda: fv.burst_multiple(26, 100, "mains"), 2),
        (lambda: fv.burst_multiple(4, 15, "private pipe"), 2),
        (lambda: fv.burst_reduction_pct(50, 2), 90),
        (lambda: fv.planned_burst_reduction_pct(80, 4), 75),
        (lambda: fv.planned_burst_reduction_pct(20, 1.5), 5),
        (lambda: fv.n2_exponent(0.5, 0.125), 3),
        (lambda: fv.present_value(1210, 2, 10), 1000),
        (lambda: fv.net_present_value(1000, 300, 2, 10), 300 * (1 - 1 / 1.21) / math.log(1.1) - 1000),
        (lambda: fv.payback_months(1, 0.5), 24),
        (lambda: fv.renewal_trigger_pct(0.5, 1, 2, 1), 100 * (1 - 1 / math.e)),
    ],
)
def test_sums_made_by_hand(call, by_hand):
    with quiet():
        assert call() == pytest.approx(by_hand)


@pytest.mark.parametrize(("celsius", "millipascal_seconds"), [(0, 1.792), (10, 1.306), (30, 0.7972), (60, 0.4660)])
def test_viscosity_agrees_with_the_iapws_table(celsius, millipascal_seconds):
    assert fv.relative_viscosity(celsius) == pytest.approx(millipascal_seconds / 1.0016, rel=0.002)


def test_the_parts_of_uarl_follow_from_the_1999_rates():
    a_day_and_metre = 1000 * 24 / 365 / 50
    mains = [20 * 24 / 50, 0.1235 * 12 * 3 * a_day_and_metre, 0.0065 * 6 * 50 * a_day_and_metre]
    services = [1.25 * 24 / 50, 2.25e-3 * 1.6 * 8 * a_day_and_metre, 0.75e-3 * 1.6 * 100 * a_day_and_metre]
    in_15_m = np.array([0.5 * 24 / 50, 1.5e-3 * 1.6 * 9 * a_day_and_metre, 0.5e-3 * 1.6 * 101 * a_day_and_metre])
    parts = np.array([mains, services, in_15_m * 1000 / 15])
    assert fv.uarl_components().to_numpy() == pytest.approx(np.column_stack([parts, parts.sum(axis=1)]))

    for sizes in ((100, 5000, 20), (1, 1)):
        background, *bursts = np.array(sizes) @ parts[: len(sizes)]
        at_32_m = (background + 0.6 * sum(bursts)) * 0.512 + 0.4 * sum(bursts) * 0.8
        assert fv.pressure_correction(32, 40, *sizes) == pytest.approx(at_32_m / 0.64 / (background + sum(bursts)))


@pytest.mark.parametrize("after", [18, 1, 0])
def test_beside_a_very_large_control_group_the_limits_are_those_of_a_binomial_test(after):
    shares = np.array(binomtest(after, after + 40).proportion_ci())
    least, most = shares / (1 - shares) / 0.9
    change = fv.judge_scheme(40, after, 1e12, 0.9e12)
    assert (change.expected_bursts, change.reduction_pct) == pytest.approx((36, 100 * (1 - after / 36)))
    assert (change.low_pct, change.high_pct) == pytest.approx((100 * (1 - most), 100 * (1 - least)))


def test_beside_a_very_large_zone_the_limits_are_those_of_the_control_groups_counts():
    change, error = fv.judge_scheme(1e9, 0.5e9, 50, 40), math.exp(1.96 * math.sqrt(1 / 50 + 1 / 40))
    assert (change.low_pct, change.high_pct) == pytest.approx((100 - 62.5 * error, 100 - 62.5 / error), abs=0.01)


@pytest.mark.parametrize(
    ("call", "by_hand"),
    [
        (lambda: fv.weighted_n3(100), 0.45),
        (lambda: fv.boundary_diameter_mm(20), 4 / (0.6 * math.sqrt(392.4))),
        (lambda: fv.relative_viscosity(100), (346 / 1225.19) / (266 / 265.43)),
        (lambda: list(fv.four_paybacks(10, 4, 2, 1).values()), [30, 20, 40, 24]),
        (lambda: list(BURST_FACTORS.values()), [0.7, 1.4, 2.8]),
        (lambda: MAINS.reported.lost_ml(1, 100), 2 * 12 * 72 / 1000),
    ],
)
def test_defaults_and_constants_are_those_of_their_sources(call, by_hand):
    assert call() == pytest.approx(by_hand)


def test_with_no_bursts_after_the_scheme_the_limit_is_widened_from_half_a_burst():
    share = binomtest(0, 40).proportion_ci().high
    distance = math.hypot(math.log(share / (1 - share) / (0.5 / 40)), 1.959964 * math.sqrt(2 / 20))
    assert fv.judge_scheme(40, 0, 20, 20).low_pct == pytest.approx(100 * (1 - 0.5 / 40 * math.exp(distance)))


def test_the_three_lines_of_the_2007_papers_figure_4():
    cuts = {line: fv.burst_reduction_pct(10, factor) for line, factor in BURST_FACTORS.items()}
    assert cuts == pytest.approx({"lower": 7, "average": 14, "upper": 28})


def test_the_standard_atmosphere_against_scipy():
    absolute_m = 60 + constants.atm / (1000 * constants.g)
    assert fv.cavitation_index(60, 40) == pytest.approx((absolute_m - 0.24) / 20, abs=1e-4)


def test_a_day_has_24_hours_of_supply_at_most():
    with refuses("impossible_number", allowed="hours", value=24.5):
        number("supply_hours_day", 24.5)
