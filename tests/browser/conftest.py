from contextlib import closing

import pytest
from playwright.sync_api import sync_playwright

from tests.browser import pages


@pytest.fixture(scope="module")  # while Playwright runs, no other test can start an event loop
def browser(tmp_path_factory):
    if not pages.CHROMIUM:
        pytest.skip("there is no chromium on PATH")
    profile = tmp_path_factory.mktemp("profile")
    with sync_playwright() as playwright, closing(pages.launch_with_cache(playwright, profile)) as launched:
        yield launched


@pytest.fixture
def page(browser):
    browser.clear_cookies()  # cookies ignore the port, so one server's would hide that another sets none
    with browser.new_page() as page:
        yield page
