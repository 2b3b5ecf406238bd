"""Tables of systems: appraise, benchmark and rank_schemes."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import favadlib as fv
from favadlib.methods.srell import PARTS
from tests.support import anytown, quiet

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
    with pytest.warns(fv.MethodWarning, match="ILI above 4"):
        assert "ILI above 4" in one(icf=6)["flags"]


def test_a_scheme_that_raises_pressure_never_pays():
    with pytest.warns(fv.MethodWarning, match="above the old"):
        result = one(new_pressure_m=70, max_pressure_cut_pct=0, scheme_cost=1)
    assert result.payback_months == np.inf
    assert "never pays back" in result["flags"]


@pytest.mark.parametrize(
    ("systems", "message"),
    [
        (anytown(mains_km=-1), "mains_km.*-1"),
        (anytown(pressure_m=0), "pressure_m"),
        (anytown(pressure_m="high"), "pressure_m.*high"),
        (anytown(connections=np.nan), "connections is blank"),
        (anytown(max_pressure_cut_pct=120), "0 to 100"),
        (anytown(consumption_ml_year=100), "outside_pct is blank"),
        (anytown().drop(columns="intervention_cost"), "lacks intervention_cost"),
        (anytown()[:0], "at least one row"),
    ],
)
def test_impossible_tables_are_refused(systems, message):
    with pytest.raises(fv.InputError, match=message):
        fv.appraise(systems)


def test_rows_are_independent_and_the_input_is_untouched():
    systems = pd.concat([anytown(), anytown(new_pressure_m=45), anytown(mains_km=300)])  # a repeated index
    before = systems.copy()
    together = fv.appraise(systems)
    pd.testing.assert_frame_equal(systems, before)
    alone = [fv.appraise(systems.iloc[[i]])["annual_saving"].item() for i in range(3)]
    assert together["annual_saving"].tolist() == pytest.approx(alone)


def test_a_bad_row_stays_with_its_reason():
    systems = pd.concat([anytown(), anytown(mains_km=-1)], ignore_index=True).assign(problem="")
    with pytest.warns(fv.DataWarning, match="1 of 2 rows"):
        result = fv.appraise(systems)
    assert result["annual_saving"].notna().tolist() == [True, False]
    assert "mains_km" in result["problem"][1]


def test_benchmark_takes_a_water_balance_and_flags_what_is_doubtful():
    systems = pd.DataFrame({"connections": [16000, 16000, 16000, 500], "authorised_ml_year": [4000, 5500, 5200, 4000]})
    with pytest.warns(fv.MethodWarning):
        result = fv.benchmark(
            systems.assign(mains_km=603, pressure_m=65, supplied_ml_year=5600, apparent_losses_ml_year=200)
        )
    assert result["real_losses_ml_year"].tolist() == [1400, -100, 200, 1400]
    assert result["ili"][0] == pytest.approx(1400e6 / 365 / ((18 * 603 + 0.8 * 16000) * 65))
    assert result["ili_band"].tolist() == ["B", "", "A", "C"]
    assert [flags[:11] for flags in result["flags"]] == ["", "negative re", "ILI below 1", "fewer than "]


def test_ranking_is_seeded_and_brackets_the_estimate():
    systems = pd.concat([anytown(name=name, scheme_cost=cost) for name, cost in (("dear", 9e5), ("cheap", 1e5))])
    shares = []
    ranked = fv.rank_schemes(systems, progress=shares.append)
    assert ranked[["name", "rank"]].to_numpy().tolist() == [["cheap", 1], ["dear", 2]]
    assert ranked["annual_saving"].between(ranked["annual_saving_low"], ranked["annual_saving_high"]).all()
    assert ranked["payback_months"].between(ranked["payback_low_months"], ranked["payback_high_months"]).all()
    assert set(ranked["matters_most"]) == {"burst_response"}
    assert shares[-1] == 1
    pd.testing.assert_frame_equal(ranked, fv.rank_schemes(systems))
    assert not ranked.equals(fv.rank_schemes(systems, seed=1))
