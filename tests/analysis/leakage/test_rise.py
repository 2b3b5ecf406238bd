"""The rate of rise, on simulated night flows."""

import numpy as np
import pandas as pd
import pytest

import favadlib as fv
from tests.analysis.by_hand import ABOVE, BELOW, MNF, either_side, log_of
from tests.analysis.simulated import year_of_nights
from tests.support import Like, bwdf_logs, collected_findings, findings_of, needs_shared, quiet, refuses, warns

DAY = np.arange(120)
RISING = 40 + 0.01 * DAY  # m³/h


def nights_of(flows):
    return log_of("2025-01-01", "D", **{MNF: flows})


@pytest.mark.parametrize("seed", range(5))
def test_the_rate_of_rise_survives_repairs_gaps_and_bursts(seed):
    day = np.arange(365)
    flow = 45 + 12 * day / 365 - 4 * (day >= 130) - 5 * (day >= 280) + np.random.default_rng(seed).normal(0, 0.3, 365)
    flow[[40, 41, 250]] += 20
    flow[200:221] = np.nan
    nights = pd.DataFrame({MNF: flow}, pd.date_range("2025-01-01", periods=365))
    assert fv.rate_of_rise(nights, 22).m3_day_year == pytest.approx(12 * 22, rel=0.06)
    with refuses("too_few_nights", fewest=28, count=20):
        fv.rate_of_rise(nights[:20])


def test_a_steady_rise_by_hand():
    rise = fv.rate_of_rise(nights_of(RISING))
    assert (rise.m3_day_year, rise.stretches) == (pytest.approx(0.01 * 365 * 24), 1)
    assert rise.trend_m3_h.to_numpy() == pytest.approx(RISING[3:-3])  # a week's median has no value at the ends


@pytest.mark.parametrize(("repairs", "change"), [([], -2), (["2025-03-02"], 2), (["2025-03-02"], -0.03)])
def test_a_repair_starts_a_new_level(repairs, change):
    flows = RISING + np.where(DAY >= 60, change, 0)
    rise = fv.rate_of_rise(nights_of(flows), repairs=repairs)
    assert (rise.m3_day_year, rise.stretches) == (pytest.approx(87.6, rel=1e-3), 2)
    assert rise.trend_m3_h.to_numpy() == pytest.approx(nights_of(flows).loc[rise.trend_m3_h.index, MNF], abs=1e-3)


@pytest.mark.parametrize(("missing", "stretches"), [(13, 1), (14, 2)])
def test_so_does_a_gap_of_two_weeks(missing, stretches):
    nights = nights_of(RISING)
    assert fv.rate_of_rise(nights.drop(nights.index[50 : 50 + missing])).stretches == stretches


@pytest.mark.parametrize(("fall", "stretches"), [(3.5, 1), (4.6, 2)])
def test_a_fall_is_a_repair_if_it_is_four_times_the_noise(fall, stretches):
    # Changes of -1, 0 and +1 in turn give a noise of 1.48 / √2 = 1.05 m³/h, and leave each week's median as it is.
    flows = RISING + np.array([0, 1, 1, 0, -1, -1, 0])[DAY % 7] - np.where(DAY >= 59, fall, 0)
    with quiet():
        assert fv.rate_of_rise(nights_of(flows)).stretches == stretches


def test_nights_with_a_note_are_not_used():
    nights = nights_of(np.where(DAY < 100, RISING, 90)).assign(note=np.where(DAY < 100, "", "flat line"))
    assert fv.rate_of_rise(nights).m3_day_year == pytest.approx(87.6)


def test_too_few_nights_and_a_fall_are_pointed_out():
    assert fv.rate_of_rise(nights_of(RISING[:90])).stretches == 1
    for count in (28, 89):
        with warns("seasons_may_explain"):
            fv.rate_of_rise(nights_of(RISING[:count]))
    with collected_findings() as found:
        assert fv.rate_of_rise(nights_of(40 - 0.001 * np.arange(365))).m3_day_year == pytest.approx(-8.76)
    assert Like("not_rising") in found
    with refuses("no_unbroken_stretch"):
        fv.rate_of_rise(nights_of(40 - 0.2 * DAY))


