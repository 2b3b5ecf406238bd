"""Which verdict a report gives, and for what reason. test_first_pages.py has the figures on its page."""

import dataclasses
import io
import pickle
from decimal import Decimal

import openpyxl
import pandas as pd
import pytest

import favadlib as fv
from favadlib import ui
from favadlib.analysis.logs import faults
from favadlib.tools.reports import workbook
from favadlib.words.sentences import say
from tests.release.results import report_of, zone_with_a_burst
from tests.support import anytown, hillside, zone_file, zone_settings

AZP, CRITICAL = "azp_pressure_m", "critical_pressure_m"
VALVES = ["Fixed outlet", "Time modulation", "Flow modulation", "Critical-point control"]


def zone(log=None, **changes):
    return fv.zone_report(zone_file() if log is None else log, **zone_settings() | {"n1": 1.15} | changes)


def town(settings=None, **changes):
    return fv.systems_report(anytown(**{"scheme_cost": 2e5} | changes), **settings or {})


@pytest.mark.parametrize(("make", "heading"), [(zone, "Fit a valve with flow"), (town, "Lower the pressure in Any")])
def test_the_page_has_its_parts_in_order_and_the_workbook_repeats_it(make, heading):
    report = make()
    page = report.first_page
    assert page[0].title.startswith(f"We recommend: {heading}")
    assert [part.title[:12] for part in page[1:]] == ["The money fo", "", "The assumpti", "What to chec"]
    assert page[1].table[" "].tolist() == ["Cost", "Saving a year", "Payback", "Net present value"]
    assert page[2].picture
    sheet = openpyxl.load_workbook(io.BytesIO(workbook.workbook(report)))["Assumptions"]
    assert report.recommendation == f"{sheet['A2'].value}. {sheet['C2'].value}"
    with pytest.raises(dataclasses.FrozenInstanceError):
        report.decision.verdict = "nothing"


@pytest.mark.parametrize("case", ["zone with a fire", "systems"])
def test_a_report_can_cross_to_another_process(case):
    report = report_of(case)
    again = pickle.loads(pickle.dumps(report))
    assert (again.verdict, again.findings) == (report.verdict, report.findings)


@pytest.mark.parametrize("kind", [Decimal, str])
def test_a_towns_page_is_the_same_however_its_numbers_and_its_name_are_held(kind):
    figures = {"mains_km": 603, "connections": 16_000, "pressure_m": 65, "scheme_cost": 200_000}
    usual = town({"units": "us"}, name="10234", **figures).first_page[0]
    other = town({"units": "us"}, name=10234, **{name: kind(value) for name, value in figures.items()}).first_page[0]
    assert (other.title, other.points) == (usual.title, usual.points)
    assert "10234 from 92.5 psi" in other.title


def test_a_caution_that_a_user_adds_is_saved_with_the_report(tmp_path):
    report = town()
    report.cautions.append("Ask the fire service.")
    for each in (report, dataclasses.replace(town(), cautions=["Ask the fire service."])):
        assert "Ask the fire service." in ui.save_report(each, tmp_path / "case.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("setting_m", "fire_m3_h", "code"),
    [(45, 0, "own_setting_is_too_low"), (56, 0, "your_own_setting"), (56, 36, "own_setting_fails_fire")],
)
def test_the_page_says_if_ones_own_setting_fails_the_minimum_or_the_fire(setting_m, fire_m3_h, code):
    report = zone(own_setting_m=setting_m, fire_flow_m3_h=fire_m3_h)
    own = report.results.loc["Your setting"]
    said = say(code, saved_m3_day=own["leakage_saved_m3_day"], lowest_m=own["critical_min_m"])
    assert report.first_page[0].text.endswith(said)


@pytest.mark.parametrize(("new_m", "code"), [(52, "srell_falls"), (70, "srell_rises")])
def test_the_page_says_which_way_the_economic_level_moves(new_m, code):
    report = town(new_pressure_m=new_m, max_pressure_cut_pct=None)
    assert say(code, **report.decision.row) in report.first_page[0].points


def test_a_towns_page_names_the_inputs_that_were_assumed():
    assert "we assumed" not in town().first_page[0].points[-1]
    assert "we assumed: the response of leaks (N1)." in town(n1=None).first_page[0].points[-1]


def test_the_usual_years_and_rate():
    money = town().decision.money
    assert (money.years, money.discount_rate_pct) == (10, 6)


