"""A logged day parted into leakage and use, and what a valve does to each, against sums made by hand."""

import numpy as np
import pandas as pd
import pytest

import favadlib as fv
from tests.analysis.by_hand import LEVELS, Zone, rippled
from tests.support import days_of, quiet, refuses, warns


def test_a_level_zone():
    zone = Zone(n3=0.5).test()
    assert (zone.night_inflow_m3_h, zone.leakage_m3_day) == pytest.approx((40, 30 * 24))
    valve = zone.fixed_outlet()  # the critical point goes from 40 m to 20 m, and the AZP from 50 m to 30 m
    assert valve.settings_m.to_numpy() == pytest.approx(40)
    assert valve.leakage_saved_m3_day == pytest.approx(24 * (30 - 18))
    assert valve.max_pressure_cut_pct == pytest.approx(40)
    assert valve.consumption_lost_m3_day == pytest.approx((6 * 10 + 18 * 70) * (1 - 0.6**0.5))


def test_the_cut_is_in_the_highest_pressure_of_the_day():
    zone = Zone(loss_m=12)
    highest, new = zone.state(10)[2], zone.state(10, lambda _inflow: 55)[2]  # both at night
    assert zone.test().fixed_outlet(setting_m=55).max_pressure_cut_pct == pytest.approx(100 * (1 - new / highest))


@pytest.mark.parametrize(("extra", "median", "lower"), [((3, 0, 5), 43, 43), ((0, 12, 2, 4, 5), 43, 42)])
def test_the_median_of_the_quiet_nights_sets_the_leakage(extra, median, lower):
    log = days_of(Zone().day(), len(extra))
    log["inflow_m3_h"] += np.repeat(extra, 96)
    zone = Zone().test(log)
    assert (zone.leakage_m3_day, zone.night_inflow_m3_h) == pytest.approx((24 * (median - 10), lower))


def test_each_night_is_taken_at_its_own_pressure():
    lower = Zone(n1=1.5).day(lambda _inflow: 42).shift(1, "D")
    leakage = (30 + 30 * 0.64**1.5) / 2
    log = pd.concat([Zone(n1=1.5).day(), lower]).assign(upstream_pressure_m=60)
    assert Zone(n1=1.5).test(log).leakage_m3_day == pytest.approx(24 * leakage)


def test_every_clock_hour_counts_alike_however_often_it_was_logged():
    zone = Zone(loss_m=12)
    day = zone.day()
    by_hand = 6 * zone.leakage(zone.state(10)[2]) + 18 * zone.leakage(zone.state(70)[2])
    with quiet():
        for log in (day, days_of(day, 2)[:130], day.drop(day.index[41:44])):
            assert zone.test(log).leakage_m3_day == pytest.approx(by_hand)


def test_within_its_hour_a_reading_lasts_until_the_next_but_not_across_a_gap():
    day = Zone().day()
    with quiet():
        short = Zone().test(day.drop(day.index[41])).weights_h
        long = Zone().test(day.drop(day.index[42:44]).drop(day.index[44])).weights_h
        repeated = Zone().test(pd.concat([day, day[40:41]])).weights_h
    assert short[40:43] == pytest.approx([0.5, 0.25, 0.25])
    assert long[40:42] == pytest.approx([1 / 3, 2 / 3])
    assert repeated[40:42] == pytest.approx([0.01 / 4.01, 1 / 4.01])
    assert short[-4:] == pytest.approx(0.25)


def test_leakage_is_never_more_than_the_inflow():
    def zone(log):
        return fv.ZoneTest(fv.clean_log(rippled(log), keep="drop-out"), **LEVELS, n1=1, night_use_m3_h=10)

    day = Zone().day()
    day.iloc[48:56, 0] = 25
    assert zone(day).leakage_m3_day == pytest.approx(22 * 30 + 2 * 25)
    day.iloc[56, 0] = 25
    with warns("leakage_above_inflow", serious=True, hours=pytest.approx(2.25)):
        zone(day)


def test_other_assumptions_leave_the_first_zone_as_it_was():
    zone = Zone(n3=0.5).test()
    other = zone.assuming(n1=2, night_use_m3_h=20)
    assert other.fixed_outlet().leakage_saved_m3_day == pytest.approx(24 * 20 * (1 - 0.6**2))
    assert (other.fixed_outlet().consumption_lost_m3_day, zone.leakage_m3_day) == pytest.approx((0, 720))


def test_no_use_is_lost_unless_n3_is_given():
    zone = fv.ZoneTest(rippled(Zone().day()), **LEVELS, n1=1, night_use_m3_h=10)
    assert zone.fixed_outlet().consumption_lost_m3_day == 0


def test_a_valve_that_stands_open_does_nothing():
    assert Zone(12, n3=0.5).test().fixed_outlet(setting_m=70).effects == pytest.approx((0, 0, 0), abs=1e-4)


def test_under_favad_a_given_n1_is_that_of_the_median_night():
    days = [
        Zone().day(lambda _inflow, held=outlet_m: held).shift(day, "D") for day, outlet_m in enumerate((60, 50, 45))
    ]
    with quiet():
        zone = Zone().test(pd.concat(days).assign(upstream_pressure_m=60), leak_law="favad")
    assert zone.law.at_m == pytest.approx(40)


def test_a_night_with_no_sound_reading_is_named():
    day = Zone().day()
    day.iloc[4:9, 0] = 0
    with quiet(), refuses("no_sound_night", first="01:00", last="02:00"):
        Zone().test(day, night=("01:00", "02:00"))


def test_a_time_at_which_a_pulse_meter_counted_nothing_adds_no_leakage():
    log = Zone().day().resample("5min").ffill()
    log["inflow_m3_h"] = np.resize([240, 0, 0, 0, 0, 0], len(log))  # a mean of five readings can miss every pulse
    with quiet():
        zone = Zone().test(log)
        saved_m3_day = zone.fixed_outlet().leakage_saved_m3_day
    assert zone.log["inflow_m3_h"].min() == 0
    assert saved_m3_day == pytest.approx(zone.leakage_m3_day * (1 - 30 / 50))  # the AZP goes from 50 m to 30 m
