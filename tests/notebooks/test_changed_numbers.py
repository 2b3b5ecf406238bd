"""A learner's first move is to change a number. Lessons 01 to 09 go on, and say that it is not the paper's."""

import ast
import warnings

import nbformat
import pytest
from nbclient import NotebookClient

from favadlib import ui
from favadlib.teaching.papers import inputs
from favadlib.teaching.widgets import working
from tests.support import NOTEBOOKS, cells

LESSONS = {path.name[:2]: path for path in NOTEBOOKS[1:10]}
EVERY_LESSON = {path.name[:2]: path for path in NOTEBOOKS}
NOTICE = "no longer the paper's inputs"


@pytest.fixture(autouse=True)
def without_pictures(monkeypatch, shown):
    monkeypatch.setattr("favadlib.display.drawing.image", lambda _picture: b"")
    monkeypatch.setattr("favadlib.display.canvas.Canvas.png", lambda _self, _charts: b"")
    with warnings.catch_warnings():
        yield
    working.printed_values.cache_clear()


def run(lesson, old="", new=""):
    code = "\n".join(cell.source for cell in cells(EVERY_LESSON[lesson], "code"))
    assert old in code
    exec(code.replace(old, new, 1), {})


def text_of(shown):
    return "\n".join(item["text/plain"] for item in shown)


def typed_numbers(tree):
    """All but those that pick a row, or set how a result is shown."""
    places = [node.slice for node in ast.walk(tree) if isinstance(node, ast.Subscript)]
    others = {id(node) for place in places for node in ast.walk(place)}
    numbers = [node for node in ast.walk(tree) if isinstance(node, ast.Constant) and type(node.value) in (int, float)]
    return [node for node in numbers if id(node) not in others]


@pytest.fixture
def without_panels(monkeypatch):
    for name in (*ui.panels.__all__, "Exercise"):  # they have tests of their own, and are slow to make
        monkeypatch.setattr(ui if name == "Exercise" else ui.panels, name, lambda *_given, **_named: None)


@pytest.mark.parametrize("lesson", LESSONS)
def test_every_sum_follows_a_number_that_is_changed_by_a_fifth(lesson, without_panels):
    in_view = [cell for cell in cells(LESSONS[lesson], "code") if "jupyter" not in cell.metadata]
    trees, names, stopped = [ast.parse(cell.source) for cell in in_view], {}, []
    for place, tree in enumerate(trees):
        for node in typed_numbers(tree):
            usual = node.value
            for changed in (0.8 * usual, 1.2 * usual or 1):
                node.value = type(usual)(changed) or usual + 1
                try:
                    exec(
                        compile(ast.Module([line for later in trees[place:] for line in later.body], []), "", "exec"),
                        dict(names),
                    )
                except Exception as error:
                    stopped.append(
                        f"{usual} to {node.value} in {in_view[place].source.splitlines()[node.lineno - 1]}: {error!r}"
                    )
            node.value = usual
        exec(compile(tree, "", "exec"), names)
    assert stopped == []


@pytest.mark.parametrize("lesson", LESSONS)
def test_not_even_an_impossible_number_stops_a_lesson(lesson, shell, without_panels):
    in_view = [cell for cell in cells(LESSONS[lesson], "code") if "jupyter" not in cell.metadata]
    trees, stopped = [ast.parse(cell.source) for cell in in_view], []
    for place, tree in enumerate(trees):
        names = dict(shell.user_ns)
        for node in typed_numbers(tree):
            usual = node.value
            for node.value in (0, -1000 * usual):
                if not all(shell.run_cell(ast.unparse(later)).success for later in trees[place:]):
                    stopped.append(f"{node.value} in {in_view[place].source.splitlines()[node.lineno - 1]}")
                shell.user_ns.update(names)
            node.value = usual
        shell.run_cell(ast.unparse(tree)).raise_error()
    assert (stopped, shell.tracebacks) == ([], [])


def test_a_real_kernel_runs_to_the_end_past_a_refused_cell():
    lesson = nbformat.read(LESSONS["05"], 4)
    for cell in lesson.cells:
        cell.source = cell.source.replace("80_000, 0.12, 320", "80_000, 0, 320")
    NotebookClient(lesson).execute()  # it raises at a cell that fails
    texts = [
        output.get("data", {}).get("text/plain", "") for cell in lesson.cells for output in cell.get("outputs", [])
    ]
    assert any("(CV * RR))\nIt divides by zero." in text for text in texts)
    assert "Skipped. This cell needs months, which a cell above could not work out." in texts
    assert any(text.startswith("Desalinated sea water") for text in texts)


@pytest.mark.parametrize("lesson", LESSONS)
def test_an_unchanged_lesson_has_no_notice(lesson, shown):
    run(lesson)
    assert "paper" in text_of(shown) or lesson == "08"
    assert NOTICE not in text_of(shown)


