"""What becomes of blanks and bad rows in a table of systems."""

import numpy as np
import pandas as pd
import pytest

import favadlib as fv
from favadlib.words.sentences import say
from tests.support import Like, anytown, refuses, warns_of_data

SALES_ARE_BLANK = (Like("blank_cell", name="outside_pct"), Like("blank_cell", name="tariff_per_m3"))


def bad_row(code, **values):
    return Like("bad_row", row="0", problems=(Like(code, **values),))


@pytest.mark.parametrize(
    ("systems", "cause"),
    [
        (anytown(mains_km=-1), bad_row("impossible_cell", name="mains_km", given="-1")),
        (anytown(pressure_m=0), bad_row("impossible_cell", name="pressure_m", given="0")),
        (anytown(pressure_m="high"), bad_row("impossible_cell", name="pressure_m", given="high")),
        (anytown(connections=np.nan), bad_row("blank_cell", name="connections")),
        (
            anytown(max_pressure_cut_pct=120),
            bad_row("impossible_cell", name="max_pressure_cut_pct", allowed="percentage"),
        ),
        (anytown(consumption_ml_year=100), Like("bad_row", problems=SALES_ARE_BLANK)),
        (anytown().drop(columns="intervention_cost"), Like("columns_missing", names=("intervention_cost",))),
        (anytown()[:0], Like("not_a_systems_table")),
    ],
)
def test_impossible_tables_are_refused(systems, cause):
    with refuses(cause):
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
    with warns_of_data("bad_rows", count=1, rows=2):
        result = fv.appraise(systems)
    assert result["annual_saving"].notna().tolist() == [True, False]
    assert result["problem"][1] == say("impossible_cell", name="mains_km", allowed="positive", given="-1")


def test_blanks_take_their_stated_defaults():
    stated = {"private_pipe_km": 0, "n1": 1, "icf": 1, "mains_repair_cost": 0, "service_repair_cost": 0}
    stated |= {"unreported_mains_bursts_year": 0, "unreported_service_bursts_year": 0, "renewal_cost": 0}
    town = anytown(mains_burst_factor=1, renewal_in_years=5, life_extension_years=5, discount_rate_pct=5)
    blank, filled = (fv.appraise(town.assign(**given)).iloc[0] for given in (dict.fromkeys(stated), stated))
    results = ["srell_before_ml_year", "srell_after_ml_year", "annual_saving", "deferred_renewal_value"]
    assert blank[results].tolist() == filled[results].tolist()
    assert set(blank.defaults_used.split("; ")) - set(filled.defaults_used.split("; ")) == set(stated)
    assert (blank.consumption_lost_ml_year, blank.repair_saving, np.isnan(blank.payback_months)) == (0, 0, True)


def test_the_default_for_indoor_use_is_named_only_where_water_is_sold():
    sold = fv.appraise(anytown(consumption_ml_year=0.5, outside_pct=0, tariff_per_m3=1)).iloc[0]
    assert sold.consumption_lost_ml_year == pytest.approx(0.5 * (1 - 0.8**0.04))
    assert "n3_inside" in sold.defaults_used
    assert "n3_inside" not in fv.appraise(anytown())["defaults_used"].item()


def test_a_problem_column_that_came_back_blank_from_a_file_is_no_problem():
    systems = anytown(problem=np.nan)
    assert fv.appraise(systems)["problem"].tolist() == fv.systems_report(systems).results["problem"].tolist() == [""]


def test_bad_rows_are_counted_and_the_first_is_named():
    systems = pd.concat([anytown(), anytown(consumption_ml_year=0.5), anytown()], ignore_index=True)
    first = Like("bad_row", row="1", problems=SALES_ARE_BLANK)
    with refuses(first):
        fv.appraise(systems)
    with warns_of_data("bad_rows", count=1, rows=3, first=first):
        fv.appraise(systems.assign(problem=""))
    with refuses("column_twice", name="n1"):
        fv.appraise(pd.concat([systems, systems["n1"]], axis=1))
