"""A program or a copied lesson that was written for any release still runs, and gets the same results."""

import inspect
import json
import warnings

import pytest

from favadlib import cli
from tests.release.corrections import CORRECTIONS
from tests.release.interface import RELEASES, interface, lesson_code
from tests.release.results import CASES, RECORDS, assert_as_recorded, differences, outcome, recorded_today, report_of
from tests.support import ROOT, SHARED

BY_POSITION = (inspect.Parameter.POSITIONAL_ONLY, inspect.Parameter.POSITIONAL_OR_KEYWORD)
# Looking only from 02:00 to 04:00 missed some zones' quietest hour. A caller who names those hours still gets them.
CORRECTED_DEFAULTS = {"night=('02:00', '04:00')": "night=None"}
GATHERING = (inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD)


def recorded(file_name):
    paths = sorted(RELEASES.glob(f"*/{file_name}"))
    assert paths
    return {path.parent.name: json.loads(path.read_text(encoding="utf-8")) for path in paths}


def accepts_every_call(was, now):
    """Parameters keep their names, places and defaults, and a new one may be left out."""
    old, new = (inspect.signature(eval(f"lambda {text[1:-1]}: None")).parameters for text in (was, now))
    places = [[name for name, each in found.items() if each.kind in BY_POSITION] for found in (old, new)]
    kept = all(new.get(name) == each for name, each in old.items())
    added = [each for name, each in new.items() if name not in old and each.kind not in GATHERING]
    return kept and places[1][: len(places[0])] == places[0] and all(each.default is not each.empty for each in added)


@pytest.mark.parametrize(
    ("now", "accepted"),
    [
        ("(a, b=1)", True),
        ("(a, b=1, c=2, *, d=3)", True),
        ("(a)", False),
        ("(a, c=1)", False),
        ("(a, b=2)", False),
        ("(a, b)", False),
        ("(a, c=2, b=1)", False),
        ("(a, *, b=1)", False),
        ("(a, b=1, *, c)", False),
    ],
)
def test_the_guard_knows_a_break(now, accepted):
    assert accepts_every_call("(a, b=1)", now) == accepted


@pytest.mark.parametrize("release", recorded("names.json"))
def test_released_names_keep_their_parameters(release):
    released, today = recorded("names.json")[release], interface()
    assert [name for name in released if name not in today] == []
    for old, new in CORRECTED_DEFAULTS.items():
        released = {name: was and was.replace(old, new) for name, was in released.items()}
    called = {name: (was, today[name]) for name, was in released.items() if was}
    assert {name: pair for name, pair in called.items() if not accepts_every_call(*pair)} == {}


@pytest.mark.parametrize("case", recorded_today())
def test_results_and_verdicts_are_as_recorded(case):
    if not SHARED.is_dir() and case not in CASES:
        pytest.skip("the check data in ../shared/data is not here")
    assert_as_recorded(case, outcome(report_of(case)))


@pytest.mark.parametrize("release", RECORDS)
def test_each_change_from_a_release_is_a_listed_correction(release):
    today, corrections = recorded_today(), CORRECTIONS.get(release, [])
    changes = [(case, part) for case, was in RECORDS[release].items() for part in differences(was, today[case])]
    assert [change for change in changes if not any(each.covers(*change) for each in corrections)] == []
    assert [each for each in corrections if not any(each.covers(*change) for change in changes)] == []
    page = (ROOT / "docs" / "corrections.md").read_text(encoding="utf-8")
    assert [each.heading for each in corrections if f"| {each.heading} |" not in page] == []


def lessons_that_differ():
    """Each released lesson's code once. Code that a lesson still has today is run by nbval and tests/notebooks."""
    seen, lessons = list(lesson_code().values()), {}
    for release, all_ in recorded("lessons.json").items():
        for name, code in all_.items():
            if code not in seen:
                seen.append(code)
                lessons[f"{release}/{name}"] = code
    return lessons


LESSONS = lessons_that_differ()


@pytest.mark.parametrize("lesson", LESSONS)
def test_a_released_lesson_still_runs(lesson, capsys):
    names = {}
    with warnings.catch_warnings():  # ui.start() changes how they are shown
        for cell in LESSONS[lesson]:
            exec(cell, names)
    assert capsys.readouterr().out


@pytest.mark.parametrize(
    ("command", "server"), [("lab", "jupyterlab.labapp.LabApp"), ("demo", "voila.app.Voila")], ids=["lab", "demo"]
)
def test_released_flags(command, server, monkeypatch, tmp_path):
    given = []
    monkeypatch.setattr(f"{server}.launch_instance", given.extend)
    assert cli.main([command, "--folder", str(tmp_path), "--port=9000", "--no-browser"]) == 0
    assert (tmp_path / "00_start_here.ipynb").is_file()
    assert given[-2:] == ["--port=9000", "--no-browser"]
