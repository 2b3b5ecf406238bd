"""Which nights count as having a burst, on each side of every threshold."""

import numpy as np
import pandas as pd
import pytest

from favadlib.analysis.leakage.new_bursts import check_for_bursts
from favadlib.analysis.logs.log import Log
from tests.analysis.by_hand import ABOVE, MNF, either_side, log_of
from tests.support import Like


def nights(flows, first="2025-05-12", **others):
    """From a Monday."""
    return pd.DataFrame({MNF: np.array(flows, float), "note": "", **others}, pd.date_range(first, periods=len(flows)))


def meter(noise, step="1h", days=5):
    """Readings go up and down by turns. Each bend is four times that change, and 1.65 times a reading's noise."""
    count = pd.Timedelta(days=days) // pd.Timedelta(step)
    flow = 0.5 * np.exp(1.65 * noise / 4 * (-1) ** np.arange(count))
    flow[3] *= 2  # one stray reading does not count
    return Log(log_of(step=step, inflow_m3_h=flow))


def findings(flows, log=None, **others):
    return check_for_bursts(log or meter(0), nights(flows, **others))


def bursts(flows, log=None, **others):
    """The days of the month of each."""
    found = [burst.values for burst in findings(flows, log, **others)]
    return [list(pd.date_range(burst["first_night"], burst["last_night"]).day) for burst in found]


@pytest.mark.parametrize(("step", "days", "least"), [("15min", 2, 9), ("1h", 5, 18), ("90min", 5, 18), ("1h", 4, 6)])
def test_the_meters_noise_is_taken_from_ten_readings_before_dawn(step, days, least):
    """A burst must add six times the noise, which is 3% in a reading. Four readings halve it in an hour's mean."""
    assert either_side(least, lambda more: bursts([100, 100 + more, 100], meter(0.03, step, days))) == ABOVE


@pytest.mark.parametrize(("meter_noise", "least"), [(0, 6), (0.02, 12)])
def test_a_burst_adds_6_pct_or_six_times_the_meters_noise(meter_noise, least):
    assert either_side(least, lambda more: bursts([100, 100 + more, 100], meter(meter_noise))) == ABOVE


def test_from_five_nights_it_must_stand_clear_of_their_own_changes():
    """The smallest quarter of the changes are 2%."""
    usual = 100 * np.exp([0, 0.02, 0.05, 0.08])
    assert either_side(5 * 2.2 * 2, lambda more: bursts([100 + more, *usual])) == ABOVE
    assert bursts([115, 100, 102, 104]) == [[12]]
    usual = 100 * np.exp(np.cumsum([0, *[0.01, -0.01] * 5, 0.01, *[0.03, -0.03] * 14, 0.03]))  # 11 of 41 are 1%
    assert either_side(5 * 2.2, lambda more: bursts([100 + more, *usual])) == ABOVE


@pytest.mark.parametrize("channel", ["azp_pressure_m", "inlet_pressure_m"])
def test_more_pressure_explains_more_flow(channel):
    assert either_side(106 * 1.21**1.5, lambda flow: bursts([100, flow, 100], **{channel: [40, 48.4, 40]})) == ABOVE
    assert bursts([100, 120, 100], **{channel: [40, np.nan, 40]}) == [[13]]
    assert bursts([100, 120], **{channel: [40, 40]}) == [[13]]
    assert bursts([140, 100], **{channel: [60, 40]}) == []


def test_a_dip_within_a_burst_does_not_part_it():
    def is_one(more):
        return bursts([100, 120, 100 + more, 120, *[100] * 8]) == [[13, 14, 15]]

    assert either_side(100 * (1.06**0.5 - 1), is_one) == ABOVE
    assert bursts([100, 120, 104, 100, 104, 120, *[100] * 8], first="2025-05-11") == [[12], [16]]


def test_a_burst_begins_or_ends_with_a_jump_of_half_its_least_size():
    def found(jump, way):
        rising = [*[100] * 8, 102, 104, 105.9, 105.9 * np.exp(jump)]
        return bursts(rising[::way])

    for way in (1, -1):
        assert either_side(np.log(1.06) / 2, lambda jump, way=way: found(jump, way)) == ABOVE
    assert bursts([*[100] * 8, 102, 104, 105.9, 107, 100]) == [[23]]


def test_a_weekends_nights_may_be_a_fifth_higher():
    assert either_side(20, lambda more: bursts([*[100] * 5, 100 + more, 100 + more, 100])) == ABOVE
    assert bursts([*[100] * 4, 110, 110, 100, 100]) == [[16, 17]]  # from a Friday


def test_a_night_is_compared_with_the_thirty_on_each_side():
    (lasting,) = bursts([*[100] * 5, *[120] * 40], first="2025-06-26")
    assert lasting == list(range(1, 31))


def test_the_caution_gives_the_days_and_the_median_excess():
    def days_to_leave_out(first, last):
        return Like("leave_days_out", first=pd.Timestamp(first), last=pd.Timestamp(last))

    during = {"first_night": pd.Timestamp("2025-05-14"), "last_night": pd.Timestamp("2025-05-16"), "count": 3}
    remedy = days_to_leave_out("2025-05-13", "2025-05-16")
    assert findings([0.5, 0.5, 0.7, 0.8, 1.2, *[0.5] * 4]) == [
        Like("burst", serious=True, **during, excess_m3_h=pytest.approx(0.3), remedy=remedy)
    ]
    assert findings([130, 100]) == [Like("burst", remedy=days_to_leave_out("2025-05-12", "2025-05-12"))]


def test_three_bursts_are_named_and_the_rest_counted():
    first, second, third = (Like("burst", first_night=pd.Timestamp(2025, 5, day)) for day in (13, 17, 21))
    assert findings([100, 130, 100, 100] * 3) == [first, second, third]
    with_the_rest = Like("burst_and_later_ones", serious=True, burst=third, later=2)
    assert findings([100, 130, 100, 100] * 5) == [first, second, with_the_rest]


def test_a_night_with_a_gap_or_no_flow_is_not_compared():
    assert findings([100, 50, 0, 100], note=["", "gap", "", ""]) == []
