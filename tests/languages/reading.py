"""Getting all the text that a reader sees, and a made-up language in which any English stands out."""

import csv
import functools
import html
import io
import re
import string
from collections import Counter
from contextlib import contextmanager
from unittest import mock

import openpyxl
from babel.messages import Catalog
from babel.messages.pofile import write_po
from matplotlib.text import Text

from favadlib.publish.running import run_lesson
from favadlib.publish.translation.catalogues import template
from favadlib.publish.translation.lessons import in_the_readers_language
from favadlib.words.language import THIN_SPACE, speaking
from tests.support import ROOT

MADE_UP = "ru"  # it has three plural forms, and a decimal comma
LETTERS = str.maketrans(string.ascii_letters, "абцдефгхийклмнопщрстувшжызАБЦДЕФГХИЙКЛМНОПЩРСТУВШЖЫЗ")
KEPT = re.compile(
    r"(?s)(\$\$.+?\$\$|(?<![\w(])\$(?![\s{/),])[^$]+?(?<!\s)\$|\]\([^)]+\)|`[^`]+`|\{[^{}]*\}|</?\w[^>]*>)"
)
# A plural's words, and the word that joins a list or the parts of a date.
WORDS_IN_A_PLACE = re.compile(r"(?<=!p:)[^}]+|(?<=[:%A-Za-z] )[a-z]+(?= [^{}]*\})")
NAMES = {"Fantozzi", "Lambert", "Thornton", "Anytown", "Australia"}
SYMBOLS = {"psi", "gpm", "bar", "kPa", "km", "mm", "Ml", "Kv", "Cv", "Cp", "Ct", "ln"}
NOT_WORDS = re.compile(r"\$.*?\$|`.*?`|\w+/\w+\.html|favadlib[/\w]*")  # equations, code and paths
TRAITS = ("description", "placeholder", "tooltip", "titles", "_options_labels", "alt", "label")


def made_up(text):
    parts = KEPT.split(text)
    text = "".join(part if place % 2 else part.translate(LETTERS) for place, part in enumerate(parts))
    return WORDS_IN_A_PLACE.sub(lambda found: found[0].translate(LETTERS), text)


def write_made_up_catalogue(folder):
    catalogue = Catalog(MADE_UP, fuzzy=False)
    for each in (each for each in template() if each.id):
        forms = [made_up(each.id[place]) for place in (0, 1, 1)] if each.pluralizable else made_up(each.id)
        catalogue.add(each.id, forms, context=each.context)
    with (folder / f"{MADE_UP}.po").open("wb") as file:
        write_po(file, catalogue)


def text_of_html(page):
    """With the texts that a screen reader or a tooltip gives, and without code."""
    page = re.sub(r"(?s)<(style|script|code|svg|math)\b.*?</\1>", " ", page)
    named = re.findall(r'\b(?:alt|title|aria-label|placeholder)="([^"]*)"', page)
    return html.unescape("\n".join([re.sub(r"<[^>]*>", "\n", page), *named]))


def text_of_widget(widget):
    found = [getattr(widget, trait, None) for trait in TRAITS]
    texts = [text for each in found for text in (each if isinstance(each, tuple) else [each]) if isinstance(text, str)]
    if type(widget).__name__ in ("HTML", "HTMLMath", "Label"):
        texts.append(text_of_html(widget.value))
    return "\n".join(texts)


@contextmanager
def text_in_pictures():
    texts, draw = [], Text.draw

    def noting(text, renderer):
        if text.get_visible():
            texts.append(text.get_text())
        draw(text, renderer)

    with mock.patch.object(Text, "draw", noting):
        yield texts


def text_of_cell(ran):
    shown = [each.data for each in ran.outputs if "application/vnd.jupyter.widget-view+json" not in each.data]
    texts = [
        text_of_html(data["text/html"]) if "text/html" in data else "" if "image/png" in data else data["text/plain"]
        for data in shown
    ]
    return "\n".join([*texts, *map(text_of_widget, ran.made)])


def ran_in(language, lesson):
    """The lesson's cells, which have been run, and all the text in its pictures."""
    with speaking(language), in_the_readers_language(ROOT / "notebooks") as folder, text_in_pictures() as drawn:
        return run_lesson(folder / lesson.name), drawn


def numbers_in(text, decimal_mark):
    """Each as it would be typed in Python."""
    text = re.sub(r"1,234\.5|1\.234,5", "", text)  # the samples beside the choice of a file's decimal mark
    thousands = f"[,{THIN_SPACE}]" if decimal_mark == "." else THIN_SPACE
    written = re.findall(rf"(?<![\w.,])\d+(?:{thousands}\d{{3}}(?!\d))*(?:[.,]\d+)?", text)
    if decimal_mark == ",":  # a number that has a point here must not match
        written = [each.replace(".", " point ") for each in written]
    return Counter(re.sub(thousands, "", each).replace(decimal_mark, ".") for each in written)


def all_within(widget):
    return [widget, *(each for child in getattr(widget, "children", ()) for each in all_within(child))]


def text_at_each_end(panel):
    """With each control in turn at both of its ends, or at each of its options."""
    texts = []
    for control in panel.controls.values():
        is_a_list = hasattr(control, "options")
        ends = (control.min, control.max) if hasattr(control, "min") else (False, True)
        for value in range(len(control.options)) if is_a_list else ends:
            setattr(control, "index" if is_a_list else "value", value)
            texts.append(panel.text)
        panel.reset()
    return "\n".join(texts)


def replies_of(exercise):
    """To the right answer, to each usual slip, and to what is no answer at all."""
    right = exercise.answer
    answers = [right, *exercise.slips.values(), -right, 100 * right, 1000 * right, 1.37 * right, 0.77 * right, "", "?"]
    return "\n".join(exercise.check(answer)[1] for answer in answers)


def text_of_form(form):
    return "\n".join(map(text_of_widget, all_within(form)))


def text_of_workbook(content, without=()):
    """A header's English, which is stored between ‹ and ›, is left out."""
    sheets = (sheet for sheet in openpyxl.load_workbook(io.BytesIO(content)) if sheet.title not in without)
    texts = (cell for sheet in sheets for row in sheet.values for cell in row if isinstance(cell, str))
    return re.sub("‹.*?›", "", "\n".join(texts))


@functools.cache
def _a_users_own_text():
    """The sample files stand for a user's own. Their headers and names are shown as they are."""
    files = [*(ROOT / "data" / "samples").glob("*.csv"), ROOT / "data" / "zones" / "simulated_hillside.csv"]
    rows = (row for path in files for row in csv.reader(path.read_text(encoding="utf-8").splitlines()))
    texts = {cell for row in rows for cell in row if re.search("[A-Za-z]{3}", cell) and "_" not in cell}
    texts |= {unit for text in texts for unit in re.findall(r"\((.+/.+|per .+)\)", text)}
    return re.compile("|".join(rf"(?<!\w){re.escape(text)}(?!\w)" for text in sorted(texts, key=len, reverse=True)))


def english_in(text):
    """Each word of two or more Latin letters, with its line. Equations and names from the code do not count."""
    found = {}
    for line in _a_users_own_text().sub(" ", text).splitlines():
        for word in re.findall(r"(?<![\w.\\])[A-Za-z]{2,}(?![\w(]|\.\w)", NOT_WORDS.sub("", line)):
            if word not in NAMES | SYMBOLS and not word.isupper():
                found.setdefault(word, line[:150])
    return found