@pytest.mark.parametrize(
    ("case", "verdict", "code", "values"),
    [
        ("zone with cheap water", "nothing", "loses_money", {"years": 10}),
        ("zone with few years", "measure", "may_lose_money", {"input": "n3"}),
        ("zone with a high minimum", "nothing", "minimum_cannot_be_kept", {"min_pressure_m": 30}),
        ("zone with too large a fire", "measure", "fire_cannot_be_served", {"fire_flow_m3_h": 200}),
        ("zone with no cost of water", "prices", "needs_all_prices", {}),
        ("zone with no valve costs", "prices", "needs_valve_prices", {}),
        ("zone with no night use", "measure", "valves_need_more", {"lacking": ("night_use_m3_h",)}),
        ("zone with a part-day supply", "measure", "no_valve_for_part_day", {}),
        ("zone with a good valve", "nothing", "present_valve_is_best", {}),
        ("zone with a valve that is too low", "reset", "present_valve_too_low", {"min_pressure_m": 23}),
        ("zone with a valve that fails a fire", "reset", "present_valve_fails_fire", {}),
        ("town with a low pressure", "measure", "average_too_low", {"new_pressure_m": 19.9}),
        ("town with a costly scheme", "nothing", "loses_money", {}),
        ("town with high upkeep", "nothing", "saves_no_money", {"name": "Anytown"}),
        ("town with no price", "prices", "needs_scheme_price", {}),
        ("town with an ILI below 1", "measure", "leader_is_not_trusted", {"flag": "ili_below_1"}),
        ("town with negative losses", "measure", "leader_is_not_trusted", {"flag": "negative_losses"}),
        ("town with a deep cut", "measure", "leader_is_not_trusted", {"flag": "deep_cut"}),
        ("town with a part-day supply", "measure", "no_scheme_for_part_day", {}),
        ("town with high losses", "go", "surely_gains", {}),
    ],
)
def test_verdicts_and_their_reasons(case, verdict, code, values):
    decision = report_of(case).decision
    assert (decision.verdict, decision.reason.code) == (verdict, code)
    assert values.items() <= decision.reason.values.items()


@pytest.mark.parametrize(
    ("make", "code"),
    [
        (lambda: zone_with_a_burst(5), "burst"),
        (lambda: zone(zone_file("tank_end")), "head_loss_off_curve"),
        (lambda: zone(zone_file().assign(azp_pressure_m=45.0)), "stuck_logger"),
        (lambda: zone(zone_file("tank_end"), water_cost_per_m3=None), "head_loss_off_curve"),
    ],
)
def test_a_serious_finding_stops_a_recommendation_and_no_valve_is_sized(make, code):
    report = make()
    assert (report.verdict, report.decision.reason.values["fault"].code) == ("measure", code)
    assert [found.serious for found in report.findings if found.code == code] == [True]
    assert report.decision.order is None


def test_a_burst_before_the_days_that_set_the_valve_is_named_but_is_not_serious():
    report = zone_with_a_burst(14)
    assert [(found.code, found.serious) for found in report.findings] == [("burst", False)]
    assert report.verdict == "go"


def test_the_cautions_are_the_findings_in_the_readers_units():
    metric, us = (zone(own_setting_m=45, units=units) for units in ("metric", "us"))
    assert metric.findings == us.findings
    lowest_m = us.findings[0].values["lowest_m"]
    assert us.cautions == [found.text for found in us.findings]
    assert (f"{lowest_m:.1f} m" in metric.cautions[0], f"{lowest_m * 1.42233:.1f} psi" in us.cautions[0]) == (
        True,
        True,
    )


def test_a_scheme_that_lacks_one_figure_is_told_which():
    needed = town(real_losses_ml_year=1400, consumption_ml_year=3000, tariff_per_m3=1.2).decision.reason.values[
        "needed"
    ]
    (problem,) = needed.values["cause"][0].values["problems"]
    assert (needed.code, problem.code, problem.values) == ("no_appraisal", "blank_cell", {"name": "outside_pct"})


def test_a_scheme_with_no_price_leads_one_that_loses_money():
    report = fv.systems_report(pd.concat([anytown(scheme_cost=9e6), anytown(name="B")]))
    assert (report.verdict, report.decision.name) == ("prices", "B")


def test_a_scheme_that_surely_gains_leads_a_quicker_one_that_may_not():
    """The first saves mostly on repairs, which are far less sure than water."""
    unsure = anytown(name="Unsure", service_repair_cost=5000, scheme_cost=6e6)
    sure = anytown(name="Sure", service_repair_cost=0, water_cost_per_m3=2, service_burst_factor=0, scheme_cost=1.85e6)
    report = fv.systems_report(pd.concat([unsure, sure]))
    results = report.results.set_index("name")
    assert results.index.tolist() == ["Sure", "Unsure"]
    assert results["payback_today_months"].idxmin() == "Unsure"
    assert results.loc["Unsure", "net_present_value_low"] < 0 < results.loc["Unsure", "net_present_value"]
    assert (report.verdict, report.decision.name) == ("go", "Sure")


