"""Joining the records of separate loggers."""

import numpy as np
import pandas as pd
import pytest

import favadlib as fv
from tests.analysis.by_hand import log_of
from tests.support import refuses, zone_file


def test_loggers_with_their_own_clocks_are_joined():
    log = zone_file()
    fast = log[["azp_pressure_m"]].resample("5min").interpolate()
    ahead = log[["critical_pressure_m"]].set_axis(log.index + pd.Timedelta(hours=1))
    parts = [fast, ahead, log[:50][["inflow_m3_h", "inlet_pressure_m"]], log[40:][["inflow_m3_h", "inlet_pressure_m"]]]
    pd.testing.assert_frame_equal(fv.merge_logs(parts, [0, -60, 0, 0]), log, check_freq=False)


def test_joining_neither_bridges_a_gap_nor_hides_a_drop_out():
    log = zone_file()
    pressure = log[["azp_pressure_m"]].set_axis(log.index + pd.Timedelta(minutes=7))
    pressure.iloc[60] = 0
    merged = fv.merge_logs([log[["inflow_m3_h"]], pressure.drop(pressure.index[20:30])])["azp_pressure_m"]
    assert merged.iloc[21:30].isna().all()
    assert merged.iloc[60:62].tolist() == [0, 0]


def test_logs_that_cannot_be_joined_are_refused():
    log = zone_file()
    with refuses("files_disagree", channel="inflow_m3_h"):
        fv.merge_logs([log, log + 1])
    with refuses("channels_do_not_overlap", channel="azp_pressure_m", other="inflow_m3_h"):
        fv.merge_logs([log[["inflow_m3_h"]], log[["azp_pressure_m"]]], [0, 10_000])


def joined(pressure, offset_minutes=0):
    """Pressures as they are put on the times of a flow that is logged every 5 minutes from 00:00 to 01:55."""
    return fv.merge_logs([log_of(step="5min", inflow_m3_h=range(24)), pressure], [0, offset_minutes])["azp_pressure_m"]


def test_pressures_are_interpolated_and_held_for_under_a_step_beyond_their_ends():
    found = joined(log_of("2025-05-13 00:15", azp_pressure_m=[0.3, 0.6, 0.9]))
    by_hand = [np.nan, 0.3, 0.3, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.9, 0.9, np.nan]
    assert found.to_numpy()[:13] == pytest.approx(by_hand, nan_ok=True)


@pytest.mark.parametrize(("minutes", "bridged"), [(34, True), (36, False)])
def test_a_gap_is_over_one_and_three_quarter_steps(minutes, bridged):
    times = pd.Timestamp("2025-05-13") + pd.to_timedelta([0, 20, 40, 40 + minutes, 60 + minutes], "min")
    found = joined(pd.DataFrame({"azp_pressure_m": 50.0}, times))
    assert found.iloc[8] == 50
    assert found.iloc[9:15].notna().tolist() == [bridged] * 6


def test_readings_at_the_same_time_are_averaged():
    pressure = log_of(azp_pressure_m=[40, 50, 60])
    assert joined(pd.concat([pressure, pressure[1:2] + 4])).iloc[3] == 52


def test_one_log_can_be_moved_and_months_come_in_any_order():
    log = zone_file()
    assert fv.merge_logs([log], [30]).index[0] == pd.Timestamp("2025-05-13 00:30")
    pd.testing.assert_frame_equal(fv.merge_logs([log[50:], log[:1], log[:50]]), log, check_freq=False)
    for logs, offsets in (([], None), ([log], [0, 0])):
        with refuses("offsets_do_not_match", logs=len(logs), offsets=len(offsets or ())):
            fv.merge_logs(logs, offsets)


def test_a_gap_or_a_drop_out_at_the_very_end_is_kept():
    pressure = log_of(azp_pressure_m=[50, 50, 50, 50, 0])
    assert joined(pressure).iloc[9:13].tolist() == [50, 0, 0, 0]
    assert joined(pressure.drop(pressure.index[3])).iloc[7:12].isna().all()


def test_files_that_overlap_may_share_a_blank():
    log = log_of(inflow_m3_h=[1, 2, np.nan, 4, 5])
    assert fv.merge_logs([log[:4], log[1:]])["inflow_m3_h"].equals(log["inflow_m3_h"])


@pytest.mark.parametrize(("late_s", "share"), [(1, 0), (-1, 0), (2, 2 / 10), (-2, -2 / 10)])
def test_stamps_a_second_apart_are_one_reading_and_others_are_interpolated(late_s, share):
    pressure = log_of(step="10s", azp_pressure_m=40 + np.arange(20))
    inflow = log_of(step="10s", inflow_m3_h=[30] * 20).shift(late_s, "s")
    merged = fv.merge_logs([inflow, pressure])["azp_pressure_m"]
    assert merged.iloc[1:-1].tolist() == pytest.approx(40 + np.arange(1, 19) + share)
