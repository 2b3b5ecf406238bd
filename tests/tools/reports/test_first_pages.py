"""Every number on the first page of a zone and of a town, against sums that are made in by_hand.py."""

import numpy as np
import pandas as pd
import pytest

import favadlib as fv
from tests.tools.reports import by_hand as hand
from tests.tools.reports.by_hand import holds

FIXED, TIMED, BY_FLOW, PINNED = hand.VALVES
FIRE_M3_H = 27
PSI_PER_M, GPM_PER_M3_H, GALLONS_PER_M3 = 1.422334, 4.402868, 264.1721


def costs(leading):
    """The others cost so much more that one control leads clearly."""
    return {FIXED: 170e3, TIMED: 230e3, BY_FLOW: 290e3, PINNED: 320e3} | {leading: 24e3}


def zone(leading, log=None, **changes):
    settings = hand.ZONE | hand.PRICES | costs(leading) | changes
    return fv.zone_report(hand.zone_log() if log is None else log, **settings)


@pytest.fixture(scope="module", params=hand.VALVES)
def case(request):
    return request.param, zone(request.param, fire_flow_m3_h=FIRE_M3_H)


def test_a_zones_gain_water_and_next_best(case):
    leading, report = case
    worths = {name: hand.worth(hand.VALVES[name].saving(), cost, 12, 4) for name, cost in costs(leading).items()}
    second = sorted(worths, key=worths.get)[-2]
    assert (report.verdict, report.decision.reason.values["action"].code) == ("go", "fit_a_valve")
    assert report.decision.best.option.control == report.results.index[list(hand.VALVES).index(leading)]
    holds(report.first_page[0].text, worths[leading], 12)
    water = hand.VALVES[leading].solved()[1], hand.LEAKAGE_M3_DAY
    holds(report.first_page[0].points[0], *water, 4, costs(leading)[second], worths[second])


def test_a_zones_size_cavitation_and_fire(case):
    leading, report = case
    inflow, outlet_m, _ = hand.VALVES[leading].pressures_m()
    fire_inflow, fire_outlet_m, left_m = hand.VALVES[leading].pressures_m(FIRE_M3_H)
    usual_kv, fire_kv = hand.kv(inflow, 60, outlet_m), hand.kv(fire_inflow, 60, fire_outlet_m).max()
    size_mm = hand.size_mm(fire_kv, fire_inflow.max())
    assert size_mm > hand.size_mm(usual_kv.max(), inflow.max())  # so the size must allow for the fire
    _, size, cavitation, fire, _ = report.first_page[0].points
    holds(size, size_mm, usual_kv.max(), fire_kv, usual_kv.min())
    holds(cavitation, hand.cavitation_index(60, outlet_m).min(), 2)
    holds(fire, FIRE_M3_H, FIRE_M3_H / 3.6, left_m.min(), 14)


def test_a_zones_settings(case):
    leading, report = case
    said, table = report.first_page[0].points[-1], report.first_page[0].table
    (night_m, day_m), (cautious_night_m, cautious_day_m) = hand.NEEDED_M.ravel(), hand.CAUTIOUS_M.ravel()
    expected = {
        FIXED: [cautious_day_m, day_m],
        TIMED: [cautious_day_m, 5, 0, 23, 0, cautious_night_m, 23, 0, 5, 0, day_m, night_m],
        BY_FLOW: [],
        PINNED: [22, 20, night_m, day_m],
    }
    holds(said, *expected[leading])
    assert (table is not None) == (leading == BY_FLOW)
    if leading == BY_FLOW:
        rows = table.set_index(table.columns[0])
        holds(rows.columns, *hand.TABLE_FLOWS)
        assert rows.index.tolist() == ["Cautious setting (m)", "Setting (m)"]
        holds(rows.iloc[0], *hand.CAUTIOUS_TABLE_M)
        holds(rows.iloc[1], *hand.TABLE_M)


def test_a_zones_money_and_what_matters_most(case):
    leading, report = case
    saving, (_, money, _, assumption, checks) = hand.VALVES[leading].saving, report.first_page
    holds(money.text, 1500, 12, 4)
    holds(money.table, *hand.money_table(saving, 24e3, hand.ZONE_SPREADS, 10_000, 12, 4))
    name, swing = hand.largest_swing(saving, hand.ZONE_SPREADS)
    assert report.decision.money.matters_most == name
    holds(assumption.text, swing)
    holds(checks.points, 120, 6 * 10 + 18 * 70)  # the level of the critical point, and what customers use