@pytest.mark.parametrize(("fall", "left_out"), [(0.038, []), (0.042, list(range(55, 65)))])
def test_with_no_noise_a_repair_is_a_thousandth_of_the_flow_and_five_nights_each_side_are_left_out(fall, left_out):
    nights = nights_of(40 + 1e-6 * DAY - np.where(DAY >= 60, fall, 0) + np.where(DAY == 20, 40, 0))
    with quiet():
        used = fv.rate_of_rise(nights).trend_m3_h.index
    assert DAY[~nights.index.isin(used)].tolist() == [0, 1, 2, 20, *left_out, 117, 118, 119]


def test_repaired_bursts_are_no_rise():
    with quiet():  # in some, the rise is small beside what a season could do
        years = [(fv.rate_of_rise(nights), truth) for nights, truth in map(year_of_nights, range(100))]
    shares = [rise.m3_day_year / truth for rise, truth in years]
    assert sum(rise.low_m3_day_year <= truth <= rise.high_m3_day_year for rise, truth in years) >= 95
    print(f"{min(shares):.2f} to {max(shares):.2f} of the truth")
    assert 0.85 <= min(shares) <= max(shares) <= 1.2


def test_half_a_year_of_a_season_is_no_sure_rise():
    day, rng = np.arange(182), np.random.default_rng(0)
    with warns("seasons_may_explain"):
        rise = fv.rate_of_rise(nights_of(40 - 3 * np.cos(2 * np.pi * day / 365) + rng.normal(0, 1, 182)))
    assert rise.low_m3_day_year < 0 < 200 < rise.m3_day_year


@needs_shared
def test_half_years_of_real_meters_against_their_eighteen_months():
    held = warned = 0
    for log in bwdf_logs():
        with quiet():
            nights = fv.night_flows(log)
            whole = fv.rate_of_rise(nights).m3_day_year
        for half in (nights["2021-01":"2021-06"], nights["2021-07":"2021-12"], nights["2022-01":"2022-06"]):
            with collected_findings() as found:
                rise = fv.rate_of_rise(half)
            held += rise.low_m3_day_year <= whole <= rise.high_m3_day_year
            warned += Like("seasons_may_explain") in found
    print(f"Of 30 half-years, the limits of {held} hold the figure for 18 months, and {warned} have the caution.")
    assert (held >= 27, warned >= 27) == (True, True)


