"""Night flows, the rate of rise, the step test, and joining logs."""

import numpy as np
import pandas as pd
import pytest

import favadlib as fv
from tests.support import NIGHT_USE, days_of, quiet, zone_file

MNF = "minimum_night_flow_m3_h"


def steps(pressures, n1=1.2, use=10.0):
    times = pd.date_range("2025-05-14 02:00", periods=len(pressures), freq="15min")
    pressures = np.array(pressures, float)
    return pd.DataFrame({"inflow_m3_h": use + 30 * (pressures / 50) ** n1, "azp_pressure_m": pressures}, times)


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
    with pytest.warns(fv.DataWarning, match="1 of 3 nights"):
        nights = fv.night_flows(log)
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


@pytest.mark.parametrize("seed", range(5))
def test_the_rate_of_rise_survives_repairs_gaps_and_bursts(seed):
    day = np.arange(365)
    flow = 45 + 12 * day / 365 - 4 * (day >= 130) - 5 * (day >= 280) + np.random.default_rng(seed).normal(0, 0.3, 365)
    flow[[40, 41, 250]] += 20
    flow[200:221] = np.nan
    nights = pd.DataFrame({MNF: flow}, pd.date_range("2025-01-01", periods=365))
    assert fv.rate_of_rise(nights, 22).m3_day_year == pytest.approx(12 * 22, rel=0.06)
    with pytest.raises(fv.InputError, match="28 sound nights"):
        fv.rate_of_rise(nights[:20])


def test_exact_steps_give_their_exponent():
    fit = fv.fit_n1(steps([60, 50, 40, 30]), 10)
    assert fit.n1 == pytest.approx(1.2)
    assert fit.low < 1.2 < fit.high
    assert fit.refit(12) == pytest.approx(fv.fit_n1(steps([60, 50, 40, 30]), 12).n1)


def test_the_interval_covers_the_truth():
    rng, exact = np.random.default_rng(0), steps([60, 52, 44, 36, 28])
    with quiet():
        fits = [
            fv.fit_n1(exact.assign(inflow_m3_h=exact["inflow_m3_h"] * rng.normal(1, 0.015, 5)), 10) for _ in range(200)
        ]
    assert np.mean([fit.low < 1.2 < fit.high for fit in fits]) >= 0.93


def test_a_continuous_log_needs_its_settling_time():
    log, settled = zone_file("hillside_step_log"), fv.fit_n1(zone_file("hillside_steps"), NIGHT_USE).n1
    assert len(fv.fit_n1(log, NIGHT_USE).steps) == 4
    assert fv.fit_n1(log, NIGHT_USE).n1 == pytest.approx(settled, abs=0.02)
    assert fv.fit_n1(log, NIGHT_USE, settling_minutes=0).n1 < settled - 0.04


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fv.fit_n1(steps([60, 50, 40]), 40), "at or above"),
        (lambda: fv.night_flows(zone_file(), night_use_m3_h=60), "at or above"),
        (lambda: fv.fit_n1(steps([50, 49, 48]), 10), "too small"),
        (lambda: fv.fit_n1(steps([60, 50, 40], n1=-1), 10), "not a night step test"),
        (lambda: fv.fit_n1(steps([60, 50]).drop(columns="azp_pressure_m"), 10), "azp_pressure_m"),
        (lambda: fv.night_flows(zone_file().reset_index()), "indexed by time"),
        (lambda: fv.night_flows(zone_file()[40:]), "no readings from 02:00"),
        (lambda: fv.night_flows(zone_file(), night=("2", "4")), "clock times"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(fv.InputError, match=message):
        call()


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
    with pytest.raises(fv.InputError, match="different readings"):
        fv.merge_logs([log, log + 1])
    with pytest.raises(fv.InputError, match="same time"):
        fv.merge_logs([log[["inflow_m3_h"]], log[["azp_pressure_m"]]], [0, 10_000])
