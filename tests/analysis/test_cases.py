"""The zone cases of the check data, against the right values that come with them."""

import numpy as np
import pandas as pd
import pytest

import favadlib as fv
from tests.analysis.by_hand import MNF
from tests.support import SHARED, Like, barcelona_file, codes, collected_findings, faults_in, needs_shared, quiet

pytestmark = needs_shared
SITE = {"inlet_level_m": 40, "azp_level_m": 48, "critical_level_m": 58, "n1": 1.15, "night_use_m3_h": 12}
RIGHT = pytest.approx([812, 50.7, 223, 24, 347], rel=0.025)  # the 24% is stated to two figures
USUAL = ("02:00", "04:00")


def case(name, method):
    """What a method gives for a file, and every caution from reading it onwards."""
    with collected_findings() as cautions:
        found = method(fv.read_log(SHARED / "cases" / f"{name}.csv"))
    return found, cautions


def valves(log):
    zone = fv.ZoneTest(log, **SITE)
    fixed, by_flow = zone.fixed_outlet(), zone.flow_modulated()
    effects = [fixed.settings_m.max(), fixed.leakage_saved_m3_day, fixed.max_pressure_cut_pct]
    return [zone.leakage_m3_day, *effects, by_flow.leakage_saved_m3_day]


def test_a_clean_week_is_silent():
    assert case("clean_week", valves) == (RIGHT, [])
    assert case("clean_week", lambda log: fv.zone_report(log, **SITE).findings) == ([], [])


def test_an_existing_valve():
    found, cautions = case("existing_valve", valves)
    assert (found[2], cautions) == (pytest.approx(-94, abs=1), [])
    assert (
        Like("valve_at_work", serious=True)
        in case("existing_valve", lambda log: valves(log.drop(columns="upstream_pressure_m")))[1]
    )


def test_a_burst():
    remedy = Like("leave_days_out", first=pd.Timestamp("2025-05-12"), last=pd.Timestamp("2025-05-15"))
    assert Like("burst", serious=True, remedy=remedy) in case("burst_in_week", valves)[1]
    without = case("burst_in_week", lambda log: valves(fv.clean_log(log, leave_out="2025-05-12 to 2025-05-15")))
    assert without == (RIGHT, [])


@pytest.mark.parametrize(("name", "fault"), [("one_surge", "surge"), ("one_flow_spike", "spike")])
def test_one_stray_reading(name, fault):
    found, cautions = case(name, valves)
    assert found == RIGHT
    assert fault in faults_in(cautions, "readings_set_aside")
    assert ("surge" in codes(cautions)) == (fault == "surge")


@pytest.mark.parametrize(
    ("name", "night", "flow", "note", "said"),
    [
        ("two_low_readings", None, 47.9, "drop-out", "readings_set_aside"),
        ("shutdown_at_night", None, 57.5, "shutdown", "readings_set_aside"),
        ("quiet_hour_outside_window", None, 20, "", "unusual_quietest_hour"),
        ("quiet_hour_outside_window", USUAL, 26, "", ""),
        ("pulse_meter", None, 3.0, "", ""),
        ("logged_on_change", None, 11.1, "", ""),
        ("subsecond_times", USUAL, 48, "", ""),
    ],
)
def test_night_flows(name, night, flow, note, said):
    nights, cautions = case(name, lambda log: fv.night_flows(log, night))
    assert (nights[MNF].item(), nights["note"].item()) == (pytest.approx(flow, rel=0.002), note)
    assert said in codes(cautions) if said else not cautions
    assert not note or note in faults_in(cautions, "readings_set_aside")


def test_a_dead_logger():
    nights, cautions = case("dead_azp_logger", lambda log: fv.night_flows(log, night_use_m3_h=10, n1=1))
    assert nights[["night_day_factor_h", "leakage_m3_day"]].isna().all(axis=None)
    assert (
        Like(
            "readings_set_aside", faults=(Like("fault_of_one_channel", fault="dead logger", channel="azp_pressure_m"),)
        )
        in cautions
    )


def test_rates_of_rise():
    def rise(name, **given):
        return case(name, lambda log: fv.rate_of_rise(fv.night_flows(log, **given)).m3_day_year)

    assert abs(rise("rise_is_pressure", night_use_m3_h=10, n1=1)[0]) < 0.02 * 1785  # the uncorrected figure
    assert "night_pressure_changes" in codes(rise("rise_is_pressure")[1])
    assert rise("repaired_bursts")[0] == pytest.approx(48, rel=0.05)


@pytest.mark.parametrize(("name", "steps"), [("use_falls", 4), ("with_return", 5), ("noisy_logger", 4)])
def test_step_tests(name, steps):
    fit, cautions = case(f"steps_{name}", lambda log: fv.fit_n1(log, 12))
    assert fit.low < 1.15 < fit.high
    assert (fit.n1, len(fit.steps)) == (pytest.approx(1.15, abs=0.05), steps)
    assert ("no_return_step" in codes(cautions)) == (steps == 4)


@pytest.fixture(scope="module")
def barcelona():
    """The file has no AZP, so the mean of the outlet and the critical point stands for it."""
    return fv.clean_log(barcelona_file())


def test_barcelonas_shutdown_and_drop_outs_are_set_aside(barcelona):
    with quiet():
        night = fv.night_flows(barcelona, USUAL).loc["2022-09-04"]
    assert (night[MNF], night.note) == (pytest.approx(2475, rel=0.01), "shutdown")
    dry = barcelona.readings["critical_pressure_m"] < 2
    assert set(dry[dry].index.strftime("%F")) <= {"2022-09-04"}  # while the pipes filled again
    assert barcelona.readings.isna().any(axis=1).mean() < 0.03
    print(barcelona.set_aside.groupby(["channel", "fault"])["readings"].agg(["size", "sum"]))


def test_a_prediction_beside_barcelonas_record(barcelona):
    """docs/validation.md states the assumptions. Only the direction is asserted: the size is reported as it is."""
    nights = barcelona.readings.between_time(*USUAL).resample("D").median()
    nights["azp_pressure_m"] = nights[["inlet_pressure_m", "critical_pressure_m"]].mean(axis=1, skipna=False)
    october = nights["2022-10-01":"2022-10-12"].dropna()
    high, low = nights["2022-12-09":"2022-12-12"].median(), nights["2022-11-25":"2022-12-03"].median()
    recorded = high.inflow_m3_h - low.inflow_m3_h
    for use in (300, 1200):
        n1 = np.polyfit(np.log(october["azp_pressure_m"]), np.log(october["inflow_m3_h"] - use), 1)[0]
        with quiet():
            left = fv.leak_flow_ratio(low.azp_pressure_m / high.azp_pressure_m, n1)
        predicted = (high.inflow_m3_h - use) * (1 - left)
        print(f"night use {use}: N1 {n1:.2f}, predicted {predicted:.0f} m³/h, recorded {recorded:.0f}")
        assert min(predicted, recorded) > 0
    print(pd.DataFrame({"high": high, "low": low}).round(1))
