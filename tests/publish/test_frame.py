"""The contents, neighbours and terms round a lesson, in a folder that a user may have changed."""

import re
import shutil

import nbformat
import pytest

from favadlib.publish import frame
from tests.support import NOTEBOOKS


@pytest.fixture
def folder(tmp_path):
    for lesson in NOTEBOOKS[:3]:
        shutil.copy(lesson, tmp_path)
    return tmp_path


@pytest.mark.parametrize(
    ("name", "neighbours"),
    [
        ("00_start_here", {"next": "01"}),
        ("01_pressure_and_leakage", {"prev": "00", "next": "02"}),
        ("02_leak_hydraulics", {"prev": "01"}),
        ("my notes", {}),
    ],
)
def test_neighbours(name, neighbours, folder):
    parts = frame.frame(folder / f"{name}.ipynb", ".html")
    assert dict(re.findall(r'rel="(\w+)" href="(\d\d)\w+\.html"', parts["below"])) == neighbours
    assert "02 · Leak hydraulics" in parts["above"]


def test_a_users_own_lesson_is_listed_as_text_and_a_damaged_one_by_its_name(folder):
    mine = nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell("# Ours <script>")])
    nbformat.write(mine, folder / "20_ours.ipynb")
    (folder / "21_damaged.ipynb").write_text("{")
    above = frame.frame(folder / NOTEBOOKS[0].name, ".ipynb")["above"]
    assert ">Ours &lt;script&gt;</a>" in above
    assert ">21_damaged</a>" in above


def test_only_links_to_known_terms_are_changed(folder):
    text = "[a](00_start_here.ipynb#Rate-of-rise) [b](#ILI) [c](00_start_here.ipynb#The-course)"
    changed = frame.with_terms_on_the_page(text, frame.glossary(folder))
    assert changed == "[a](#term-Rate-of-rise) [b](#term-ILI) [c](00_start_here.ipynb#The-course)"
