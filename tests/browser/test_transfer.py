"""Files cross between JupyterLab and a real kernel that is busy or dead, or over a connection that loses messages."""

import hashlib
import random

import nbformat
import pytest
from playwright.sync_api import expect

from tests.browser import pages
from tests.servers import FAVAD, serving
from tests.support import NOTEBOOKS

LESSON = """
import hashlib, os, pathlib, time
import ipywidgets as widgets
from favadlib.teaching.widgets.transfer import DownloadButton
from favadlib.tools.forms.upload import UploadButton

def receive(files):
    record.value += "".join(f"[{hashlib.sha256(file.content).hexdigest()}]" for file in files)

def work(_button):
    record.value += "working"
    while pathlib.Path("busy").exists():
        time.sleep(0.05)

record, busy, stop = widgets.Label(), widgets.Button(description="Work"), widgets.Button(description="Stop")
busy.on_click(work)
stop.on_click(lambda _button: os._exit(1))
buttons = UploadButton("Up", receive), DownloadButton("Down", lambda: ("down.txt", b"whole"))
widgets.VBox([*buttons, busy, stop, record]).add_class("favad-exercise")
"""

# Each pattern in `losses` takes away one message that matches it. `sent` has the start of every message to Python.
LOSSY_CONNECTION = """
Object.assign(window, { losses: [], sent: [] });
const textOf = data => (typeof data === "string" ? data : new TextDecoder().decode(data.slice(0, 2000)));
function isLost(way, data) {
  const place = losses.findIndex(([lostWay, pattern]) => lostWay === way && new RegExp(pattern).test(textOf(data)));
  return place >= 0 && losses.splice(place, 1);
}
window.WebSocket = class extends WebSocket {
  constructor(...given) {
    super(...given);
    this.addEventListener("message", event => isLost("down", event.data) && event.stopImmediatePropagation());
  }
  send(data) {
    sent.push(textOf(data));
    if (!isLost("up", data)) super.send(data);
  }
};
"""
PIECE, ANY_REPLY = '"piece":', '"method": ?"custom"'
LONG_SILENCE_MS = 31_000


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return tmp_path_factory.mktemp("home")


@pytest.fixture(scope="module")
def tab(browser, home):
    lesson = nbformat.read(NOTEBOOKS[0], 4)
    lesson.cells = [nbformat.v4.new_code_cell(LESSON)]
    nbformat.write(lesson, home / "buttons.ipynb")
    with serving(home, *FAVAD, "lab", "--folder", ".") as address, browser.new_page() as page:
        page.add_init_script(LOSSY_CONNECTION)
        page.clock.install()
        pages.run_in_lab(page, address, "buttons")
        yield page


@pytest.fixture
def box(tab):
    tab.evaluate("sent.length = losses.length = 0")
    return tab.locator(".favad-exercise")


def upload(box, tmp_path):
    """A new file of two pieces. Gives what the lesson records when it has received that file."""
    content = random.Random(tmp_path.name).randbytes(1_000_100)
    (path := tmp_path / "log.csv").write_bytes(content)
    box.locator("input[type=file]").set_input_files(path)
    return f"[{hashlib.sha256(content).hexdigest()}]"


def sent(tab, text):
    return sum(text in message for message in tab.evaluate("sent"))


def lose(tab, *losses):
    tab.evaluate("given => losses.push(...given)", losses)


def skip_time_until(tab, is_done):
    """Long silences pass at once, with a short real pause after each for Python to answer."""
    for _ in range(150):
        tab.wait_for_timeout(200)
        if is_done():
            return
        tab.clock.fast_forward(LONG_SILENCE_MS)
    pytest.fail(f"The page still says: {tab.locator('.favad-exercise').inner_text()}")


def shows(box, text):
    return lambda: text in box.inner_text()


def assert_arrived_once(box, record):
    expect(box.get_by_role("status").first).to_be_empty()
    assert box.inner_text().count(record) == 1


def test_an_upload_waits_for_a_busy_kernel(tab, box, home, tmp_path):
    (home / "busy").touch()
    try:
        box.get_by_role("button", name="Work").click()
        expect(box).to_contain_text("working")
        record = upload(box, tmp_path)
        skip_time_until(tab, shows(box, "Python is not answering"))
        for _ in range(10):
            tab.clock.fast_forward(LONG_SILENCE_MS)
    finally:
        (home / "busy").unlink()
    assert "Not uploaded" not in box.inner_text()
    expect(box).to_contain_text(record)
    assert_arrived_once(box, record)
    assert (sent(tab, '"start":'), sent(tab, PIECE)) == (1, 2)


@pytest.mark.parametrize(
    ("losses", "pieces"),
    [
        ([("up", '"start":')], 2),
        ([("up", PIECE), ("up", '"check":')], 3),
        ([("up", '"end":')], 2),
        ([("down", ANY_REPLY)] * 2, 2),
    ],
    ids=["the start", "a piece and a check", "the end", "two replies"],
)
def test_an_upload_survives_the_loss_of(losses, pieces, tab, box, tmp_path):
    lose(tab, *losses)
    record = upload(box, tmp_path)
    skip_time_until(tab, shows(box, record))
    assert_arrived_once(box, record)
    assert (tab.evaluate("losses"), sent(tab, PIECE)) == ([], pieces)


def test_an_upload_ends_if_a_piece_is_always_lost(tab, box, tmp_path):
    lose(tab, *[("up", PIECE)] * 100)
    upload(box, tmp_path)
    skip_time_until(tab, shows(box, "Not uploaded. The connection to Python keeps losing messages"))
    expect(box.get_by_role("button", name="Up")).to_be_enabled()


def test_a_download_survives_the_loss_of_its_reply(tab, box):
    arrivals = []
    tab.once("download", lambda download: arrivals.append(download))
    lose(tab, ("down", ANY_REPLY))
    box.get_by_role("button", name="Down").click()
    skip_time_until(tab, lambda: arrivals)
    assert (arrivals[0].path().read_bytes(), tab.evaluate("losses")) == (b"whole", [])


def test_a_dead_kernel_is_reported(tab, box, tmp_path):
    """It must be the last test, because the others need the kernel."""
    box.get_by_role("button", name="Stop").click()
    upload(box, tmp_path)
    skip_time_until(tab, shows(box, "Python is not answering"))
    skip_time_until(tab, shows(box, "Not uploaded. Python is not answering"))  # once the server has noticed too
