"""A code and its values become text in one place, and nothing decides by that text."""

import ast
import re
import string
import tomllib

import pandas as pd
import pytest

from favadlib import ui
from favadlib.analysis.logs.kinds import SET_ASIDE
from favadlib.analysis.systems import ranking
from favadlib.analysis.systems.flags import Flag
from favadlib.analysis.valves import payback
from favadlib.analysis.valves.option import Control
from favadlib.words import sentences
from favadlib.words.labels import Shown
from favadlib.words.sentences import SENTENCES, TERMS, say
from tests.release import results
from tests.support import ROOT

MAKERS = ("say", "said", "finding", "doubt", "serious_doubt", "refused")
NODES = [node for path in (ROOT / "favadlib").rglob("*.py") for node in ast.walk(ast.parse(path.read_text("utf-8")))]


def places(code):
    fields = (field for text in SENTENCES[code].values() for field in string.Formatter().parse(text))
    return {name for _, name, _, _ in fields if name and name[0].isalpha()}


def use_codes_for_messages(monkeypatch):
    for code, entry in SENTENCES.items():
        monkeypatch.setitem(SENTENCES, code, dict.fromkeys(entry, code))
    for table, terms in TERMS.items():
        monkeypatch.setitem(TERMS, table, {key: f"{table}.{key}" for key in terms})


@pytest.mark.parametrize("case", results.SAMPLES)
def test_with_every_message_replaced_by_its_code_all_verdicts_ranks_and_numbers_stay(case, monkeypatch):
    use_codes_for_messages(monkeypatch)
    report = results.report_of(case)
    assert report.first_page[0].text.startswith(report.decision.reason.code)
    results.assert_as_recorded(case, results.outcome(report), ("verdict", "rows"))


def test_a_form_too_does_the_same_with_codes_for_messages(monkeypatch):
    def states():
        town, saving, bursts = ui.town_form(), ui.saving_form(empty=True), ui.bursts_form()
        town.run()
        saving.run()
        bursts.fields["zone"].value = "Nowhere"
        bursts.run()
        return [("Not yet" in form.status.value, form.error.finding.code) for form in (town, saving, bursts)]

    expected = [(True, "type_these_too"), (True, "upload_next"), (False, "no_such_zone")]
    assert states() == expected
    use_codes_for_messages(monkeypatch)
    assert states() == expected


def test_each_code_that_the_library_names_has_a_sentence_and_gives_all_its_values():
    calls = [node for node in NODES if isinstance(node, ast.Call) and getattr(node.func, "id", "") in MAKERS]
    checked = 0
    for call in calls:
        first, given = call.args[0], {keyword.arg for keyword in call.keywords}
        for code in (first.body, first.orelse) if isinstance(first, ast.IfExp) else [first]:
            if isinstance(code, ast.Constant):
                assert None in given or places(code.value) <= given, code.value
                assert "text" in SENTENCES[code.value]
                checked += 1
    assert checked > 300


def test_no_sentence_is_left_unused_or_stands_twice():
    named = {node.value for node in NODES if isinstance(node, ast.Constant)} | set(Flag)
    named |= {word for path in (ROOT / "favadlib").rglob("*.html") for word in re.findall(r'"(\w+)"', path.read_text())}
    assert set(SENTENCES) - named == set()
    files = [path for path in sentences.ENGLISH.glob("*.toml") if path.stem not in ("terms", "names")]
    assert sum(len(tomllib.loads(path.read_text("utf-8"))) for path in files) == len(SENTENCES)


def test_each_serious_finding_has_a_heading_that_says_what_to_measure():
    calls = [node for node in NODES if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "serious_doubt"]
    codes = {node.value for call in calls for node in ast.walk(call.args[0]) if isinstance(node, ast.Constant)}
    codes = (codes | {"head_too_high", "head_too_low"}) & set(SENTENCES) - {"too_low_after"}
    assert len(codes) > 15
    assert [code for code in codes if not SENTENCES[code]["heading"].startswith("Measure this first: ")] == []
    assert [code for code, entry in SENTENCES.items() if entry.get("heading") == "Measure this first"] == []


def test_each_kind_of_thing_has_its_terms():
    assert set(TERMS["control"]) == set(Control)
    assert set(TERMS["reason"]) == set(SET_ASIDE)
    assert set(TERMS["input"]) == set(TERMS["remedy"]) == {*ranking.SPREADS, *payback.SPREADS}
    assert all("label" in SENTENCES[flag] for flag in Flag)


@pytest.mark.parametrize(
    ("place", "value", "metric", "on_a_us_form"),
    [
        ("{lowest_m}", 20.0, "20 m", "28.4 psi"),
        ("{lowest_m:g}", 20.0, "20 m", "28.4 psi"),
        ("{lowest_m!n:.2f}", 20.0, "20.00", "28.45"),
        ("{azp_level_m:.1f}", 30.48, "30.5 m", "100.0 ft"),
        ("{cost:about}", 12_345.0, "12,300", "$12,300"),
        ("{count}", 1200, "1,200", "1,200"),
        ("{time:%H:%M}", pd.Timestamp("2025-05-13 02:15"), "02:15", "02:15"),
        ("{names!l}", ["intervention_cost", "n1"], "intervention_cost, n1", "Survey cost, N1"),
        ("{names!b}", ["night_use_m3_h"], "Night use (m³/h)", "Night use (m³/h)"),
        ("{header!r}", "{a} $x$", "'{a} $x$'", "'{a} $x$'"),
        ("{control!t}", Control.FIXED_OUTLET, "a fixed outlet", "a fixed outlet"),
    ],
)
def test_a_place_is_filled_for_its_reader(place, value, metric, on_a_us_form, monkeypatch):
    monkeypatch.setitem(SENTENCES, "trial", {"text": place})
    values = dict.fromkeys(places("trial"), value)
    form = Shown(True, "$", True, {"intervention_cost": "Survey cost", "night_use_m3_h": "Night use (m³/h)"})
    assert (say("trial", **values), say("trial", form, **values)) == (metric, on_a_us_form)


def test_no_sentence_shows_a_line_of_python_on_a_form():
    """The others are for a script's own arguments, or give way to the form's advice."""
    on_a_form = {code: entry.get("form", entry.get("text", "")) for code, entry in SENTENCES.items()}
    with_code = {code for code, text in on_a_form.items() if re.search(r"fv\.|\w=|`|\{code\}", text)}
    scripts_only = {"not_a_log", "not_a_register", "not_a_systems_table", "unreadable_column_choice", "file_has_faults"}
    assert with_code == scripts_only | {"name_the_channel", "name_the_columns", "name_date_and_zone"}


def test_a_noun_agrees_with_its_number_everywhere():
    assert [code for code, entry in SENTENCES.items() if "(s)" in str(entry)] == []
    assert Shown().text("appraisal_years", 1.0) == "1 year"
    assert [say("days", count=count) for count in (1, 2)] == ["1 day", "2 days"]
