"""What users saved with any release still opens, whole. Never rewrite these files: add a folder for a new format."""

from pathlib import Path

import pandas as pd
import pytest

import favadlib as fv
from favadlib import ui
from tests.support import refuses, sample_systems, zone_file, zone_settings

STORED = Path(__file__).parent


def stored(pattern):
    return pytest.mark.parametrize("path", sorted(STORED.glob(pattern)), ids=lambda path: str(path.relative_to(STORED)))


@pytest.fixture(scope="module")
def systems_report():
    return fv.systems_report(sample_systems(), currency="€", units="us", country_income="low")


@pytest.fixture(scope="module")
def zone_report():
    settings = zone_settings() | {"own_setting_m": 58, "timer_night": "22:00 to 05:00"}
    settings["quiet_hours"] = "02:00 to 04:00"  # blank in the files, whose other sheets say that a blank meant this
    return fv.zone_report(zone_file(), zone_file("hillside_steps"), **settings)


@stored("*/systems_*.xlsx")
def test_systems(path, systems_report):
    found = ui.systems_form(str(path)).report
    assert found.settings == systems_report.settings
    pd.testing.assert_frame_equal(found.results[systems_report.results.columns], systems_report.results)


@stored("*/zone_*.xlsx")
def test_a_zone(path, zone_report):
    by_script = fv.zone_report(fv.read_log(path), fv.read_step_test(path), **fv.read_settings(path))
    for found in (ui.zone_form(str(path)).report, by_script):
        assert found.settings == zone_report.settings
        pd.testing.assert_frame_equal(found.results, zone_report.results)


def test_a_blank_in_a_workbook_of_today_still_means_the_whole_night(tmp_path):
    ui.save_report(fv.zone_report(zone_file()), tmp_path / "zone.xlsx")
    assert "quiet_hours" not in fv.read_settings(tmp_path / "zone.xlsx")


def test_a_later_format_is_refused(save):
    with refuses("later_format", version="99"):
        fv.read_settings(save("setting,value\nformat_version,99\n"))
