"""What a report's first page recommends, and the figures that it gives."""

import io
import math

import openpyxl
import pandas as pd
import pytest

import favadlib as fv
from favadlib.tools.reports import workbook
from tests.support import anytown, days_of, zone_file, zone_settings

VALVES = ["Fixed outlet", "Time modulation", "Flow modulation", "Critical-point control"]


def zone(log=None, **changes):
    return fv.zone_report(zone_file() if log is None else log, **zone_settings() | {"n1": 1.15} | changes)


def town(settings=None, **changes):
    return fv.systems_report(anytown(**{"scheme_cost": 2e5} | changes), **settings or {})


def worth(saving, cost, years, rate):
    return saving * (1 - (1 + rate) ** -years) / math.log(1 + rate) - cost


@pytest.mark.parametrize("make", [zone, town])
def test_the_page_has_its_parts_in_order(make):
    page = make().first_page
    assert [part.title[:12] for part in page] == ["We recommend", "The money fo", "", "The assumpti", "What to chec"]
    assert page[1].table[" "].tolist() == ["Cost", "Saving a year", "Payback", "Net present value"]
    assert page[2].picture


def test_a_towns_page_gives_the_fall_in_bursts_behind_its_repair_saving():
    """The 2007 paper: 16% off the maximum pressure, times factors of 0 for mains and 2.8 for services."""
    said = " ".join(town().first_page[0].points)
    assert "With 16% off the maximum pressure, we expect 0% fewer bursts on mains and 45% fewer on services." in said
    assert "603 km of mains and 16,000 connections" in said
    assert "we assumed" not in said
    assert "we assumed: the response of leaks (N1)." in town(n1=None).first_page[0].points[-1]


def test_the_usual_years_and_rate():
    row = town().results.iloc[0]
    assert row["net_present_value"] == pytest.approx(worth(row["annual_saving"], 2e5, 10, 0.06))


def test_a_scheme_that_lacks_one_figure_is_told_which():
    said = town(real_losses_ml_year=1400, consumption_ml_year=3000, tariff_per_m3=1.2).recommendation
    assert "outside_pct is blank" in said
    assert "give the new pressure" not in said


def test_a_setting_of_the_users_own_is_on_the_first_page():
    report = zone(own_setting_m=58)
    saved = report.results.loc["Your setting", "leakage_saved_m3_day"]
    assert f"Your own setting, for comparison, saves {saved:.3g} m³/day" in report.first_page[0].text
    assert "Your own setting" not in zone().first_page[0].text


def test_upkeep_years_and_the_discount_rate_count():
    chosen = {"appraisal_years": 15, "discount_rate_pct": 4}
    for plain, kept in (
        (zone().results, zone(upkeep_cost_year=3000, **chosen).results),
        (town().results, town(chosen, upkeep_cost_year=3000).results),
    ):
        saving, cost = plain["annual_saving"] - 3000, plain["scheme_cost"]
        assert kept["payback_months"].tolist() == pytest.approx(list(12 * cost / saving))
        assert kept["net_present_value"].tolist() == pytest.approx(list(worth(saving, cost, 15, 0.04)))
        assert (kept["net_present_value_low"] < kept["net_present_value"]).all()


def test_valves_are_chosen_by_net_present_value_and_not_by_payback():
    report = zone(fixed_outlet_cost=2000, critical_point_cost=90_000)
    assert report.results["payback_months"].idxmin() == "Fixed outlet"
    assert "Fit a valve with flow modulation" in report.recommendation
    assert "too close" not in report.first_page[0].points[0]
    second = report.results["net_present_value"].nlargest(2).index[1]
    assert f"Next is {second.lower()}, which costs" in report.first_page[0].points[0]
    assert "too close to call: critical" in zone(critical_point_cost=43_000).first_page[0].points[0]


def with_a_burst():
    log = days_of(zone_file(), 5)
    log.loc["2025-05-15":"2025-05-16", "inflow_m3_h"] += 15
    return zone(log)


@pytest.mark.parametrize(
    ("make", "said"),
    [
        (lambda: zone(water_cost_per_m3=0.02, repair_cost_year=0), "Do nothing. The scheme below would lose"),
        (lambda: zone(appraisal_years=1.3), "Measure this first: how far bursts fall. The scheme may"),
        (with_a_burst, "Measure this first. A burst seems to be running"),
        (lambda: zone(zone_file("tank_end")), "Measure this first. Head loss does not follow"),
        (lambda: zone(min_pressure_m=30), "Do nothing. The critical point has less than your minimum of 30 m"),
        (lambda: zone(fire_flow_m3_h=200), "Measure this first. No setting can serve a fire flow"),
        (lambda: zone(water_cost_per_m3=None), "Get prices first"),
        (lambda: zone(night_use_m3_h=None), "Measure this first. The minimum night flow is"),
        (lambda: zone(zone_file().assign(azp_pressure_m=45.0)), "Measure this first. The log has faults: flat line"),
        (lambda: zone(zone_file("hillside_with_valve"), min_pressure_m=23), "Change the valve's settings"),
        (lambda: zone(zone_file("hillside_with_valve"), fire_flow_m3_h=40), "the fire flow is not served"),
        (lambda: town(new_pressure_m=19.9), "Measure this first. An average of 19.9 m"),
        (lambda: fv.systems_report(pd.concat([anytown(scheme_cost=9e6), anytown(name="B")])), "Get a price first"),
        (town, "Lower the pressure in Anytown from 65 m to 52 m"),
        (lambda: town(scheme_cost=2e6), "Do nothing"),
        (lambda: town(scheme_cost=1.1e6), "Measure this first: how far bursts fall"),
        (lambda: town(real_losses_ml_year=200), "Measure this first. The figures below cannot be trusted"),
        (lambda: town(scheme_cost=None), "Get a price first"),
    ],
)
def test_recommendations(make, said):
    report = make()
    assert said in report.recommendation
    sheet = openpyxl.load_workbook(io.BytesIO(workbook.workbook(report)))["Assumptions"]
    assert report.recommendation == f"{sheet['A2'].value}. {sheet['C2'].value}"


def test_a_setting_that_fails_a_fire_is_raised_and_priced_in_its_place():
    report = zone(fire_flow_m3_h="10 l/s", flow_modulation_cost=9e5, critical_point_cost=9e5)
    first, raised = (report.results.loc[f"Time modulation{end}"] for end in ("", ", raised for a fire"))
    assert first["with_fire_flow_m"] < 13.5 < 13.95 <= raised["with_fire_flow_m"]
    assert raised["annual_saving"] < first["annual_saving"]
    assert "The settings were raised" in " ".join(report.first_page[0].points)
    assert report.first_page[1].table.iloc[1, 1] == f"${round(raised['annual_saving'], -2):,.0f}"
    assert list(zone(fire_flow_m3_h="10 l/s", fire_min_pressure_m=5).results.index) == VALVES


def test_a_deep_cut_warns_of_cavitation():
    log = zone_file() + pd.Series(60, zone_file().columns[1:]).reindex(zone_file().columns, fill_value=0)
    assert "Cavitation is a risk" in " ".join(zone(log).first_page[0].points)
    assert "Cavitation is unlikely" in " ".join(zone().first_page[0].points)


def test_with_no_tariff_the_page_gives_the_size_of_the_sales_that_it_leaves_out():
    report = zone(tariff_per_m3=None, critical_point_cost=90_000)
    unsold = report.results.loc["Flow modulation", "consumption_lost_m3_day"]
    assert f"customers would use {unsold:.1f} m³/day less. Lost sales could" in report.first_page[1].text
