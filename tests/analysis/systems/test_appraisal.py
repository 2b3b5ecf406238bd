"""A scheme appraised for each row of a table."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import favadlib as fv
from favadlib.methods.srell import PARTS
from tests.support import anytown, flags_in, quiet, warns

SALES = {"consumption_ml_year": 4000, "outside_pct": 20, "tariff_per_m3": 0.6}
RENEWAL = {"renewal_cost": 2e7, "renewal_in_years": 15, "life_extension_years": 3, "discount_rate_pct": 5}
RANGES = {
    "mains_km": (5, 3000),
    "connections": (200, 2e5),
    "private_pipe_km": (0, 500),
    "pressure_m": (20, 120),
    "icf": (1, 5),
    "n1": (0.5, 1.5),
    "mains_bursts_year": (0, 2000),
    "service_bursts_year": (0, 5000),
    "rate_of_rise_m3_day_year": (0, 5000),
    "water_cost_per_m3": (0.01, 3),
}
towns = st.fixed_dictionaries({name: st.floats(*span, allow_subnormal=False) for name, span in RANGES.items()})


def one(**changes):
    return fv.appraise(anytown(**changes)).iloc[0]


def test_anytown_unrounded():
    town = one(scheme_cost=400_000)
    assert (round(town.srell_before_ml_year, 1), round(town.srell_after_ml_year, 1)) == (880.3, 591.2)
    assert round(town.annual_saving, -2) == 162_000
    assert town.payback_months == pytest.approx(12 * 400_000 / town.annual_saving)


@given(towns)
def test_no_change_in_pressure_saves_nothing(town):
    with quiet():
        result = one(**town, **SALES, new_pressure_m=town["pressure_m"], max_pressure_cut_pct=0)
    assert result.srell_after_ml_year == pytest.approx(result.srell_before_ml_year)
    assert result.annual_saving == pytest.approx(0, abs=1e-6)


@given(towns, st.floats(0.3, 0.99))
def test_parts_sum_to_totals_and_less_pressure_leaks_less(town, ratio):
    with quiet():
        result = one(**town, **SALES, new_pressure_m=ratio * town["pressure_m"], max_pressure_cut_pct=np.nan)
    for when in ("before", "after"):
        assert sum(result[f"{part}_{when}_ml_year"] for part in PARTS) == pytest.approx(result[f"srell_{when}_ml_year"])
    gains = result.water_saving + result.repair_saving + result.survey_saving
    assert result.annual_saving == pytest.approx(gains - result.lost_income)
    assert result.srell_after_ml_year < result.srell_before_ml_year


def test_the_four_paybacks_leave_out_deferred_renewal():
    plain, renewed = one(**SALES, scheme_cost=3e5), one(**SALES, **RENEWAL, scheme_cost=3e5)
    kinds = plain.filter(like="payback")
    assert kinds.equals(renewed[kinds.index])
    assert renewed.deferred_renewal_value == pytest.approx(2e7 / 1.05**15 - 2e7 / 1.05**18)
    assert plain.lost_income == pytest.approx(4e6 * fv.consumption_reduction_pct(0.8, 20) / 100 * (0.6 - 0.12))
    assert plain.payback_leakage_repairs_months < plain.payback_months < plain.payback_leakage_months
    assert plain.payback_leakage_income_months == np.inf  # the lost income outweighs the water


def test_without_burst_factors_the_planning_rule_is_used_and_named():
    result = fv.appraise(anytown().drop(columns=["mains_burst_factor", "service_burst_factor"])).iloc[0]
    assert result.service_burst_reduction_pct == pytest.approx(16)
    assert result.mains_burst_reduction_pct == pytest.approx(16 * (82 / 603 / 0.13 - 1) / 2)
    assert "service_burst_factor" in result.defaults_used


def test_an_economic_level_above_ili_4_warns():
    with warns("ili_above_4", count=1, systems=1):
        assert "ili_above_4" in flags_in(one(icf=6)["flags"])


def test_a_scheme_that_raises_pressure_never_pays():
    with warns("pressure_raised"):
        result = one(new_pressure_m=70, max_pressure_cut_pct=0, scheme_cost=1)
    assert result.payback_months == np.inf
    assert "never_pays" in flags_in(result["flags"])


def test_a_town_by_hand():
    """Every term has a size of its own, at pressures of 1.44 and 0.81 times the reference of 50 m."""
    size = {"mains_km": 100, "connections": 10_000, "private_pipe_km": 30, "pressure_m": 72, "new_pressure_m": 40.5}
    bursts = {"mains_bursts_year": 50, "service_bursts_year": 200, "mains_burst_factor": 1, "service_burst_factor": 2}
    bursts |= {"unreported_mains_bursts_year": 10, "unreported_service_bursts_year": 30, "max_pressure_cut_pct": 25}
    town = one(**size, **bursts, **SALES, n1=0.5, icf=1.5, n3_inside=0)

    background = (100 * 20 + 10_000 * 1.25 + 30 * 500 / 15) * 8760 / 1e6
    mains, services = 50 * 12 * 72 / 1000, 200 * 1.6 * 192 / 1000
    rise_after = 320 * 0.75 * (1 - (10 * 0.25 + 30 * 0.5) / 40)
    budgets = np.sqrt(80_000 * 0.12 * np.array([320, rise_after]) * 365 / 2)
    before = [1.2 * mains, 1.2 * services, 1.728 * background, 0.864 * background, budgets[0] / 120]
    after = [0.9 * 0.75 * mains, 0.9 * 0.5 * services, 0.729 * background, 0.3645 * background, budgets[1] / 120]
    assert [town[f"{part}_before_ml_year"] for part in PARTS] == pytest.approx(before)
    assert [town[f"{part}_after_ml_year"] for part in PARTS] == pytest.approx(after)
    assert town.water_saving == pytest.approx(120 * (sum(before) - sum(after)))
    assert town.repair_saving == pytest.approx(60 * 0.25 * 3500 + 230 * 0.5 * 500)
    assert town.survey_saving == pytest.approx(budgets[0] - budgets[1])
    assert town.lost_income == pytest.approx(4e6 * 0.2 * (1 - 0.5625**0.45) * 0.48)


@pytest.mark.parametrize(
    ("mains", "services", "cut"),
    [((0, 100), (0, 300), 0.28), ((0.5, 100), (0, 300), 0.16), ((0, 0.1), (0, 0.3), 0.28), ((0, 0), (0, 0), 0.32)],
)
def test_the_rise_is_shared_by_unreported_bursts_or_else_by_reported_ones(mains, services, cut):
    counts = {"unreported_mains_bursts_year": mains[0], "unreported_service_bursts_year": services[0]}
    town = one(
        **counts,
        mains_bursts_year=mains[1],
        service_bursts_year=services[1],
        mains_burst_factor=1,
        service_burst_factor=2,
    )
    assert town.rate_of_rise_after_m3_day_year == pytest.approx(320 * 0.8 * (1 - cut))


@pytest.mark.parametrize(("new_pressure_m", "cut_pct"), [(39, 32), (70, 0)])
def test_the_cut_in_maximum_pressure_is_taken_as_four_fifths_of_that_in_the_average(new_pressure_m, cut_pct):
    with quiet():
        town = one(new_pressure_m=new_pressure_m, max_pressure_cut_pct=np.nan)
    assert town.max_pressure_cut_used_pct == pytest.approx(cut_pct)


def test_surveys_count_with_repairs_in_a_payback():
    town = one(scheme_cost=1e5)
    gains = town.water_saving + town.repair_saving + town.survey_saving
    assert town.payback_leakage_repairs_months == pytest.approx(12e5 / gains)


@pytest.mark.parametrize(
    ("name", "within", "beyond", "flag"),
    [
        ("real_losses_ml_year", 2240, 2250, "ili_above_4"),  # UARL is 561.2
        ("new_pressure_m", 19.6, 19.4, "deep_cut"),
        ("new_pressure_m", 65, 65.1, "pressure_raised"),
        ("n1", 0.5, 0.49, "n1_out_of_range"),
        ("n1", 2.5, 2.51, "n1_out_of_range"),
        ("mains_burst_factor", 2.8, 2.9, "burst_factor_out_of_range"),
        ("service_burst_factor", 2.8, 2.9, "burst_factor_out_of_range"),
        ("icf", 1, 0.99, "icf_below_1"),
    ],
)
def test_each_flag_starts_where_it_says(name, within, beyond, flag):
    agreeing = {"icf": 2, "max_pressure_cut_pct": 0}  # with high losses, and with no change of pressure
    assert one(**agreeing | {name: within})["flags"] == ""
    with warns(flag, count=1, systems=1):
        one(**agreeing | {name: beyond})


def test_with_no_upkeep_the_saving_is_the_sum_of_its_parts():
    town = fv.appraise(anytown()).iloc[0]
    assert town.annual_saving == pytest.approx(town.water_saving + town.repair_saving + town.survey_saving, abs=1e-6)
