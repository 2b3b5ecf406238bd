"""Zones with a surprise, from the check data. Its README gives the right values."""

import pandas as pd
import pytest

import favadlib as fv
from favadlib.tools.reports.afterwards import saving_report
from tests.release.results import PRICES, SITE
from tests.support import SHARED, Like, codes, collected_findings, findings_of, needs_shared, quiet, warns

pytestmark = needs_shared
OPEN = SHARED / "open"


def log_of(name, **options):
    with quiet():
        return fv.read_log(OPEN / f"{name}.csv", **options)


def report_on(name, columns=None, **changes):
    return fv.zone_report(log_of(name, columns=columns), **SITE | PRICES | {"n3": 0} | changes)


def leakage_m3_day(report):
    return report.decision.best.option.zone.leakage_m3_day


def fixed_outlet_m(report):
    (table,) = (part.table for part in report.sections if part.title == "Valve settings")
    return table.loc[0, "Setting (m)"]


def first_page(report):
    return " ".join(" ".join([part.title, part.text, *part.points]) for part in report.first_page)


@pytest.mark.parametrize(
    ("name", "found", "leaks"),
    [
        ("plain_week", [], 812),
        ("friday_weekend", [], 812),
        ("watering_four_nights", ["busy_nights"], 810),
        ("ends_in_holiday", ["set_from_busier_days"], 812),
        ("one_supply_dip", ["supply_dip"], 812),
    ],
)
def test_a_valve_is_recommended_with_the_true_leakage_and_setting(name, found, leaks):
    report = report_on(name, billed_m3_day=1551)
    assert (report.verdict, codes(report.findings)) == ("go", found)
    assert leakage_m3_day(report) == pytest.approx(leaks, rel=0.02)
    assert fixed_outlet_m(report) == pytest.approx(50.7, abs=0.2)


@pytest.mark.parametrize(("name", "day"), [("one_supply_dip", "14 May"), ("ends_in_holiday", "December 2025")])
def test_the_day_is_named_on_the_first_page(name, day):
    assert day in first_page(report_on(name))


@pytest.mark.parametrize(
    ("name", "changes", "fault"),
    [
        (
            "tank_fills_at_night",
            {"billed_m3_day": 1775},
            Like("use_below_billed", by_bills_m3_day=pytest.approx(804, rel=0.02)),
        ),
        ("second_inlet", {}, Like("flow_not_read", headers=("'second_inlet_m3_h'",))),
        ("weekend_only", {}, Like("no_working_day")),
        (
            "critical_reads_high",
            {},
            Like("head_too_high", point="critical_pressure_m", error_in_level_m=pytest.approx(2.3, abs=0.4)),
        ),
    ],
)
def test_the_cause_is_to_be_measured_first(name, changes, fault):
    report = report_on(name, **changes)
    assert (report.verdict, report.decision.reason.values["fault"]) == ("measure", fault)


def test_with_no_billed_use_the_page_gives_the_use_that_is_not_checked():
    assert "the 1,132 m³/day that this leakage leaves for customers" in first_page(report_on("tank_fills_at_night"))


@pytest.mark.parametrize("n3", [0.04, 0.1])
def test_n3_is_named_where_it_could_turn_the_gain_into_a_loss(n3):
    report = report_on("plain_week", tariff_per_m3=1.5, n3=n3)
    assert report.decision.reason == Like("may_lose_money", input="n3")


def test_the_outside_use_settles_the_doubt_about_n3():
    reports = [report_on("plain_week", tariff_per_m3=1.5, n3=None, outside_pct=share) for share in (0, 50)]
    assert [report.decision.best.option.zone.n3 for report in reports] == pytest.approx([0.04, 0.245])
    assert [report.verdict for report in reports] == ["go", "nothing"]


def test_an_export_is_no_leakage_but_passes_through_the_valve():
    report = report_on("with_export")
    assert (report.findings, leakage_m3_day(report)) == ([], pytest.approx(784, rel=0.01))
    day = report.decision.best.option.day
    assert (day["inflow_m3_h"] - day["leakage_m3_h"]).min() == pytest.approx(25 + 12, rel=0.1)


