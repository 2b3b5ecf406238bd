"""The sums of a site visit, against hand sums."""

import pandas as pd
import pytest

import favadlib as fv
from tests.support import Like, anytown, refuses, zone_file, zone_settings


def test_night_use():
    assert fv.estimate_night_use_m3_h(population=4800, large_users_m3_h=2) == pytest.approx(4.88)
    assert fv.estimate_night_use_m3_h(pd.Series([1000, 2000])).tolist() == pytest.approx([0.6, 1.2])
    others = {"A": 50, "B": 40, "C": 30, "D": 20, "E": 10}
    litres_h = 170 + 35 + 252 + 312 + 414 + 606
    assert fv.estimate_night_use_m3_h(households=100, other_properties=others) == pytest.approx(litres_h / 1000)


def test_the_average_level():
    assert fv.average_zone_level_m([22, 35, 51], [300, 1200, 250]) == pytest.approx(61_350 / 1750)
    assert fv.average_zone_level_m([-4, 2], [1, 1]) == -1


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: fv.estimate_night_use_m3_h(), Like("people_counted_twice")),
        (lambda: fv.estimate_night_use_m3_h(100, households=40), Like("people_counted_twice")),
        (lambda: fv.estimate_night_use_m3_h(-5), Like("impossible_number", name="population", value=-5)),
        (
            lambda: fv.estimate_night_use_m3_h(5, other_properties={"shop": 1}),
            Like("not_a_choice", choices=tuple("ABCDE")),
        ),
        (lambda: fv.average_zone_level_m([1, 2], [3]), Like("levels_need_counts", levels=2, counts=1)),
        (lambda: fv.average_zone_level_m([1, 2], [0, 0]), Like("levels_need_counts", total=0)),
        (lambda: fv.valve_kv(10, 30, 30), Like("no_pressure_drop")),
        (lambda: fv.cavitation_index(20, 60), Like("no_pressure_drop")),
        (
            lambda: fv.benchmark(anytown(real_losses_ml_year=900, supply_hours_day=25)),
            Like("bad_row", problems=(Like("impossible_cell", name="supply_hours_day", allowed="hours", given="25"),)),
        ),
    ],
)
def test_refusals(call, cause):
    with refuses(cause):
        call()


def test_no_valve_is_chosen_for_a_part_day_supply():
    report = fv.zone_report(zone_file(), **zone_settings(), supply_hours_day=8)
    assert report.verdict == "measure"
    assert report.decision.reason == Like("no_valve_for_part_day", fault=Like("part_day_zone", supply_hours_day=8))