def test_leaks_that_come_one_at_a_time_and_stay_are_a_rise():
    flows = 40 + 0.8 * (np.arange(365) // 30) + np.random.default_rng(0).normal(0, 0.2, 365)
    assert fv.rate_of_rise(nights_of(flows)).m3_day_year == pytest.approx(0.8 / 30 * 365 * 24, rel=0.05)


def test_a_change_of_pressure_is_corrected_or_pointed_out():
    pressure = np.where(DAY < 80, 40, 50)
    log = log_of(
        "2025-01-01 03:00", "D", inflow_m3_h=10 + (RISING - 10) * (pressure / 40) ** 1.2, azp_pressure_m=pressure
    )
    assert fv.rate_of_rise(fv.night_flows(log, night_use_m3_h=10, n1=1.2)).m3_day_year == pytest.approx(87.6)
    with warns("night_pressure_changes", lowest_m=pytest.approx(40), highest_m=pytest.approx(50)):
        fv.rate_of_rise(fv.night_flows(log))


def test_a_steady_pressure_with_one_odd_night_draws_no_caution():
    nights = nights_of(RISING).assign(azp_pressure_m=np.where(DAY == 50, 50, 40 + DAY / 120))
    assert fv.rate_of_rise(nights).m3_day_year == pytest.approx(87.6)


WOBBLE = np.array([0, 1, 1, 0, -1, -1, 0])[DAY % 7]
NOISE = 1.48 / 2**0.5  # of that wobble


def is_used(flows, day):
    with quiet():
        return nights_of(flows).index[day] in fv.rate_of_rise(nights_of(flows)).trend_m3_h.index


@pytest.mark.parametrize(("nights", "stretches"), [(36, 1), (37, 2)])
def test_a_rise_that_is_gone_within_five_weeks_is_a_repaired_burst(nights, stretches):
    flows = 40 + 1e-4 * DAY + 5 * ((DAY >= 30) & (30 + nights > DAY))
    with quiet():
        assert fv.rate_of_rise(nights_of(flows)).stretches == stretches


def test_a_burst_is_two_and_a_half_times_the_noise():
    burst = (DAY >= 49) & (DAY < 63)
    assert either_side(2.5 * NOISE, lambda more: is_used(40 + WOBBLE + more * burst, 53)) == BELOW


def test_a_night_is_left_out_beyond_two_and_a_half_times_the_spread_about_the_line():
    """Most nights are 1 m³/h from the line, so the spread is 1.48. The line itself follows that night a little."""
    found = [is_used(40 + WOBBLE + more * (DAY == 57), 57) for more in (2.6, 2.8)]
    assert found == [True, False]


def test_the_pressure_may_change_by_3_pct():
    def said(high_m):
        return findings_of(fv.rate_of_rise, nights_of(RISING).assign(inlet_pressure_m=np.where(DAY < 60, 40, high_m)))

    assert either_side(41.2, said) == ABOVE
    few = nights_of(RISING).assign(azp_pressure_m=np.r_[40, 40, 50, 50, 50, 50, 50, np.full(113, np.nan)])
    assert findings_of(fv.rate_of_rise, few) == [Like("night_pressure_changes", lowest_m=40, highest_m=50)]


def test_a_night_with_no_corrected_flow_is_left_out_and_the_others_are_still_corrected():
    nights = nights_of(RISING * 2).assign(night_flow_at_one_pressure_m3_h=np.where(DAY == 50, np.nan, RISING))
    assert fv.rate_of_rise(nights).m3_day_year == pytest.approx(87.6)


@pytest.mark.parametrize("count", [63, 120, 365])
@pytest.mark.parametrize("days_of_rise", [20, 30, 50])
def test_a_repair_that_undoes_only_some_weeks_of_rise_is_no_burst(count, days_of_rise):
    """Over ten records, since noise alone moves the slope of the shortest by 3%."""
    day, noises = np.arange(count), np.random.default_rng(0).normal(0, 0.05, (10, count))
    flows = 20 + 0.04 * (day - days_of_rise * (day > count / 2))
    with quiet():
        rises = [fv.rate_of_rise(nights_of(flows + noise)) for noise in noises]
    assert np.mean([rise.m3_day_year for rise in rises]) == pytest.approx(0.04 * 365 * 24, rel=0.03)
    assert min(rise.stretches for rise in rises) == 2


@pytest.mark.parametrize(("whole", "lasts", "is_repair"), [(4.1, 2.1, True), (3.9, 2.1, False), (9, 1.9, False)])
def test_half_of_the_smallest_repair_must_last(whole, lasts, is_repair):
    """In hundredths of 1 m³/h, of which the smallest repair has four. The rest of the fall ends a brief rise."""
    hundredths = np.select([DAY >= 80, DAY >= 65], [-lasts, whole - lasts])
    with quiet():
        assert fv.rate_of_rise(nights_of(40 + 1e-6 * DAY + hundredths / 100)).stretches == 1 + is_repair


def test_repairs_of_six_times_the_noise_are_found():
    day, noises = np.arange(365), np.random.default_rng(0).normal(0, 0.3, (20, 365))
    flows = 20 + 0.02 * day - 1.94 * (day // 90)  # six times the noise, and a week's rise
    rises = [fv.rate_of_rise(nights_of(flows + noise)).m3_day_year for noise in noises]
    assert np.median(rises) == pytest.approx(0.02 * 365 * 24, rel=0.1)


def test_a_burst_that_still_runs_is_no_rise():
    with warns("rise_ends_at_burst", first_night=pd.Timestamp("2025-04-14")):
        assert fv.rate_of_rise(nights_of(RISING + 12 * (DAY >= 103))).m3_day_year == pytest.approx(87.6)
