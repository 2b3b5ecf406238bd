"""A log is checked where it enters, and its clock is read."""

import numpy as np
import pandas as pd
import pytest

import favadlib as fv
from favadlib.analysis.logs.log import checked_log, longest_step, parse_night
from tests.analysis.by_hand import log_of
from tests.support import refuses


def test_a_log_is_put_in_order_on_its_local_clock_and_is_checked_only_once():
    given = log_of(inflow_m3_h=[1, 2, np.inf], azp_pressure_m=np.inf, other=1).tz_localize("Europe/Lisbon")[::-1]
    log = checked_log(given)
    pd.testing.assert_frame_equal(log.readings, log_of(inflow_m3_h=[1, 2, np.nan]), check_freq=False)
    assert checked_log(log) is log
    with refuses("channels_missing", channels=("azp_pressure_m",)):
        checked_log(log, ["azp_pressure_m"])


def test_the_usual_step_is_the_median_whatever_the_clock_counts_in():
    times = pd.to_datetime([0, 0, 0, 0, 1, 2, 3, 9], unit="s").as_unit("s")
    assert checked_log(pd.DataFrame({"inflow_m3_h": 1}, times)).step == pd.Timedelta(seconds=1)


@pytest.mark.parametrize(("night", "hours"), [(("23:15", "05:30"), (23.25, 6.25)), (("24:00", "4:00:00"), (0, 4))])
def test_a_night_has_a_start_and_a_length(night, hours):
    assert parse_night(night) == hours


@pytest.mark.parametrize(
    ("quick", "slow_minutes", "longest_minutes"),
    [(20, [10, 30, 60], 60), (20, [30, 60], 1), (20, [10, 30, 65], 1), (89, [10] * 3, 10), (91, [10] * 3, 1)],
)
def test_a_logger_records_on_change_if_three_slow_steps_fill_a_quarter_of_its_time(
    quick, slow_minutes, longest_minutes
):
    minute = pd.Timedelta(minutes=1)
    times = pd.Timestamp("2025-05-13") + pd.to_timedelta(np.cumsum([0, *[1] * quick, *slow_minutes]), "min")
    assert longest_step(times, minute) == longest_minutes * minute


@pytest.mark.parametrize("blank", [None, pd.NA, pd.NaT, float("inf")])
def test_a_channel_with_no_reading_is_passed_over_whatever_its_kind_of_blank(blank):
    times = pd.date_range("2025-05-13", periods=3, freq="h")
    log = pd.DataFrame({"inflow_m3_h": [10, 11, 12], "upstream_pressure_m": blank}, times)
    assert fv.clean_log(log).readings.to_dict("list") == {"inflow_m3_h": [10, 11, 12]}


def test_two_rows_of_column_names_are_refused():
    hourly = log_of(inflow_m3_h=[10, 11, 12]).resample("h").agg(["mean"])
    with refuses("rows_of_column_names"):
        fv.night_flows(hourly)