def test_the_same_page_in_us_units():
    top = zone(BY_FLOW, units="us", fire_flow_m3_h=FIRE_M3_H).first_page[0]
    valve = hand.VALVES[BY_FLOW]
    inflow, outlet_m, _ = valve.pressures_m()
    fire_inflow, fire_outlet_m, left_m = valve.pressures_m(FIRE_M3_H)
    cv, fire_cv = 1.156 * hand.kv(inflow, 60, outlet_m), 1.156 * hand.kv(fire_inflow, 60, fire_outlet_m).max()
    holds(top.points[0].partition(".")[0], GALLONS_PER_M3 * valve.solved()[1], GALLONS_PER_M3 * hand.LEAKAGE_M3_DAY)
    holds(top.points[1], 4, cv.max(), fire_cv, cv.min())
    holds(top.points[3], GPM_PER_M3_H * FIRE_M3_H, PSI_PER_M * left_m.min().round(1), PSI_PER_M * 14)
    holds(top.table.columns, *GPM_PER_M3_H * hand.TABLE_FLOWS)
    holds(top.table, *PSI_PER_M * hand.CAUTIOUS_TABLE_M, *PSI_PER_M * hand.TABLE_M)


def test_a_valve_that_is_there_already_works_from_its_upstream_pressure():
    report = zone(FIXED, hand.zone_log(upstream_pressure_m=85))
    inflow, outlet_m, _ = hand.VALVES[FIXED].pressures_m()
    kv = hand.kv(inflow, 85, outlet_m)
    assert report.decision.reason.values["action"].code == "run_the_valve"
    holds(report.first_page[0].points[1], hand.size_mm(kv.max(), inflow.max()), kv.max(), kv.min())
    holds(report.first_page[0].points[2], hand.cavitation_index(85, outlet_m).min(), 2)


def test_a_valve_that_is_there_already_and_is_set_too_low():
    report = zone(FIXED, hand.zone_log(upstream_pressure_m=85), min_pressure_m=35)
    assert (report.verdict, report.decision.reason.code) == ("reset", "present_valve_too_low")
    holds(report.first_page[0].text, hand.critical_m(hand.FOUND, 60).min(), 35)


def test_a_setting_that_was_raised_for_a_fire_has_its_own_figures():
    report = zone(FIXED, fire_flow_m3_h=60)
    top = report.first_page[0]
    tried = (hand.Valve(lambda _inflow, setting_m=tenths / 10: setting_m) for tenths in range(450, 600))
    valve = next(each for each in tried if each.pressures_m(60)[2].min() >= 13.95)
    assert valve.outlet_m(0) > hand.CAUTIOUS_M.max()
    holds(top.text, hand.worth(valve.saving(), 24e3, 12, 4), 12)
    assert report.decision.order.priced_count == 4  # each control counts once, and not also as it was first set
    holds(top.points[3], 60, 60 / 3.6, valve.pressures_m(60)[2].min(), 14)
    holds(top.points[4], valve.outlet_m(0))  # the cautious and the final setting are the same, so it is said once


def test_a_setting_of_ones_own_and_the_sales_that_are_left_out():
    page, own = zone(FIXED, own_setting_m=52, tariff_per_m3=None).first_page, hand.Valve(lambda _inflow: 52)
    holds(page[0].text.rpartition(". ")[2], own.solved()[1], own.pressures_m()[2].min())
    holds(page[1].text, 1500, hand.VALVES[FIXED].solved()[2], 12, 4)


def test_controls_that_are_too_close_to_call_are_named_with_their_costs():
    report = zone(PINNED, flow_modulation_cost=25e3)
    holds(report.first_page[0].points[0], hand.PINNED.solved()[1], hand.LEAKAGE_M3_DAY, 25e3)


@pytest.mark.parametrize(("share", "verdict"), [(1.02, "nothing"), (0.98, "measure")])
def test_a_zones_verdict_turns_where_the_savings_repay_the_cost(share, verdict):
    saving = hand.VALVES[FIXED].saving()
    cost = share * hand.worth(saving, 0, 12, 4)
    report = zone(FIXED, **dict.fromkeys(hand.VALVES, 9e6) | {FIXED: cost})
    assert report.verdict == verdict
    holds(report.first_page[0].text, abs(hand.worth(saving, cost, 12, 4)), 12)


