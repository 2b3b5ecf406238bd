"""Each setting of a report reaches the sum that it is meant for."""

import pandas as pd
import pytest

import favadlib as fv
from tests.support import anytown, days_of, zone_file
from tests.tools.reports import by_hand as hand

COSTS = dict(zip(hand.VALVES, (20e3, 30e3, 40e3, 50e3), strict=True))


def zone(log=None, steps=None, **changes):
    return fv.zone_report(hand.zone_log() if log is None else log, steps, **hand.ZONE | changes)


def step_test(*pressures_m):
    """A row for each settled step."""
    pressures_m = pd.Series(pressures_m, pd.date_range("2025-05-14 02:00", periods=len(pressures_m), freq="15min"))
    return pd.DataFrame({"inflow_m3_h": 10 + 30 * (pressures_m / 50) ** hand.N1, "azp_pressure_m": pressures_m})


def test_ones_own_setting_has_the_cost_of_its_kind_of_control():
    fixed, timed = (zone(**hand.PRICES, **COSTS, own_setting_m=50, own_night_setting_m=each) for each in (None, 45))
    assert [report.results.loc["Your setting", "scheme_cost"] for report in (fixed, timed)] == [20e3, 30e3]


def test_a_timers_night_that_runs_into_the_day_saves_no_more_than_a_fixed_outlet():
    saved = zone(timer_night="23:00 to 07:00").results["leakage_saved_m3_day"]
    assert saved["Time modulation"] == pytest.approx(saved["Fixed outlet"])


def test_the_quiet_hours_give_the_night_flow_from_which_the_valves_are_set():
    log = hand.zone_log()
    log.loc["2025-05-13 00:00":"2025-05-13 01:45", "inflow_m3_h"] -= 5
    usual, named = (zone(log, quiet_hours=hours).decision.best.option.zone for hours in (None, "02:00 to 04:00"))
    assert [usual.night_inflow_m3_h, named.night_inflow_m3_h] == pytest.approx(hand.FOUND[0] - [5, 0])


def test_the_leak_law_gives_the_saving():
    """The leaks at night, and those by day, pass what FAVAD gives for their pressures."""

    def leakage_m3_day(azp_m):
        ratio = azp_m / hand.FOUND_AZP_M[0]
        return ((hand.FOUND[0] - 10) * (hand.HOURS @ (0.3 * ratio**0.5 + 0.7 * ratio**1.5))).item()

    option = zone(leak_law="favad").decision.best.option
    azp_m = option.day["azp_pressure_m"].iloc[[0, 48]].to_numpy()[:, None]
    assert option.leakage_saved_m3_day == pytest.approx(leakage_m3_day(hand.FOUND_AZP_M) - leakage_m3_day(azp_m))


def test_a_step_test_narrows_the_limits_that_a_guessed_n1_would_have():
    tested, guessed = zone(steps=step_test(50, 40, 30, 50), n1=None, **hand.PRICES), zone(**hand.PRICES)
    assert tested.decision.money.annual_saving.best == pytest.approx(guessed.decision.money.annual_saving.best, 1e-4)
    swings = [abs(report.decision.best.spread.swings.loc["n1"].diff().iloc[1]) for report in (tested, guessed)]
    assert swings[0] < swings[1] / 4


def test_a_poor_step_test_is_named_and_leaves_the_decision_to_the_limits():
    report = zone(steps=step_test(50, 45), n1=None, **hand.PRICES, **COSTS)
    assert [found.serious for found in report.findings if found.code == "poor_step_test"] == [False]
    assert report.verdict == "go"


def test_the_settling_time_is_left_out_of_each_step():
    steps = zone_file("hillside_step_log_and_return")
    with pytest.raises(fv.InputError) as refusal:
        zone(steps=steps, n1=None, settling_minutes=120)
    assert (refusal.value.finding.code, refusal.value.finding.values["minutes"]) == ("steps_too_small", 120)


def test_the_first_and_the_last_day_are_both_included():
    report = zone(days_of(hand.zone_log(), 5), first_day="2025-05-14", last_day="2025-05-15")
    times = report.decision.best.option.zone.times
    assert [str(times[0]), str(times[-1])] == ["2025-05-14 00:00:00", "2025-05-15 23:45:00"]


def test_the_countrys_income_gives_the_band_and_the_coefficients_give_the_uarl():
    town = anytown(real_losses_ml_year=1400)
    usual, other = fv.systems_report(town), fv.systems_report(town, country_income="low", uarl_coefficients="us")
    assert [report.results["ili_band"].item() for report in (usual, other)] == ["B", "A"]
    gallons_day = (5.41 * 603 / 1.609344 + 0.15 * 16_000) * 65 * 1.422334
    assert other.results["uarl_ml_year"].item() == pytest.approx(gallons_day * 3.785412 * 365 / 1e6, 1e-5)
