"""What a translator and a maintainer rely on. A missing translation fails nothing."""

import json
import re
import shutil

import pytest
from babel.messages.pofile import read_po
from pptx import Presentation

from favadlib import cli
from favadlib.publish.translation.checks import faults
from favadlib.publish.translation.lessons import lessons_for_the_reader
from favadlib.words import language
from favadlib.words.language import formatted, speaking, tr, trn
from tests.languages.reading import MADE_UP, WORDS_IN_A_PLACE, english_in, text_of_html, text_of_workbook
from tests.support import NOTEBOOKS

ENGLISH = "At {flow:.1f}, see $L = 0.5 P$ in [lesson 01](01_a.ipynb), or `fv.uarl`, for 1,200.5 m."
RIGHT = "Con {flow:.1f}, vea $L = 0{,}5 P$ en la [lección 01](01_a.ipynb), o `fv.uarl`, para 1\u202f200,5 m."


def test_no_translation_is_broken(capsys):
    assert cli.main(["languages"]) == 0, capsys.readouterr().out


@pytest.mark.parametrize("code", ["es", "pt"])
def test_no_english_is_left_within_a_place(code):
    """It is easy to copy `{settings_m: to }` whole, though its word is shown."""
    with (language.CATALOGUES / f"{code}.po").open("rb") as file:
        pairs = [(str(each.id), str(each.string)) for each in read_po(file) if each.id and not each.fuzzy]
    words = [[set(WORDS_IN_A_PLACE.findall(text)) for text in pair] for pair in pairs]
    assert any(english for english, _local in words)
    assert [english & local for english, local in words if english & local] == []


@pytest.mark.parametrize(
    ("right", "wrong", "kinds"),
    [
        ("Con", "Con", []),
        ("{flow:.1f}", "{caudal:.1f}", ["placeholder"]),
        ("{flow:.1f}", "{flow:.2f}", ["placeholder"]),
        ("0{,}5 P", "0{,}6 P", ["equation"]),
        ("01_a", "02_a", ["link"]),
        ("fv.uarl", "fv.prai", ["code"]),
        ("200,5", "200,6", ["number"]),
        ("para 1", "para -1", ["number"]),
        ("Con {flow:.1f}", "Con {flow:.1f} {flow!p}", ["placeholder"]),
        ("0{,}5 P", r"0{,}5 P\text{a{}", ["equation"]),
        ("1\u202f200,5", "1,200.5", ["number"]),
    ],
)
def test_each_kind_of_break_is_named(right, wrong, kinds):
    with speaking("es"):
        assert faults(ENGLISH, RIGHT.replace(right, wrong)) == kinds


def test_a_number_is_never_ambiguous_and_a_count_has_its_form():
    with speaking("pt"):
        assert formatted(16000.5, ",.1f") == "16\u202f000,5"
        assert tr("Not in a catalogue: {value:g}", value=1.234) == "Not in a catalogue: 1,234"
        assert [trn("{count} pipe", "{count} pipes", count) for count in (1, 2)] == ["1 pipe", "2 pipes"]


@pytest.fixture
def two_lessons(tmp_path):
    (folder := tmp_path / "lessons").mkdir()
    for lesson in NOTEBOOKS[:2]:
        shutil.copy(lesson, folder)
    return folder


def test_changed_english_is_shown_in_english(two_lessons):
    path = two_lessons / NOTEBOOKS[0].name
    path.write_text(path.read_text(encoding="utf-8").replace("## Glossary", "## A list of terms"), encoding="utf-8")
    with speaking("es"):
        text = str(json.loads(lessons_for_the_reader(two_lessons)[path.name]))
    assert "## A list of terms" in text
    assert "## Glosario" not in text
    assert "presión" in text


def test_a_new_language_starts_as_an_empty_catalogue_which_fails_nothing(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(language, "CATALOGUES", tmp_path)
    assert cli.main(["languages", "--update", "fr"]) == 0
    assert "  missing Glossary\n" in capsys.readouterr().out
    assert cli.main(["lessons", str(tmp_path / "course"), "--language", "fr"]) == 0
    assert "## Glossary" in (tmp_path / "course" / NOTEBOOKS[0].name).read_text(encoding="utf-8")


@pytest.mark.parametrize("code", ["es", "pt"])
def test_the_first_page_says_who_translated_it(code, tmp_path):
    assert cli.main(["lessons", str(tmp_path), "--language", code]) == 0
    cells = json.loads((tmp_path / NOTEBOOKS[0].name).read_text(encoding="utf-8"))["cells"]
    (notice,) = (cell["source"] for cell in cells[:4] if cell["id"] == "translated")
    assert "model" in notice
    assert "favadlib/words/catalogues" in notice


def text_of_slides(path):
    slides = Presentation(path).slides
    shapes = [shape for slide in slides for shape in (*slide.shapes, *slide.notes_slide.shapes)]
    cells = [cell for shape in shapes if getattr(shape, "has_table", False) for cell in shape.table.iter_cells()]
    return "\n".join([*(shape.text for shape in shapes if shape.has_text_frame), *(cell.text for cell in cells)])


def test_no_text_of_the_pack_escapes_the_catalogue(two_lessons, tmp_path, with_made_up_language):
    pack = tmp_path / "pack"
    assert cli.main(["pack", str(pack), "--lessons", str(two_lessons), "--learners", "1", "--language", MADE_UP]) == 0
    texts = [text_of_html(path.read_text(encoding="utf-8")) for path in pack.rglob("*.html")]
    texts += map(text_of_slides, pack.rglob("*.pptx"))
    texts += [text_of_workbook(path.read_bytes()) for path in pack.rglob("marks.xlsx")]
    assert len(texts) > 8
    assert english_in("\n".join(texts)) == {}


def test_no_text_of_the_export_escapes_the_catalogue(two_lessons, tmp_path, monkeypatch, with_made_up_language):
    monkeypatch.setattr("favadlib.publish.export.NOTEBOOKS", two_lessons)
    assert cli.main(["export", str(tmp_path / "site"), "--language", MADE_UP]) == 0
    texts = [text_of_html(path.read_text(encoding="utf-8")) for path in (tmp_path / "site").glob("*.html")]
    assert len(texts) == 3
    assert english_in("\n".join(texts)) == {}


def test_no_line_of_a_slide_can_end_within_a_number(tmp_path):
    (lessons := tmp_path / "lessons").mkdir()
    for lesson in (NOTEBOOKS[0], NOTEBOOKS[3]):
        shutil.copy(lesson, lessons)
    assert (
        cli.main(["pack", str(tmp_path / "pack"), "--lessons", str(lessons), "--learners", "1", "--language", "pt"])
        == 0
    )
    text = text_of_slides(next((tmp_path / "pack").rglob("03_*.pptx")))
    assert re.search("\\d\u202f\\d{3}", text)
    assert not re.search(r"\d \d{3}\b", text)
