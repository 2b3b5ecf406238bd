"""The trainer's pack, made from a short copy of the course. The installed wheel's test makes the whole of it."""

import io
import re
import shutil

import openpyxl
import pytest
from pptx import Presentation

from favadlib import cli
from favadlib.publish.pack.exams import case_and_exams
from favadlib.simulator.boxes import SHOWN
from tests.support import NOTEBOOKS

LESSON = "01_pressure_and_leakage"


@pytest.fixture(scope="module")
def lessons(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lessons")
    for lesson in NOTEBOOKS[:2]:
        shutil.copy(lesson, folder)
    return folder


def make(folder, lessons, *options):
    return cli.main(["pack", str(folder), "--lessons", str(lessons), "--learners", "2", *options])


@pytest.fixture(scope="module")
def pack(lessons, tmp_path_factory):
    folder = tmp_path_factory.mktemp("pack")
    assert make(folder, lessons) == 0
    return folder


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*.*")}


def slides_of(folder):
    """The text and the notes of each."""
    slides = Presentation(folder / "slides" / f"{LESSON}.pptx").slides
    texts = [" ".join(shape.text_frame.text for shape in slide.shapes if shape.has_text_frame) for slide in slides]
    return [text.replace("\u00a0", " ") for text in texts], [
        slide.notes_slide.notes_text_frame.text for slide in slides
    ]


def test_a_question_comes_before_its_panel_and_its_answer(pack):
    texts, notes = slides_of(pack)
    assert "How much less will my leaks lose?" in texts[0]
    asked = next(place for place, text in enumerate(texts) if "goes up by 10%" in text)
    assert "Switch to the live panel" in notes[asked + 1]
    assert "rises by about 15%" in texts[asked + 2]
    assert texts[-1].startswith("Remember")
    assert "minute 30 of 30" in notes[-1]
    assert "usual slip" in " ".join(notes[-5:])


def test_a_changed_number_reaches_the_slide_and_the_handout_and_a_changed_file_stays(pack, lessons, tmp_path, capsys):
    own, again = shutil.copytree(lessons, tmp_path / "own"), shutil.copytree(pack, tmp_path / "again")
    source = (own / f"{LESSON}.ipynb").read_text(encoding="utf-8")
    (own / f"{LESSON}.ipynb").write_text(source.replace("= 65, 52", "= 65, 39", 1), encoding="utf-8")
    (again / "plan.html").write_text("my plan")
    assert make(again, own) == 0
    said = capsys.readouterr().out
    assert "Lesson 2 of 2" in said
    assert "Kept your changed plan.html." in said
    for folder, expected in ((pack, "52 m ÷ 65 m = 0.8"), (again, "39 m ÷ 65 m = 0.6")):
        assert expected in " ".join(slides_of(folder)[0])
        assert expected in (folder / "handouts" / f"{LESSON}.html").read_text(encoding="utf-8")
    first, second = contents(pack), contents(again)
    assert second["plan.html"] == b"my plan"
    differing = {name for name in first if first[name] != second[name]}
    assert differing == {f"slides/{LESSON}.pptx", f"handouts/{LESSON}.html", "plan.html", ".favad.json"}


def test_another_seed_is_refused_and_a_larger_class_keeps_its_exams_and_marks(pack, lessons, tmp_path, capsys):
    used = shutil.copytree(pack, tmp_path / "used")
    (used / "marks.xlsx").write_text("my marks")
    before = contents(used)
    assert make(used, lessons, "--seed", "2") == 2
    assert "nothing was written" in capsys.readouterr().err
    assert contents(used) == before
    assert make(used, lessons, "--learners", "3") == 0
    after = contents(used)
    assert set(after) - set(before) == {"exams/exam_03.html", "keys/exam_03_key.html", "marks_for_3.xlsx"}
    assert {name for name in before if before[name] != after[name]} == {"plan.html", ".favad.json"}


@pytest.mark.parametrize(
    ("options", "cause"),
    [(("--learners", "0"), "--learners"), (("--seed", "-1"), "--seed"), (("--lessons", "nowhere"), "not a copy")],
)
def test_a_wrong_option_is_named(options, cause, lessons, tmp_path, capsys):
    assert make(tmp_path / "pack", lessons, *options) == 2
    assert cause in capsys.readouterr().err


def test_learners_get_no_answers(pack):
    key = (pack / "keys" / "exam_01_key.html").read_text(encoding="utf-8")
    assert "still leaks" in key
    for path in (pack / "exams" / "exam_01.html", pack / "handouts" / "case.html"):
        assert not re.search("still leaks|Right within|If they wrote", path.read_text(encoding="utf-8"))
    marks = openpyxl.load_workbook(io.BytesIO((pack / "marks.xlsx").read_bytes()))
    assert marks.sheetnames == ["Answers", "Marks", "Topics", "Key"]
    assert marks["Marks"]["F4"].value.startswith("=IF(")


@pytest.fixture(scope="module")
def exams():
    return list(case_and_exams(8, seed=5))[1:]


def numbers(question):
    return [
        float(each.replace(",", ""))
        for each in re.findall(r"(?<![\w.])\d[\d,]*(?:\.\d+)?", question.about.worded(SHOWN))
    ]


BY_HAND = {  # from the figures as the learner reads them, in their order
    2: lambda leak, before, n1, after: leak * (1 - (after / before) ** n1),
    3: lambda km, conn, pressure, loss: loss / ((18 * km + 0.8 * conn) * pressure * 365e-6),
    5: lambda _conn, bursts, _average, highest, cut, _year: bursts * cut / highest,
    6: lambda cost, water, repairs, lost: 12 * cost / (water + repairs - lost),
    8: lambda cost, price, rise: (0.789 * cost / (price * rise)) ** 0.5,
    9: lambda fall, bursts, price, repair: 1000 * fall * price + bursts * repair,
    10: lambda flow, use, factor: (flow - use) * factor,
    12: lambda before, after, others, later: 100 * (1 - after / (before * later / others)),
    14: lambda inlet, critical, _inlet, _critical, minimum: inlet - critical + minimum,
}


@pytest.mark.parametrize("place", BY_HAND)
def test_each_answer_follows_from_the_printed_figures_and_no_slip_is_near_it(place, exams):
    questions = [exam.questions[place - 1] for exam in exams]
    for question in questions:
        assert question.answer == pytest.approx(BY_HAND[place](*numbers(question)), rel=0.001)
        assert question.answer > 0
        assert all(abs(slip - question.answer) > 2 * question.tolerance for slip in question.slips.values())
    assert len({question.answer for question in questions}) >= 7


def test_exams_ask_the_same_of_different_zones_and_no_letter_is_always_right(exams):
    assert len({tuple(question.about.code for question in exam.questions) for exam in exams}) == 1
    assert len({exam.zone_number for exam in exams}) == len(exams)
    for place in (1, 4, 7, 11, 13):
        assert len({exam.questions[place - 1].answer for exam in exams}) > 1


def test_a_tall_table_with_no_lead_gets_no_empty_slide_before_it(tmp_path):
    (lessons := tmp_path / "lessons").mkdir()
    for lesson in (NOTEBOOKS[0], NOTEBOOKS[18]):
        shutil.copy(lesson, lessons)
    assert make(tmp_path / "pack", lessons) == 0
    for slide in Presentation(tmp_path / "pack" / "slides" / f"{NOTEBOOKS[18].stem}.pptx").slides:
        assert sum(not shape.has_text_frame or bool(shape.text) for shape in slide.shapes) > 1, slide.shapes.title.text
