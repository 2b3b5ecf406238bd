"""Whether a logged day is fit to set a valve from."""

import numpy as np
import pytest

import favadlib as fv
from tests.support import hillside, quiet, zone_file
from tests.zone.by_hand import LEVELS, Zone, rippled


def test_a_tank_at_the_far_end_is_warned_of_by_every_option():
    with pytest.warns(fv.MethodWarning, match="Head loss does not follow inflow"):
        zone = hillside(zone_file("tank_end"))
    with pytest.warns(fv.MethodWarning, match="use the cautious ones"):
        zone.flow_modulated()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"critical_level_m": 70}, "uphill.*level of the inlet or the critical point"),
        ({"azp_level_m": 57.9, "critical_level_m": 48.5}, "swapped"),
        ({"inlet_level_m": 131, "azp_level_m": 159, "critical_level_m": 190}, "in feet"),
        ({"night_use_m3_h": 50}, "at or above"),
        ({"n1": "steep"}, "n1 must be"),
        ({"log": zone_file()[:48]}, "whole day"),
        ({"log": zone_file().drop(columns="critical_pressure_m")}, "critical_pressure_m"),
    ],
)
def test_refusals(changes, message):
    with pytest.raises(fv.InputError, match=message):
        hillside(**changes)


def test_logger_error_at_night_is_accepted():
    zone = hillside(critical_level_m=60.3)
    assert -1.5 < zone.model.critical_loss.min() < 0
    assert zone.fixed_outlet().critical_min_m == pytest.approx(20)


def test_hourly_means_are_warned_of():
    with pytest.warns(fv.MethodWarning, match="hide the peak"):
        hillside(zone_file().resample("h").mean())


def test_impossible_readings_are_left_out():
    day = Zone(loss_m=12).day()
    day.iloc[30, 0], day.iloc[40, 2], day.iloc[50, 3], day.iloc[60, 3], day.iloc[70, 0] = 0, -1, np.nan, 0, 0.5
    with pytest.warns(fv.DataWarning):
        assert Zone(loss_m=12).test(day).times.equals(day.index.delete([30, 40, 50, 60, 70]))


@pytest.mark.parametrize(("pressures", "extra_m3_h"), [([0], 60), ([14, 6, 0, 0, 6, 14], 0)])
def test_a_critical_point_that_really_runs_dry_is_kept(pressures, extra_m3_h):
    day, rows = Zone(loss_m=12).day(), slice(60, 60 + len(pressures))
    day.iloc[rows, 3], day.iloc[rows, 0] = pressures, day.iloc[rows, 0] + extra_m3_h
    assert fv.clean_log(rippled(day)).readings["critical_pressure_m"].min() == 0


def test_four_hours_may_be_missing_but_not_five():
    day = Zone().day()
    with pytest.warns(fv.MethodWarning, match=r"hours starting \[20, 21, 22, 23\]"):
        assert Zone().test(day[:80]).leakage_m3_day == pytest.approx(720)
    with pytest.raises(fv.InputError, match=r"5 of the 24 hours.*starting with 19:00"):
        Zone().test(day[:76])
    assert Zone().test(day[::2]).leakage_m3_day == pytest.approx(720)  # half-hourly readings draw no caution


@pytest.mark.parametrize(("name", "point"), [("azp_level_m", "AZP"), ("critical_level_m", "critical point")])
def test_logger_error_explains_a_metre_and_a_half_of_uphill_flow(name, point):
    assert Zone().test(**{name: LEVELS[name] + 1.4}).leakage_m3_day == pytest.approx(720)
    causes = f"the level of the inlet or the {point} is wrong; or the levels are in feet; or a pump"
    with pytest.raises(fv.InputError, match=f"is 1.6 m higher at the {point} than.*: {causes}"):
        Zone().test(**{name: LEVELS[name] + 1.6})


def test_pressures_in_another_unit_are_named_as_a_cause():
    day = Zone().day()
    for changed in (day.assign(inlet_pressure_m=6), day.assign(critical_pressure_m=392)):  # bar, and kPa
        with pytest.raises(fv.InputError, match="different units"):
            Zone().test(changed)


def test_a_few_readings_that_run_uphill_are_counted():
    day = Zone().day()
    day.iloc[[40, 50], 2] += 1.6
    day.iloc[[60, 70], 3] += [1.6, 1.4]
    with pytest.warns(fv.MethodWarning, match="3 stray reading"):
        Zone().test(day)


def test_head_loss_may_be_two_metres_above_its_curve():
    day = Zone().day()
    day.iloc[40, 3] -= 1.9
    assert Zone().test(day).fixed_outlet().settings_m.max() == pytest.approx(41.9, abs=0.5)
    day.iloc[40, 3] -= 0.3
    with pytest.warns(fv.MethodWarning, match="at 10:00 it is 2.2 m above"):
        Zone().test(day)


def test_a_zone_with_no_sound_night_is_refused():
    day = Zone().day()
    day.iloc[8, 0] = 200  # a spike, at 02:00
    with quiet(), pytest.raises(fv.InputError, match="No sound inflow was logged from 01:50 to 02:10"):
        Zone().test(day, night=("01:50", "02:10"))
