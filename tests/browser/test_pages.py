"""Every lesson as a page with no network: served, and as Binder opens it."""

import io
import json
import re
import shutil
import subprocess
import sys

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

import favadlib as fv
from favadlib import ui
from favadlib.words.language import speaking
from tests.browser import pages
from tests.servers import FAVAD, TOKEN, at_home, serving
from tests.support import NOTEBOOKS, ROOT, SOME_LESSONS, panel_count, zone_file, zone_settings
from tests.tools.forms.driving import typed

QUICK_LESSONS = [NOTEBOOKS[number] for number in (1, 3, 5, 7)]  # for tests that count kernels
CUT_OFF = "boxes => boxes.filter(box => box.scrollWidth > box.clientWidth).length"


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return tmp_path_factory.mktemp("home")


@pytest.fixture(scope="module")
def demo(browser, home):
    with serving(home, *FAVAD, "demo") as address:
        yield address


class Reader:
    """Opens lessons one after another in one tab, and remembers which."""

    def __init__(self, page, address):
        self.page, self.address, self.read = page, address, set()

    def open(self, lesson):
        self.page.set_viewport_size(pages.LAPTOP)
        pages.run_in_voila(self.page, self.address, lesson.stem)
        self.read.add(lesson)
        return self.page


@pytest.fixture(scope="module")
def reader(browser, demo):
    with browser.new_page() as page:
        yield Reader(page, demo)


@pytest.mark.parametrize("lesson", SOME_LESSONS, ids=lambda path: path.stem)
def test_a_served_lesson_is_whole(lesson, reader):
    source, page = lesson.read_text(encoding="utf-8"), reader.open(lesson)
    expect(page.locator(".favad-exercise input")).to_have_count(source.count("ui.Exercise("))
    expect(page.locator(".favad-panel img")).to_have_count(panel_count(lesson))
    expect(page.locator("mjx-container[display]")).to_have_count(source.count("$$") // 2)
    expect(page.locator(".jupyter-widgets-error-widget, [data-mjx-error], .jp-CodeCell .jp-Editor")).to_have_count(0)
    page.wait_for_function("[...document.images].every(image => image.complete)")
    assert page.locator("#rendered_cells img").evaluate_all(pages.UNREADABLE_PICTURES) == 0
    for size in (pages.LAPTOP, pages.TABLET):
        page.set_viewport_size(size)
        assert page.evaluate("document.documentElement.scrollWidth") <= size["width"]
        assert page.locator(".favad-printed > div, .favad-panel, .favad-form .widget-html").evaluate_all(CUT_OFF) == 0


def kernels_alive(home):
    log = (home / "server.log").read_text()
    return log.count("Kernel started") - log.count("Kernel shutdown")


def assert_few_kernels_and_lesson_07_answers(page, address, home):
    for _ in range(45):
        page.wait_for_timeout(1000)
        if kernels_alive(home) <= 3:
            break
    assert 1 <= kernels_alive(home) <= 3
    page.locator(".favad-panel").get_by_role("slider").first.press("ArrowLeft")
    expect(page.locator(".favad-panel")).to_contain_text("Use falls by 6.5%")

    kernel = json.loads(page.locator("#jupyter-config-data").text_content())["kernelId"]
    assert page.request.post(f"{address}/voila/api/shutdown/{kernel}").status == 403  # it has no XSRF token


def test_served_pages_link_up_and_many_lessons_in_one_tab_leave_three_kernels_at_most(reader, demo, home):
    for lesson in sorted(set(SOME_LESSONS) - reader.read):  # there are none after the test above
        reader.open(lesson)
    pages.read_on(page := reader.open(NOTEBOOKS[1]))
    expect(page.locator(".favad-exercise").last).to_be_attached()
    assert_few_kernels_and_lesson_07_answers(page, demo, home)


def test_lessons_that_are_left_at_once_leave_three_kernels_at_most(reader, demo, home):
    for lesson in QUICK_LESSONS:  # each is left too soon for its page to be able to stop its kernel
        reader.page.goto(f"{demo}/voila/render/{lesson.name}?token={TOKEN}", wait_until="commit")
    assert_few_kernels_and_lesson_07_answers(reader.page, demo, home)


@pytest.mark.parametrize("language", ["en", "es", "pt"])
def test_the_longest_decision_prints_on_one_page(language, page, tmp_path):
    """A long name, a controller's table, a close call, cavitation, a raised setting, no step test and a caution."""
    log = zone_file()
    log[log.columns[1:]] += 60
    longest = {"n1": 1.15, "fire_flow_m3_h": "45 l/s", "upkeep_cost_year": 3000, "critical_point_cost": 43_000}
    longest |= {"own_setting_m": 58, "tariff_per_m3": None}
    longest["zone_name"] = "The old town above the railway and the north industrial estate"
    ui.save_report(fv.zone_report(log, **zone_settings() | longest, language=language), tmp_path / "zone.html")
    page.goto((tmp_path / "zone.html").as_uri())
    assert pages.prints_on_the_first_page(page, ".decision")


@pytest.mark.parametrize("language", ["en", "es", "pt"])
def test_both_field_sheets_print_on_one_page(language, page, monkeypatch):
    longest = {"people": 4800, "households": 2000, "large_users_m3_h": 2, "average_level_m": 35, "highest_level_m": 51}
    made = []
    monkeypatch.setattr("favadlib.tools.forms.visit.display", lambda item, **_options: made.append(item))
    with speaking(language):
        ui.field_sheet()
        ui.valve_sheet()
        sheets = (
            typed(made[0], zone_name="The old town above the railway", **longest).results.value,
            made[1]["text/html"],
        )
    for sheet in sheets:
        page.goto(re.search('href="(data:[^"]+)', sheet)[1])
        assert [len(PdfReader(io.BytesIO(page.pdf(format=paper))).pages) for paper in ("A4", "Letter")] == [1, 1]


def test_binders_settings_open_the_first_lesson_and_frame_the_demonstration(page, tmp_path):
    shutil.copytree(ROOT / "notebooks", tmp_path / "notebooks")
    workspace = ROOT / "binder" / "workspace.json"
    lab = (sys.executable, "-m", "jupyter", "lab")
    subprocess.run([*lab, "workspaces", "import", workspace], env=at_home(tmp_path), check=True)
    shutil.copy(ROOT / "binder" / "jupyter_server_config.py", tmp_path / ".jupyter")
    with serving(tmp_path, *lab, "--allow-root") as address:
        page.goto(f"{address}/lab?token={TOKEN}")
        expect(page.get_by_role("heading", name="00 · Start here")).to_be_visible()
        assert "apputils-extension:announcements" in page.locator("#jupyter-config-data").text_content()
        for lesson in NOTEBOOKS[:2]:
            pages.run_in_voila(page, address, f"notebooks/{lesson.stem}")
            expect(page.get_by_role("link", name="14 · Published values")).to_be_visible()
            expect(page.locator("mjx-container[display]")).to_have_count(lesson.read_text("utf-8").count("$$") // 2)
        assert kernels_alive(tmp_path) <= 3  # JupyterLab's own, this page's, and one that may still be stopping
