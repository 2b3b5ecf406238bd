"""Every lesson as a page with no network: served, exported, and as Binder opens it."""

import shutil
import subprocess
import sys

import pytest
from playwright.sync_api import expect

from favadlib import cli
from tests.browser import pages
from tests.servers import FAVAD, TOKEN, at_home, serving
from tests.support import NOTEBOOKS, ROOT, panel_count

# Jupyter gives a still picture no alt text, so there the description is the caption that follows it.
UNREADABLE_PICTURES = """images => images.filter(image => {
    const caption = image.closest(".jp-OutputArea-child")?.nextElementSibling?.querySelector("i")?.textContent;
    return !image.naturalWidth || !(image.alt || image.title || caption);
}).length"""


@pytest.fixture(scope="module")
def demo(browser, tmp_path_factory):
    with serving(tmp_path_factory.mktemp("home"), *FAVAD, "demo") as address:
        yield address


@pytest.mark.parametrize("lesson", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_served_lesson_is_whole(lesson, page, demo):
    source = lesson.read_text(encoding="utf-8")
    pages.run_in_voila(page, demo, lesson.stem)
    expect(page.locator(".favad-exercise input")).to_have_count(source.count("ui.Exercise("))
    expect(page.locator(".favad-panel img")).to_have_count(panel_count(lesson))
    expect(page.locator("mjx-container[display]")).to_have_count(source.count("$$") // 2)
    expect(page.locator(".jupyter-widgets-error-widget, [data-mjx-error], .jp-CodeCell .jp-Editor")).to_have_count(0)
    page.wait_for_function("[...document.images].every(image => image.complete)")
    assert page.locator("#rendered_cells img").evaluate_all(UNREADABLE_PICTURES) == 0


def test_exported_pages_link_up_and_show_their_equations(page, tmp_path):
    cli.main(["export", str(tmp_path)])
    page.goto((tmp_path / "index.html").as_uri())
    page.get_by_role("link", name="01 · Pressure and leakage").click()
    assert page.locator(".equation svg").first.bounding_box()["height"] > 30
    assert page.locator("img").evaluate_all(UNREADABLE_PICTURES) == 0
    page.get_by_role("link", name="02 Leak hydraulics").click()
    expect(page).to_have_title("02 · Leak hydraulics")


def test_binders_workspace_opens_the_first_lesson(page, tmp_path):
    shutil.copytree(ROOT / "notebooks", tmp_path / "notebooks")
    workspace = ROOT / "binder" / "workspace.json"
    lab = (sys.executable, "-m", "jupyter", "lab")
    subprocess.run([*lab, "workspaces", "import", workspace], env=at_home(tmp_path), check=True)
    with serving(tmp_path, *lab, "--allow-root") as address:
        page.goto(f"{address}/lab?token={TOKEN}")
        expect(page.get_by_role("heading", name="00 · Start here")).to_be_visible()
