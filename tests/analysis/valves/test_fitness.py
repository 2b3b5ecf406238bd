"""Whether a logged day is fit to set a valve from."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import favadlib as fv
from favadlib.analysis.valves import fitness
from tests.analysis.by_hand import ABOVE, BELOW, LEVELS, Zone, either_side, log_of, rippled
from tests.support import hillside, quiet, refusal_of, zone_file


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


def test_one_reading_in_twenty_may_run_uphill():
    def is_refused(count):
        pressures = np.tile([60.0, 50, 40], (100, 1))
        pressures[:count, 1] += 5
        return refusal_of(fitness.refuse_uphill_flow, pd.DataFrame(pressures, columns=fitness.PRESSURES), [0, 10, 20])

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
    assert "is 40.0 m higher" in doubts(40)[0]


def rare_peak(inflow=200, loss=20, days=(100, 90, 110), on_day=None, hours=24):
    """`days` has the other days' peaks, at which the loss is a tenth of the flow. The last has only some `hours`."""
    peaks = np.insert(np.array([days, np.divide(days, 10)]), on_day or 0, [inflow, loss], axis=1)
    flows, losses = (np.outer(each, np.arange(24) == 8).ravel()[: 24 * len(days) + hours] for each in peaks)
    model = SimpleNamespace(critical_loss=losses, found=SimpleNamespace(inflow=flows))
    return "".join(fitness.rare_peak_doubts(model, pd.date_range("2025-05-13", periods=len(flows), freq="h")))


def test_a_rare_peak_is_three_tenths_and_2_m_above_the_usual_days():
    assert either_side(130, lambda inflow: rare_peak(inflow=inflow)) == ABOVE
    assert either_side(12, lambda loss: rare_peak(loss=loss)) == ABOVE
    assert "on 14 May 2025 at 08:00 the inflow was 200.0 m³/h, where the usual day's highest is 100.0" in rare_peak(
        on_day=1
    )


def test_the_usual_days_are_the_whole_ones_within_a_week():
    assert "highest is 103.5" in rare_peak(days=range(101, 111))
    assert ["highest is 100.0" in rare_peak(days=(90, 110), hours=hours) for hours in (20, 19)] == [True, False]


def head_loss_doubts(critical_loss, azp_loss=0, curves=lambda _exponent: 0):
    model = SimpleNamespace(critical_loss=critical_loss, azp_loss=azp_loss, found=SimpleNamespace(inflow=None))
    model.curve_loss = lambda _inflow, exponent: curves(exponent)
    return "".join(fitness.head_loss_doubts(model, pd.date_range("2025-05-13", periods=96, freq="15min")))


def test_noisy_loggers_may_stray_further():
    noise = np.tile([0.0, 1], 48)
    assert either_side(4, lambda loss_m: head_loss_doubts(np.r_[noise[:40], loss_m, noise[41:]])) == ABOVE
    assert either_side(2, lambda gain_m: head_loss_doubts(noise, np.r_[-gain_m, np.zeros(95)])) == ABOVE


@pytest.mark.parametrize("exponent", [1.5, 1.85, 2])
def test_head_loss_may_follow_any_of_three_curves(exponent):
    loss = np.linspace(0, 5, 96)
    assert not head_loss_doubts(loss, curves=lambda tried: loss * (tried == exponent))


def test_the_logger_with_over_a_tenth_blank_is_named_when_the_day_is_too_short():
    def refusal(blanks):
        day = Zone().day()[:76]
        day.iloc[:blanks, 2] = np.nan
        return refusal_of(Zone().test, day)

    assert ["check the logger of azp_pressure_m" in refusal(blanks) for blanks in (7, 8)] == [False, True]


def causes(pressures, levels):
    return fitness._likely_cause(np.array(pressures, float), np.array(levels, float), 1)


def test_a_cause_is_named_only_if_it_would_explain_both_points():
    assert "in feet" in causes([[60, 30, 30]], [0, 100, 100])
    assert "in feet" not in causes([[60, 30, 40]], [0, 100, 100])
    assert "inlet and critical point columns" in causes([[40, 50, 60]], [0, 10, 20])
    assert "inlet and critical point columns" not in causes([[40, 55, 60]], [0, 10, 20])


def test_pressures_five_times_apart_are_in_different_units():
    def is_named(ratio):
        return "different units" in causes([[10, 10 * ratio, 0]] * 2 + [[10, 10, 0]], [0, 0, 0])

    assert (either_side(0.2, is_named), either_side(5, is_named)) == (BELOW, ABOVE)
