"""Night flows, and the leakage that follows from them."""

import numpy as np
import pandas as pd
import pytest

import favadlib as fv
from favadlib.analysis.leakage.night_flow import night_leakage_m3_h
from tests.analysis.by_hand import ABOVE, MNF, either_side, log_of, rippled, steps
from tests.support import (
    NIGHT_USE,
    Like,
    collected_findings,
    days_of,
    findings_of,
    quiet,
    refuses,
    warns,
    zone_file,
)

USUAL = ("02:00", "04:00")


def test_the_minimum_is_the_mean_of_the_quietest_hour():
    log = pd.DataFrame(
        {"inflow_m3_h": 20 + np.arange(96) / 1000}, pd.date_range("2025-05-13", periods=96, freq="15min")
    )
    log.loc["2025-05-13 02:30":"2025-05-13 03:15", "inflow_m3_h"] = [15, 14, 16, 17]
    night = fv.night_flows(log).iloc[0]
    assert (night[MNF], night.lowest_reading_m3_h, f"{night.lowest_hour:%H:%M}") == (15.5, 14, "02:30")


@pytest.mark.parametrize(
    ("value", "last", "note"),
    [(0, "02:45", "zero"), (-5, "02:30", "negative"), (np.nan, "03:00", "missing"), (3, "02:30", "spike")],
)
def test_a_faulty_reading_never_becomes_the_minimum(value, last, note):
    log = days_of(zone_file(), 3)
    log.loc["2025-05-14 02:30" : f"2025-05-14 {last}", "inflow_m3_h"] = value
    with collected_findings() as found:
        nights = fv.night_flows(log)
    faults = (Like("fault_of_one_channel", fault=note, channel="inflow_m3_h"),)
    of_the_log = Like("log_has_faults" if note == "missing" else "readings_set_aside", of_data=True, faults=faults)
    assert found == [of_the_log, Like("faulty_nights", of_data=True, count=1, nights=3)]
    assert nights["note"].tolist() == ["", note, ""]
    assert nights[MNF].min() > 48
    assert note in set(fv.log_faults(log)["fault"])


def test_flat_lines_and_lost_nights_are_noted():
    log = days_of(zone_file(), 4)
    log.loc["2025-05-14 01:00":"2025-05-14 05:00", "inflow_m3_h"] = 30
    with pytest.warns(fv.DataWarning):
        nights = fv.night_flows(log.drop(log.loc["2025-05-15"].index))
    assert nights["note"].tolist() == ["", "flat line", "gap", ""]
    assert nights[MNF].isna().tolist() == [False, False, True, False]


def test_a_night_may_cross_midnight():
    with pytest.warns(fv.DataWarning):  # the first and last are cut short
        nights = fv.night_flows(days_of(zone_file(), 3), night=("23:00", "04:00"))
    assert nights.index.day.tolist() == [13, 14, 15, 16]
    assert nights["note"].tolist() == ["gap", "", "", "gap"]


def test_daily_leakage_is_close_to_the_simulated_truth():
    truth = 24 * pd.read_csv(fv.data_path("zones/simulated_hillside_truth.csv"))["leakage_m3_h"][:96].mean()
    nights = fv.night_flows(zone_file(), night_use_m3_h=NIGHT_USE, n1=1.15)
    assert nights["leakage_m3_day"].item() == pytest.approx(truth, rel=0.01)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: fv.fit_n1(steps([60, 50, 40]), 40), Like("night_use_too_high", night_use_m3_h=40)),
        (lambda: fv.night_flows(zone_file(), night_use_m3_h=60), Like("night_use_too_high", night_use_m3_h=60)),
        (lambda: fv.fit_n1(steps([50, 49, 48]), 10), Like("steps_too_small", lowest_m=48, highest_m=50)),
        (lambda: fv.fit_n1(steps([60, 50, 40], n1=-1), 10), Like("not_a_step_test")),
        (
            lambda: fv.fit_n1(steps([60, 50]).drop(columns="azp_pressure_m"), 10),
            Like("channels_missing", channels=("azp_pressure_m",)),
        ),
        (lambda: fv.night_flows(zone_file().reset_index()), Like("not_a_log")),
        (lambda: fv.night_flows(zone_file()[40:]), Like("no_readings_at_night", first="00:00", last="08:00")),
        (lambda: fv.night_flows(zone_file(), night=("2", "4")), Like("unreadable_night", given="('2', '4')")),
    ],
)
def test_refusals(call, cause):
    with refuses(cause):
        call()