def towns(*changes, years=15, rate_pct=3):
    rows = pd.DataFrame([hand.TOWN | each for each in changes or [{}]])
    return fv.systems_report(rows, appraisal_years=years, discount_rate_pct=rate_pct)


def town_money(cost=260e3, years=15, rate_pct=3):
    return hand.money_table(hand.town_saving, cost, hand.TOWN_SPREADS, 1000, years, rate_pct)


def test_every_number_on_a_towns_page():
    report, (before, after, above, by_paper) = towns(), hand.town_results()
    top, money, _, assumption, checks = report.first_page
    assert report.verdict == "go"
    holds(top.title, 61, 47)
    holds(top.text, hand.worth(above + by_paper, 260e3, 15, 3), 15)
    ili, srell, excess, bursts, inputs = top.points
    holds(ili, 1250 / hand.UARL_ML_YEAR)
    holds(srell, 61, 47, before, after)
    holds(excess, 1250 - before, (1250 - before) * 330, above, by_paper)
    holds(bursts, 100 * hand.MAX_PRESSURE_CUT, 100 * hand.MAINS_CUT, 100 * hand.SERVICE_CUT)
    holds(inputs, 380, 21_000, 0.33)
    holds(money.text, 9000, 15, 3)
    holds(money.table, *town_money())
    name, swing = hand.largest_swing(hand.town_saving, hand.TOWN_SPREADS)
    assert report.decision.money.matters_most == name
    holds(assumption.text, swing)
    holds(checks.points)


@pytest.mark.parametrize(("years", "rate_pct", "verdict"), [(15, 3, "go"), (2, 3, "measure"), (15, 60, "measure")])
def test_a_towns_verdict_follows_the_users_years_and_rate(years, rate_pct, verdict):
    report, figures = towns(years=years, rate_pct=rate_pct), town_money(years=years, rate_pct=rate_pct)
    assert figures[-3] > 0
    assert (figures[-2] > 0) == (verdict == "go")
    assert report.verdict == verdict
    holds(report.first_page[1].table, *figures)


def test_the_page_of_several_towns_is_for_the_quickest_that_can_be_trusted_to_gain():
    changes = {"Costly": {"scheme_cost": 1.5e6}, "Faulty": {"scheme_cost": 1e5, "supply_hours_day": 12}}
    changes |= {"Slower": {"scheme_cost": 3e5, "water_cost_per_m3": 0.34}, "Eastbank": {}}
    report = towns(*({"name": name} | change for name, change in changes.items()))
    assert town_money(1.5e6)[-2] < 0 < town_money(1.5e6)[-3]
    assert report.results["name"].tolist() == ["Eastbank", "Slower", "Costly", "Faulty"]
    assert report.decision.name == "Eastbank"
    holds(report.first_page[0].points[-1], 4, 2)
    holds(report.first_page[1].table, *town_money())


def test_with_no_scheme_the_page_gives_the_highest_ili_that_can_be_trusted():
    rows = [{"real_losses_ml_year": losses} for losses in (900, 2100, 100)]
    rows.append({"real_losses_ml_year": 4000, "supplied_ml_year": 3000})
    report = towns(*(row | {"new_pressure_m": None} for row in rows))
    holds(report.first_page[0].text, 2100 / hand.UARL_ML_YEAR, 2)


def test_the_fall_in_inflow_weights_each_reading_by_how_long_it_stood():
    """A logger that records on change takes more readings by day, when the flow is high."""
    valve, before = hand.VALVES[FIXED], hand.zone_log()
    inflow, outlet_m, _ = valve.pressures_m()
    times = before.index.union(pd.date_range("2025-05-13 08:00", "2025-05-13 20:00", freq="5min"))
    flows = np.where((times.hour < 5) | (times.hour == 23), *inflow) * (1 + 1e-9 * (-1) ** np.arange(len(times)))
    after = pd.DataFrame({"inflow_m3_h": flows, "azp_pressure_m": hand.azp_m(flows, outlet_m.max())}, times)
    saving = fv.measured_saving(before, after, night_use_m3_h=10)
    assert saving.inflow_fall_m3_day == pytest.approx((hand.HOURS @ (hand.FOUND - inflow)).item())
