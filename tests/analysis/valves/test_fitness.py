"""Whether a logged day is fit to set a valve from."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import favadlib as fv
from favadlib.analysis.valves import fitness
from tests.analysis.by_hand import ABOVE, BELOW, LEVELS, Zone, either_side, log_of, rippled
from tests.support import Like, codes, hillside, quiet, refusal_of, refuses, warns, zone_file

INLET, AZP, CRITICAL = PRESSURES = ("inlet_pressure_m", "azp_pressure_m", "critical_pressure_m")


def test_a_tank_at_the_far_end_is_warned_of_by_every_option():
    with warns("head_loss_off_curve", serious=True):
        zone = hillside(zone_file("tank_end"), n1=1.3)
    with warns("head_loss_off_curve", serious=True):
        zone.flow_modulated()


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"night_use_m3_h": 50}, Like("night_use_too_high", night_use_m3_h=50)),
        ({"n1": "steep"}, Like("not_a_number", name="n1", given="'steep'")),
        ({"log": zone_file()[:48]}, Like("no_whole_day", count=12, first_hour=12)),
        ({"log": zone_file().drop(columns=CRITICAL)}, Like("channels_missing", channels=(CRITICAL,))),
    ],
)
def test_refusals(changes, cause):
    with refuses(cause):
        hillside(**changes)


@pytest.mark.parametrize(
    ("levels", "cause"),
    [
        ({"critical_level_m": 70}, Like("level_may_be_wrong", point=CRITICAL)),
        ({"azp_level_m": 57.9, "critical_level_m": 48.5}, Like("points_may_be_swapped", first=AZP, second=CRITICAL)),
        ({"inlet_level_m": 131, "azp_level_m": 159, "critical_level_m": 190}, Like("levels_may_be_in_feet")),
    ],
)
def test_water_that_runs_uphill_is_refused_with_its_likely_cause(levels, cause):
    with refuses("uphill_flow") as refusal:
        hillside(**levels)
    assert cause in refusal.value.finding.values["causes"]


def test_logger_error_at_night_is_accepted():
    zone = hillside(critical_level_m=59.7)
    assert -1.5 < zone.model.critical_loss.min() < 0
    assert zone.fixed_outlet().critical_min_m == pytest.approx(20)


def test_hourly_means_are_warned_of():
    with warns("coarse_readings", serious=True):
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
    with warns("hours_missing", serious=True, hours=(20, 21, 22, 23)):
        assert Zone().test(day[:80]).leakage_m3_day == pytest.approx(720)
    with refuses("no_whole_day", count=5, first_hour=19):
        Zone().test(day[:76])
    assert Zone().test(day[::2]).leakage_m3_day == pytest.approx(720)  # half-hourly readings draw no caution


@pytest.mark.parametrize(("name", "point"), [("azp_level_m", AZP), ("critical_level_m", CRITICAL)])
def test_logger_error_explains_a_metre_and_a_half_of_uphill_flow(name, point):
    assert Zone().test(**{name: LEVELS[name] + 1.4}).leakage_m3_day == pytest.approx(720)
    causes = Like("level_may_be_wrong", point=point), Like("levels_may_be_in_feet"), Like("may_have_another_feed")
    with refuses("uphill_flow", rise_in_level_m=pytest.approx(1.6), point=point, causes=causes):
        Zone().test(**{name: LEVELS[name] + 1.6})


def test_pressures_in_another_unit_are_named_as_a_cause():
    day = Zone().day()
    for changed in (day.assign(inlet_pressure_m=6), day.assign(critical_pressure_m=392)):  # bar, and kPa
        with refuses("uphill_flow") as refusal:
            Zone().test(changed)
        assert "pressure_units_may_differ" in codes(refusal.value.finding.values["causes"])


def test_head_loss_may_be_two_metres_above_its_curve():
    day = Zone().day()
    day.iloc[40, 3] -= 1.9
    assert Zone().test(day).fixed_outlet().settings_m.max() == pytest.approx(41.9, abs=0.5)
    day.iloc[40, 3] -= 0.3
    with warns("head_loss_off_curve", time=pd.Timestamp("2025-05-13 10:00"), excess_m=pytest.approx(2.2, abs=0.05)):
        Zone().test(day)


def test_a_zone_with_no_sound_night_is_refused():
    day = Zone().day()
    day.iloc[8, 0] = 200  # a spike, at 02:00
    with quiet(), refuses("no_sound_night", first="01:50", last="02:10"):
        Zone().test(day, night=("01:50", "02:10"))


def test_one_reading_in_twenty_may_run_uphill():
    def is_refused(count):
        pressures = np.tile([60.0, 50, 40], (100, 1))
        pressures[:count, 1] += 5
        return refusal_of(fitness.refuse_uphill_flow, pd.DataFrame(pressures, columns=PRESSURES), [0, 10, 20])

    assert [bool(is_refused(count)) for count in (5, 6)] == [False, True]


def test_a_blank_upstream_pressure_is_filled_from_both_sides():
    log = log_of(inlet_pressure_m=60, upstream_pressure_m=[np.nan, 70, np.nan, 74, np.nan])
    assert fitness.upstream_pressure_m(log).tolist() == [70, 70, 72, 74, 74]
    assert fitness.upstream_pressure_m(log.assign(upstream_pressure_m=np.nan)) is None

    def is_refused(below_m):
        return refusal_of(fitness.upstream_pressure_m, log.assign(upstream_pressure_m=[50, *[60 - below_m] * 4]))

    assert either_side(1.5, is_refused) == ABOVE


def test_a_valve_is_at_work_if_the_busiest_times_have_a_metre_more_than_the_quietest():
    inflow = np.arange(101.0)

    def doubts(share):
        """The medians of the lowest and the highest 15% are at 7.5 and 92.5 m³/h."""
        found = SimpleNamespace(inflow=inflow, inlet=50 + share * inflow / 85)
        return fitness.valve_doubts(SimpleNamespace(found=found, upstream=None))

    assert either_side(1, doubts) == ABOVE
    assert doubts(40) == [Like("valve_at_work", serious=True, rise_m=pytest.approx(40))]


def test_the_logger_with_over_a_tenth_blank_is_named_when_the_day_is_too_short():
    def refusal(blanks):
        day = Zone().day()[:76]
        day.iloc[:blanks, 2] = np.nan
        return refusal_of(Zone().test, day)

    assert [refusal(7), refusal(8)] == [Like("no_whole_day"), Like("no_whole_day_of_one_logger", channel=AZP)]


def causes(pressures, levels):
    with refuses("uphill_flow") as refusal:
        fitness.refuse_uphill_flow(pd.DataFrame(pressures, columns=PRESSURES), levels)
    return refusal.value.finding.values["causes"]


def test_a_cause_is_named_only_if_it_would_explain_both_points():
    in_feet, swapped = Like("levels_may_be_in_feet"), Like("points_may_be_swapped", first=INLET, second=CRITICAL)
    assert in_feet in causes([[60, 30, 30]], [0, 100, 100])
    assert in_feet not in causes([[60, 30, 40]], [0, 100, 100])
    assert swapped in causes([[40, 50, 60]], [0, 10, 20])
    assert swapped not in causes([[40, 55, 60]], [0, 10, 20])


def test_pressures_five_times_apart_are_in_different_units():
    def is_named(ratio):
        return Like("pressure_units_may_differ") in causes([[10, 10 * ratio, 0]] * 2 + [[10, 10, 0]], [0, 20, 0])

    assert (either_side(0.2, is_named), either_side(5, is_named)) == (BELOW, ABOVE)
