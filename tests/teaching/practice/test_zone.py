"""A practice zone as its user meets it, and a few of the zones of the benchmark."""

import ast

import numpy as np
import pandas as pd
import pytest

import favadlib as fv
from favadlib.teaching.practice.surprises import Surprise, random_surprises
from favadlib.tools.files.cells.sources import Upload
from tests.benchmarks import decisions
from tests.support import ROOT, codes, refuses

ZONE = fv.practice_zone(5, ())


def test_the_same_seed_gives_the_same_zone_and_the_same_day_the_same_truth():
    again = fv.practice_zone(5, ())
    assert (again.settings, again.log().equals(ZONE.log())) == (ZONE.settings, True)
    assert fv.practice_zone(6, ()).settings != ZONE.settings
    day = ZONE.log(1, first_day=2)
    assert day.to_numpy() == pytest.approx(ZONE.log().loc[day.index].to_numpy(), rel=0.12)  # but for the loggers' noise


def test_a_log_is_as_read_log_gives_it():
    for log in (ZONE.log(), ZONE.step_test(), ZONE.try_valve(30).log):
        read = fv.read_log(Upload("log.csv", log.to_csv().encode()))
        pd.testing.assert_frame_equal(read, log, check_freq=False, check_index_type=False)


def test_zones_differ_and_half_have_a_surprise():
    counts = np.bincount([len(random_surprises(seed)) for seed in range(600)]) / 600
    assert counts == pytest.approx([1 / 2, 1 / 3, 1 / 6], abs=0.05)
    nodes = [fv.practice_zone(seed, ()).nodes for seed in range(30)]
    connections, relief_m = np.transpose([(each["connections"].sum(), np.ptp(each["level_m"])) for each in nodes])
    assert 200 <= connections.min() < 300 < 3500 < connections.max() <= 5000
    assert relief_m.min() < 8 < 30 < relief_m.max()


def test_the_settings_hold_no_secret():
    assert not {"n1", "n3", "burst_factor"} & set(ZONE.settings)
    told = {str(surprise): fv.practice_zone(5, surprise).settings for surprise in Surprise}
    assert all(set(settings) == set(ZONE.settings) for settings in told.values())
    assert told["tank"]["night_use_m3_h"] == ZONE.settings["night_use_m3_h"]
    assert "tank" not in repr(fv.practice_zone(5, "tank"))


def test_a_lower_setting_saves_more_and_leaves_more_houses_short():
    outcomes = [ZONE.try_valve(setting_m) for setting_m in (200, 30, 20, 5)]
    assert outcomes[0].leakage_saved_m3_day == pytest.approx(0, abs=0.01)
    assert np.all(np.diff([each.leakage_saved_m3_day for each in outcomes]) > 0)
    assert np.all(np.diff([each.lowest_pressure_m for each in outcomes]) < 0)
    assert (outcomes[0].connections_short, outcomes[-1].connections_short) == (0, ZONE.nodes["connections"].sum())


def test_each_control_does_what_it_is_told():
    def outlets(*given, **named):
        return ZONE.try_valve(*given, **named).log

    timed = outlets((30, 25), night=("01:00", "04:00"))["inlet_pressure_m"]
    assert timed.to_numpy() == pytest.approx(np.where(timed.index.hour.isin([1, 2, 3]), 25, 30), abs=1)
    by_flow = outlets({100: 32, 0: 22})
    assert by_flow["inlet_pressure_m"].to_numpy() == pytest.approx(22 + by_flow["inflow_m3_h"].to_numpy() / 10, abs=1)
    assert outlets(target_m=18)["critical_pressure_m"].mean() == pytest.approx(18, abs=0.05)
    assert ZONE.try_valve(30, size_mm=40).lowest_pressure_m < ZONE.try_valve(30, size_mm=150).lowest_pressure_m - 5


def test_the_truth_is_what_the_logs_before_and_after_measure():
    zone = fv.practice_zone(28, ())
    outcome = zone.try_valve(zone.best_schemes()[0].log["inlet_pressure_m"].max())
    saving = fv.measured_saving(zone.log(), outcome.log, zone.settings["night_use_m3_h"])
    assert saving.leakage_saved_m3_day == pytest.approx(outcome.leakage_saved_m3_day, rel=0.1)


def test_the_ideal_schemes_just_keep_the_minimum():
    best = ZONE.best_schemes()
    assert len(best) == 4
    assert [each.lowest_pressure_m for each in best] == pytest.approx([ZONE.settings["min_pressure_m"]] * 4, abs=0.3)


def test_a_logger_in_another_place_gives_that_places_pressure():
    lowest = ZONE.nodes["level_m"][1:].idxmin()
    fall_m = ZONE.settings["critical_level_m"] - ZONE.settings_for(critical_node=lowest)["critical_level_m"]
    more_m = (ZONE.log(critical_node=lowest) - ZONE.log())["critical_pressure_m"].between_time("02:00", "04:00")
    assert more_m.mean() == pytest.approx(fall_m, abs=1.5)
    assert fall_m > 5


@pytest.mark.parametrize(
    ("call", "code"),
    [
        (lambda: fv.practice_zone(-1), "not_a_whole_number"),
        (lambda: fv.practice_zone(1.5), "not_a_whole_number"),
        (lambda: ZONE.log(0), "not_a_whole_number"),
        (lambda: ZONE.log(critical_node=99), "not_a_whole_number"),
        (lambda: ZONE.try_valve(), "which_control"),
        (lambda: ZONE.try_valve(30, target_m=20), "which_control"),
        (lambda: ZONE.try_valve((30, 25, 20)), "which_control"),
        (lambda: ZONE.try_valve(target_m=[20, 30]), "several_numbers"),
        (lambda: ZONE.try_valve(30, size_mm=1), "no_such_valve_size"),
        (lambda: ZONE.try_valve(-3), "impossible_number"),
        (lambda: ZONE.try_valve({0: 30, 50: 20}), "impossible_flow_table"),
    ],
)
def test_refusals(call, code):
    with refuses(code):
        call()


def test_its_hydraulics_use_none_of_the_library():
    tree = ast.parse((ROOT / "favadlib/teaching/practice/network.py").read_text(encoding="utf-8"))
    used = {node.module for node in ast.walk(tree) if isinstance(node, ast.ImportFrom) and "favadlib" in node.module}
    assert used == {"favadlib.findings"}


@pytest.mark.parametrize(
    ("surprise", "code"),
    [
        ("tank", "use_below_billed"),
        ("watering", "busy_nights"),
        ("burst", "burst"),
        ("supply_dip", "supply_dip"),
        ("moving_critical_point", "higher_house"),
    ],
)
def test_a_surprise_is_found_in_some_of_six_zones_that_have_it_and_in_none_without_it(surprise, code):
    def is_found(zone):
        no_prices = {name: value for name, value in zone.settings.items() if name != "water_cost_per_m3"}
        return code in codes(fv.zone_report(zone.log(), **no_prices).findings)

    assert any(is_found(fv.practice_zone(seed, surprise)) for seed in range(6))
    assert not any(is_found(fv.practice_zone(seed, ())) for seed in range(6))


def test_the_whole_chain_on_a_few_zones():
    trials = pd.DataFrame(map(decisions.trial, range(16)))
    harmed, money_held, water_held, false_alarms, told_to_go = decisions.scores(trials).values()
    assert (harmed[0], false_alarms[0]) == (0, 0)
    for some, all_ in (money_held, water_held, told_to_go):
        assert some >= all_ - 1 >= 2
