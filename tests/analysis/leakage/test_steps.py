"""N1 from a step test."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import favadlib as fv
from favadlib.display import pictures
from tests.analysis.by_hand import ABOVE, BELOW, either_side, log_of, steps
from tests.analysis.simulated import step_test
from tests.support import (
    NIGHT_USE,
    Like,
    codes,
    codes_of,
    collected_findings,
    findings_of,
    fit_without_return,
    quiet,
    refusal_of,
    refuses,
    warns,
    warns_of_data,
    zone_file,
)


def test_exact_steps_give_their_exponent():
    fit = fit_without_return(steps([60, 50, 40, 30]), 10)
    assert fit.n1 == pytest.approx(1.2)
    assert fit.low < 1.2 < fit.high
    assert fit.refit(12) == pytest.approx(fit_without_return(steps([60, 50, 40, 30]), 12).n1)


def test_a_test_with_a_return_step_refitted_at_the_true_night_use_gives_the_true_exponent():
    fit = fv.fit_n1(steps([60, 50, 40, 60]), 12)
    assert fit.n1 > 1.25
    assert fit.refit(10) == pytest.approx(1.2)


def test_the_interval_covers_the_truth():
    rng, exact = np.random.default_rng(0), steps([60, 52, 44, 36, 28])
    with quiet():
        fits = [
            fv.fit_n1(exact.assign(inflow_m3_h=exact["inflow_m3_h"] * rng.normal(1, 0.015, 5)), 10) for _ in range(200)
        ]
    assert np.mean([fit.low < 1.2 < fit.high for fit in fits]) >= 0.93


def test_a_continuous_log_needs_its_settling_time():
    log, settled = zone_file("hillside_step_log"), fit_without_return(zone_file("hillside_steps"), NIGHT_USE).n1
    assert len(fit_without_return(log, NIGHT_USE).steps) == 4
    assert fit_without_return(log, NIGHT_USE).n1 == pytest.approx(settled, abs=0.02)
    assert fit_without_return(log, NIGHT_USE, settling_minutes=0).n1 < settled - 0.04


@pytest.mark.parametrize("n1", [0.6, 1, 1.4, 2.3])
def test_two_steps_by_hand_with_a_meter_good_to_1_percent(n1):
    """Two steps fit exactly, with a drift of 0. There a solver's slopes can go wrong, but only for some figures."""
    leakage = np.array([30, 30 * 0.5**n1])
    for use in range(1, 31):
        with collected_findings() as found:
            fit = fv.fit_n1(steps([50, 25], n1=n1, use=use), use)
        drift = 0.25 * use / 2 * sum(1 / leakage)  # of night use, half to each side of the test's middle
        half_width = 1.959964 * np.linalg.norm([*(0.01 * (leakage + use) / leakage), drift]) / np.log(2)
        assert fit.n1 == pytest.approx(n1)
        if half_width <= 0.25:
            assert (fit.low, fit.high) == pytest.approx((n1 - half_width, n1 + half_width))
        assert n1 - 1.001 * half_width < fit.low < n1 < fit.high < n1 + 1.001 * half_width
        assert "two_steps" in codes(found)


@pytest.mark.parametrize("pressures", [[50, 40, 30], [62, 51, 45, 33, 62]])
def test_a_stuck_meter_is_always_refused(pressures):
    for use in range(20):
        with quiet(), refuses("not_a_step_test"):
            fv.fit_n1(steps(pressures, n1=0, use=use), use)


@pytest.mark.parametrize(("n1", "leak_law"), [(0.5, "power"), (2.5, "power"), (0.5, "favad"), (1.5, "favad")])
def test_an_exact_n1_at_the_end_of_its_range_draws_no_caution(n1, leak_law):
    for use in range(10):
        assert fv.fit_n1(steps([50, 45, 40, 50], n1=n1, use=use), use, leak_law=leak_law).n1 == n1


@pytest.mark.parametrize("count", [3, 5])
def test_scattered_steps_get_the_interval_of_a_regression_joined_with_the_usual_n1_if_that_is_wide(count):
    log = steps([60, 50, 35, 28, 20][:count], use=0)  # so that there is no night use to drift
    log["inflow_m3_h"] *= 1 + np.array([0.02, -0.03, 0.02, 0.01, -0.02][:count])
    line = stats.linregress(np.log(log["azp_pressure_m"]), np.log(log["inflow_m3_h"]))
    with quiet():
        fit = fv.fit_n1(log, 0)
    n1, half_width = line.slope, stats.t.ppf(0.975, count - 2) * line.stderr
    assert (half_width > 0.25) == (count == 3)
    if count == 3:
        precisions = np.array([half_width, 0.4]) ** -2
        n1, half_width = np.average([n1, 1], weights=precisions), precisions.sum() ** -0.5
    assert fit.n1 == pytest.approx(n1, abs=1e-3 if count == 3 else 1e-6)
    assert fit.high - fit.n1 == pytest.approx(half_width, rel=0.02)  # to first order


