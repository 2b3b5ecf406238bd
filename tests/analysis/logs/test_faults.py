"""Which readings count as faults, on each side of every threshold."""

import numpy as np
import pandas as pd
import pytest

import favadlib as fv
from tests.analysis.by_hand import log_of
from tests.support import Like, warns_of_data


def faults(log):
    return [
        (row.fault, f"{row.start:%H:%M}", f"{row.end:%H:%M}", row.readings) for row in fv.log_faults(log).itertuples()
    ]


def moving(count=40, **clock):
    return log_of(inflow_m3_h=20 + np.arange(count) / 1000, **clock)


@pytest.mark.parametrize(
    ("readings", "found"),
    [
        ([20, 41, 20.4], [("spike", "00:15", "00:15", 1)]),
        ([20, 41, 20.6], []),
        ([20, 9.9, 30], [("spike", "00:15", "00:15", 1)]),
        ([20, 10.1, 30], []),
        ([0.2, 0.5, 0.2], [("spike", "00:15", "00:15", 1)]),
        ([20, 0, 0, 20], [("zero", "00:15", "00:30", 2)]),
        ([20, 0, 20, 11], [("zero", "00:15", "00:15", 1)]),
        ([-0.5, np.inf, 20], [("negative", "00:00", "00:00", 1), ("missing", "00:15", "00:15", 1)]),
        ([0] * 9, [("zero", "00:00", "02:00", 9)]),
    ],
)
def test_single_readings(readings, found):
    assert faults(log_of(inflow_m3_h=readings)) == found


def test_over_longer_steps_a_peak_is_no_spike():
    assert faults(log_of(step="16min", inflow_m3_h=[20, 50, 20])) == []


@pytest.mark.parametrize(
    ("channel", "step", "fewest"),
    [
        ("inflow_m3_h", "15min", 8),
        ("inflow_m3_h", "h", 5),
        ("azp_pressure_m", "h", 12),
        ("critical_pressure_m", "h", 12),
    ],
)
def test_a_flat_line_lasts_two_hours_for_a_flow_and_twelve_for_a_pressure(channel, step, fewest):
    for count, flat in ((fewest, [fewest]), (fewest - 1, [])):
        for readings in ([26] + [25] * count + [26], [25] * count):
            assert fv.log_faults(log_of(step=step, **{channel: readings}))["readings"].tolist() == flat


def test_gaps_and_repeats_are_given_by_their_ends():
    log = moving()
    assert faults(log.drop(log.index[4])) == [("gap", "00:45", "01:15", 0)]
    assert faults(pd.concat([log, log[4:6]])) == [("repeated time", "01:00", "01:15", 4)]


@pytest.mark.parametrize("month", range(1, 13))
def test_clocks_change_on_a_sunday_in_spring_or_autumn(month):
    sunday = pd.date_range(f"2025-{month}-01", periods=1, freq="W-SUN")[0]
    log, changes = moving(start=sunday), month in (3, 4, 9, 10, 11)
    assert faults(log.drop(log.index[8:12]))[0][0] == ("clock change" if changes else "gap")
    assert faults(pd.concat([log, log[4:8]]))[0][0] == ("clock change" if changes else "repeated time")


@pytest.mark.parametrize(
    ("day", "rows"), [(29, slice(8, 12)), (30, slice(17, 21)), (30, slice(8, 13)), (30, slice(8, 11))]
)
def test_another_day_hour_or_length_is_no_clock_change(day, rows):
    log = moving(start=f"2025-03-{day}")
    assert faults(log.drop(log.index[rows]))[0][0] == "gap"
    assert faults(pd.concat([log, log[rows]]))[0][0] == "repeated time"


def test_a_files_faults_are_counted_in_its_caution(save):
    first = pd.Timestamp("2025-05-13 00:15")
    zeros = Like("fault_of_one_channel", fault="zero", channel="inflow_m3_h", count=2, first=first)
    with warns_of_data("file_has_faults", faults=(zeros, Like("fault_of_all_channels", fault="gap", count=1))):
        log = log_of(inflow_m3_h=[5, 0, 5, 0, 5, 6, 7]).rename_axis("time")
        fv.read_log(save(log.drop(log.index[5]).to_csv()))


@pytest.mark.parametrize(("flow", "hours"), [(0, 10), (-1, 10), (1, 10), (3, 24)])
def test_any_loss_of_flow_is_a_shutdown_if_the_pressure_goes_with_it(flow, hours):
    """In a log as short as a step test, the loss must be more than any N1 explains."""
    log = moving(4 * hours).assign(azp_pressure_m=40 + np.arange(4 * hours) / 1000)
    log.iloc[20:23] = flow, 20
    assert faults(log) == [("shutdown", "05:00", "05:30", 3)]


def test_a_pulse_meters_zeros_are_readings_and_a_low_pressure_alone_is_no_shutdown():
    log = log_of(step="min", inflow_m3_h=[0, 6, 18, 18] * 15, azp_pressure_m=[40] * 20 + [5] * 11 + [40] * 29)
    log.iloc[20:31, 0] = 6
    assert faults(log) == []


def test_faults_are_numbered_in_the_order_of_their_times():
    assert fv.log_faults(log_of(inflow_m3_h=[5, 0, 5, -1, 5])).index.tolist() == [0, 1]
