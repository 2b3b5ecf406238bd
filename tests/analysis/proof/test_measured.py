"""The saving between a log before and a log after."""

import json

import numpy as np
import pandas as pd
import pytest

import favadlib as fv
from favadlib.analysis.proof.measured import SPREADS
from tests.analysis.by_hand import ABOVE, BELOW, NIGHT_USE, Zone, either_side, rippled
from tests.support import SHARED, codes_of, needs_shared, quiet, refusal_of, refuses, warns, warns_of_data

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
    with refuses("pressure_hardly_changed", before_m=pytest.approx(50), after_m=pytest.approx(50)):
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
    with warns_of_data("more_than_pressure_changed"):
        fv.measured_saving(BEFORE, AFTER.assign(inflow_m3_h=AFTER["inflow_m3_h"] - 9), NIGHT_USE)
    with warns_of_data("use_changed", change=pytest.approx(0.58, abs=0.005)):
        fv.measured_saving(BEFORE, pd.concat([AFTER[:24], AFTER[24:] * [1.5, 1, 1, 1]]), NIGHT_USE)
    with warns("logs_swapped"):
        fv.measured_saving(AFTER, BEFORE, NIGHT_USE)
    with refuses("period_needs_a_day", log="after", count=12):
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


def one_night(flow_m3_h, azp_m):
    """A day like the one before the scheme, but for its night."""
    log = Zone(n1=1.5).day()
    log.iloc[:24, 0], log.iloc[:24, 2] = flow_m3_h, azp_m
    return rippled(log)


def test_the_night_pressure_must_change_by_a_twentieth_to_give_n1():
    def is_refused(ratio):
        return refusal_of(fv.measured_saving, BEFORE, one_night(38, 50 / ratio), NIGHT_USE)

    assert (either_side(1.05, is_refused), either_side(1 / 1.05, is_refused)) == (BELOW, ABOVE)


@pytest.mark.parametrize(("n1", "used"), [(-1.5, -1), (6.5, 6)])
def test_an_absurd_n1_is_held_between_minus_1_and_6(n1, used):
    with quiet():
        assert fv.measured_saving(BEFORE, one_night(10 + 30 * 0.8**n1, 40), NIGHT_USE).n1 == used


def test_the_points_at_which_cautions_start():
    def said(after):
        return codes_of(fv.measured_saving, BEFORE, after, NIGHT_USE)

    def with_more_use(share):
        return pd.concat([AFTER[:24], AFTER[24:] + np.array([share * 1320 / 18, 0, 0, 0])])  # of 1,320 m³ a day

    assert either_side(0.35, lambda n1: "more_than_pressure_changed" in said(one_night(10 + 30 * 0.8**n1, 40))) == BELOW
    assert either_side(0.15, lambda share: "use_changed" in said(with_more_use(share))) == ABOVE
    assert not refusal_of(fv.measured_saving, BEFORE, AFTER[:80], NIGHT_USE)  # 20 hours


def within(factor, scores):
    return factor ** (scores / 1.959964)


@pytest.mark.parametrize(("nights_m3_h", "use_m3_h"), [([0], 10), ([-2, 0, 3], 10), ([0], 39)])
def test_the_limits_against_a_simulation_by_hand(nights_m3_h, use_m3_h, monkeypatch):
    """Only the day's pressure falls, to 32 m, so N1 is given. At least a fiftieth of the night flow is leakage."""
    monkeypatch.setattr("favadlib.analysis.proof.measured.SAMPLES", 200_000)
    scores = np.random.default_rng(1).standard_normal((5, 200_000))
    among_nights = 1.25 * np.std(nights_m3_h, ddof=1) / 3**0.5 / 40 if len(nights_m3_h) > 1 else 0
    flows = 40 * within(1.02, scores[0]) * np.exp(among_nights * scores[0]), 40 * within(1.02, scores[1])
    use = use_m3_h * within(1.3, scores[2])
    before = np.maximum(flows[0] - use, flows[0] / 50)
    after = np.maximum(flows[1] - use * within(1.1, scores[3]), flows[1] / 50)
    saved = 24 * before - after * (6 + 18 * 0.64 ** (1.5 * within(1.2, scores[4])))
    logs = days(BEFORE, nights_m3_h), pd.concat([BEFORE[:24], AFTER[24:]])
    with quiet():
        found = fv.measured_saving(*logs, use_m3_h, n1=1.5, leak_law="power")
    assert [found.low_m3_day, found.high_m3_day] == pytest.approx(np.quantile(saved, [0.025, 0.975]), abs=1.5)


def test_where_the_night_use_may_be_all_of_the_flow_a_fiftieth_is_still_leakage(monkeypatch):
    """With perfect meters, both nights are at that floor in over one run in forty."""
    for name in ("flow_before", "flow_after", "use_after"):
        monkeypatch.setitem(SPREADS, name, 1)
    with quiet():
        found = fv.measured_saving(BEFORE, one_night(36, 40), 35.9, n1=0)
    assert found.low_m3_day == pytest.approx(24 * (40 - 36) / 50)


def test_a_night_flow_of_nothing_is_refused_with_no_warning_from_numpy():
    before = BEFORE.copy()
    before.iloc[8:20, 0] = 0
    with quiet(), refuses("night_use_too_high", night_use_m3_h=NIGHT_USE, inflow_m3_h=0):
        fv.measured_saving(fv.clean_log(before, keep="all"), AFTER, NIGHT_USE)


def test_days_on_which_the_valve_had_failed_are_left_out():
    after = pd.concat([days(AFTER, [0] * 3), days(BEFORE, [0] * 2).shift(3, "D")])
    with warns_of_data("unsettled_days_after", first=pd.Timestamp("2025-05-16"), count=2):
        assert fv.measured_saving(BEFORE, after, NIGHT_USE).leakage_saved_m3_day == pytest.approx(SAVED, rel=1e-3)


def test_an_export_in_only_one_log_is_pointed_out():
    with warns_of_data("export_in_one_log", log="before"):
        fv.measured_saving(BEFORE.assign(export_m3_h=1.0), AFTER, NIGHT_USE)
