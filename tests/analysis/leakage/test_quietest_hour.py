"""Which hour of a night is taken as its quietest, and what is noted of it."""

import numpy as np
import pandas as pd
import pytest

import favadlib as fv
from tests.analysis.by_hand import BELOW, MNF, either_side, log_of, rippled
from tests.support import codes_of, quiet, refusal_of

USUAL = ("02:00", "04:00")


def nights_of(log, night=None):
    with quiet():
        return fv.night_flows(log, night)


def with_a_quiet_hour(flow, start="05:00", days=1, quiet_days=1, step="15min"):
    """100 m³/h, but for one hour on the last days."""
    log = log_of(step=step, inflow_m3_h=[100] * (pd.Timedelta(days=days) // pd.Timedelta(step)))
    for day in log.index.normalize().unique()[days - quiet_days :]:
        first = day + pd.Timedelta(f"{start}:00")
        log[first : first + pd.Timedelta("59min")] = flow
    return rippled(log)


def test_an_hour_outside_the_usual_ones_must_be_quieter_by_a_hundredth():
    def is_chosen(flow):
        return nights_of(with_a_quiet_hour(flow))["lowest_hour"].item().hour == 5

    assert [is_chosen(99), is_chosen(99.02)] == [True, False]


def is_unusual(*given, **named):
    return "unusual_quietest_hour" in codes_of(fv.night_flows, with_a_quiet_hour(*given, **named))


def test_the_user_is_told_if_it_is_a_twentieth_quieter_on_over_a_quarter_of_the_nights():
    assert either_side(95, is_unusual) == BELOW
    assert [is_unusual(90, days=days) for days in (3, 4)] == [True, False]
    assert is_unusual(90, days=9, quiet_days=3) and not is_unusual(90, days=9, quiet_days=2)
    assert is_unusual(90, days=7, quiet_days=2) and is_unusual(90, days=11, quiet_days=3)


@pytest.mark.parametrize(("start", "told"), [("00:55", True), ("01:00", False), ("04:05", False), ("04:10", True)])
def test_an_hour_that_starts_from_one_to_four_is_not_unusual(start, told):
    assert is_unusual(70, start, step="5min") == told


def test_three_quarters_of_an_hour_must_be_quieter_by_a_tenth():
    def is_chosen(flow):
        log = rippled(log_of(inflow_m3_h=[100] * 4 + [np.nan] * 3 + [flow, flow, np.nan, flow]))
        return nights_of(log, ("00:00", "03:00"))[MNF].item() < 99

    assert either_side(100 / 1.1, is_chosen) == BELOW


@pytest.mark.parametrize(("step", "slack_s"), [("15min", 30), ("1min", 6)])
@pytest.mark.parametrize(("end", "way"), [("02:00", -1), ("04:00", 1)])
def test_a_stamp_may_be_a_tenth_of_a_step_early_or_late_but_not_over_half_a_minute(step, slack_s, end, way):
    log = rippled(log_of(step=step, inflow_m3_h=[100] * 300))[:"2025-05-13 12:00"]
    log.loc[f"2025-05-13 {end}"] = 90

    def counts(by_s):
        return nights_of(log.shift(freq=pd.Timedelta(seconds=way * by_s)), USUAL)["lowest_reading_m3_h"].item() < 99

    assert either_side(slack_s, counts) == BELOW


def test_the_last_hour_is_whole_though_its_stamps_are_a_moment_late():
    log = log_of(inflow_m3_h=100 - np.arange(24)).shift(20, "s")
    assert f"{nights_of(log, USUAL)['lowest_hour'].item():%H:%M:%S}" == "03:15:20"


def test_where_a_logger_records_on_change_the_hour_ends_within_the_night():
    minutes = [0, 30, 60, 90, *range(170, 250, 2)]
    log = pd.DataFrame({"inflow_m3_h": 100 - np.array(minutes) / 10}, pd.to_datetime(minutes, unit="m"))
    assert f"{nights_of(log, USUAL)['lowest_hour'].item():%H:%M}" == "03:00"


def test_a_reading_stands_for_an_hour_at_most():
    assert nights_of(log_of(step="2h", inflow_m3_h=[30, 20, 25, 40]))[MNF].item() == 20


def test_the_last_evening_joins_the_night_before_it():
    log = rippled(log_of(inflow_m3_h=[100] * 184 + [80] * 8))
    assert nights_of(log)[MNF].tolist() == pytest.approx([100, 80])


def test_a_dawn_alone_is_no_night_unless_there_is_nothing_else():
    log = rippled(log_of("2025-05-13 05:15", inflow_m3_h=[100] * 96))
    assert nights_of(log)[MNF].tolist() == pytest.approx([np.nan, 100], nan_ok=True)
    assert nights_of(log[:12])[MNF].tolist() == pytest.approx([100])
    assert [bool(refusal_of(fv.night_flows, log[first:70])) for first in (11, 12)] == [False, True]  # from 08:00


@pytest.mark.parametrize(("days", "first", "note"), [(3, "01:45", ""), (3, "02:00", "gap"), (2, "02:00", "")])
def test_a_log_that_begins_after_the_other_nights_quietest_hour_has_a_gap(days, first, note):
    log = with_a_quiet_hour(97, "01:00", days, days - 1)[f"2025-05-13 {first}" :]
    assert nights_of(log)["note"].tolist() == [note] + [""] * (days - 1)


@pytest.mark.parametrize(("minutes", "note"), [(60.5, "gap"), (60.7, ""), (59.5, "gap"), (59.37, "")])
def test_readings_within_a_hundredth_of_hourly_must_all_be_there(minutes, note):
    """Two of them are in the usual hours, where a logger that is on the hour has three."""
    log = rippled(log_of("2025-05-13 00:30", pd.Timedelta(minutes=minutes), inflow_m3_h=[100] * 12))
    assert nights_of(log)["note"].item() == note


def test_the_pressure_is_the_mean_of_the_same_hour_and_is_the_azps_if_that_was_logged():
    log = with_a_quiet_hour(90, "02:00").assign(inlet_pressure_m=60 + np.arange(96) / 10)
    assert nights_of(log)["inlet_pressure_m"].item() == pytest.approx(60.95)
    both = nights_of(log.assign(azp_pressure_m=40 + np.arange(96) / 10))
    assert both.filter(like="pressure").iloc[0].to_dict() == {"azp_pressure_m": pytest.approx(40.95)}


def test_an_evening_that_runs_to_midnight_is_the_next_nights_and_a_lone_one_is_its_own_days():
    to_midnight = rippled(log_of(inflow_m3_h=[100] * 88 + [80] * 9))
    assert nights_of(to_midnight)[MNF].tolist() == pytest.approx([100, np.nan], nan_ok=True)
    sparse = pd.DataFrame({"inflow_m3_h": [100, 90]}, pd.to_datetime(["2025-05-13 03:00", "2025-05-14 23:00"]))
    assert nights_of(sparse)[MNF].tolist() == pytest.approx([100, np.nan], nan_ok=True)


def test_the_end_of_the_middle_of_the_night_is_still_a_night():
    assert nights_of(rippled(log_of("2025-05-13 04:45", inflow_m3_h=[100] * 100)))[MNF].notna().all()


def test_hourly_readings_fill_a_night_that_ends_at_half_past_and_slower_ones_have_no_gap():
    hourly = rippled(log_of(step="1h", inflow_m3_h=[100] * 12))
    assert nights_of(hourly, ("02:00", "04:30"))["note"].item() == ""
    slower = rippled(log_of("2025-05-13 00:55", "63min", inflow_m3_h=[100] * 9))  # only 03:01 is in the usual hours
    assert nights_of(slower)["note"].item() == ""


def test_an_hour_is_unusual_only_beside_the_quietest_of_the_usual_ones():
    log = with_a_quiet_hour(92)
    log["2025-05-13 02:00":"2025-05-13 02:45"] *= 0.96
    assert "unusual_quietest_hour" not in codes_of(fv.night_flows, log)


@pytest.mark.parametrize("after", [[70, np.nan, np.nan, np.nan, 100], [70, 70, 70]], ids=["a quarter", "cut short"])
def test_part_of_an_hour_is_the_last_resort_however_quiet(after):
    log = rippled(log_of(inflow_m3_h=[100] * 4 + [np.nan] * 3 + after))
    assert nights_of(log, ("00:00", "04:00"))[MNF].item() == pytest.approx(100)


def test_the_first_night_keeps_a_note_of_its_own():
    log = with_a_quiet_hour(97, "01:00", 3, 2)["2025-05-13 02:00":].copy()
    log.loc["2025-05-14 06:00"] = 0
    assert nights_of(log)["note"].tolist() == ["gap", "zero", ""]


def test_what_the_reader_left_out_is_no_fault_and_leaves_no_hole_in_a_note():
    log = with_a_quiet_hour(97)
    log.loc["2025-05-13 06:00"] = 0
    clean = fv.clean_log(log.drop(log.index[9:12]), leave_out="2025-05-13 07:00")
    assert nights_of(clean)["note"].tolist() == ["zero; gap"]


def test_one_reading_at_night_is_used_and_the_night_has_a_gap():
    night = nights_of(log_of("2025-05-13 08:00", inflow_m3_h=[40, 50, 60])).iloc[0]
    assert (night[MNF], night["note"]) == (40, "gap")


@pytest.mark.parametrize("flow", [0, 1])
def test_an_hour_of_little_or_no_flow_is_given_as_it_is(flow):
    log = with_a_quiet_hour(flow, "03:00")
    assert nights_of(fv.clean_log(log, keep="all"))[MNF].item() == pytest.approx(flow, rel=1e-6, abs=0)
