"""The demonstration in another language."""

import pytest
from playwright.sync_api import expect

from tests.browser import pages
from tests.servers import FAVAD, serving

CUT_LABELS = """() => [...document.querySelectorAll('.widget-label')]
    .filter(label => label.scrollWidth > label.clientWidth + 1 || label.scrollHeight > label.clientHeight + 4)
    .map(label => label.innerText)"""


@pytest.fixture
def address(tmp_path):
    with serving(tmp_path, *FAVAD, "demo", "--language", "pt") as address:
        yield address


def test_a_lesson_in_portuguese_takes_a_decimal_comma_and_cuts_no_label(page, address):
    pages.run_in_voila(page, address, "06_anytown_srell")
    expect(page.locator("html")).to_have_attribute("lang", "pt")
    panel = page.locator(".favad-panel")
    expect(panel).to_contain_text("880,3")
    panel.get_by_role("button", name="▸").click()
    expect(panel.get_by_text("Vazamentos não visíveis em ramais por ano")).to_be_visible()
    assert page.evaluate(CUT_LABELS) == []

    box = panel.locator("input[type=text]").first
    box.fill("48,5")
    box.press("Enter")
    expect(panel.get_by_role("slider").first).to_have_attribute("aria-valuenow", "48.5")
