"""Every lesson as a page with no network: served, exported, and as Binder opens it."""

import json
import shutil
import subprocess
import sys

import pytest
from playwright.sync_api import expect

import favadlib as fv
from favadlib import cli, ui
from tests.browser import pages
from tests.servers import FAVAD, TOKEN, at_home, serving
from tests.support import NOTEBOOKS, ROOT, panel_count, zone_file, zone_settings

# Jupyter gives a still picture no alt text, so there the description is the caption that follows it.
UNREADABLE_PICTURES = """images => images.filter(image => {
    const caption = image.closest(".jp-OutputArea-child")?.nextElementSibling?.querySelector("i")?.textContent;
    return !image.naturalWidth || !(image.alt || image.title || caption);
}).length"""


CUT_OFF = "boxes => boxes.filter(box => box.scrollWidth > box.clientWidth).length"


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
    for size in (pages.LAPTOP, pages.TABLET):
        page.set_viewport_size(size)
        assert page.evaluate("document.documentElement.scrollWidth") <= size["width"]
        assert page.locator(".favad-printed > div, .favad-panel, .favad-form .widget-html").evaluate_all(CUT_OFF) == 0


def read_on(page):
    """From lesson 01, as both kinds of page must allow: a term, the next lesson, and the contents on a tablet."""
    assert "import favadlib" not in page.inner_text("body")
    page.get_by_role("link", name="Background leakage").click()
    expect(page.get_by_role("complementary")).to_contain_text("Many tiny leaks at joints and fittings")
    page.get_by_role("link", name="Close").click()
    expect(page.get_by_role("complementary")).to_have_count(0)
    assert page.evaluate("scrollY") > 1000
    page.get_by_role("link", name="Next: 02").click()
    expect(page).to_have_title("02 · Leak hydraulics")
    page.set_viewport_size(pages.TABLET)
    page.get_by_text("Pressure management: contents").click()
    page.get_by_role("link", name="07 · Consumption").click()
    expect(page).to_have_title("07 · Consumption")


def test_served_pages_link_up(page, demo):
    pages.run_in_voila(page, demo, "01_pressure_and_leakage")
    read_on(page)


def kernels_alive(home):
    log = (home / "server.log").read_text()
    return log.count("Kernel started") - log.count("Kernel shutdown")


@pytest.mark.parametrize("reads", [True, False], ids=["reading", "leaving at once"])
def test_eight_lessons_in_one_tab_leave_three_kernels_at_most(reads, page, tmp_path):
    with serving(tmp_path, *FAVAD, "demo") as address:
        for lesson in NOTEBOOKS[:8]:
            if reads:
                pages.run_in_voila(page, address, lesson.stem)
            else:  # too soon for the page to be able to stop its kernel
                page.goto(f"{address}/voila/render/{lesson.name}?token={TOKEN}", wait_until="commit")
        for _ in range(20):
            page.wait_for_timeout(1000)
            if kernels_alive(tmp_path) <= 3:
                break
        assert 1 <= kernels_alive(tmp_path) <= 3
        page.locator(".favad-panel").get_by_role("slider").first.press("ArrowLeft")
        expect(page.locator(".favad-panel")).to_contain_text("Use falls by 6.5%")

        kernel = json.loads(page.locator("#jupyter-config-data").text_content())["kernelId"]
        assert page.request.post(f"{address}/voila/api/shutdown/{kernel}").status == 403  # it has no XSRF token


def test_exported_pages_link_up_and_show_their_equations(page, tmp_path):
    cli.main(["export", str(tmp_path)])
    page.goto((tmp_path / "index.html").as_uri())
    page.get_by_role("main").get_by_role("link", name="01 · Pressure and leakage").click()
    assert page.locator(".equation svg").first.bounding_box()["height"] > 30
    assert page.locator("img").evaluate_all(UNREADABLE_PICTURES) == 0
    read_on(page)


def test_the_longest_decision_prints_on_one_page(page, tmp_path):
    """A long name, a controller's table, a close call, cavitation, a raised setting, no step test and a caution."""
    log = zone_file()
    log[log.columns[1:]] += 60
    longest = {"n1": 1.15, "fire_flow_m3_h": "45 l/s", "upkeep_cost_year": 3000, "critical_point_cost": 43_000}
    longest |= {"own_setting_m": 58, "tariff_per_m3": None}
    longest["zone_name"] = "The old town above the railway and the north industrial estate"
    ui.save_report(fv.zone_report(log, **zone_settings() | longest), tmp_path / "zone.html")
    page.goto((tmp_path / "zone.html").as_uri())
    assert pages.prints_on_the_first_page(page, ".decision")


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
        for lesson in NOTEBOOKS[:4]:
            pages.run_in_voila(page, address, f"notebooks/{lesson.stem}")
            expect(page.get_by_role("link", name="14 · Published values")).to_be_visible()
        assert kernels_alive(tmp_path) <= 3  # JupyterLab's own, this page's, and one that may still be stopping