def test_daily_leakage_by_hand():
    log = rippled(log_of(inflow_m3_h=40, azp_pressure_m=[50] * 24 + [32] * 72))
    night = fv.night_flows(log, night_use_m3_h=10, n1=1.5).iloc[0]
    hours = 6 + 18 * 0.64**1.5
    found = night[["night_leakage_m3_h", "night_day_factor_h", "leakage_m3_day"]].tolist()
    assert found == pytest.approx([30, hours, 30 * hours])
    assert "leakage_m3_day" not in fv.night_flows(log[["inflow_m3_h"]], night_use_m3_h=10)


@pytest.mark.parametrize(("hours", "factor"), [(20, 24 * 0.5 * 14 / 20 + 24 * 6 / 20), (19, np.nan)])
def test_a_night_day_factor_needs_twenty_hours_of_pressure(hours, factor):
    pressure = [50] * 24 + [25] * (4 * hours - 24) + [0] * (96 - 4 * hours)
    with quiet():
        nights = fv.night_flows(rippled(log_of(inflow_m3_h=40, azp_pressure_m=pressure)), night_use_m3_h=10, n1=1)
    assert nights["night_day_factor_h"].item() == pytest.approx(factor, nan_ok=True)


def test_a_night_below_the_night_use_has_no_leakage():
    log = rippled(log_of(inflow_m3_h=np.repeat([0.4, 0.3], 96)))
    with collected_findings() as found:
        leakage = fv.night_flows(log, night_use_m3_h=0.35)["night_leakage_m3_h"]
    assert found == [Like("nights_without_leakage", count=1)]
    assert leakage.tolist() == pytest.approx([0.05, np.nan], nan_ok=True)


