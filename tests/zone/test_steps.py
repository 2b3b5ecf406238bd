"""N1 from a step test."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import favadlib as fv
from tests.support import NIGHT_USE, quiet, zone_file
from tests.zone.by_hand import log_of, steps
from tests.zone.simulated import step_test


def test_exact_steps_give_their_exponent():
    fit = fv.fit_n1(steps([60, 50, 40, 30]), 10)
    assert fit.n1 == pytest.approx(1.2)
    assert fit.low < 1.2 < fit.high
    assert fit.refit(12) == pytest.approx(fv.fit_n1(steps([60, 50, 40, 30]), 12).n1)


def test_the_interval_covers_the_truth():
    rng, exact = np.random.default_rng(0), steps([60, 52, 44, 36, 28])
    with quiet():
        fits = [
            fv.fit_n1(exact.assign(inflow_m3_h=exact["inflow_m3_h"] * rng.normal(1, 0.015, 5)), 10) for _ in range(200)
        ]
    assert np.mean([fit.low < 1.2 < fit.high for fit in fits]) >= 0.93


def test_a_continuous_log_needs_its_settling_time():
    log, settled = zone_file("hillside_step_log"), fv.fit_n1(zone_file("hillside_steps"), NIGHT_USE).n1
    assert len(fv.fit_n1(log, NIGHT_USE).steps) == 4
    assert fv.fit_n1(log, NIGHT_USE).n1 == pytest.approx(settled, abs=0.02)
    assert fv.fit_n1(log, NIGHT_USE, settling_minutes=0).n1 < settled - 0.04


def test_two_steps_by_hand_with_a_meter_good_to_1_percent():
    with pytest.warns(fv.MethodWarning, match="Two steps"):
        fit = fv.fit_n1(steps([50, 25], n1=1), 10)  # 40 and 25 m³/h, of which 30 and 15 leak
    drift = 0.25 * 10 / 2 * (1 / 30 + 1 / 15)  # of night use, half to each side of the test's middle
    half_width = 1.959964 * np.linalg.norm([0.40 / 30, 0.25 / 15, drift]) / np.log(2)
    assert (fit.low, fit.n1, fit.high) == pytest.approx((1 - half_width, 1, 1 + half_width))


@pytest.mark.parametrize("count", [3, 5])
def test_scattered_steps_get_the_interval_of_a_regression(count):
    log = steps([60, 50, 35, 28, 20][:count], use=0)  # so that there is no night use to drift
    log["inflow_m3_h"] *= 1 + np.array([0.02, -0.03, 0.02, 0.01, -0.02][:count])
    line = stats.linregress(np.log(log["azp_pressure_m"]), np.log(log["inflow_m3_h"]))
    with quiet():
        fit = fv.fit_n1(log, 0)
    assert fit.n1 == pytest.approx(line.slope)
    assert fit.high - fit.n1 == pytest.approx(stats.t.ppf(0.975, count - 2) * line.stderr, rel=0.02)  # to first order


@pytest.mark.parametrize(("pressures", "error"), [([60, 30], 0.01), ([60, 52, 44, 36, 28], 0.05)])
def test_the_interval_is_neither_too_narrow_nor_too_wide(pressures, error):
    rng, exact = np.random.default_rng(0), steps(pressures, use=0)
    with quiet():
        fits = [
            fv.fit_n1(exact.assign(inflow_m3_h=exact["inflow_m3_h"] * rng.normal(1, error, len(exact))), 0)
            for _ in range(400)
        ]
    assert 0.925 < np.mean([fit.low < 1.2 < fit.high for fit in fits]) < 0.975


def test_each_step_is_the_mean_of_its_readings_after_ten_minutes():
    # A reading a minute. Pressure creeps by 0.7 m within a step, and the third step is held for nine minutes only.
    pressure = [60.7] * 10 + [60] * 3 + [50] * 10 + [45] * 9 + [40.8] * 11 + [40] * 11
    inflow = [99] * 10 + [45, 46, 50] + [99] * 9 + [40] + [99] * 9 + [99] * 10 + [35] + [99] * 10 + [34]
    with quiet():
        fit = fv.fit_n1(log_of(step="min", inflow_m3_h=inflow, azp_pressure_m=pressure), 10)
    assert fit.steps.to_numpy().tolist() == [[47, 60], [40, 50], [35, 40.8], [34, 40]]


def test_impossible_readings_are_left_out_and_counted():
    log = steps([60, 55, 50, 45, 40, 20], use=0)
    log.iloc[1, 0], log.iloc[3, 1] = 0, np.nan
    with pytest.warns(fv.DataWarning, match="2 faulty readings are left out of the step test: zero, missing"):
        fit = fv.fit_n1(log, 0)
    assert (fit.n1, len(fit.steps)) == (pytest.approx(1.2), 4)


@pytest.mark.parametrize(
    ("log", "message"),
    [
        (steps([50, 46.5, 43.5]), "too small or noisy"),
        (steps([60, 50, 40]).set_axis(pd.date_range("2025-05-14", periods=3, freq="185min")), "over six hours"),
        (steps([60, 50, 40], n1=0.4), "outside 0.5 to 2.5"),
    ],
)
def test_cautions(log, message):
    with pytest.warns(fv.MethodWarning, match=message):
        fv.fit_n1(log, 10)


def test_a_tenth_is_the_smallest_span():
    with quiet():
        assert fv.fit_n1(steps([55.5, 50]), 10).n1 == pytest.approx(1.2)
    with pytest.raises(fv.InputError, match=r"runs from 50 to 54\.5 m, in 2 settled"):
        fv.fit_n1(steps([54.5, 50]), 10)


@pytest.mark.parametrize(
    ("kind", "widest"), [({}, 0.15), ({"returns": True}, 0.05), ({"seconds": 10, "pressure_noise_m": 0.5}, 0.15)]
)
def test_the_limits_hold_the_truth_while_night_use_falls(kind, widest):
    tests = [step_test(seed, **kind) for seed in range(100)]
    with quiet():
        fits = [(fv.fit_n1(log, use), n1) for log, use, n1 in tests]
    held, half_width, bias = np.mean(
        [(fit.low < n1 < fit.high, fit.high - fit.n1, fit.n1 - n1) for fit, n1 in fits], axis=0
    )
    print(f"held {held:.0%}, at ±{half_width:.2f}, with a bias of {bias:.3f}")
    assert held >= 0.9
    assert half_width <= widest
    assert abs(bias) < (0.005 if "returns" in kind else 0.05)
    assert {len(fit.steps) for fit, _ in fits} == {4 + ("returns" in kind)}


def test_a_return_step_is_advised_only_where_there_is_none(recwarn):
    fv.fit_n1(steps([60, 50, 40, 59]), 10)
    assert not recwarn
    with pytest.warns(fv.MethodWarning, match="end with a step back to the first pressure"):
        fv.fit_n1(steps([60, 50, 40]), 10)


def test_a_return_step_removes_the_drift_from_a_table_of_steps():
    log = steps([60, 50, 40, 30, 60])
    log["inflow_m3_h"] += np.linspace(1.5, -1.5, 5)
    assert fv.fit_n1(log, 10).n1 == pytest.approx(1.2, abs=0.01)
    assert fv.fit_n1(log[:4], 10).n1 > 1.25
