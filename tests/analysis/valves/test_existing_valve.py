"""A zone whose inlet is below a valve already, against sums made by hand."""

import pytest

import favadlib as fv
from tests.analysis.by_hand import Zone
from tests.support import refuses, warns

ZONE = Zone(loss_m=12, n3=0.3)


def test_a_higher_outlet_adds_leakage_use_and_repairs():
    option = ZONE.test(ZONE.day().assign(upstream_pressure_m=80)).fixed_outlet(setting_m=70)
    was, now = ([ZONE.state(use, outlet) for use in (10, 70)] for outlet in (None, lambda _inflow: 70))
    added = sum(
        hours * (ZONE.leakage(new[2]) - ZONE.leakage(old[2])) for hours, old, new in zip((6, 18), was, now, strict=True)
    )
    rise_pct = 100 * (now[0][2] / was[0][2] - 1)
    assert (option.leakage_saved_m3_day, option.max_pressure_cut_pct) == pytest.approx((-added, -rise_pct))
    prices = fv.Prices(0.5, 1.5, repair_cost_year=1000)
    worth = fv.payback_table([option], prices, [100]).iloc[:, 0]
    assert (worth.water_saving, worth.repair_saving) == pytest.approx((-added * 365 * 0.5, -10 * rise_pct))
    assert worth.lost_income < 0
    low, high = fv.valve_uncertainty(option, prices, 100).leakage_saved_m3_day
    assert low < -added < high < 0


def test_the_outlet_rises_to_meet_the_minimum_but_never_above_the_upstream_pressure():
    zone = ZONE.test(ZONE.day().assign(upstream_pressure_m=80))
    for option in zone.options(35):  # as found, the critical point falls to 29 m
        assert option.critical_min_m == pytest.approx(35, abs=0.3)
        assert (option.cautious_settings_m >= option.settings_m).all()
    with warns("short_with_open_valve", min_pressure_m=55):
        assert zone.fixed_outlet(55).settings_m.max() == pytest.approx(80)


@pytest.mark.parametrize("outlet", [lambda inflow: 45 + inflow / 10, lambda inflow: 60 if inflow > 60 else 50])
def test_a_valve_at_work_asks_for_the_upstream_pressure(outlet):
    with warns("valve_at_work", serious=True):
        Zone(loss_m=12).test(Zone(loss_m=12).day(outlet))


def test_swapped_columns_are_refused():
    with refuses("upstream_below_inlet"):
        ZONE.test(ZONE.day().assign(upstream_pressure_m=40))