def test_a_zone_whose_azp_is_its_lowest_point_is_told_to_find_the_real_critical_point():
    log = zone_file().rename(columns={AZP: CRITICAL, CRITICAL: AZP})
    report = zone(log, azp_level_m=57.9, critical_level_m=48.5)
    assert (report.verdict, report.decision.reason.code) == ("measure", "wrong_critical_point")


def test_valves_are_chosen_by_net_present_value_and_not_by_payback():
    report = zone(fixed_outlet_cost=2000, critical_point_cost=90_000)
    assert report.results["payback_months"].idxmin() == "Fixed outlet"
    assert (report.decision.best.option.control, report.decision.order.close_rivals) == ("Flow modulation", [])
    (rival,) = zone(critical_point_cost=43_000).decision.order.close_rivals
    assert rival.option.control == "Critical-point control"


def test_a_setting_of_ones_own_is_never_recommended():
    """This one is a little below ours. It saves more, and is within the tolerance on the minimum."""
    ours_m = hillside(n1=1.15, n3=0.1).fixed_outlet().settings_m.max()
    report = zone(
        own_setting_m=ours_m - 0.03, time_modulation_cost=None, flow_modulation_cost=None, critical_point_cost=None
    )
    worths = report.results["net_present_value"]
    assert report.results.loc["Your setting", "critical_min_m"] > 19.95
    assert worths["Your setting"] > worths["Fixed outlet"]
    assert report.decision.best.option.name == "Fixed outlet"


def test_a_setting_that_fails_a_fire_is_raised_and_priced_in_its_place():
    report = zone(fire_flow_m3_h="10 l/s", flow_modulation_cost=9e5, critical_point_cost=9e5)
    first, raised = (report.results.loc[f"Time modulation{end}"] for end in ("", ", raised for a fire"))
    assert first["with_fire_flow_m"] < 13.5 < 13.95 <= raised["with_fire_flow_m"]
    assert report.decision.best.option.is_raised
    assert report.decision.money.annual_saving.best == raised["annual_saving"] < first["annual_saving"]
    assert list(zone(fire_flow_m3_h="10 l/s", fire_min_pressure_m=5).results.index) == VALVES


@pytest.mark.parametrize(("more_m", "risk"), [(0, "unlikely"), (8, "possible"), (60, "a_risk")])
def test_a_deep_cut_warns_of_cavitation(more_m, risk):
    log = zone_file() + pd.Series(more_m, zone_file().columns[1:]).reindex(zone_file().columns, fill_value=0)
    assert zone(log, n3=0, tariff_per_m3=None).decision.order.cavitation == risk


def test_a_log_is_searched_for_faults_once(monkeypatch):
    searched = []

    def counted(log, find_faults=faults.find_faults):
        searched.append(len(log.readings))
        return find_faults(log)

    monkeypatch.setattr(faults, "find_faults", counted)
    log = fv.read_log(fv.data_path("zones/simulated_hillside.csv"))
    zone(log)
    zone(fv.clean_log(log))
    assert searched == [96]
    log.iloc[40, 0] = -5  # a table that its owner changes is searched again
    assert fv.log_faults(log)["fault"].tolist() == ["negative"]
    for form, logs in ((ui.zone_form, 2), (ui.saving_form, 2)):  # a log and its step test; a log before and one after
        searched.clear()
        assert form().report
        assert len(searched) == logs


def test_what_was_left_blank_or_assumed_stands_beside_the_verdict():
    def notes(report):
        return [
            code
            for code in ("no_fire_flow", "no_repair_costs", "bursts_are_assumed")
            if say(code) in report.recommendation
        ]

    assert notes(zone(repair_cost_year=None)) == ["no_fire_flow", "no_repair_costs"]
    assert notes(zone(fire_flow_m3_h=20)) == ["bursts_are_assumed"]
    assert notes(zone(fire_flow_m3_h=20, burst_factor=1)) == notes(town()) == []
    assert notes(town(mains_repair_cost=None, service_repair_cost=None)) == ["no_repair_costs"]


@pytest.mark.parametrize(
    "make", [zone, town, lambda **hours: town(new_pressure_m=None, real_losses_ml_year=900, **hours)]
)
def test_a_part_day_supply_is_given_with_its_hours_and_what_does_not_apply(make):
    report = make(supply_hours_day=9)
    assert ("only 9 hours a day" in report.recommendation, "do not apply: " in report.recommendation) == (True, True)
    assert (report.verdict, report.decision.money) == ("measure", None)