@pytest.mark.parametrize("n1", [0.5, 0.64, 1, 1.5])
@pytest.mark.parametrize("pressures", [[50, 45], [50, 44, 38], [60, 50, 40, 30]])
def test_a_step_test_never_leaves_wider_limits_than_no_test(n1, pressures):
    """With no test they are 1 ÷ 1.5 to 1 × 1.5. Much night use and no return step make a test unsure."""
    with quiet():
        fit = fv.fit_n1(steps(pressures, n1=n1, use=30), 30)
    assert 0.25 < fit.low < fit.n1 < fit.high < fit.low + 1.5 - 1 / 1.5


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
    with warns_of_data("faulty_steps", count=2, kinds=("zero", "missing")):
        fit = fv.fit_n1(log, 0)
    assert (fit.n1, len(fit.steps)) == (pytest.approx(1.2), 4)


@pytest.mark.parametrize(
    ("log", "caution"),
    [
        (steps([50, 46.5, 43.5]), Like("poor_step_test", serious=False, alone=pytest.approx(1.2))),
        (steps([60, 50, 40]).set_axis(pd.date_range("2025-05-14", periods=3, freq="185min")), Like("long_step_test")),
        (steps([60, 50, 40], n1=0.4), Like("unusual_n1")),
    ],
)
def test_cautions(log, caution):
    with warns(caution):
        fit_without_return(log, 10)


def test_a_tenth_is_the_smallest_span():
    with quiet():
        assert 1 < fv.fit_n1(steps([55.5, 50]), 10).n1 < 1.2
    with refuses("steps_too_small", lowest_m=50, highest_m=54.5, count=2):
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
    with warns("no_return_step"):
        fv.fit_n1(steps([60, 50, 40]), 10)


def test_a_return_step_removes_the_drift_from_a_table_of_steps():
    log = steps([60, 50, 40, 30, 60])
    log["inflow_m3_h"] += np.linspace(1.5, -1.5, 5)
    assert fv.fit_n1(log, 10).n1 == pytest.approx(1.2, abs=0.01)
    assert fit_without_return(log[:4], 10).n1 > 1.25


