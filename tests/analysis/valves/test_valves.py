"""Valve options: accuracy against EPANET, safety, and uncertainty."""

import json
from functools import cache

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import favadlib as fv
from tests.analysis.by_hand import Zone
from tests.support import SHARED, codes_of, days_of, hillside, needs_shared, quiet, refuses, warns, zone_file

HILLSIDE = hillside()


@cache
def shared_zones(folder):
    zones = []
    for truth in json.loads((folder / "zones.json").read_text())["zones"]:
        levels = {f"{place}_level_m": level for place, level in truth["ground_level_m"].items()}
        site = levels | {"night_use_m3_h": truth["night_use_m3_h"]}
        zones.append((truth, fv.read_log(folder / f"{truth['id']}.csv"), site))
    return zones


@needs_shared
def test_twelve_zones_against_epanet():
    savings, settings, exponents = [], [], []
    for truth, log, site in shared_zones(SHARED / "zones"):
        with quiet():
            fit = fv.fit_n1(fv.read_log(SHARED / "zones" / f"{truth['id']}_steptest.csv"), site["night_use_m3_h"])
            fixed, timed, by_flow, ideal = fv.ZoneTest(log, n1=fit, **site).options()
        exponents.append(abs(fit.n1 - truth["n1"]))
        assert by_flow.critical_min_m > 19.99
        for option, regime in zip((fixed, timed, ideal), truth["regimes"].values(), strict=True):
            saved = truth["as_found"]["leakage_m3_day"] - regime["leakage_m3_day"]
            savings.append(100 * abs(option.leakage_saved_m3_day / saved - 1))
            found = option.settings_m if option is ideal else option.controller["setting_m"]
            settings.append(np.abs(found.to_numpy() - regime["settings_m"]).max())
    print(f"saving {np.median(savings):.2f}% median, {max(savings):.2f}% worst")
    print(f"settings within {max(settings):.2f} m, N1 within {max(exponents):.3f}")
    assert len(savings) == 36
    assert np.median(savings) <= 1
    assert max(savings) <= 5
    assert max(settings) <= 1.7
    assert max(exponents) <= 0.1


@needs_shared
def test_only_the_night_user_is_warned_of_and_its_cautious_setting_is_safe():
    for truth, log, site in shared_zones(SHARED / "zones"):
        assert "head_loss_off_curve" not in codes_of(fv.ZoneTest, log, n1=truth["n1"], **site)
    ((truth, log, site),) = shared_zones(SHARED / "zones" / "night_user")
    with warns("head_loss_off_curve", serious=True):
        controller = fv.ZoneTest(log, n1=truth["n1"], **site).time_modulated().controller
    needed = truth["regimes"]["time_modulated"]["settings_m"]
    assert (controller["setting_m"] < needed).any()
    assert (controller["cautious_setting_m"] >= np.array(needed) - 0.1).all()


def test_the_teaching_zone_against_its_truth():
    truth = 24 * pd.read_csv(fv.data_path("zones/simulated_hillside_truth.csv")).groupby("valve")["leakage_m3_h"].mean()
    for option in HILLSIDE.options():
        assert option.leakage_saved_m3_day == pytest.approx(truth["As found"] - truth[option.name], rel=0.01)


@given(st.floats(5, 70), st.floats(0.5, 2.5), st.floats(0, 45), st.floats(0, 0.5))
def test_no_valve_raises_pressure_or_breaks_the_minimum(minimum, n1, night_use, n3):
    found = HILLSIDE.log
    with quiet():
        options = HILLSIDE.assuming(n1, night_use, n3).options(minimum)
    for option in options:
        assert (option.settings_m <= option.cautious_settings_m).all()
        assert (option.cautious_settings_m <= found["inlet_pressure_m"]).all()
        assert (option.day["critical_pressure_m"] >= np.minimum(minimum, found["critical_pressure_m"]) - 0.05).all()
        assert 0 <= option.leakage_saved_m3_day <= options[-1].leakage_saved_m3_day + 0.01
    assert options[0].leakage_saved_m3_day <= options[1].leakage_saved_m3_day + 0.01
    assert (options[2].controller.diff().dropna() >= 0).all(axis=None)


def test_a_zone_below_the_minimum_says_so():
    with warns("already_short", min_pressure_m=50):
        option = HILLSIDE.fixed_outlet(50)
    assert option.leakage_saved_m3_day == pytest.approx(0, abs=1e-3)


def test_the_flow_table_gives_the_settings():
    option = HILLSIDE.flow_modulated()
    table = option.controller
    followed = np.interp(option.day["inflow_m3_h"], table["inflow_m3_h"], table["setting_m"])
    assert option.settings_m.to_numpy() == pytest.approx(followed)


def test_settings_of_your_own():
    own = HILLSIDE.time_modulated(night=("22:00", "05:00"), settings_m=(58, 46))
    assert own.settings_m.at_time("22:00").item() == own.settings_m.at_time("04:45").item() == 46
    assert own.settings_m.at_time("05:00").item() == 58
    assert HILLSIDE.flow_modulated(table={30: 45, 180: 60}).critical_min_m > 20
    with warns("setting_too_low"):
        assert HILLSIDE.fixed_outlet(setting_m=50).critical_min_m < 20
    with refuses("impossible_flow_table"):
        HILLSIDE.flow_modulated(table={30: 60, 180: 45})


