"""Valves on a zone with head loss, against the same zone solved a time at a time by SciPy."""

import numpy as np
import pandas as pd
import pytest

from favadlib.analysis.valves.model import rising_table
from tests.analysis.by_hand import Zone
from tests.support import quiet, refuses, warns

ZONE = Zone(loss_m=12, n1=1.3, n3=0.2)


def pinned(minimum_m):
    return lambda inflow: minimum_m + 20 + ZONE.loss(inflow)


@pytest.mark.parametrize("setting_m", [58, 45, 30])
def test_the_predicted_day(setting_m):
    with quiet():
        valve = ZONE.test().fixed_outlet(setting_m=setting_m)
    found, day = ZONE.day(), ZONE.day(lambda _inflow: setting_m)
    leakage = ZONE.leakage(day["azp_pressure_m"])
    pd.testing.assert_frame_equal(valve.day, day.assign(leakage_m3_h=leakage), rtol=1e-5, check_freq=False)
    saved = 24 * (ZONE.leakage(found["azp_pressure_m"]) - leakage).mean()
    less_inflow = 24 * (found["inflow_m3_h"] - day["inflow_m3_h"]).mean()
    assert valve.leakage_saved_m3_day == pytest.approx(saved, rel=1e-5)
    assert valve.consumption_lost_m3_day == pytest.approx(less_inflow - saved, rel=1e-4)
    assert valve.critical_min_m == pytest.approx(day["critical_pressure_m"].min(), abs=1e-4)


@pytest.mark.parametrize("minimum_m", [20, 15])
def test_the_settings_and_the_cautious_ones(minimum_m):
    given = {} if minimum_m == 20 else {"min_pressure_m": minimum_m}  # 20 m is the default
    night, day = (ZONE.state(use, pinned(minimum_m))[1] for use in (10, 70))
    safe_night, safe_day = (minimum_m + 20 + ZONE.loss(ZONE.state(use)[0]) for use in (10, 70))
    zone = ZONE.test()
    for valve, entries in (
        (zone.fixed_outlet(**given), [[day, safe_day]]),
        (zone.time_modulated(night=("00:00", "06:00"), **given), [[day, safe_day], [night, safe_night]]),
        (zone.critical_point_control(**given), [[night, safe_night], [day, safe_day]]),
    ):
        assert valve.controller.set_index("applies").to_numpy() == pytest.approx(np.array(entries))
        assert valve.cautious_settings_m.iloc[-1] == pytest.approx(safe_day)
    assert [valve.critical_min_m for valve in zone.options(**given)] == pytest.approx([minimum_m] * 4, abs=0.11)
    assert zone.time_modulated(**given).controller["applies"].tolist() == ["05:00 to 23:00", "23:00 to 05:00"]


def test_the_flow_table_follows_the_head_loss_in_tenths_of_a_metre():
    table = ZONE.test().flow_modulated().controller
    # The night's flow falls to 24.82 m³/h, and the day's is 95.76 as found. The table reaches a step beyond that.
    assert (ZONE.state(10, pinned(20))[0], ZONE.state(70)[0]) == pytest.approx((24.82, 95.76), abs=0.01)
    assert table["inflow_m3_h"].to_numpy() == pytest.approx(np.linspace(24.8, 95.9, 8).round(1))
    assert table["setting_m"].to_numpy() == pytest.approx(np.ceil(10 * pinned(20)(table["inflow_m3_h"])) / 10)
    for use in (10, 70):
        safe = np.interp(ZONE.state(use, pinned(20))[0], table["inflow_m3_h"], table["cautious_setting_m"])
        assert 0 <= safe - pinned(20)(ZONE.state(use)[0]) < 0.4


def test_a_table_of_your_own():
    valve = ZONE.test().flow_modulated(table={100: 56, 0: 44})
    day = ZONE.day(lambda inflow: 44 + 0.12 * inflow)
    assert valve.settings_m.to_numpy() == pytest.approx(day["inlet_pressure_m"])
    assert (valve.controller["cautious_setting_m"] >= [44, 56]).all()


