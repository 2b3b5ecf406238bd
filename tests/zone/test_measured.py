"""The saving between a log before and a log after."""

import json

import numpy as np
import pandas as pd
import pytest

import favadlib as fv
from tests.support import SHARED, needs_shared, quiet
from tests.zone.by_hand import NIGHT_USE, Zone, rippled

ZONE = Zone(n1=1.5)
BEFORE, AFTER = rippled(ZONE.day()), rippled(ZONE.day(lambda _inflow: 42))
SAVED = 24 * 30 * (1 - 0.64**1.5)


def test_more_use_by_day_moves_the_inflow_and_not_the_saving():
    after = AFTER.copy()
    after.iloc[24:, 0] += 5
    saving = fv.measured_saving(BEFORE, after, NIGHT_USE, predicted_m3_day=300)
    found = [saving.leakage_saved_m3_day, saving.n1, saving.use_rise_m3_day, saving.predicted_m3_day]
    assert found == pytest.approx([SAVED, 1.5, 90, 300], rel=1e-3)


def test_with_no_change_at_night_n1_must_be_given():
    after = pd.concat([BEFORE[:24], AFTER[24:]])
    with pytest.raises(fv.InputError, match="too small a change to give N1"):
        fv.measured_saving(BEFORE, after, NIGHT_USE)
    assert fv.measured_saving(BEFORE, after, NIGHT_USE, n1=1.5).leakage_saved_m3_day == pytest.approx(0.75 * SAVED)


def days(day, night_m3_h):
    """The day again and again, with these changes to the inflow of each night."""
    log = pd.concat(day.shift(number, "D") for number in range(len(night_m3_h)))
    log["inflow_m3_h"] += np.outer(night_m3_h, np.arange(96) < 24).ravel()
    return log


def test_the_median_night_is_used():
    before = days(BEFORE, [0.6, 0, -0.3])
    before.loc["2025-05-13", "azp_pressure_m"] += 0.4
    saving = fv.measured_saving(before, AFTER, NIGHT_USE)
    assert [*saving.nights.loc["Before"], saving.n1] == pytest.approx([40, 50, 1.5], rel=1e-3)


def test_an_n1_below_1():
    zone = Zone(n1=0.5)
    saving = fv.measured_saving(rippled(zone.day()), rippled(zone.day(lambda _inflow: 42)), NIGHT_USE)
    assert [saving.n1, saving.leakage_saved_m3_day] == pytest.approx([0.5, 24 * 30 * 0.2], rel=1e-3)


@pytest.mark.parametrize("nights_m3_h", [[0], [-0.5, 0, 0.5]])
def test_the_limits_against_a_sum_of_squares(nights_m3_h):
    """With steady pressures, the saving is 24 times the fall in night leakage, and the night use cancels out."""
    saving = fv.measured_saving(days(BEFORE, nights_m3_h), AFTER, NIGHT_USE)
    among_nights = 1.96 * 1.25 * np.ptp(nights_m3_h) / 2 / 3**0.5
    before, after, change_in_use = 0.02 * 40 + among_nights, 0.02 * 25.36, 0.1 * NIGHT_USE
    half_width = 24 * np.linalg.norm([before, after, change_in_use])
    assert [saving.low_m3_day, saving.high_m3_day] == pytest.approx([SAVED - half_width, SAVED + half_width], abs=3)


def test_a_repair_swapped_logs_and_half_a_day_are_pointed_out():
    with pytest.warns(fv.DataWarning, match="more than the pressure changed"):
        fv.measured_saving(BEFORE, AFTER.assign(inflow_m3_h=AFTER["inflow_m3_h"] - 9), NIGHT_USE)
    with pytest.warns(fv.DataWarning, match=r"Customers' use changed by \+58%"):
        fv.measured_saving(BEFORE, pd.concat([AFTER[:24], AFTER[24:] * [1.5, 1, 1, 1]]), NIGHT_USE)
    with pytest.warns(fv.MethodWarning, match="swapped"):
        fv.measured_saving(AFTER, BEFORE, NIGHT_USE)
    with pytest.raises(fv.InputError, match="The log after has inflow and AZP pressure for 12 hours"):
        fv.measured_saving(BEFORE, AFTER[:48], NIGHT_USE)


@pytest.mark.filterwarnings("ignore::favadlib.MethodWarning")
def test_the_limits_hold_the_truth_where_the_errors_are_as_stated():
    draw, held = np.random.default_rng(0), 0
    for _ in range(60):
        use, use_after, meter_before, meter_after = np.array([1.3, 1.1, 1.02, 1.02]) ** draw.normal(0, 1 / 1.96, 4)
        before = BEFORE.assign(inflow_m3_h=BEFORE["inflow_m3_h"] * meter_before)
        after = AFTER.assign(inflow_m3_h=(AFTER["inflow_m3_h"] + NIGHT_USE * (use_after - 1)) * meter_after)
        saving = fv.measured_saving(before, after, NIGHT_USE * use)
        held += saving.low_m3_day <= SAVED <= saving.high_m3_day
    assert held >= 53
    assert saving.high_m3_day - saving.low_m3_day < 0.25 * SAVED


@needs_shared
def test_the_eleven_zones():
    folder, errors = SHARED / "zones" / "favad", []
    for zone in json.loads((folder / "zones.json").read_text())["zones"]:
        before, after = (fv.read_log(folder / f"{zone['id']}{end}.csv") for end in ("", "_after"))
        with quiet():
            saving = fv.measured_saving(before, after, zone["night_use_m3_h"])
        truth = zone["as_found"]["leakage_m3_day"] - zone["after_leakage_m3_day"]
        errors.append(abs(saving.leakage_saved_m3_day / truth - 1))
    print(f"Median {np.median(errors):.2%}, worst {max(errors):.2%}")
    assert (len(errors), np.median(errors) < 0.01, max(errors) < 0.03) == (11, True, True)
