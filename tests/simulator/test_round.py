"""The rules of a round, its files, and its keeping."""

import io
import json
import random
import re

import pandas as pd
import pytest

import favadlib as fv
from favadlib import ui
from favadlib.simulator import files
from favadlib.simulator.debrief import debrief_of
from favadlib.simulator.measured import advice_for
from favadlib.simulator.pages.after import record_html
from favadlib.simulator.proof import proof_of
from favadlib.simulator.scheme import scheme_of
from favadlib.tools.files.cells.sources import Upload
from favadlib.tools.reports.case import Role
from tests.simulator.playing import Player
from tests.support import HOSTILE


def test_measuring_is_paid_for_and_stops_at_the_budget():
    player = Player().log()
    assert "left for measuring: $3,120" in player.text  # 300 + 7 × 20, and twice 150 + 7 × 10
    player.press("step test").press("night visit").press("records").press("check of levels")
    assert "That costs $500, and you have only $420 left. Nothing was paid." in player.text
    assert "left for measuring: $420" in player.text


def test_a_log_must_end_within_the_time_allowed():
    assert "only 3 days left" in Player().step(2).choose(first_day=18).press("Pay").text


def test_a_badly_placed_logger_gives_the_log_of_its_own_place():
    player = Player().log(critical=4, first_day=2, days=3)
    given = pd.read_csv(io.BytesIO(files.log_file(player.board.played, Role.LOG)[1]))
    expected = fv.practice_zone(player.world.seed, ()).log(3, 2, critical_node=4)
    assert given["critical_pressure_m"].tolist() == expected["critical_pressure_m"].tolist()


def test_the_tool_gets_only_what_was_measured():
    player = Player().log(critical="")
    assert "needs a log with the critical-point logger" in player.step(4).text
    assert "azp_estimated" in [each.code for each in advice_for(Player().log(azp="").board.played).study.findings]
    player = Player().log()
    assert advice_for(player.board.played).study.step_test is None
    assert advice_for(player.press("step test").board.played).study.step_test
    assert advice_for(player.choose(test="unused").board.played).study.step_test is None


def test_a_click_on_the_map_places_one_logger_and_then_the_other():
    player = Player().step(2)
    for down in (0.3, 0.6):
        player.board.page.map._handle_custom_msg({"across": 0.5, "down": down}, [])
    plan = player.board.played.plan
    assert None not in (plan.azp, plan.critical)
    north_m = player.board.played.zone.nodes["north_m"]
    assert north_m[plan.azp] > north_m[plan.critical]


def test_the_truth_waits_for_the_decision_and_the_decision_then_stays():
    player = Player().log()
    assert player.step(5).step(6).board.played.step == 2
    assert "Choose your decision" in player.step(4).press("Carry out").text
    assert "You have 1 setting left to type" in player.choose(control="Fixed outlet").press("Carry out").text
    player.decide("Fixed outlet")
    for step in (2, 3, 4):
        assert all(field.disabled for field in player.step(step).board.page.fields.values())


def test_trying_again_and_changing_zones_lose_no_other_round():
    player = Player().log().decide("Nothing").finish().press("harder")
    assert "Ordinary zone 1 (simulated), attempt 1" in player.text
    player.board.level.value = "kind"
    assert "The choice that cost the most" in player.text
    assert "attempt 2. Money left for measuring: $4,000" in player.press("again").text


@pytest.mark.parametrize("typed", ["0", "abc", "1.5", "10000", "", "²"])
def test_a_wrong_number_is_refused_and_the_round_stays(typed):
    player = Player().log()
    player.board.number.value = typed
    assert "must be a whole number from 1 to 9999" in player.text
    assert player.board.played.logs


def test_a_kept_round_comes_back_whole():
    first, second = Player(2).log().press("step test").decide("Time modulation"), Player()
    second.board.keeper._found({"simulator": first.board.keeper.record["text"]}, {}, False)
    assert second.text == first.text
    second.board.keeper._found({"simulator": json.dumps([{"number": 1}])}, {}, False)
    assert "cannot be read" in second.text


def test_the_workbooks_give_the_same_results_in_lessons_13_and_16():
    played = Player().log().press("step test").press("records").decide("Flow modulation").board.played
    zone, proof = ui.zone_form(), ui.saving_form()
    for form, (name, content) in ((zone, files.zone_workbook(played)), (proof, files.proof_workbook(played))):
        form.open_case([Upload(name, content)])
        form.run()
    assert zone.report.decision.money.net_present_value == advice_for(played).decision.money.net_present_value
    assert proof.report.summary == proof_of(played, scheme_of(played)).summary


@pytest.mark.parametrize("name", HOSTILE[1:4])
def test_a_name_stays_text_in_the_record(name):
    played = Player().decide("Nothing").finish().choose(name=name).board.played
    assert name not in record_html(played, debrief_of(played))


@pytest.mark.parametrize("seed", range(4))
def test_random_play_never_fails(seed):
    rng = random.Random(seed)
    player = Player(100 + seed, "hard").log()
    for _ in range(60):
        page = player.board.page
        controls = [*page.fields.values(), *page.buttons.values(), *player.board.steps.values()]
        control = rng.choice([each for each in controls if not each.disabled])
        if hasattr(control, "click"):
            control.click()
        elif hasattr(control, "options"):
            control.index = rng.randrange(len(control.options))
        else:
            control.value = rng.choice(["3", "45,5", "0", "-1", "abc", "4 bar", "900", ""])
        assert not re.search(r"Something went wrong|\b(nan|inf)\b", player.text)


def test_the_record_names_all_that_was_bought_and_a_night_visit_fills_the_box():
    player = Player().log(night_use_m3_h=3).press("step test").press("night visit")
    assert float(player.board.played.typed["night_use_m3_h"]) == pytest.approx(1.2, abs=0.15)
    played = player.decide("Flow modulation").finish().board.played
    assert "which included a pressure step test; a night visit." in record_html(played, debrief_of(played))


def test_the_tool_warns_of_a_low_setting_and_of_a_small_valve():
    player = Player(5).log().step(4).choose(control="Fixed outlet").press("cautious")
    assert "Caution" not in player.text
    assert "Caution" in player.choose(size=25).text
    assert "it predicts 0.0 m" in player.choose(fixed_outlet_m=1).text
