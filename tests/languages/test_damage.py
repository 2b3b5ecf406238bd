"""A translator's slips in a catalogue's file, and a learner's changes to a lesson. Neither may lose work."""

import json

import pytest

from favadlib import cli
from favadlib.words import language
from favadlib.words.language import speaking, tr
from tests.support import NOTEBOOKS

HEAD = 'msgid ""\nmsgstr ""\n"Content-Type: text/plain; charset=utf-8\\n"\n'
HEAD += '"Plural-Forms: nplurals=2; plural=(n > 1);\\n"\n'
GOOD = f'{HEAD}\nmsgid "Check"\nmsgstr "Vérifier"\n'


@pytest.fixture
def catalogues(tmp_path, monkeypatch):
    monkeypatch.setattr(language, "CATALOGUES", tmp_path)
    return tmp_path


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (GOOD.replace('fier"', "fier").encode(), "line 7"),
        (GOOD.replace("Véri", "Véri\n").encode(), "line 7"),
        (GOOD.replace('msgstr "V', 'msgtsr "V').encode(), "line 7"),
        (f'{GOOD}=======\nmsgstr "Contrôler"\n'.encode(), "line 8"),
        (f'{GOOD}\nmsgid "Check"\nmsgstr "Contrôler"\n'.encode(), "the same English more than once"),
        (GOOD.encode("cp1252"), "UTF-8"),
        (GOOD.replace("(n > 1)", "(n <> 1").encode(), "plural form"),
    ],
)
def test_a_damaged_catalogue_is_named_and_left_as_it_is(content, cause, catalogues, capsys):
    (catalogues / "fr.po").write_bytes(content)
    assert cli.main(["languages", "--update", "FR"]) == 2
    said = capsys.readouterr().err
    assert "fr.po is damaged" in said
    assert cause in said
    assert {path.name: path.read_bytes() for path in catalogues.iterdir()} == {"fr.po": content}


def test_a_place_that_nothing_could_fill_leaves_that_sentence_in_english(catalogues):
    (catalogues / "it.po").write_text(f'{GOOD}\nmsgid "Row {{row}}"\nmsgstr "Riga {{riga}}"\n', encoding="utf-8")
    with speaking("it"):
        assert (tr("Check"), tr("Row {row}", row=2)) == ("Vérifier", "Row 2")


@pytest.mark.parametrize(
    "change",
    [
        lambda notebook: notebook["metadata"].update(authors=[{"name": "The trainer"}]),
        lambda notebook: notebook["cells"][0]["metadata"].update(slideshow={"slide_type": "slide"}),
        lambda notebook: notebook["cells"][0].update(cell_type="raw"),
    ],
    ids=["authors", "slides", "a raw cell"],
)
def test_a_lesson_is_kept_whose_text_is_as_it_was_but_whose_settings_are_not(change, tmp_path, capsys):
    assert cli.main(["lessons", str(tmp_path), "--language", "es"]) == 0
    path = tmp_path / NOTEBOOKS[1].name
    change(notebook := json.loads(path.read_bytes()))
    path.write_text(json.dumps(notebook))
    assert cli.main(["lessons", str(tmp_path), "--language", "pt"]) == 0
    assert json.loads(path.read_bytes()) == notebook
    assert path.name in capsys.readouterr().out
