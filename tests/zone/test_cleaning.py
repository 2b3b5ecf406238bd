"""The record of what was set aside, overruling it, and real events that must survive."""

import numpy as np
import pytest

import favadlib as fv
from favadlib import ui
from favadlib.files.sources import Upload
from favadlib.methods.checks import collected_warnings
from favadlib.reports import pictures
from favadlib.ui.printing import FILE_KINDS
from tests.support import SITE, days_of, quiet, zone_file

FLOW, NOON = "inflow_m3_h", "2025-05-13 12:00"


def dirty():
    log = zone_file()
    log.loc[NOON, FLOW] = 9999
    log.loc["2025-05-13 03:00", "azp_pressure_m"] += 20
    return log


def test_the_record_and_the_chart():
    log = dirty()
    clean = fv.clean_log(log)
    assert clean.set_aside[["channel", "fault", "readings"]].to_numpy().tolist() == [
        ["azp_pressure_m", "surge", 1],
        [FLOW, "spike", 1],
    ]
    assert clean.surges["reached_m"].item() == pytest.approx(74.2, abs=0.1)
    assert (clean.readings.isna().sum().sum(), log.equals(dirty())) == (2, True)
    assert [(chart.marks[-1].label, list(chart.marks[-1].x)) for chart in pictures.logged(log)] == [
        ("Set aside", [12]),
        ("Set aside", [3]),
    ]


@pytest.mark.parametrize(
    ("keep", "left"), [("Spike", ["surge"]), (NOON, ["surge"]), ("spike, surge", []), (["all"], [])]
)
def test_a_reader_can_keep_readings(keep, left):
    clean = fv.clean_log(dirty(), keep=keep)
    assert (list(clean.set_aside["fault"]), clean.readings.loc[NOON, FLOW]) == (left, 9999)


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        ({"keep": "peaks"}, "a kind of fault"),
        ({"leave_out": "13/05/2025"}, "Write 2025-05-13"),
        ({"leave_out": "2025-13-05"}, "not a real date"),
        ({"leave_out": "2024-05-13"}, "nothing was logged then"),
    ],
)
def test_a_choice_that_cannot_be_followed_is_refused(choice, message):
    with pytest.raises(fv.InputError, match=message):
        fv.clean_log(dirty(), **choice)


def test_a_report_shows_the_record_and_its_workbook_keeps_every_reading_and_choice():
    log = days_of(dirty(), 2).assign(upstream_pressure_m=70.0)
    report = fv.zone_report(
        fv.clean_log(log, leave_out="2025-05-14"), **SITE, leak_law="favad", quiet_hours="01:00 to 03:00"
    )
    assert {"Readings set aside", "Surges"} <= {section.title for section in report.sections}
    form = ui.zone_form()
    form.use([Upload("saved.xlsx", FILE_KINDS[".xlsx"](report))])
    assert form.report.settings == report.settings
    assert form.report.results.equals(report.results)
    assert form.report.inputs[["Inflow (m³/h)", "Upstream pressure (m)"]].max().tolist() == [9999, 70]


def test_a_fire_flow_that_pulls_the_pressure_down_is_real():
    log = zone_file()
    log.loc["2025-05-13 03:00"] += [100, 0, -8, -14]
    assert fv.clean_log(log).set_aside.empty


def test_a_critical_point_that_runs_dry_at_the_peak_is_real():
    log = days_of(zone_file(), 3)
    critical = log["critical_pressure_m"]
    log["critical_pressure_m"] = (critical - critical.quantile(0.05)).clip(lower=0)
    assert fv.clean_log(log).set_aside.empty


def test_a_user_who_draws_at_the_same_hour_every_day_is_real():
    log = days_of(zone_file()[[FLOW]], 7)
    log.loc[(log.index.hour == 1) & (log.index.minute == 0), FLOW] *= 3
    assert fv.clean_log(log).set_aside.empty
    assert len(fv.clean_log(log[:96]).set_aside) == 1


def test_a_meter_that_counts_coarsely_is_not_stuck():
    log = days_of(zone_file()[[FLOW]], 2).resample("5min").interpolate().round(-1)
    assert fv.log_faults(log).empty


@pytest.mark.parametrize("hour", [0, 5, 6, 23])
def test_the_quietest_hour_is_found_wherever_it_falls(hour):
    log = days_of(zone_file()[[FLOW]], 3)
    log.loc[log.index.hour == hour, FLOW] = 40 + np.arange(12) / 1000
    with collected_warnings() as cautions:
        flows = fv.night_flows(log)["minimum_night_flow_m3_h"]
    assert f"it starts at {hour:02}:00" in cautions[0]
    assert "burst" not in " ".join(cautions)
    assert (len(flows), flows.median()) == (3, pytest.approx(40, abs=0.02))
    with quiet():
        assert fv.night_flows(log, ("02:00", "04:00"))["minimum_night_flow_m3_h"].min() > 48
