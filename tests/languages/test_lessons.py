"""The lessons in each language. FAVAD_IN_FULL=1 takes them all, where the usual run takes a sample."""

import functools
import re

import pandas as pd
import pytest

from favadlib import ui
from favadlib.publish.translation.catalogues import state_of, template
from favadlib.tools.forms.base import Form
from favadlib.words.language import languages, speaking
from tests.languages.reading import (
    MADE_UP,
    english_in,
    numbers_in,
    ran_in,
    replies_of,
    text_at_each_end,
    text_in_pictures,
    text_of_cell,
)
from tests.support import IN_FULL, NOTEBOOKS

SAMPLE = NOTEBOOKS if IN_FULL else [NOTEBOOKS[number] for number in (0, 6, 13, 18)]
some_lessons = pytest.mark.parametrize("lesson", SAMPLE, ids=lambda path: path.stem)


def code_of(cells):
    return [ran for ran in cells if ran.cell.cell_type == "code"]


def judged(ran):
    answers = [each.answer for each in ran.made if isinstance(each, ui.Exercise)]
    return answers, [each.report.verdict for each in ran.made if isinstance(each, Form) and each.report]


@functools.cache
def is_complete(language):
    return not state_of(language, template()).missing


def numbers_of_both(text, english, language):
    """A sentence with no translation keeps English marks, and must fail nothing. Then all marks are left out."""
    if is_complete(language):
        return numbers_in(text, ","), numbers_in(english, ".")
    return tuple(numbers_in(re.sub(r"(?<=\d)[.,\u202f](?=\d)", "", each), ".") for each in (text, english))


@some_lessons
def test_each_cell_shows_the_same_numbers_and_verdicts_as_in_english(lesson):
    english = code_of(ran_in("en", lesson)[0])
    for language in languages()[1:]:
        for source, ran in zip(english, code_of(ran_in(language, lesson)[0]), strict=True):
            found, expected = numbers_of_both(text_of_cell(ran), text_of_cell(source), language)
            assert found == expected, source.cell.source
            assert judged(ran) == judged(source)
            assert not re.search(r"\b(_|tr)\(", ran.cell.source)


@some_lessons
def test_no_text_escapes_the_catalogue(lesson, with_made_up_language):
    cells, drawn = ran_in(MADE_UP, lesson)
    prose = [ran.cell.source for ran in cells if ran.cell.cell_type == "markdown"]
    prose = [re.sub(r"(?s)```.*?```|\$\$.*?\$\$|\]\([^)]+\)|<[^>]*>|\{[^{}]*\}", " ", text) for text in prose]
    texts, made = [*prose, *map(text_of_cell, cells), *drawn], [each for ran in cells for each in ran.made]
    with speaking(MADE_UP), text_in_pictures() as redrawn:
        texts += [text_at_each_end(each) for each in made if isinstance(each, ui.Panel)]
        texts += [replies_of(each) for each in made if isinstance(each, ui.Exercise)]
    assert english_in("\n".join([*texts, *redrawn])) == {}


def test_english_is_found_where_there_is_some():
    assert "pressure" in english_in("\n".join(map(text_of_cell, ran_in("en", NOTEBOOKS[1])[0])))


def test_a_table_changes_the_marks_of_figures_and_not_those_of_names(shown):
    frame = pd.DataFrame({"zone": ["Zone 1.2", "2.1 North"], "range": ["6.4 a 38.6", "24,000 − 16,000"]})
    with speaking("es"):
        ui.table(frame)
    for text in ("Zone 1.2", "2.1 North", "6,4 a 38,6", "24\u202f000 − 16\u202f000"):
        assert text in shown[0]["text/html"]