@pytest.mark.parametrize(("kind", "outlet_m"), [("fixed_outlet", None), ("critical_point_control", 60)])
def test_a_fire_flow_adds_to_the_head_loss_at_the_peak(kind, outlet_m):
    valve = getattr(ZONE.test(), kind)()
    inflow, setting_m, _, _ = ZONE.state(70, pinned(20))
    with warns("rough_fire_check"):  # a sensor opens its valve fully, to the 60 m above it
        with_fire_m = valve.fire_pressure_m(72)
    assert with_fire_m == pytest.approx((outlet_m or setting_m) - 20 - ZONE.loss(inflow + 72), abs=1e-4)


def test_logger_error_that_looks_like_a_gain_in_head_stays_as_it_is():
    zone = Zone().test(azp_level_m=111, critical_level_m=120.5)  # 1 m and 0.5 m too high
    with warns("rough_fire_check"):
        assert zone.fixed_outlet().fire_pressure_m(50) == pytest.approx(20)
    assert zone.fixed_outlet().day.iloc[-1].tolist() == pytest.approx([88, 40, 30, 20, 18])


def test_a_setting_that_drains_the_zone_stops_its_leaks():
    with warns("setting_too_low", lowest_m=pytest.approx(-15)):
        assert Zone().test().fixed_outlet(setting_m=5).leakage_saved_m3_day == pytest.approx(720, abs=0.1)


@pytest.mark.parametrize(("minimum_m", "outlet_m"), [(39.5, 59.5), (45, 60)])
def test_the_cautious_outlet_takes_off_only_what_the_critical_point_can_spare(minimum_m, outlet_m):
    with quiet():
        assert Zone().test().fixed_outlet(minimum_m).controller["cautious_setting_m"].item() == pytest.approx(outlet_m)


@pytest.mark.parametrize("at", [2, 15, 28])
def test_one_high_need_lifts_both_ends_of_its_own_stretch_of_the_table(at):
    flows, inflow = np.array([0, 10, 20, 30]), np.arange(0.01, 30, 0.01)
    needed = np.where(np.isclose(inflow, at), 42, 40)
    table = rising_table(flows, inflow, needed)
    assert table == pytest.approx(np.where(flows > at - 10, 42, 40), abs=0.11)


@pytest.mark.parametrize(
    ("zone", "outlet_m", "most_tries"), [(ZONE, 45, 7), (Zone(30, 2.5, 1), 14, 12), (Zone(30, 0.5, 0.3), 10.5, 30)]
)
def test_the_solver_needs_few_tries_even_where_the_zone_nearly_drains(zone, outlet_m, most_tries):
    tries = []

    def outlet(inflow, _loss):
        tries.append(inflow)
        return outlet_m

    with quiet():
        day = zone.test().model.solve(outlet)
    assert day.inflow == pytest.approx(zone.day(lambda _inflow: outlet_m)["inflow_m3_h"], rel=1e-4)
    assert len(tries) <= most_tries


def lowered(zone, by_m):
    """The same zone, with all but its inlet on lower ground."""
    log = zone.day()
    log[["azp_pressure_m", "critical_pressure_m"]] += by_m
    return zone.test(log, azp_level_m=110 - by_m, critical_level_m=120 - by_m)


def test_a_zone_far_below_its_inlet_gets_a_setting_only_while_that_is_above_zero():
    assert lowered(Zone(), 39.5).fixed_outlet().controller["setting_m"].item() == pytest.approx(0.5)
    steep = lowered(Zone(loss_m=12), 45)  # it needs 4 m by day, but −4 m at night
    assert steep.fixed_outlet().controller["setting_m"].item() > 0
    with refuses("no_pressure_needed"):
        steep.time_modulated(night=("00:00", "05:45"))
