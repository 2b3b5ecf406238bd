"""The sums of a site visit, against hand sums and the fluids package."""

import numpy as np
import pandas as pd
import pytest
from fluids.control_valve import size_control_valve_l

import favadlib as fv
from favadlib.zone.sizing import size_for_mm
from tests.support import anytown, quiet, zone_file, zone_settings
from tests.zone.by_hand import DAY_USE, NIGHT_USE, Zone


def test_night_use():
    assert fv.estimate_night_use_m3_h(population=4800, large_users_m3_h=2) == pytest.approx(4.88)
    assert fv.estimate_night_use_m3_h(pd.Series([1000, 2000])).tolist() == pytest.approx([0.6, 1.2])
    others = {"A": 1, "B": 10, "C": 100, "D": 1000, "E": 10_000}
    litres_h = 170 + 0.7 + 63 + 1040 + 20_700 + 606_000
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


@pytest.mark.parametrize(("flow_m3_h", "upstream_m", "downstream_m"), [(100, 60, 40), (7, 35, 31), (900, 80, 45)])
def test_kv_against_fluids(flow_m3_h, upstream_m, downstream_m):
    before_pa, after_pa = (101_325 + 9806.65 * metres for metres in (upstream_m, downstream_m))
    water = {"rho": 999.1, "Psat": 1706, "Pc": 22.06e6, "mu": 1.14e-3}
    theirs = size_control_valve_l(**water, P1=before_pa, P2=after_pa, Q=flow_m3_h / 3600)
    assert fv.valve_kv(flow_m3_h, upstream_m, downstream_m) == pytest.approx(theirs, rel=0.001)


def test_cavitation_is_a_risk_below_2_or_beyond_three_to_one():
    with pytest.warns(fv.MethodWarning, match="may cavitate"):
        assert fv.cavitation_index(60, 20) == pytest.approx(1.75, abs=0.005)
    assert fv.cavitation_index(60, 25) == pytest.approx(2.003, abs=0.001)
    with pytest.warns(fv.MethodWarning, match="may cavitate"):
        assert fv.cavitation_index(15, 4.9) > 2


def test_a_size_must_pass_both_the_kv_and_the_flow():
    sizes = [size_for_mm(*duty) for duty in ((135, 100), (137, 100), (10, 141), (10, 142), (1e5, 1))]
    np.testing.assert_array_equal(sizes, [100, 150, 100, 150, np.nan])


def test_the_duty_of_a_valve():
    zone = Zone(loss_m=6)
    duty = fv.valve_duty(zone.test().fixed_outlet(setting_m=48), fire_flow_m3_h=30)
    peak, night = (zone.state(use, lambda _inflow: 48)[0] for use in (DAY_USE, NIGHT_USE))
    expected = np.array([peak, night, peak + 30]) / (12 / 10.197) ** 0.5
    assert [duty.peak_kv, duty.night_kv, duty.fire_kv] == pytest.approx(expected, rel=1e-3)
    assert (duty.cavitation_index, duty.may_cavitate) == (pytest.approx(70.09 / 12, rel=1e-3), False)


def test_a_part_day_supply_cuts_uarl_and_is_pointed_out_by_what_assumes_otherwise(save):
    text = "Mains (km),Connections,Pressure (m),Real losses (Ml),Hours of supply\n100,5000,50,300,6\n100,5000,50,300,\n"
    assert fv.benchmark(fv.read_systems(save(text)))["uarl_ml_year"].tolist() == pytest.approx([105.85 / 4, 105.85])
    with quiet():
        assert "assume a continuous" in fv.appraise(anytown(supply_hours_day=8))["flags"][0]
    report = fv.zone_report(zone_file(), **zone_settings(), supply_hours_day=8)
    assert "Measure this first. Water is supplied for only part of the day" in report.recommendation
