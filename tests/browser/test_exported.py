"""The still pages that `favad export` writes: as files, and in a browser."""

import re
import shutil

import pytest

from favadlib import cli
from tests.browser import pages
from tests.support import NOTEBOOKS


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("export") / "web pages"
    assert cli.main(["export", str(folder)]) == 0
    return folder


def test_every_lesson_and_figure_is_exported(folder):
    assert len(list(folder.glob("figures/*.svg"))) == 15
    for lesson in NOTEBOOKS:
        page = (folder / f"{lesson.stem}.html").read_text(encoding="utf-8")
        assert page.count("data:image/png") >= lesson.read_text(encoding="utf-8").count('"image/png": "')
        assert "<script" not in page
        assert all((folder / link).is_file() for link in re.findall(r'(?:href|src)="(?!data:|#)([^"#]+)', page))
        assert "$$" not in page
    for name in ("12_your_systems", "13_your_zone"):
        assert "data:image/png" in (folder / f"{name}.html").read_text(encoding="utf-8")


def test_an_export_replaces_nothing(folder, tmp_path, capsys):
    used = shutil.copytree(folder, tmp_path / "used")
    (used / "index.html").write_text("mine")
    assert cli.main(["export", str(used)]) == 2
    assert "nothing was written" in capsys.readouterr().err
    assert (used / "index.html").read_text() == "mine"


def test_exported_pages_link_up_and_show_their_equations(folder, page):
    page.goto((folder / "index.html").as_uri())
    page.get_by_role("main").get_by_role("link", name="01 · Pressure and leakage").click()
    assert page.locator(".equation svg").first.bounding_box()["height"] > 30
    assert page.locator("img").evaluate_all(pages.UNREADABLE_PICTURES) == 0
    pages.read_on(page)
