"""A valve's size and cavitation, against hand sums and the fluids package."""

import numpy as np
import pytest
from fluids.control_valve import size_control_valve_l

import favadlib as fv
from favadlib.analysis.valves.sizing import ValveDuty, size_for_mm
from tests.analysis.by_hand import DAY_USE, NIGHT_USE, Zone
from tests.support import quiet, refuses, warns


@pytest.mark.parametrize(("flow_m3_h", "upstream_m", "downstream_m"), [(100, 60, 40), (7, 35, 31), (900, 80, 45)])
def test_kv_against_fluids(flow_m3_h, upstream_m, downstream_m):
    before_pa, after_pa = (101_325 + 9806.65 * metres for metres in (upstream_m, downstream_m))
    water = {"rho": 999.1, "Psat": 1706, "Pc": 22.06e6, "mu": 1.14e-3}
    theirs = size_control_valve_l(**water, P1=before_pa, P2=after_pa, Q=flow_m3_h / 3600)
    assert fv.valve_kv(flow_m3_h, upstream_m, downstream_m) == pytest.approx(theirs, rel=0.001)


def test_cavitation_is_a_risk_below_2_or_beyond_three_to_one():
    with warns("may_cavitate"):
        assert fv.cavitation_index(60, 20) == pytest.approx(1.75, abs=0.005)
    assert fv.cavitation_index(60, 25) == pytest.approx(2.003, abs=0.001)
    with warns("may_cavitate"):
        assert fv.cavitation_index(15, 4.9) > 2


def test_a_size_must_pass_both_the_kv_and_the_flow():
    sizes = [size_for_mm(*duty) for duty in ((135, 100), (137, 100), (10, 141), (10, 142), (1e5, 1))]
    np.testing.assert_array_equal(sizes, [100, 150, 100, 150, np.nan])


def test_the_duty_of_a_valve():
    zone = Zone(loss_m=6)
    duty = fv.valve_duty(zone.test().fixed_outlet(setting_m=48), fire_flow_m3_h=30)
    peak, night = (zone.state(use, lambda _inflow: 48)[0] for use in (DAY_USE, NIGHT_USE))
    expected = np.array([peak, night, peak + 30]) / (12 / 10.197) ** 0.5
    assert [duty.peak_kv, duty.night_kv, duty.fire_kv] == pytest.approx(expected, rel=1e-3)
    assert (duty.cavitation_index, duty.may_cavitate) == (pytest.approx(70.09 / 12, rel=1e-3), False)


@pytest.mark.parametrize("size_mm", [25, 40, 50, 65, 80, 100, 150, 200, 250, 300, 400, 500, 600])
def test_each_usual_size_is_full_at_5_m_s(size_mm):
    full_m3_h = 5 * 3600 * np.pi * (size_mm / 2000) ** 2
    assert size_for_mm(0, 0.9999 * full_m3_h) == size_mm != size_for_mm(0, 1.0001 * full_m3_h)


def test_one_bad_pair_of_pressures_among_good_ones_counts():
    with refuses("no_pressure_drop"):
        fv.valve_kv(10, [60, 30], 30)
    with warns("may_cavitate", index=pytest.approx(1.75, abs=0.005)):
        fv.cavitation_index(60, [50, 20])


def timer(day_m, night_m):
    """With no head loss, the AZP is 10 m below the outlet, and the leaks pass 0.6 m³/h for each of its metres."""
    return Zone().test().time_modulated(20, ("00:00", "06:00"), (day_m, night_m))


def test_cavitation_is_judged_at_the_deepest_cut():
    duty = fv.valve_duty(timer(50, 41))
    assert (duty.cavitation_index, duty.fire_kv) == (pytest.approx(70.09 / 19, rel=1e-3), 0)


@pytest.mark.parametrize(("day_m", "drop_m", "is_nearly_open"), [(56.5, 3.5, False), (59, 3, True)])
def test_a_valve_that_is_nearly_open_is_sized_for_a_drop_of_3_m(day_m, drop_m, is_nearly_open):
    duty = fv.valve_duty(timer(day_m, 45))
    assert duty.peak_kv == pytest.approx((DAY_USE + 0.6 * (day_m - 10)) / (drop_m / 10.197) ** 0.5, rel=1e-3)
    assert duty.is_nearly_open == is_nearly_open


@pytest.mark.parametrize(
    ("day_m", "fire_m3_h", "size_mm", "by_speed"),
    [
        (50, 0, 100, False),  # Kv 95 at the peak, and 80 mm controls only to Kv 87
        (54, 30, 150, False),  # Kv 126 at the peak but 165 in a fire, and 100 mm controls to 136
        (41, 55, 150, True),  # Kv 105 in a fire, but its 144 m³/h is over 5 m/s in 100 mm
    ],
)
def test_the_size_is_for_the_hardest_moment(day_m, fire_m3_h, size_mm, by_speed):
    duty = fv.valve_duty(timer(day_m, 41), fire_m3_h)
    assert (duty.size_mm, duty.is_sized_by_speed) == (size_mm, by_speed)


@pytest.mark.parametrize(("night_kv", "may_hunt"), [(8.4, True), (8.6, False)])
def test_a_valve_may_hunt_below_a_twentieth_of_its_full_kv(night_kv, may_hunt):
    assert ValveDuty(120, night_kv, 0, 100, 3, False, False).may_hunt == may_hunt


def test_a_valve_that_opens_fully_only_for_a_fire_counts_as_nearly_open():
    sensor = Zone(loss_m=6).test().critical_point_control()
    assert [fv.valve_duty(sensor, fire_m3_h).is_nearly_open for fire_m3_h in (0, 100)] == [False, True]


def test_an_outlet_of_next_to_no_pressure_is_taken_as_it_is():
    with quiet():
        duty = fv.valve_duty(Zone().test().fixed_outlet(setting_m=0.5))
    assert duty.cavitation_index == pytest.approx(70.09 / 59.5, rel=1e-3)
