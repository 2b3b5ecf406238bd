"""No single day decides, a log needs a working day, and a setting serves the busiest ordinary days."""

import numpy as np
import pandas as pd
import pytest

import favadlib as fv
from tests.analysis.by_hand import ABOVE, LEVELS, Zone, either_side, rippled
from tests.support import Like, codes, days_of

ZONE = Zone(loss_m=8)
SETTINGS = LEVELS | {"n1": 1, "night_use_m3_h": 10, "water_cost_per_m3": 0.5, "fixed_outlet_cost": 20_000}


def days(count=7, first="2025-05-12"):
    log = days_of(ZONE.day(), count)
    return log.set_axis(log.index + (pd.Timestamp(first) - log.index[0]))


def with_peak(log, day, use_m3_h):
    log.loc[f"{day} 18:00" : f"{day} 20:00"] = ZONE.state(use_m3_h)
    return log


def report_on(log, **changes):
    return fv.zone_report(rippled(log), **SETTINGS | changes)


def cautious_m(report):
    return report.decision.best.option.controller["cautious_setting_m"].item()


def test_a_day_that_raises_the_setting_by_2_m_is_named_and_is_served():
    def higher_m(use_m3_h):
        return ZONE.state(70)[3] - ZONE.state(use_m3_h)[3]

    assert higher_m(80) < 2 < higher_m(90)
    assert report_on(with_peak(days(), "2025-05-14", 80)).findings == []
    report = report_on(with_peak(days(), "2025-05-14", 90))
    assert report.findings == [Like("one_day_sets_the_valve", serious=False, higher_m=pytest.approx(higher_m(90)))]
    assert (report.verdict, cautious_m(report)) == ("go", pytest.approx(80 - ZONE.state(90)[3]))
    assert "14 May" in report.first_page[0].points[-1]


@pytest.mark.parametrize(("use_m3_h", "minimum_m"), [(130, 25), (75, 32)])
def test_a_day_without_which_the_verdict_is_another_is_to_be_measured(use_m3_h, minimum_m):
    assert ZONE.state(use_m3_h)[3] < minimum_m < ZONE.state(70)[3]
    log, cheap = with_peak(days(), "2025-05-14", use_m3_h), {"min_pressure_m": minimum_m, "fixed_outlet_cost": 1000}
    fault = report_on(log, **cheap).decision.reason.values["fault"]
    assert (fault.code, f"{fault.values['time']:%F}") == ("one_day_decides", "2025-05-14")
    assert report_on(log, leave_out="2025-05-14", **cheap).verdict != "measure"
    assert report_on(log, keep="2025-05-14", **cheap).decision.reason.code == "minimum_cannot_be_kept"


def test_every_serious_finding_is_on_the_first_page():
    page = report_on(days(2, "2025-05-17"), highest_level_m=126).first_page[0]
    assert ("a working day" in page.title, ["the highest house" in point for point in page.points]) == (True, [True])


def test_a_shortage_on_two_days_is_how_the_zone_is():
    log = with_peak(with_peak(days(), "2025-05-14", 130), "2025-05-16", 130)
    assert report_on(log, min_pressure_m=25).decision.reason.code == "minimum_cannot_be_kept"


def with_dip(log, day, depth_m):
    log.loc[f"{day} 10:00" : f"{day} 11:00", log.columns[1:]] -= depth_m
    return log


def test_a_dip_in_the_supply_on_one_day_is_set_aside_unless_it_is_kept():
    assert (
        either_side(3, lambda depth_m: len(fv.clean_log(rippled(with_dip(days(), "2025-05-14", depth_m))).set_aside))
        == ABOVE
    )
    log = with_dip(days(), "2025-05-14", 20)
    report = report_on(log)
    assert (report.verdict, report.findings) == ("go", [Like("supply_dip", lowest_m=pytest.approx(40))])
    assert report_on(log, keep="supply dip").decision.reason.code == "minimum_cannot_be_kept"


def test_dips_on_two_days_count():
    log = with_dip(with_dip(days(), "2025-05-14", 20), "2025-05-17", 18)
    assert report_on(log).decision.reason.code == "minimum_cannot_be_kept"


@pytest.mark.parametrize(
    ("first", "count", "weekend", "lacks_one"),
    [
        ("2025-05-17", 2, None, True),
        ("2025-05-17", 3, None, False),
        ("2025-05-16", 1, None, False),
        ("2025-05-16 12:00", 1, None, True),
        ("2025-05-16", 2, "friday and saturday", True),
        ("2025-05-18", 1, "friday and saturday", False),
    ],
)
def test_a_log_needs_a_working_day(first, count, weekend, lacks_one):
    log = days(count + 1, first[:10])[pd.Timestamp(first) :][: 96 * count]
    assert ("no_working_day" in codes(report_on(log, weekend=weekend).findings)) == lacks_one


def test_a_setting_serves_the_busy_days_of_a_long_log_and_the_leakage_is_todays():
    log = days(40)
    for day in ("2025-05-14", "2025-05-15", "2025-05-20"):
        with_peak(log, day, 100)
    report, quiet = report_on(log), report_on(days(40))
    assert Like("set_from_busier_days", day=pd.Timestamp("2025-05-14")) in report.findings
    assert cautious_m(report) == pytest.approx(80 - ZONE.state(100)[3])
    assert report.decision.best.option.zone.leakage_m3_day == pytest.approx(
        quiet.decision.best.option.zone.leakage_m3_day
    )
    assert cautious_m(report_on(log, first_day="2025-06-10")) == pytest.approx(cautious_m(quiet))


def test_one_event_in_fifty_days_is_not_served():
    assert cautious_m(report_on(with_peak(days(60), "2025-05-14", 130))) == pytest.approx(80 - ZONE.state(70)[3])


def test_a_house_a_metre_above_the_critical_point_must_be_logged():
    assert either_side(1, lambda more_m: report_on(days(1), highest_level_m=120 + more_m).verdict == "measure") == ABOVE
    asked, given = (report_on(days(1), highest_level_m=level).first_page[-1].points for level in (None, 120))
    assert [("highest house" in " ".join(points)) for points in (asked, given)] == [True, False]


def test_a_payback_within_a_week_comes_from_a_wrong_price():
    saving = report_on(days(1)).decision.money.annual_saving.best
    verdicts = [report_on(days(1), fixed_outlet_cost=saving / weeks).decision.reason.code for weeks in (47, 49, np.inf)]
    assert verdicts == ["surely_gains", "pays_too_quickly", "surely_gains"]


@pytest.mark.parametrize("nights", [4, 8, 25])
def test_a_burst_that_still_runs_is_serious_however_long_ago_it_began(nights):
    log = days(30)
    log.iloc[-96 * nights :] = days_of(Zone(loss_m=8).day(), nights).to_numpy() + np.array([15, 0, -0.5, -1])
    bursts = [found for found in report_on(log).findings if found.code == "burst"]
    assert bursts == [Like("burst", serious=True, count=nights)]


@pytest.mark.parametrize("seed", range(3))
def test_a_zone_that_just_keeps_its_minimum_is_not_short_by_its_loggers_noise(seed):
    log = days()
    log["critical_pressure_m"] += np.random.default_rng(seed).normal(0, 0.3, len(log))
    report = report_on(log, min_pressure_m=ZONE.state(70)[3], flow_modulation_cost=2000)
    assert (report.verdict, report.findings) == ("go", [])
