import pytest
from playwright.sync_api import sync_playwright

from tests.browser import pages


@pytest.fixture(scope="module")
def browser():
    if not pages.CHROMIUM:
        pytest.skip("there is no chromium on PATH")
    with sync_playwright() as playwright:
        yield pages.launch(playwright)


@pytest.fixture
def page(browser):
    page = pages.offline_page(browser)
    yield page
    page.close()
