"""Open lessons in Chromium, as a learner would."""

import re
import shutil

import pytest
from playwright.sync_api import expect

from tests.servers import TOKEN

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
OFFLINE = ["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
LAPTOP = {"width": 1366, "height": 768}
TABLET = {"width": 768, "height": 1024}
PHONE = {"width": 390, "height": 800}
PAPER = {"width": 680, "height": 940}  # within the margins of both A4 and Letter
# Jupyter gives a still picture no alt text, so there the description is the caption that follows it.
UNREADABLE_PICTURES = """images => images.filter(image => {
    const caption = image.closest(".jp-OutputArea-child")?.nextElementSibling?.querySelector("i")?.textContent;
    return !image.naturalWidth || !(image.alt || image.title || caption);
}).length"""
expect.set_options(timeout=90_000)


def launch(playwright):
    return playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)


def launch_with_cache(playwright, profile):
    """A laptop-sized browser that can reach nothing but this machine, and keeps Jupyter's scripts once compiled."""
    options = {"executable_path": CHROMIUM, "args": QUIET + OFFLINE, "viewport": LAPTOP}
    return playwright.chromium.launch_persistent_context(profile, **options)


def offline_page(browser):
    """A laptop-sized page that can reach nothing but this machine, and has no cache, as on a first visit."""
    page = browser.new_page(viewport=LAPTOP)
    page.route(re.compile(r"^https?://(?!127\.0\.0\.1:)"), lambda route: route.abort())
    return page


def run_in_lab(page, address, lesson):
    """Returns when every cell has run. An exercise has its entry box only once the kernel has made it."""
    page.goto(f"{address}/lab/tree/{lesson}.ipynb?reset&token={TOKEN}")
    expect(page.locator(".jp-StatusBar-Widget")).to_contain_text("| Idle")
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator(".lm-Menu").get_by_text("Run All Cells", exact=True).click()
    expect(page.locator(".favad-exercise").first).to_be_attached()
    expect(page.locator(".jp-InputPrompt", has_text="*")).to_have_count(0)


def run_in_voila(page, address, lesson, query=""):
    page.goto(f"{address}/voila/render/{lesson}.ipynb?token={TOKEN}{query}", timeout=120_000)
    expect(page.locator(".favad-exercise").last).to_be_attached()
    wait_for_the_pictures(page)


def wait_for_the_pictures(page):
    expect(page.locator(".favad-finished")).to_be_attached()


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
    page.set_viewport_size(TABLET)
    page.get_by_text("Pressure management: contents").click()
    page.get_by_role("link", name="07 · Consumption").click()
    expect(page).to_have_title("07 · Consumption")


def prints_on_the_first_page(page, selector):
    page.emulate_media(media="print")
    page.set_viewport_size(PAPER)
    box = page.locator(selector).bounding_box()
    return box["y"] + box["height"] < PAPER["height"]


def upload(form, label, *paths):
    form.locator("button", has_text=label).locator("xpath=following-sibling::input").set_input_files(paths)


def wait_until_kept(page, text):
    stored = """text => new Promise(resolve => {
        indexedDB.open("favadlib").onsuccess = ({ target }) => {
            target.result.transaction("records").objectStore("records").getAll().onsuccess = ({ target }) =>
                resolve(JSON.stringify(target.result).includes(text));
        };
    })"""
    for _ in range(300):
        if page.evaluate(stored, text):
            return
        page.wait_for_timeout(100)
    pytest.fail(f"the browser did not keep {text!r}")
