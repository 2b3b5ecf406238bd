"""Settings that are raised for a fire, on a zone whose head loss is known in closed form."""

import numpy as np
import pytest

import favadlib as fv
from tests.analysis.by_hand import DAY_USE, NIGHT_USE, Zone, log_of
from tests.support import quiet

ZONE = Zone(loss_m=6)


def in_a_fire(use, outlet, fire_m3_h):
    """The critical point is 20 m above the inlet."""
    inflow = ZONE.state(use, outlet)[0] + fire_m3_h
    return outlet(inflow) - 20 - ZONE.loss(inflow)


def test_the_azp_in_a_fire():
    """Half of the head loss is on the way to the AZP, which is 10 m above the inlet."""
    in_fire = ZONE.test().fixed_outlet(setting_m=50).with_fire_flow(40)
    inflow = ZONE.state(DAY_USE, lambda _inflow: 50)[0] + 40
    assert in_fire.azp.min() == pytest.approx(40 - ZONE.loss(inflow) / 2, abs=0.01)


def test_a_setting_that_passes_is_left_alone():
    option = (zone := ZONE.test()).fixed_outlet()
    assert fv.raised_for_fire(zone, option, 10) is option


def test_each_period_is_raised_just_enough():
    zone = ZONE.test()
    raised = fv.raised_for_fire(zone, zone.time_modulated(night=("00:00", "06:00")), 90)
    for use, setting_m in zip((DAY_USE, NIGHT_USE), raised.controller["setting_m"], strict=True):
        assert in_a_fire(use, lambda _inflow, held=setting_m: held, 90) == pytest.approx(14.03, abs=0.09)


def test_a_flow_table_rises_only_for_the_flows_of_a_fire():
    zone = ZONE.test()
    first, raised = zone.flow_modulated(), fv.raised_for_fire(zone, zone.flow_modulated(), 90)
    table = raised.controller.set_index("inflow_m3_h")["setting_m"]

    def outlet(inflow):
        return table.reindex(table.index.union([inflow])).interpolate("index", limit_direction="both")[inflow]

    assert in_a_fire(DAY_USE, outlet, 90) >= 13.95
    assert raised.leakage_saved_m3_day == pytest.approx(first.leakage_saved_m3_day, rel=0.05)


def test_a_flow_table_ends_at_the_fires_flow_and_never_above_the_supply():
    zone = ZONE.test()
    table = fv.raised_for_fire(zone, zone.flow_modulated(), 110).controller
    assert table["inflow_m3_h"].max() >= DAY_USE + 110
    assert table["setting_m"].max() <= 60.1


def test_a_sensor_is_set_to_the_higher_of_the_two_minimums():
    zone = ZONE.test()
    raised = fv.raised_for_fire(zone, zone.critical_point_control(10), 30)
    assert (raised.min_pressure_m, raised.critical_min_m) == (10, pytest.approx(14, abs=0.01))


def test_no_setting_serves_a_fire_that_an_open_valve_cannot():
    zone = ZONE.test()
    assert in_a_fire(DAY_USE, lambda _inflow: 60, 150) < 14
    with quiet():
        assert [fv.raised_for_fire(zone, option, 150) for option in zone.options()] == [None] * 4


def test_a_fixed_outlet_is_raised_for_a_fire_at_the_busiest_hour():
    zone = ZONE.test()
    setting_m = fv.raised_for_fire(zone, zone.fixed_outlet(), 90).controller["setting_m"].item()
    assert in_a_fire(DAY_USE, lambda _inflow: setting_m, 90) == pytest.approx(14.03, abs=0.09)


def test_a_flow_table_may_use_all_of_the_highest_supply():
    """The fire needs nearly all of the 64.04 m that there is by day. A table is in tenths of a metre."""
    zone = ZONE.test(ZONE.day().assign(upstream_pressure_m=np.repeat([60, 64.04], [24, 72])))
    assert 14 < in_a_fire(DAY_USE, lambda _inflow: 64.04, 132.5) < 14.1
    assert fv.raised_for_fire(zone, zone.flow_modulated(), 132.5).controller["setting_m"].max() == pytest.approx(64.1)


@pytest.mark.parametrize(
    ("loss_m", "azp_shares", "share"),
    [
        (1, [0.3] * 96, 0.3),
        (6, [0.3] * 90 + [0.4] * 6, 0.3),  # the median time counts
        (6, [1.2] * 96, 1),  # the AZP loses no more than the critical point
        (0.05, [1] * 96, 0.5),  # a loss under 0.1 m is logger error, so it is taken as a share of 0.1 m
    ],
)
def test_the_azp_takes_its_logged_share_of_the_head_loss_of_a_fire(loss_m, azp_shares, share):
    by_hand = Zone(loss_m, n1=0.5)
    inflow = np.repeat([40.0, 100.0], [24, 72])
    loss = by_hand.loss(inflow)
    log = log_of(
        inflow_m3_h=inflow,
        inlet_pressure_m=60,
        azp_pressure_m=50 - loss * azp_shares,
        critical_pressure_m=40 - loss,
    )
    with quiet():
        standing_open = by_hand.test(log).fixed_outlet(setting_m=70)
    fall_m = standing_open.predicted.azp - standing_open.with_fire_flow(100).azp
    assert fall_m[48] == pytest.approx(share * (by_hand.loss(200) - loss_m), rel=1e-3)