def held(pressures, minutes=25, use=0, every="min"):
    """A continuous record. N1 is 1, and the leaks pass 30 m³/h at 50 m."""
    pressure = np.repeat(np.array(pressures, float), pd.Timedelta(minutes=minutes) // pd.Timedelta(f"1{every}"))
    return log_of("2025-05-14 02:00", every, inflow_m3_h=use + 0.6 * pressure, azp_pressure_m=pressure)


@pytest.mark.parametrize(("every", "span_minutes"), [("min", 49), ("s", 50 - 1 / 60)])
def test_a_continuous_record_by_hand(every, span_minutes):
    """Each step has three means of five settled minutes, each good to 0.7%."""
    with quiet():
        fit = fv.fit_n1(held([50, 25], every=every), 0)
    assert (fit.n1, fit.high - 1) == pytest.approx((1, 1.959964 * 0.007 * (2 / 3) ** 0.5 / np.log(2)), rel=1e-4)
    assert fit.curve.time.tolist() == pytest.approx(np.array([12, 17, 22, 37, 42, 47]) / span_minutes - 0.5)


def fitted_means(counts, minutes=1):
    """Steps with these counts of settled readings, which are numbered from 0. Gives the mean number in each part."""
    settling = [0] * int(np.ceil(10 / minutes))
    numbers = np.split(np.arange(sum(counts)), np.cumsum(counts)[:-1])
    rows = [(50 - 10 * place, number) for place, settled in enumerate(numbers) for number in (*settling, *settled)]
    pressure, number = np.transpose(rows)
    with quiet():
        curve = fv.fit_n1(
            log_of(step=f"{minutes}min", inflow_m3_h=pressure + number / 1000, azp_pressure_m=pressure), 0
        ).curve
    return 1000 * (curve.inflow - curve.pressure)


@pytest.mark.parametrize(("minutes", "count", "sizes"), [(1, 2, [2]), (1, 7, [7]), (1, 8, [4, 4]), (15, 2, [1, 1])])
def test_a_step_is_parted_into_means_of_about_five_minutes(minutes, count, sizes):
    parts = np.split(np.arange(2 * count), np.cumsum(2 * sizes)[:-1])
    assert fitted_means([count, count], minutes) == pytest.approx([part.mean() for part in parts])


def test_a_step_stands_clear_of_four_times_the_noise():
    def count(pressures, minutes):
        """Not counting a last step at 40 m, which makes the test deep enough to fit."""
        pressure = np.array([*pressures, *[40] * 5])
        log = fv.clean_log(log_of(step=f"{minutes}min", inflow_m3_h=pressure, azp_pressure_m=pressure), keep="all")
        with quiet():
            return len(fv.fit_n1(log, 0, settling_minutes=0).steps) - 1

    noise = np.tile([0, 0.5], 10)  # the running median goes from 50.5 to 50.5 + the step
    assert either_side(2, lambda by_m: count([*50 + noise, 50.5, 50.5, 50.5, *[50.5 + by_m] * 5], 2) == 2) == ABOVE
    blips = [[50] * 6 + [55] * length + [50] * 6 for length in (2, 3)]
    assert [count(blips[0], 2), count(blips[1], 2), count(blips[0], 3)] == [1, 3, 3]


def test_a_return_step_comes_back_over_seven_tenths_of_the_way():
    def is_advised(short_m):
        return "no_return_step" in codes_of(fv.fit_n1, steps([60, 50, 40, 60 - short_m]), 10)

    assert either_side(6, is_advised) == ABOVE
    assert "no_return_step" not in codes_of(fv.fit_n1, steps([60, 50, 40], use=0), 0)
    assert "no_return_step" in codes_of(fv.fit_n1, steps([60, 50, 40], use=0.5), 0.5)


@pytest.mark.parametrize(("others", "largest"), [((0, 0, 0), 0.06), ((0.01, 0.03, 0.05), 0.09), ((0,), 0.06)])
def test_a_draw_is_6_pct_of_the_inflow_and_three_times_what_other_steps_stray(others, largest):
    def said(draw):
        log = held([50, 40, 30, 20][: len(others) + 1], minutes=20)
        log["inflow_m3_h"] += 30 * np.outer([draw, *others], np.arange(20) >= 15).ravel()
        log["azp_pressure_m"] += np.where(np.arange(len(log)) % 20 >= 15, 0.4, 0)
        return findings_of(fv.fit_n1, log, 0)

    assert either_side(largest, lambda draw: Like("water_drawn_in_step") in said(draw)) == ABOVE
    flows = {"lowest_m3_h": pytest.approx(30), "highest_m3_h": pytest.approx(36)}
    assert Like("water_drawn_in_step", serious=True, pressure_m=pytest.approx(50.2), **flows) in said(0.2)


def test_limits_wider_than_a_quarter_are_poor_unless_drift_alone_makes_them_so():
    """With two steps, half of their width is 1.96 × 1% × √2 ÷ ln(ratio)."""

    def is_poor(half_width):
        ratio = np.exp(1.959964 * 0.01 * 2**0.5 / half_width)
        return "poor_step_test" in codes_of(fv.fit_n1, steps([50 * ratio, 50], use=0), 0)

    assert either_side(0.25, is_poor) == ABOVE
    assert "poor_step_test" not in codes_of(fv.fit_n1, steps([50, 25], n1=1), 10)  # ± 0.36


def test_many_night_uses_are_refitted_as_each_alone_is():
    uses = np.linspace(2, 18, 200)
    by_hand = np.log((40 - uses) / (25 - uses)) / np.log(2)
    with quiet():
        fit = fv.fit_n1(steps([50, 25], n1=1), 10)
    assert fit.refit(uses) == pytest.approx(by_hand, abs=0.002)
    assert fit.refit(uses[[0, 3, 190, 199]]) == pytest.approx(by_hand[[0, 3, 190, 199]])
    assert refusal_of(fit.refit, 30) == Like("night_use_too_high", night_use_m3_h=30, inflow_m3_h=25)


def test_the_other_law_has_limits_on_both_sides_as_if_it_had_been_asked_for():
    log = steps([60, 50, 40, 30, 60])
    other, asked = fv.fit_n1(log, 10).by_law("favad"), fv.fit_n1(log, 10, leak_law="favad")
    assert (other.low, other.n1, other.high, other.law.at_m) == pytest.approx((asked.low, asked.n1, asked.high, 60))


def test_what_is_no_step_test_is_refused():
    assert either_side(1, lambda n1: refusal_of(fv.fit_n1, steps([60, 50, 40], n1=n1 - 1), 10)) == BELOW
    assert refusal_of(fv.fit_n1, held([50, 40], minutes=5), 0) == Like("steps_too_small", count=0)


def test_a_drifting_night_use_against_a_fit_by_hand():
    """Misses count in units of 1%, and the drift in units of a quarter of the night use."""
    pressures, time = np.array([60, 50, 40, 30, 60]), np.linspace(-0.5, 0.5, 5)
    inflow = 30 * (pressures / 50) ** 1.2 + 10 * (1 - 0.5 * time)

    def badness(unknown):
        size, n1, drift = unknown
        expected = size * (pressures / 50) ** n1 + 10 * (1 + drift * time)
        return ((np.log(expected / inflow) / 0.01) ** 2).sum() + (drift / 0.25) ** 2

    by_hand = optimize.minimize(badness, [30, 1, 0], method="Nelder-Mead", options={"xatol": 1e-8}).x[1]
    assert fv.fit_n1(steps(pressures).assign(inflow_m3_h=inflow), 10).n1 == pytest.approx(by_hand, abs=1e-5)


def test_a_table_of_steps_needs_no_settling_time_however_close_its_rows():
    log = steps([60, 50, 40, 30]).set_axis(pd.date_range("2025-05-14 02:00", periods=4, freq="5min"))
    assert fit_without_return(log, 10).n1 == pytest.approx(1.2)


def test_a_kept_zero_in_a_step_is_refused():
    log = log_of(step="5min", inflow_m3_h=[50] * 6 + [40, 40, 40, 0, 40, 40], azp_pressure_m=[50] * 6 + [40] * 6)
    with refuses("no_flow_in_step"):
        fv.fit_n1(fv.clean_log(log, keep="zero"), 10)


def test_the_night_use_must_be_below_the_inflow_of_every_step():
    with refuses("night_use_too_high", night_use_m3_h=35, inflow_m3_h=30):
        fv.fit_n1(log_of(inflow_m3_h=[50, 40, 30], azp_pressure_m=[50, 40, 30]), 35)


def test_each_step_is_parted_by_its_own_length():
    assert fitted_means([3, 7, 8]) == pytest.approx([1, 6, 11.5, 15.5])


DEEP_STEPS = [[50, 30, 50], [60, 50, 40, 30, 60], [40, 25, 12, 25, 40], [30, 45, 70, 30], [25, 60, 25], [75, 16, 75]]


@pytest.mark.parametrize("pressures", DEEP_STEPS)
@pytest.mark.parametrize("n1", [0.5, 1, 1.7, 2.5])
@pytest.mark.parametrize(("every", "readings"), [("15min", 1), ("h", 1), ("5min", 6), ("min", 30)])
def test_a_deep_step_is_no_fault_however_far_the_flow_follows_it(pressures, n1, every, readings):
    pressure = np.repeat(pressures, readings)
    log = log_of("2025-05-14 01:00", every, inflow_m3_h=2 + 30 * (pressure / 50) ** n1, azp_pressure_m=pressure)
    fit = fv.fit_n1(log, 2)
    assert (fit.n1, fit.steps["azp_pressure_m"].tolist()) == (pytest.approx(n1), pressures)
    assert fv.log_faults(log).empty


def test_one_deep_step_in_a_long_record_of_two_pressures_is_no_shutdown():
    log = held([75] * 5 + [15] + [75] * 5)
    assert fv.clean_log(log.assign(inlet_pressure_m=log["azp_pressure_m"] + 2)).set_aside.empty


@pytest.mark.parametrize("name", ["step", "time", "inflow_m3_h"])
def test_the_times_may_have_any_name(name):
    assert fv.fit_n1(held([50, 40, 30]).rename_axis(name), 0).n1 == pytest.approx(1)


def test_the_chart_of_a_poor_test_has_the_line_through_its_own_steps():
    with quiet():
        fit = fv.fit_n1(steps([50, 45], n1=2), 10)
    line, marked = pictures.step_fit(fit).marks
    assert fit.n1 < 1.9
    assert line.y == pytest.approx(marked.y)