def test_several_days_are_set_for_the_worst_and_saved_for_the_average():
    log = days_of(zone_file(), 3)
    same = hillside(log).fixed_outlet()
    assert same.leakage_saved_m3_day == pytest.approx(HILLSIDE.fixed_outlet().leakage_saved_m3_day)
    log.loc["2025-05-14 07:30", "critical_pressure_m"] -= 1
    assert hillside(log).fixed_outlet().settings_m.max() == pytest.approx(same.settings_m.max() + 1, abs=0.1)


def test_consumption_is_lost_only_with_n3():
    assert HILLSIDE.fixed_outlet().consumption_lost_m3_day == 0
    assert hillside(n3=0.2).fixed_outlet().consumption_lost_m3_day > 0


def test_a_fire_check_is_flagged_as_an_extrapolation():
    with warns("rough_fire_check"):
        none, small, large = (HILLSIDE.fixed_outlet().fire_pressure_m(flow) for flow in (0, 20, 60))
    assert large < small < none == pytest.approx(20)


def test_cautions_give_the_lowest_pressure_and_for_how_long():
    zone = Zone(loss_m=12)
    lowest_m = zone.state(70)[3]
    with warns("already_short", min_pressure_m=30, hours=pytest.approx(18), lowest_m=pytest.approx(lowest_m, abs=0.05)):
        zone.test().critical_point_control(30)
    with warns("setting_too_low", lowest_m=pytest.approx(zone.state(70, lambda _: 45)[3], abs=0.05)):
        zone.test().fixed_outlet(setting_m=45)


def test_a_caution_gives_the_time_of_the_lowest_pressure():
    log = Zone().day()
    log.loc["2025-05-13 18:30", "critical_pressure_m"] -= 0.5
    lowest_m = 19 - 0.5 * ((70 + 30 * 29 / 50) / 100) ** 1.9  # that head loss shrinks with the leakage
    with warns("setting_too_low", lowest_m=pytest.approx(lowest_m, abs=0.05), time=pd.Timestamp("2025-05-13 18:30")):
        Zone().test(log).fixed_outlet(setting_m=39)


def test_the_minimum_is_kept_only_if_the_azp_keeps_it_all_day():
    def keeps(azp_m):
        with quiet():
            return Zone().test(Zone().day().assign(azp_pressure_m=azp_m), azp_level_m=119).fixed_outlet().keeps_minimum

    assert keeps([41] * 48 + [40.5] * 48)  # the valve takes 20 m off each
    assert not keeps([41] * 48 + [39.5] * 48)


def test_a_setting_may_miss_the_minimum_by_half_a_tenth_of_a_metre():
    assert Zone().test().fixed_outlet(setting_m=39.952).critical_min_m == pytest.approx(19.952)
    with warns("setting_too_low"):
        Zone().test().fixed_outlet(setting_m=39.948)


def test_an_azp_that_is_higher_than_the_critical_point_is_pointed_out():
    level = Zone().day().assign(azp_pressure_m=40)
    assert Zone().test(level, azp_level_m=120).fixed_outlet().critical_min_m == pytest.approx(20)
    higher = Zone().day().assign(azp_pressure_m=[39] * 48 + [38] * 48)
    with warns("low_azp", lowest_m=pytest.approx(18.5, abs=0.5)):
        Zone().test(higher, azp_level_m=121).fixed_outlet()


def test_a_flow_table_may_be_level_but_never_falls_and_a_period_needs_readings():
    zone = Zone().test()
    assert zone.flow_modulated(table={0: 45, 50: 45, 99: 45}).leakage_saved_m3_day == pytest.approx(24 * 9)
    for table in ({0: 45, 50: 50, 99: 49.9}, {50: 45}):
        with refuses("impossible_flow_table"):
            zone.flow_modulated(table=table)
    with refuses("empty_period", period="02:01 to 02:10"):
        zone.time_modulated(night=("02:01", "02:10"))


def test_the_cautious_setting_takes_only_the_spare_pressure_however_little():
    zone = Zone(loss_m=10)
    lowest_m = zone.state(70)[3]
    fixed = zone.test().fixed_outlet(lowest_m - 0.4)
    assert fixed.controller["cautious_setting_m"].item() == pytest.approx(60 - 0.4)


def test_a_table_of_ones_own_may_stop_short_of_the_highest_flow():
    option = Zone().test().flow_modulated(table={20: 42, 50: 45})
    assert option.settings_m.max() == 45
    assert option.controller["cautious_setting_m"].tolist() == [42, 45]  # 40 m would do, with no head loss


def test_an_azp_that_falls_too_low_for_part_of_the_day_is_pointed_out():
    log = Zone().day().assign(azp_pressure_m=[40.5] * 48 + [39.5] * 48)  # the valve takes 20 m off each
    with warns("low_azp", lowest_m=pytest.approx(19.5, abs=0.45)):
        Zone().test(log, azp_level_m=120).fixed_outlet()
