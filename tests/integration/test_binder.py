"""JupyterLab's server with Binder's settings, behind a prefix, as Binder and JupyterHub run it."""

import shutil
import sys

import psutil
import pytest
from playwright.sync_api import expect

import favadlib as fv
from favadlib import cli
from tests.browser import pages
from tests.browser.conftest import browser, page  # noqa: F401
from tests.servers import TOKEN, serving
from tests.support import NOTEBOOKS, ROOT

PREFIX = "/user/learner"


@pytest.fixture
def address(tmp_path):
    shutil.copytree(ROOT / "notebooks", tmp_path / "notebooks")
    (tmp_path / ".jupyter").mkdir()
    shutil.copy(ROOT / "binder" / "jupyter_server_config.py", tmp_path / ".jupyter")
    with serving(
        tmp_path, sys.executable, "-m", "jupyterlab", "--allow-root", f"--ServerApp.base_url={PREFIX}"
    ) as root:
        yield root + PREFIX


def kernels(page, address):
    return len(page.request.get(f"{address}/api/kernels?token={TOKEN}").json())


def memory_mb():
    """Of the server and its kernels."""
    own = [each for each in psutil.Process().children(recursive=True) if each.name().startswith("python")]
    return sum(each.memory_info().rss for each in own) / 2**20


def test_the_code_free_view_has_its_equations_links_and_uploads_within_two_gigabytes(page, address):
    most_mb = 0
    for lesson in NOTEBOOKS:
        pages.run_in_voila(page, address, f"notebooks/{lesson.stem}")
        expect(page.locator("mjx-container[display]")).to_have_count(lesson.read_text("utf-8").count("$$") // 2)
        most_mb = max(most_mb, memory_mb())
    print(f"Every lesson in turn, code-free: {most_mb:.0f} MB")
    assert most_mb < 2000

    pages.run_in_voila(page, address, "notebooks/13_your_zone")
    pages.upload(page.locator(".favad-zone"), "Upload logger files", fv.data_path("zones/simulated_tank_end.csv"))
    expect(page.locator(".favad-zone")).to_contain_text("simulated_tank_end.csv")
    pages.run_in_voila(page, address, "notebooks/01_pressure_and_leakage")
    pages.read_on(page)


def test_pages_that_are_left_before_they_load_lose_their_kernels(page, address):
    for lesson in NOTEBOOKS[1:5]:
        page.goto(f"{address}/voila/render/notebooks/{lesson.name}?token={TOKEN}", wait_until="commit")
    page.goto("about:blank")
    page.wait_for_timeout(3000)
    assert kernels(page, address) > 0
    for _ in range(90):
        if kernels(page, address):
            page.wait_for_timeout(1000)
    assert kernels(page, address) == 0


def test_lessons_in_jupyterlab_stay_within_one_gigabyte(page, address):
    most_mb = 0
    for lesson in [NOTEBOOKS[number] for number in (0, 1, 3, 4, 5, 6, 9, 11, 13)]:
        pages.run_in_lab(page, address, f"notebooks/{lesson.stem}")
        most_mb = max(most_mb, memory_mb())
    print(f"Nine lessons in JupyterLab: {most_mb:.0f} MB")
    assert kernels(page, address) <= 4
    assert most_mb < 1000


def test_a_translated_lesson_opens_beside_the_english_ones(page, address, tmp_path):
    assert cli.main(["lessons", str(tmp_path / "es"), "--language", "es"]) == 0
    pages.run_in_voila(page, address, "es/01_pressure_and_leakage")
    expect(page.get_by_role("link", name="Siguiente: 02")).to_be_visible()
    expect(page.locator(".favad-panel").first).to_contain_text("presión")
    pages.run_in_voila(page, address, "notebooks/01_pressure_and_leakage")
    expect(page.get_by_role("link", name="Next: 02")).to_be_visible()