@pytest.mark.parametrize(
    ("step", "start", "mean"),
    [("15min", "03:15", 100 - 217.5 / 10), ("1min", "03:01", 100 - 210.5 / 10), ("1h", "04:00", 76)],
)
def test_a_falling_flow_is_quietest_in_the_last_whole_hour_of_the_night(step, start, mean):
    minutes = np.arange(0, 360, pd.Timedelta(step).seconds // 60)
    night = fv.night_flows(log_of(step=step, inflow_m3_h=100 - minutes / 10), USUAL).iloc[0]
    assert (f"{night.lowest_hour:%H:%M}", night[MNF], night.lowest_reading_m3_h) == (start, pytest.approx(mean), 76)


@pytest.mark.parametrize(("last_hour", "minimum"), [([17, 16, np.nan, 18], 17), ([17, np.nan, np.nan, 18], 20)])
def test_an_hour_needs_three_quarters_of_its_readings(last_hour, minimum):
    log = rippled(log_of(inflow_m3_h=[20] * 4 + [np.nan] * 3 + last_hour))
    with quiet():
        assert fv.night_flows(log, night=("00:00", "03:00"))[MNF].item() == pytest.approx(minimum)


@pytest.mark.parametrize(
    ("step", "dropped", "note"), [("5min", 3, ""), ("5min", 4, "gap"), ("h", 0, ""), ("h", 1, "gap")]
)
def test_a_night_that_lacks_over_a_tenth_of_its_readings_has_a_gap(step, dropped, note):
    log = rippled(log_of(step=step, inflow_m3_h=[20] * 60))[:"2025-05-13 23:00"]
    with quiet():
        assert fv.night_flows(log.drop(log["2025-05-13 02:00":].index[:dropped]))["note"].item() == note


def test_a_flat_line_counts_only_where_the_night_has_nothing_else():
    log = rippled(log_of(inflow_m3_h=[20] * 24))
    log.iloc[:12] = 15
    with quiet():
        assert fv.night_flows(log)[MNF].item() == pytest.approx(20)
        assert fv.night_flows(log, night=("00:30", "02:30"))[MNF].item() == 15


@pytest.mark.parametrize(("night", "day", "lowest"), [(("22:30", "23:45"), 13, 110), (("22:15", "24:00"), 14, 109)])
def test_a_night_belongs_to_the_day_on_which_it_ends(night, day, lowest):
    log = log_of("2025-05-13 20:00", inflow_m3_h=100 + np.arange(24))
    nights = fv.night_flows(log, night)
    assert (nights.index.day.tolist(), nights["lowest_reading_m3_h"].item()) == ([day], lowest)


def test_a_night_with_one_reading_has_its_row_and_one_with_none_has_a_gap():
    log = log_of("2025-05-13 02:00", "D", inflow_m3_h=[20, 21, 22, 23]).drop(pd.Timestamp("2025-05-15 02:00"))
    with quiet():
        nights = fv.night_flows(log)
    assert nights[MNF].tolist() == pytest.approx([20, 21, np.nan, 23], nan_ok=True)
    assert nights["note"].tolist() == ["", "", "gap", ""]


def test_a_reading_counts_for_as_long_as_it_stood():
    times = pd.Timestamp("2025-05-13 02:00") + pd.to_timedelta([0, 15, 30, 54, 69, 84, 99, 114], "min")
    log = pd.DataFrame({"inflow_m3_h": [20, 21, 22, 27, 30, 31, 32, 33]}, times)
    assert fv.night_flows(log)[MNF].item() == pytest.approx((15 * 20 + 15 * 21 + 24 * 22 + 6 * 27) / 60)


def test_the_fewest_readings_of_a_night_are_nine_tenths_to_the_nearest_whole_number():
    log = rippled(log_of(step="4min", inflow_m3_h=[20] * 11))  # 51 minutes are 12.75 steps
    assert fv.night_flows(log, night=("00:00", "00:51"))["note"].item() == ""


def test_a_night_may_be_nearly_the_whole_day():
    log = log_of("2025-05-13 00:15", inflow_m3_h=200 - np.arange(96))
    assert fv.night_flows(log, night=("00:15", "00:00"))["lowest_reading_m3_h"].tolist() == [105]


def test_nights_at_three_pressures_by_hand():
    # Leakage is half the pressure, which is 10 m lower from 08:00 to 20:00.
    by_day = np.tile((np.arange(96) >= 32) & (np.arange(96) < 80), 3)
    pressure = np.repeat([40, 50, 70], 96) - 10 * by_day
    log = rippled(log_of(inflow_m3_h=10 + 20 * by_day + pressure / 2, azp_pressure_m=pressure))
    with quiet():
        nights = fv.night_flows(log, USUAL, night_use_m3_h=10, n1=1)
    assert nights["night_flow_at_one_pressure_m3_h"].tolist() == pytest.approx([10 + 50 / 2] * 3)
    assert nights["night_day_factor_h"].tolist() == pytest.approx([12 + 12 * (p - 10) / p for p in (40, 50, 70)])


def counted_in_pulses(pulses_a_reading):
    """Three days of 0.1 m³ pulses, each worth 0.4 m³/h in 15 minutes. Every other reading has one more."""
    return log_of(inflow_m3_h=0.4 * (pulses_a_reading + np.arange(288) % 2))


def test_a_pulse_is_coarse_beyond_a_tenth_of_the_quietest_hour():
    with warns("coarse_pulses", serious=True, pulse_m3=pytest.approx(0.1), night_flow_m3_h=pytest.approx(0.6)):
        fv.night_flows(counted_in_pulses(1), USUAL)
    assert fv.night_flows(counted_in_pulses(3), USUAL)[MNF].tolist() == pytest.approx([1.4] * 3)


def pulse_caution(changes, level=3):
    """The flow goes up from its level by each change, and comes down again."""
    flow = level + np.ravel([(0, change) for change in changes])
    log = fv.clean_log(log_of(inflow_m3_h=np.r_[flow, flow[-2]]), keep="all")
    return [found for found in findings_of(fv.night_flows, log, USUAL) if found.code == "coarse_pulses"]


def test_pulses_are_told_from_thirty_changes_of_which_two_fifths_are_the_smallest():
    assert [bool(pulse_caution([4] * count)) for count in (15, 14)] == [True, False]
    assert [bool(pulse_caution([4] * count + [8] * (50 - count))) for count in (20, 19)] == [True, False]
    assert pulse_caution([4, 8] * 20) == [Like("coarse_pulses", pulse_m3=1, night_flow_m3_h=6, error_m3_h=1)]
    # A pulse is 1.5 / 4 m³, and the night flow is 3 + 1.5 / 2 m³/h.
    assert either_side(1.5, lambda change: pulse_caution([change] * 20)) == ABOVE


def test_pulses_are_compared_with_the_median_night():
    found = pulse_caution([4] * 144, level=np.repeat([3, 7, 31], 96))
    assert found == [Like("coarse_pulses", night_flow_m3_h=pytest.approx(7 + 4 / 2))]


def test_a_lost_night_leaves_the_others_their_leakage():
    log = rippled(log_of(inflow_m3_h=[40] * 288))
    with quiet():
        nights = fv.night_flows(log.drop(log.loc["2025-05-14"].index), USUAL, night_use_m3_h=10)
    assert nights["night_leakage_m3_h"].tolist() == pytest.approx([30, np.nan, 30], nan_ok=True)


def test_a_refused_night_use_is_the_highest_beside_the_lowest_inflow():
    with refuses("night_use_too_high", night_use_m3_h=35, inflow_m3_h=30):
        night_leakage_m3_h([30, 40], [35, 5])
