"""Schemes in order of payback, and their limits."""

import numpy as np
import pandas as pd
import pytest

import favadlib as fv
from favadlib.analysis.sampling import Draws
from tests.support import Like, anytown, quiet, refuses

SPREADS = {"burst_response": 2, "n1": 1.5, "icf": 1.5, "rate_of_rise_m3_day_year": 1.5, "consumption_ml_year": 1.5}
SPREADS |= dict.fromkeys(
    ["water_cost_per_m3", "mains_repair_cost", "service_repair_cost", "intervention_cost", "scheme_cost"], 1.2
)
TOWN = anytown(mains_burst_factor=1, consumption_ml_year=1000, outside_pct=20, tariff_per_m3=0.6, scheme_cost=4e5)


def appraised(**times):
    """A row for each multiple of the named inputs."""
    towns = TOWN.loc[[0] * len(next(iter(times.values())))]
    response = times.pop("burst_response", 1)
    times |= {"mains_burst_factor": response, "service_burst_factor": response}
    with quiet():
        return fv.appraise(towns.assign(**{name: towns[name] * factor for name, factor in times.items()}))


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


def test_each_swing_is_between_an_inputs_stated_limits():
    ranked = fv.rank_schemes(TOWN).iloc[0]
    for name, factor in SPREADS.items():
        ends = appraised(**{name: np.array([1 / factor, factor])})["annual_saving"]
        assert ranked[f"swing_{name}"] == pytest.approx(np.ptp(ends), rel=1e-5), name


def test_the_limits_hold_95_in_100_of_towns_whose_inputs_are_as_uncertain_as_stated():
    rng = np.random.default_rng(1)
    truths = appraised(**{name: factor ** rng.normal(0, 1 / 1.96, 20_000) for name, factor in SPREADS.items()})
    found = fv.rank_schemes(TOWN, samples=20_000).iloc[0]
    for name, low, high in (
        ("annual_saving", found.annual_saving_low, found.annual_saving_high),
        ("payback_months", found.payback_low_months, found.payback_high_months),
    ):
        assert [(truths[name] < low).mean(), (truths[name] > high).mean()] == pytest.approx([0.025] * 2, abs=0.005)


def test_of_the_fewest_runs_allowed_the_limits_are_the_third_from_each_end():
    assert Draws(SPREADS, None, 100, seed=0).limits(np.arange(100, 0, -1)).tolist() == [3, 98]


def test_the_cost_is_known_within_a_fifth():
    certain = {name: 1 for name in SPREADS if name != "scheme_cost"}
    found = fv.rank_schemes(TOWN, certain, samples=20_000).iloc[0]
    limits = found[["payback_low_months", "payback_high_months"]] / found.payback_months
    assert (limits.tolist(), found.matters_most) == (pytest.approx([1 / 1.2, 1.2], rel=0.005), "")


def test_schemes_with_no_cost_come_by_their_saving_after_those_that_gain_and_have_no_rank():
    systems = TOWN.loc[[0] * 3].assign(name=list("abc"), scheme_cost=[np.nan, np.nan, 1e5], icf=[1.1, 1.5, 1.1])
    ranked = fv.rank_schemes(systems)
    assert (ranked["name"].tolist(), ranked["rank"].fillna(0).tolist()) == (list("cba"), [1, 0, 0])
    assert ranked["payback_high_months"].isna().tolist() == [False, True, True]


def test_a_long_table_gives_each_system_the_limits_that_it_has_alone():
    systems, shares = TOWN.loc[[0] * 5].assign(scheme_cost=1e5 * np.arange(1, 6)), []
    ranked = fv.rank_schemes(systems, samples=50_000, progress=shares.append)
    alone = fv.rank_schemes(systems[:1], samples=50_000)["payback_high_months"].item()
    assert ranked["payback_high_months"].to_numpy() == pytest.approx(alone * np.arange(1, 6))
    assert shares == [0.4, 0.8, 1]


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"spreads": {"n1": 0.9}}, Like("spread_below_1", given="0.9")),
        ({"spreads": {"n2": 2}}, Like("not_a_choice", name="spread_name", given="'n2'")),
        ({"samples": 99}, Like("too_few_samples", given="99")),
    ],
)
def test_refusals(given, cause):
    with refuses(cause):
        fv.rank_schemes(TOWN, **given)
