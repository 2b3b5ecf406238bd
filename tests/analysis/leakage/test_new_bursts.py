"""Which nights count as having a burst: on each side of every threshold, and on real meters."""

import numpy as np
import pandas as pd
import pytest

import favadlib as fv
from favadlib.analysis.leakage.new_bursts import check_for_bursts
from tests.analysis.by_hand import ABOVE, MNF, either_side
from tests.support import SHARED, Like, bwdf_logs, codes_of, needs_shared, quiet


def nights(flows, first="2025-05-12", **others):
    """From a Monday."""
    return pd.DataFrame({MNF: np.array(flows, float), "note": "", **others}, pd.date_range(first, periods=len(flows)))


def findings(flows, noise_m3_h=0, **others):
    return check_for_bursts(nights(flows, **others), noise_m3_h)


def bursts(flows, noise_m3_h=0, **others):
    """The days of the month of each."""
    found = [burst.values for burst in findings(flows, noise_m3_h, **others)]
    return [list(pd.date_range(burst["first_night"], burst["last_night"]).day) for burst in found]


@pytest.mark.parametrize(("count", "noise_m3_h", "least"), [(3, 0, 10), (2, 0, 20), (3, 8, 16)])
def test_a_burst_adds_a_tenth_and_twice_the_noise_and_a_short_one_a_fifth(count, noise_m3_h, least):
    assert either_side(least, lambda more: bursts([100, 100, *[100 + more] * count, 100], noise_m3_h)) == ABOVE


def test_it_must_stand_four_deviations_clear_of_the_other_nights():
    """The squares about the two means add up to 100, with 5 degrees of freedom."""
    assert either_side(4 * 20**0.5, lambda more: bursts([95, 105, 95, 105, *[100 + more] * 3])) == ABOVE


@pytest.mark.parametrize("odd", [50, 300])
def test_one_odd_night_is_no_burst(odd):
    assert bursts([100, 100, 100, odd, 100, 100, 100]) == []


@pytest.mark.parametrize("day", range(12, 19))
def test_the_day_of_the_week_does_not_decide(day):
    assert bursts([100, 100, 115, 115, 100, 100, 100], first=f"2025-05-{day}") == []
    assert bursts([100, 100, 125, 125, 100, 100, 100], first=f"2025-05-{day}") == [[day + 2, day + 3]]


@pytest.mark.parametrize("channel", ["azp_pressure_m", "inlet_pressure_m"])
def test_more_pressure_explains_more_flow(channel):
    pressures = {channel: [40, 40, 48.4, 48.4, 48.4]}
    assert either_side(110 * 1.21**1.5, lambda flow: bursts([100, 100, flow, flow, flow], **pressures)) == ABOVE
    assert bursts([100, 100, 130, 130], **{channel: [40, 40, np.nan, 40]}) == [[14, 15]]


def test_a_slow_rise_is_no_burst_and_nor_is_a_step_that_stays_for_two_months():
    assert bursts(100 * 1.04 ** np.arange(20)) == []
    assert [len(found) for found in bursts([*[100] * 5, *[130] * 60])] == [60]
    assert bursts([*[100] * 5, *[130] * 61]) == []


def test_the_caution_gives_the_days_and_the_median_excess():
    def days_to_leave_out(first, last):
        return Like("leave_days_out", first=pd.Timestamp(first), last=pd.Timestamp(last))

    during = {"first_night": pd.Timestamp("2025-05-14"), "last_night": pd.Timestamp("2025-05-16"), "count": 3}
    remedy = days_to_leave_out("2025-05-13", "2025-05-16")
    assert findings([0.5, 0.5, 0.7, 0.8, 0.81, *[0.5] * 4]) == [
        Like("burst", serious=True, **during, excess_m3_h=pytest.approx(0.3), remedy=remedy)
    ]
    assert findings([130, 130, 100, 100]) == [Like("burst", remedy=days_to_leave_out("2025-05-12", "2025-05-13"))]


def test_every_burst_of_a_long_log_is_named():
    assert bursts([100, 130, 130, *[100] * 5] * 2) == [[13, 14], [21, 22]]


def test_a_night_with_a_gap_or_no_flow_is_not_compared():
    assert findings([100, 100, 50, 50, 0, 0], note=["", "", "gap", "gap", "", ""]) == []


def is_called_a_burst(week):
    return "burst" in codes_of(fv.night_flows, week)


def with_a_burst(week, rng):
    """It adds 30% of the night flow, from noon on one of the second to fifth days until the end of the week."""
    with quiet():
        size_m3_h = 0.3 * fv.night_flows(week)[MNF].median()
    start = week.index[0].normalize() + pd.Timedelta(days=rng.integers(1, 5) + 0.5)
    return week.add(size_m3_h * (week.index >= start), axis=0)


@needs_shared
def test_ordinary_weeks_of_ten_real_meters():
    """Every fourth whole week. Some of them may have had a real burst."""
    weeks = [week for log in bwdf_logs() for _, week in log.groupby((log.index - log.index[0]).days // 7)]
    weeks, rng = [week for week in weeks if week.count().item() >= 160][::4], np.random.default_rng(0)
    called = sum(map(is_called_a_burst, weeks))
    found = sum(is_called_a_burst(with_a_burst(week, rng)) for week in weeks)
    print(f"Of {len(weeks)} weeks, {called} are called a burst. With a planted one, {found} are.")
    assert called <= 0.05 * len(weeks)
    assert found >= 0.5 * len(weeks)


@needs_shared
def test_one_week_of_other_real_meters():
    """On two of them the night flow is over 40% higher on the last two nights. They measure nearly the same water."""
    path, rng = SHARED / "real" / "bristol_long_format.csv", np.random.default_rng(0)
    with quiet():
        weeks = {
            name: fv.read_log(path, {"inflow_m3_h": (name, "l/s")}) for name in pd.read_csv(path)["bwfl_id"].unique()
        }
        weeks = {name: week for name, week in weeks.items() if fv.night_flows(week)[MNF].min(skipna=False) > 1}
    called = {name for name, week in weeks.items() if is_called_a_burst(week)}
    found = [
        is_called_a_burst(with_a_burst(weeks[name], rng)) for name in weeks if name not in called for _ in range(4)
    ]
    print(
        f"Of {len(weeks)} meters, {sorted(called)} are called a burst. Of {len(found)} planted ones, {sum(found)} are."
    )
    assert {"Lodge Causeway PRV", "wastemeter_2302"} <= called
    assert len(called) <= 3
    assert sum(found) >= len(found) / 2