@pytest.mark.parametrize(
    ("lesson", "old", "new"),
    [
        ("01", '"n1_tests")', '"n1_tests").assign(ili=2.0)'),
        ("01", '"n1_tests")', '"n1_tests").iloc[1:].rename(index={"USA 1": "My town"})'),
        ("01", "share = 0.65", "share = 0.7"),
        ("01", "ui.say_if", 'tests = tests.assign(tested_n1="")\nui.say_if'),
        ("08", "ui.say_if", "life.loc[125] = [58, 56, 54.5, 52]\nui.say_if"),
        ("08", '"ac_pipe_life")', '"ac_pipe_life").iloc[:2]'),
        ("09", 'zone = fv.paper_inputs("brazil")', 'zone = fv.paper_inputs("brazil").iloc[:1]'),
        ("06", "ui.say_if", 'inputs.loc["Anytown", "pressure_m"] = 65.5\nui.say_if'),
        ("09", "ui.say_if", 'zone.loc["Fixed outlet", "cost"] = 20000.5\nui.say_if'),
        ("01", "ui.say_if", 'tests["tested_n1"] = ["n/a", 1.2, None, 0.6]\nui.say_if'),
        ("04", "533, 16_000", "200, 16_000"),
        ("05", "80_000, 0.12, 320", "80_000, 0.3, 320"),
        ("06", '"new_pressure_m": 52', '"new_pressure_m": 45'),
        ("06", '"new_pressure_m": 52', '"new_pressure_m": 70'),
        ("06", "12, 72", "10, 72"),
        ("09", 'zone = fv.paper_inputs("brazil")', 'zone = fv.paper_inputs("brazil").assign(cost=260_000)'),
        ("09", 'zone = fv.paper_inputs("brazil")', 'zone = fv.paper_inputs("brazil").assign(lost_income=90_000)'),
        ("09", 'zone = fv.paper_inputs("brazil")', 'zone = fv.paper_inputs("brazil").iloc[1:]'),
    ],
)
def test_a_change_in_the_lesson_is_noticed(lesson, old, new, shown):
    run(lesson, old, new)
    assert NOTICE in text_of(shown)


TABLES = [("01", "n1_tests"), ("08", "ac_pipe_life"), ("09", "brazil")]


@pytest.mark.parametrize(
    ("lesson", "name", "column"), [(*table, column) for table in TABLES for column in inputs.paper_inputs(table[1])]
)
def test_a_change_in_the_papers_file_is_noticed(lesson, name, column, shown, monkeypatch):
    read = inputs._read
    changed = read(name).assign(**{column: 0.9 * read(name)[column].replace(0, 2)})
    monkeypatch.setattr(inputs, "_read", lambda wanted: changed if wanted == name else read(wanted))
    working.printed_values.cache_clear()
    run(lesson)
    assert NOTICE in text_of(shown)
    assert "library is wrong" not in text_of(shown)


@pytest.mark.parametrize("wrong", [0, -1, float("nan")])
@pytest.mark.parametrize(("lesson", "name"), TABLES)
def test_an_impossible_figure_in_the_papers_file_stops_no_lesson(lesson, name, wrong, shell, shown, monkeypatch):
    read, changed = inputs._read, {}
    monkeypatch.setattr(inputs, "_read", lambda wanted: read(wanted).assign(**changed if wanted == name else {}))
    columns = inputs.paper_inputs(name)
    for column in columns.loc[:, (columns != wrong).any()]:
        changed, shown[:] = {column: wrong}, []
        working.printed_values.cache_clear()
        assert all(shell.run_cell(cell.source).success for cell in cells(LESSONS[lesson], "code")), shell.tracebacks
        assert NOTICE in text_of(shown)


def test_lesson_06_by_hand_still_equals_the_library_on_another_town():
    other = "mains_km=410, private_pipe_km=70, pressure_m=71, new_pressure_m=44, n1=1.2, mains_burst_factor=0.9"
    code, names = "\n".join(cell.source for cell in cells(LESSONS["06"], "code")), {}
    exec(
        code.replace("inputs = pd.DataFrame(figures,", f"inputs = pd.DataFrame(figures | dict({other}),"),
        names,
    )
    by_library = names["result"][["srell_before_ml_year", "srell_after_ml_year", "annual_saving"]]
    assert [names["srell"], names["new_srell"], names["saving"]] == pytest.approx(list(by_library))


def notices(shown):
    return [item["text/plain"] for item in shown if item["text/plain"].startswith("Changed. ")]


def test_each_part_of_lesson_06_that_keeps_a_standard_figure_says_so(shown):
    run("06")
    assert notices(shown) == []
    assert "= 32.84% (the paper prints 36, an error)" in text_of(shown)  # 880.3 to 591.2
    run("06", "1.6, 192", "1.6, 72")
    assert len(notices(shown)) == 4  # two tables, the library's result and the panel


def test_lesson_11_is_never_compared_with_the_truth_for_another_minimum(shown, without_panels):
    def against_the_truth():
        return [item["text/html"] for item in shown if "True saving" in item.get("text/html", "")]

    run("11")
    assert notices(shown) == []
    run("11", "= 20, 13.94", "= 25, 13.94")
    assert len(notices(shown)) == 3
    usual, changed = against_the_truth()
    assert usual == changed


@pytest.mark.parametrize(("lesson", "old"), [("10", "13.94"), ("11", "13.94"), ("15", "1.2"), ("16", "13.94")])
def test_a_decimal_comma_in_a_field_lesson_gets_a_notice(lesson, old, shell, shown, without_panels):
    sources = [cell.source for cell in cells(EVERY_LESSON[lesson], "code")]
    place = next(place for place, source in enumerate(sources) if old in source)
    sources[place] = sources[place].replace(old, old.replace(".", ","), 1)
    assert all(shell.run_cell(source).success for source in sources), shell.tracebacks
    assert "Refused. " in text_of(shown)
