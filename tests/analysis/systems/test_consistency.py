"""Rows whose figures cannot all be right are flagged, and come after the sound ones."""

import numpy as np
import pandas as pd
import pytest

import favadlib as fv
from favadlib.analysis.systems.flags import DISAGREEING
from tests.support import anytown, codes_of, quiet, rows_flagged

TOWN = {"name": "Ash", "mains_km": 300, "connections": 15000, "pressure_m": 50, "real_losses_ml_year": 800}


def disagree(*rows):
    with quiet():
        return rows_flagged(fv.benchmark(pd.DataFrame([TOWN | row for row in rows])), *DISAGREEING)


@pytest.mark.parametrize(
    ("sound", "unsound"),
    [
        ({"connections": 301}, {"connections": 299}),
        ({"mains_km": 15.1}, {"mains_km": 14.9}),
        ({"supplied_ml_year": 801}, {"supplied_ml_year": 799}),
        (
            {"supplied_ml_year": 5000, "authorised_ml_year": 4230},
            {"supplied_ml_year": 5000, "authorised_ml_year": 4250},
        ),
    ],
)
def test_within_a_row(sound, unsound):
    assert disagree(sound, unsound) == [False, True]


def test_among_years():
    assert disagree({"year": 1}, {"year": 2, "mains_km": 590}) == [False, False]
    assert disagree({"year": 1}, {"year": 2, "mains_km": 610}) == [True, True]
    for jump in ({"connections": 31_000}, {"pressure_m": 101}):
        assert disagree({"year": 1}, {"year": 2, **jump}) == [True, True]
    assert disagree({"year": 1}, {"year": 2}, {"year": 3, "real_losses_ml_year": 0.8}) == [False, False, True]
    assert disagree({"year": 1}, {"year": 2, "mains_km": 3000, "name": "Birch"}) == [False, False]


@pytest.mark.parametrize(
    "slip",  # Anytown's SRELL falls from 883 to 592 Ml a year
    [{"real_losses_ml_year": 280}, {"real_losses_ml_year": 2e5}, {"new_pressure_m": 65}],
)
def test_a_scheme_that_disagrees_is_not_ranked_first_however_cheap(slip):
    systems = pd.concat(
        [anytown(name="Slip", scheme_cost=1, **slip), anytown(name="Sound", scheme_cost=1e5, real_losses_ml_year=1750)]
    )
    with quiet():
        ranked = fv.rank_schemes(systems.reset_index(drop=True))
    assert ranked[["name", "rank"]].to_numpy().tolist() == [["Sound", 1], ["Slip", 2]]
    assert rows_flagged(ranked, *DISAGREEING) == [False, True]


def test_losses_just_above_the_saving_do_not_disagree():
    with quiet():
        assert rows_flagged(fv.appraise(anytown(real_losses_ml_year=300)), "saves_more_than_lost") == [False]


def test_each_limit_to_the_last_figure():
    assert disagree({"mains_km": 15.001}, {"mains_km": 14.999}) == [False, True]
    balance = {"supplied_ml_year": 5000, "authorised_ml_year": 4900}  # 5% and 1 Ml are allowed for rounding
    assert disagree(*(balance | {"real_losses_ml_year": losses} for losses in (105.9, 106.1))) == [False, True]
    assert disagree(balance | {"authorised_ml_year": 5010, "real_losses_ml_year": 0.5}) == [True]
    for losses, found in ((15_990, False), (16_010, True)):  # twenty times
        assert disagree({"year": 1}, {"year": 2, "real_losses_ml_year": losses}) == [found] * 2
    with quiet():
        assert rows_flagged(fv.appraise(anytown(new_pressure_m=65, max_pressure_cut_pct=0.5)), "cut_without_fall") == [
            True
        ]


def test_a_leaky_system_keeps_its_rank_where_the_icf_is_only_our_default():
    leaky = anytown(name="Leaky", scheme_cost=1e4, real_losses_ml_year=3000, icf=np.nan)
    systems = pd.concat([anytown(name="Other", scheme_cost=1e5), leaky], ignore_index=True)
    with quiet():
        assert fv.rank_schemes(systems)["name"].tolist() == ["Leaky", "Other"]
    said = codes_of(fv.appraise, leaky)
    assert ("high_losses" in said, DISAGREEING.intersection(said)) == (True, set())


@pytest.mark.parametrize(
    ("slip", "flag"),
    [
        ({"real_losses_ml_year": 3.4e9}, "impossible_losses"),
        ({"rate_of_rise_m3_day_year": 3.2e8}, "impossible_losses"),
        ({"pressure_m": 650, "new_pressure_m": 520}, "impossible_pressure"),
        ({"mains_bursts_year": 82_000}, "impossible_bursts"),
        ({"service_bursts_year": 33_300}, "impossible_bursts"),
    ],
)
def test_an_impossible_figure_stops_a_recommendation(slip, flag):
    report = fv.systems_report(anytown(scheme_cost=2e5, **slip))
    assert (report.verdict, report.decision.reason.values["flag"]) == ("measure", flag)


def test_losses_below_the_economic_level_or_not_given_leave_the_papers_saving():
    with quiet():
        towns = fv.appraise(pd.concat([anytown(real_losses_ml_year=losses) for losses in (700, None, 4000)]))
    more = towns["annual_saving_today"] - towns["annual_saving"]
    assert more.tolist() == pytest.approx([0, 0, (4000 - 880.3) * 0.2 * 120], rel=1e-4)
