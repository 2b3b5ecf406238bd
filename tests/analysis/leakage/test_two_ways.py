"""The leakage against the billed use, a step test against its log, and the night that stands for a log."""

import numpy as np
import pytest

import favadlib as fv
from tests.analysis.by_hand import ABOVE, BELOW, LEVELS, Zone, either_side, rippled, steps
from tests.support import Like, codes_of, days_of, findings_of, quiet, refuses, warns

USE_M3_DAY = 6 * 10 + 18 * 70


def test_use_may_be_a_fifth_below_the_bills_or_a_third_above_them():
    def found(billed_m3_day):
        return findings_of(Zone().test, billed_m3_day=billed_m3_day)

    assert (either_side(USE_M3_DAY / 0.8, found), either_side(USE_M3_DAY / 1.35, found)) == (ABOVE, BELOW)
    assert found(1800) == [Like("use_below_billed", serious=True, by_bills_m3_day=pytest.approx(720 + 1320 - 1800))]
    assert found(2100) == [Like("inflow_below_billed", serious=True)]
    assert found(900) == [Like("use_above_billed", serious=False)]


def test_a_log_with_no_levels_gives_its_leakage_and_is_checked_too():
    log, given = rippled(Zone().day()), {"night_use_m3_h": 10, "n1": 1}
    assert fv.zone_report(log, **given).first_page[0].title == "The zone leaks 720 m³/day"
    doubted = fv.zone_report(log, billed_m3_day=1800, **given)
    assert doubted.findings == [Like("use_below_billed", serious=True)]
    assert doubted.first_page[0].title == "The night flow is 40 m³/h"


def test_a_step_test_must_meet_the_logs_night():
    def differs(times=1, first_m=50):
        test = steps([first_m, 40, 30, first_m], n1=1)
        fit = fv.fit_n1(test.assign(inflow_m3_h=test["inflow_m3_h"] * times), 10 * times)
        return "step_test_differs" in codes_of(Zone().test, n1=fit)

    assert (either_side(1.2, differs), either_side(1 / 1.2, differs)) == (ABOVE, BELOW)
    assert either_side(52.5, lambda first_m: differs(first_m=first_m)) == ABOVE


def test_an_export_is_taken_off_the_log_and_the_step_test():
    def exporting(log):
        return log.assign(inflow_m3_h=log["inflow_m3_h"] + 25, export_m3_h=25.0)

    log, test = rippled(exporting(Zone().day())), exporting(steps([50, 40, 30, 50], n1=0.8))
    for given, found in ((test, []), (test.drop(columns="export_m3_h"), [Like("export_assumed")])):
        report = fv.zone_report(log, given, night_use_m3_h=10, n3=0, **LEVELS)
        option = report.decision.best.option
        assert (report.findings, option.zone.n1) == (found, pytest.approx(0.8))
        assert option.leakage_saved_m3_day == pytest.approx(720 * (1 - 0.6**0.8))
        assert option.day["inflow_m3_h"].min() == pytest.approx(25 + 10 + 30 * 0.6**0.8)
    with quiet(), refuses("negative_export"):
        fv.zone_report(log.assign(export_m3_h=-25.0), night_use_m3_h=10, **LEVELS)
    with refuses("export_above_inflow"):
        fv.night_flows(log.assign(export_m3_h=log["inflow_m3_h"]))


def week(*more_m3_h):
    log = days_of(Zone().day(), len(more_m3_h))
    log["inflow_m3_h"] += np.outer(more_m3_h, np.arange(96) < 24).ravel()
    return log


def test_nights_15_pct_above_the_quiet_ones_do_not_count():
    def leakage_m3_h(more):
        with quiet():
            return Zone().test(week(more, 0, more, 0, more, 0, more)).leakage_m3_day / 24

    assert [leakage_m3_h(5.9), leakage_m3_h(6.1)] == pytest.approx([35.9, 30])
    with warns("busy_nights", count=4, nights=7):
        Zone().test(week(9, 0, 9, 0, 9, 0, 9))


def test_one_low_night_does_not_set_the_floor():
    assert Zone().test(week(0, 0, -9, 0, 0, 0, 0)).leakage_m3_day == pytest.approx(720)


def test_a_small_noisy_zone_does_not_read_low():
    """It leaks 0.5 m³/h and uses as much at night, in lots of 12 litres. Its lowest hours are a fifth low."""
    found, by_lowest_hours = [], []
    for seed in range(30):
        log = days_of(Zone().day(), 7)
        use = np.where(log.index.hour < 6, 0.5, 5)
        log["inflow_m3_h"] = 0.5 + np.random.default_rng(seed).gamma(use / 0.048, 0.048)
        with quiet():
            found.append(Zone().test(log, night_use_m3_h=0.5).leakage_m3_day / 24)
            by_lowest_hours.append(fv.night_flows(log, night_use_m3_h=0.5)["night_leakage_m3_h"].median())
    assert np.mean(by_lowest_hours) < 0.4
    assert np.mean(found) == pytest.approx(0.5, rel=0.05)
