"""The sums of a site visit, against hand sums."""

import pandas as pd
import pytest

import favadlib as fv
from tests.support import anytown, zone_file, zone_settings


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
    ("call", "message"),
    [
        (lambda: fv.estimate_night_use_m3_h(), "either population or households"),
        (lambda: fv.estimate_night_use_m3_h(100, households=40), "either population or households"),
        (lambda: fv.estimate_night_use_m3_h(-5), "population must be"),
        (lambda: fv.estimate_night_use_m3_h(5, other_properties={"shop": 1}), "one of 'A'"),
        (lambda: fv.average_zone_level_m([1, 2], [3]), "2 levels, and 1 counts"),
        (lambda: fv.average_zone_level_m([1, 2], [0, 0]), "not all 0"),
        (lambda: fv.valve_kv(10, 30, 30), "can only lower"),
        (lambda: fv.cavitation_index(20, 60), "can only lower"),
        (lambda: fv.benchmark(anytown(real_losses_ml_year=900, supply_hours_day=25)), "up to 24"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(fv.InputError, match=message):
        call()


def test_no_valve_is_chosen_for_a_part_day_supply():
    report = fv.zone_report(zone_file(), **zone_settings(), supply_hours_day=8)
    assert "Measure this first. Water is supplied for only part of the day" in report.recommendation
