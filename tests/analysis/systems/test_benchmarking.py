"""UARL, ILI and band for a table of systems."""

import numpy as np
import pandas as pd
import pytest

import favadlib as fv
from favadlib.words.sentences import worded
from tests.support import anytown, flags_in, quiet, refuses, warns_of_data


def test_benchmark_takes_a_water_balance_and_flags_what_is_doubtful():
    systems = pd.DataFrame({"connections": [16000, 16000, 16000, 500], "authorised_ml_year": [4000, 5500, 5200, 4000]})
    with pytest.warns(fv.MethodWarning):
        result = fv.benchmark(
            systems.assign(mains_km=603, pressure_m=65, supplied_ml_year=5600, apparent_losses_ml_year=200)
        )
    assert result["real_losses_ml_year"].tolist() == [1400, -100, 200, 1400]
    assert result["ili"][0] == pytest.approx(1400e6 / 365 / ((18 * 603 + 0.8 * 16000) * 65))
    assert result["ili_band"].tolist() == ["B", "", "A", "C"]
    assert list(map(flags_in, result["flags"])) == [
        set(),
        {"negative_losses"},
        {"ili_below_1"},
        {"few_connections", "odd_density"},
    ]


def test_a_system_by_hand():
    town = {"mains_km": 100, "connections": 5000, "private_pipe_km": 8, "pressure_m": 50, "real_losses_ml_year": 365}
    found = fv.benchmark(pd.DataFrame([town])).iloc[0]
    uarl_litres_day = (1800 + 4000 + 200) * 50
    assert (found.uarl_ml_year, found.ili) == pytest.approx((uarl_litres_day * 365 / 1e6, 1e6 / uarl_litres_day))
    assert (found.real_losses_litres_connection_day, found.ili_band, found["flags"]) == (pytest.approx(200), "B", "")
    assert fv.benchmark(pd.DataFrame([town]), income="low")["ili_band"].item() == "A"
    gallons_day = (5.41 * 62.137 + 0.15 * 5000 + 7.5 * 4.971) * 71.117
    in_us_units = fv.benchmark(pd.DataFrame([town]), "us")["uarl_ml_year"].item()
    assert in_us_units == pytest.approx(gallons_day * 3.78541 * 365 / 1e6, rel=1e-4)


def test_stated_losses_come_before_a_water_balance_which_may_have_no_apparent_losses():
    balance = anytown(supplied_ml_year=5600, authorised_ml_year=4000, apparent_losses_ml_year=0)
    systems = pd.concat([balance, balance], ignore_index=True).assign(real_losses_ml_year=[700, np.nan])
    assert fv.benchmark(systems)["real_losses_ml_year"].tolist() == [700, 1600]


@pytest.mark.parametrize(
    ("changes", "flag"),
    [
        ({"connections": 3000, "pressure_m": 25, "real_losses_ml_year": 130}, ""),
        ({"connections": 2999}, "few_connections"),
        ({"pressure_m": 24.9}, "low_pressure"),
        ({"real_losses_ml_year": 0}, "ili_below_1"),
        ({"real_losses_ml_year": -0.5}, "negative_losses"),
    ],
)
def test_each_flag_starts_where_it_says(changes, flag):
    with quiet():
        found = fv.benchmark(anytown(**{"real_losses_ml_year": 1400} | changes))["flags"].item()
    assert found == (worded(flag, {}, part="label") if flag else "")


def test_a_water_balance_needs_three_possible_volumes():
    balance = {"supplied_ml_year": 5600, "authorised_ml_year": 4000}
    with refuses("columns_missing", names=("real_losses_ml_year",)):
        fv.benchmark(anytown(**balance))
    systems = pd.concat([anytown(**balance, apparent_losses_ml_year=volume) for volume in (200, np.nan, -1)])
    with warns_of_data("bad_rows", count=2, rows=3):
        losses = fv.benchmark(systems.assign(problem="").reset_index(drop=True))["real_losses_ml_year"]
    assert losses.tolist() == pytest.approx([1400, np.nan, np.nan], nan_ok=True)
