"""From a link to a live slider in `favad demo`, beside a stock Voilà page with one slider and one plot.

python -m tests.benchmarks.opening [11 17 ...]

The clock stops when a key press on the first slider has changed the page's picture. Each page is opened in a new
browser profile, with nothing cached, after a pause that stands for reading the page before. Lessons 12 and 13 have no
slider. In lesson 17 and those, the clock stops when a click on the form's second step has been answered.
"""

import re
import sys
import tempfile
import time
from pathlib import Path

import nbformat
import pandas as pd
from playwright.sync_api import sync_playwright

from favadlib.publish.live import OUTPUT_WAIT_S
from tests.browser import pages
from tests.servers import FAVAD, TOKEN, serving
from tests.support import NOTEBOOKS

LESSONS, ROUNDS, READING_S = [path for path in NOTEBOOKS if path.name.startswith(tuple(sys.argv[1:]) or "")], 3, 7
FORM, WITH_A_FORM = ".favad-form", ("12", "13", "17")
STOCK_PANEL, POLL_MS = ".widget-interact", 50
STOCK = """
import matplotlib.pyplot as plt
from ipywidgets import interact

@interact(n1=(0.5, 1.5, 0.05))
def plot(n1=1.0):
    plt.plot([(p / 50) ** n1 for p in range(100)])
    plt.show()
"""


def wait_until(page, condition, *values):
    """Playwright's own waits look only twice a second, which is too coarse here."""
    page.wait_for_function(condition, arg=list(values), polling=POLL_MS)


def move_the_slider(page, panel):
    picture, slider = f"{panel} img[src]", f"{panel} :is([role=slider], select)"
    wait_until(page, "parts => parts.every(part => document.querySelector(part))", picture, slider)
    yield
    before, control = page.get_attribute(picture, "src"), page.locator(slider).first
    control.press("ArrowLeft" if control.get_attribute("role") else "ArrowDown")
    wait_until(page, "([at, before]) => (document.querySelector(at)?.src ?? before) !== before", picture, before)


def press_a_button(page, panel):
    wait_until(page, "([at]) => document.querySelector(at + ' button.mod-primary')", panel)
    yield
    before = page.inner_text(panel)
    page.locator(panel).first.locator("button", has_text=re.compile("^2|Work it out")).first.click()
    wait_until(page, "([at, text]) => document.querySelector(at).innerText !== text", panel, before)


def seconds_to_open(browser, url, panel):
    """Until the control and its picture are there, a use of it is answered, and every other picture is drawn."""
    time.sleep(READING_S)
    page = pages.offline_page(browser)
    start = time.perf_counter()
    page.goto(url, wait_until="commit")
    for _ in (press_a_button if panel == FORM else move_the_slider)(page, panel):
        shown = time.perf_counter() - start
    answered = time.perf_counter() - start
    if panel != STOCK_PANEL:
        pages.wait_for_the_pictures(page)
    complete = time.perf_counter() - start
    page.goto("about:blank")  # which lets the page stop its kernel
    page.close()
    return shown, answered, complete


def measure(ours_home, stock_home):
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(STOCK)])
    nbformat.write(notebook, stock_home / "stock.ipynb")
    voila = (sys.executable, "-m", "voila", "--Voila.ip=127.0.0.1", f"--token={TOKEN}")
    voila += (f"--VoilaExecutor.iopub_timeout={OUTPUT_WAIT_S}",)  # as ours has, or a slow import would lose the slider
    with serving(ours_home, *FAVAD, "demo") as ours, serving(stock_home, *voila) as stock, sync_playwright() as driver:
        browser = pages.launch(driver)
        links = {"stock": (f"{stock}/voila/render/stock.ipynb?token={TOKEN}", STOCK_PANEL)}
        for path in LESSONS:
            control = FORM if path.name.startswith(WITH_A_FORM) else ".favad-panel"
            links[path.name[:2]] = f"{ours}/voila/render/{path.name}?token={TOKEN}", control
        rows = []
        for name, link in [*links.items()] * ROUNDS:
            print(name, end=" ", flush=True)
            rows.append((name, *seconds_to_open(browser, *link)))
    return pd.DataFrame(rows, columns=["page", "shown_s", "answered_s", "complete_s"]).groupby("page").median()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as first, tempfile.TemporaryDirectory() as second:
        times = measure(Path(first), Path(second))
    print()
    ratios = times.drop("stock") / times.loc["stock"]
    print(times.join(ratios.rename(columns=lambda name: name.replace("_s", "_ratio"))).round(2).to_string())
    answered = ratios["answered_s"]
    print(f"Over the stock page: median {answered.median():.2f} (aim 0.5), highest {answered.max():.2f} (goal 1.0).")
