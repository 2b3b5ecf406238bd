"""After `ui.keep_going()`, an impossible number gets a notice. Any other fault still stops the notebook."""

import pytest

from favadlib import ui


@pytest.fixture
def lesson(shell, shown):
    for _ in range(2):  # a reader may run the first cell again
        shell.run_cell("import math, numpy as np, favadlib as fv\nfrom favadlib import ui\nui.keep_going()")
    return shell


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("before_m = 0\nratio = 52 / before_m", "\nratio = 52 / before_m\nIt divides by zero."),
        ("ratio = np.float64(52) / 0", "It divides by zero, or"),
        ("n2 = math.log(0)", "zero or a negative number"),
        ("left = 0.8 ** -1e9", "too large"),
        ("share = 0,65\nrest = 1 - share", "like 16000 or 0.65, with no comma"),
        ("ui.step('Share', '', (0, 65))", "\nui.step('Share', '', (0, 65))\nPython says: TypeError"),
        ("fv.paper_inputs('brazil').iloc[3]", "Python says: IndexError"),
        ("ui.step('Length', '', '603')", "Length is the text '603'"),
        ("ui.panels.brazil(fv.paper_inputs('brazil').assign(cost=np.nan))", "is blank"),
        ("ui.step('Left', '', (-0.8) ** 0.5)", "Left cannot be worked out: it takes a power of a negative number"),
        ("fv.predict_n1(ili=2, rigid_pct=130)", "rigid_pct must be a percentage from 0 to 100, but is 130"),
        ("ui.table(fv.uarl_components(), decimals=-1)", "decimals must be a whole number of 0 or more"),
        ("def per(x):\n    return 1 / x\n\nper(0)", "\nreturn 1 / x\n"),
    ],
)
def test_the_cause_is_named_once_and_the_cell_counts_as_run(cell, cause, lesson, shown):
    assert lesson.run_cell(cell).success
    (said,) = [item["text/plain"] for item in shown]
    assert said.startswith("Refused.")
    assert cause in said
    assert lesson.tracebacks == []


def test_an_old_result_never_passes_for_a_new_one(lesson, shown):
    def run(before_m):
        for cell in (f"before_m = {before_m}\nratio = 52 / before_m", "left = ratio**2", "saved = 1 - left", "own = 7"):
            assert lesson.run_cell(cell).success
        return {name: lesson.user_ns[name] for name in ("before_m", "left", "saved", "own") if name in lesson.user_ns}

    assert run(104) == {"before_m": 104, "left": 0.25, "saved": 0.75, "own": 7}
    assert run(0) == {"before_m": 0, "own": 7}
    assert [item["text/plain"].split(",")[0] for item in shown[1:]] == [
        "Skipped. This cell needs ratio",
        "Skipped. This cell needs left",
    ]
    assert run(52) == {"before_m": 52, "left": 1, "saved": 0, "own": 7}


def test_a_table_whose_edit_was_refused_does_not_pass_for_the_edited_one(lesson):
    edit = "zone.loc['Fixed outlet', 'cost'] = 1, 2"
    lesson.run_cell(f"zone = fv.paper_inputs('brazil')\n{edit}")
    assert "zone" not in lesson.user_ns
    for cell in ("zone = fv.paper_inputs('brazil')", edit):  # running the edit's cell again would not bring it back
        lesson.run_cell(cell)
    assert "zone" in lesson.user_ns


@pytest.mark.parametrize("cell", ["cost = cost / 0", "cost /= 0"])
def test_an_input_that_the_refused_line_would_have_changed_is_kept(cell, lesson):
    lesson.run_cell("cost = 5")
    assert lesson.run_cell(cell).success
    assert lesson.user_ns["cost"] == 5


@pytest.mark.parametrize(
    ("cell", "kind"),
    [
        ("misspelt + 1", NameError),
        ("ui.compare(before_mains=1)", AssertionError),
        ("import no_such_library", ImportError),
    ],
)
def test_other_faults_keep_their_traceback(cell, kind, lesson, shown):
    assert not lesson.run_cell(cell).success
    assert [isinstance(error, kind) for error in lesson.tracebacks] == [True]
    assert shown == []


def test_a_readers_line_stays_text(lesson, shown):
    lesson.run_cell("len('<img src=x>') / 0")
    assert "&lt;img src=x&gt;" in shown[0]["text/html"]


def test_a_notebook_that_does_not_ask_for_it_still_stops(shell):
    assert not shell.run_cell("from favadlib import ui\nui.start()\n1 / 0").success


def test_a_script_still_stops():
    ui.keep_going()
    with pytest.raises(ValueError, match="power of a negative number"):
        ui.step("Left", "", (-0.8) ** 0.5)


def test_a_huge_value_is_compared_with_the_paper():
    assert not ui.agrees(1e170, "92")