def test_two_inlets_are_added_up():
    report = report_on("second_inlet", {"inflow_m3_h": ["inflow_m3_h", "second_inlet_m3_h"]})
    assert (report.findings, leakage_m3_day(report)) == ([], pytest.approx(812, rel=0.01))


def test_a_loggers_noise_does_not_condemn_a_good_valve():
    report = report_on("good_valve_noisy_logger")
    assert (report.verdict, report.findings) == ("nothing", [])


@pytest.mark.parametrize("name", ["one_low_night", "one_busy_night"])
def test_one_odd_night_changes_nothing(name):
    report = report_on(name)
    assert (report.findings, report.first_page[0].title) == ([], "The night flow is 25.0 m³/h")


def test_the_step_test_of_another_zone_is_noticed():
    zones = pd.read_json(SHARED / "zones" / "zones.json", typ="series")["zones"]
    logs = {zone["id"]: fv.clean_log(fv.read_log(SHARED / "zones" / f"{zone['id']}.csv")) for zone in zones}
    tests = {name: fv.read_log(SHARED / "zones" / f"{name}_steptest.csv") for name in logs}
    unnoticed = []
    for zone in zones:
        site, use = zone["ground_level_m"].values(), zone["night_use_m3_h"]
        for name, steps in tests.items():
            try:
                with collected_findings() as found:
                    fv.ZoneTest(logs[zone["id"]], *site, fv.fit_n1(steps, use), use)
            except fv.InputError:  # this zone's night use is more than the other's inflow
                continue
            if "step_test_differs" not in codes(found):
                unnoticed.append((zone["id"], name))
    # Zones 3 and 5 have nearly the same night flow and pressure.
    assert set(unnoticed) == {*zip(logs, logs, strict=True), ("zone_03", "zone_05"), ("zone_05", "zone_03")}


def test_the_leakiest_town_leads():
    report = fv.systems_report(fv.read_systems(OPEN / "leakiest_ranks_last.csv"))
    results = report.results
    assert (results["name"].tolist(), report.decision.name) == (["Leaky", "Middling", "Tight"], "Leaky")
    assert results["leakage_saved_ml_year"].round().tolist() == [289] * 3
    assert results["leakage_saved_today_ml_year"].round().tolist()[0] == 913
    assert "The highest ILI is 7.13, in Leaky. The leading scheme is Leaky" in report.summary


@pytest.mark.parametrize(
    ("name", "truth", "found"),
    [
        ("after_timer_and_repair", 258, []),
        ("after_timer_and_new_leak", -92, []),
        ("after_in_watering_season", 218, [Like("other_season")]),
        ("after_switched_on_late", 218, [Like("unsettled_days_after", last=pd.Timestamp("2025-06-11"))]),
    ],
)
@pytest.mark.parametrize("n1", [None, 1.15])
def test_the_limits_of_a_measured_saving_hold_the_truth(name, truth, found, n1):
    with collected_findings() as said:
        saving = fv.measured_saving(log_of("plain_week"), log_of(name), 12, n1=n1)
    assert said == found
    assert saving.low_m3_day < truth < saving.high_m3_day
    if n1 and "season" not in name:
        assert saving.leakage_saved_m3_day == pytest.approx(truth, abs=10)


@pytest.mark.parametrize(
    ("name", "title"),
    [
        ("after_switched_on_late", "The valve works"),
        ("after_timer_and_new_leak", "The valve works, but a new leak seems to hide its saving"),
        ("after_in_watering_season", "These logs show no sure saving"),
    ],
)
def test_the_heading_answers_the_question(name, title):
    assert saving_report(log_of("plain_week"), log_of(name), night_use_m3_h=12, n1=1.15).title == title


def test_a_valve_that_was_switched_on_within_the_log_before_is_named_too():
    before, after = log_of("after_switched_on_late"), log_of("after_switched_on_late")["2025-06-12":].shift(7, "D")
    assert findings_of(fv.measured_saving, before, after, 12) == [Like("unsettled_days_before", count=5)]


def test_a_control_zone_that_was_renamed_is_left_out():
    with warns("controls_left_out", zones=("M", "M2")):
        judged = fv.judge_bursts(fv.read_bursts(OPEN / "control_renamed.csv"), "A", "2021-01-01")
    assert (round(judged.reduction_pct), judged.changed) == (50, True)
