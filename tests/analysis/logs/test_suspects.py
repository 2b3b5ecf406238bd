"""Each rule for a faulty reading, just on either side of the point at which it should turn."""

import numpy as np
import pandas as pd
import pytest

from favadlib.analysis.logs import suspects
from favadlib.analysis.logs.log import AZP, CRITICAL, INFLOW, INLET, Log
from tests.analysis.by_hand import ABOVE, BELOW, either_side, log_of

NOON = 48  # at four readings an hour


def logged(step="15min", **channels):
    return Log(log_of(step=step, **channels))


def steady(level, changes=(), at=NOON, count=96):
    values = np.full(count, float(level))
    values[at : at + np.size(changes)] = changes
    return values


def faults_of_flow(flow, step="15min", **pressures):
    """For each kind of fault that is found, the places of its readings."""
    flow = np.array(flow, float)
    found = suspects.flow_faults(flow, logged(step, inflow_m3_h=flow, **pressures))
    return {kind: np.flatnonzero(where).tolist() for kind, where in found.items() if where.any()}


def spikes(flow, step="15min", **pressures):
    return len(faults_of_flow(flow, step, **pressures).get("spike", []))


def drop_outs(flow, step="15min", **pressures):
    return len(faults_of_flow(flow, step, **pressures).get("drop-out", []))


def noisy(flow, factor):
    """The last readings go up and down, so that a fault must differ by this factor: their ratio to the power 2.5."""
    flow[-24::2] /= factor**0.4
    return flow


def pressure_faults(pressure, step="15min", channel=AZP, **others):
    found = suspects.pressure_faults(pressure, logged(step, **{channel: pressure}, **others), channel)
    return {kind: where.sum() for kind, where in found.items() if where.any()}


# What each reading is compared with


def test_a_fault_at_an_end_stands_out_from_twenty_readings_on():
    assert [drop_outs(steady(20, [3, 3], at=0, count=count)) for count in (19, 20)] == [0, 2]
    assert [spikes(steady(20, 45, at=0, count=count)) for count in (19, 20)] == [0, 1]


def test_in_a_short_log_a_fault_is_under_half_of_the_readings():
    assert [drop_outs(steady(20, [8] * 4, at=2, count=count)) for count in (8, 9)] == [0, 4]
    assert [spikes(steady(20, [45] * 4, at=2, count=count), "min") for count in (8, 9)] == [0, 4]


def test_readings_that_are_over_three_hours_apart_are_compared_with_the_next_on_each_side():
    assert [faults_of_flow(steady(20, [3] * length), "4h") for length in (1, 2)] == [{"spike": [NOON]}, {}]


def test_in_a_fine_log_a_drop_out_lasts_about_three_hours_at_most():
    """Every seventh reading stands for the others."""
    found = [drop_outs(steady(20, [8] * minutes, at=600, count=1440), "min") for minutes in (175, 182)]
    assert found == [175, 0]


def test_from_thirty_readings_on_each_side_every_other_one_stands_for_the_rest():
    """With 29 on each side, all count. With 30, a run of 31 that starts at an odd place has only 15 that count."""
    assert [drop_outs(steady(20, [8] * length, 100, 240), "372s") for length in (29, 30)] == [29, 0]
    assert [drop_outs(steady(20, [8] * 31, at, 240), "6min") for at in (100, 101)] == [0, 31]


def test_a_reading_that_is_like_four_neighbours_spread_over_its_window_is_no_surge():
    def is_surge(*neighbours):
        pressure = steady(40, 50, count=300)
        pressure[NOON + np.array(neighbours)] = 50
        return suspects.pressure_faults(pressure, logged("min", azp_pressure_m=pressure), AZP)["surge"][NOON]

    assert [is_surge(-5, -2, 2, 5), is_surge(-5, -2, 2, 4)] == [False, True]


def test_a_sample_stands_for_a_long_log():
    """Nine in ten of these values are under 0.9, and nine in ten of their changes are under 1 - √0.1."""
    values = np.random.default_rng(0).uniform(0, 1, 30_000)

    def is_spike(level):
        flow = np.r_[values, 10 * level]
        return suspects.pulse_faults(flow, logged(inflow_m3_h=flow))["spike"].any()

    def is_surge(change):
        return bool(pressure_faults(np.r_[40 + values, 40, 40 + 5 * change, 40]))

    assert [is_spike(0.9 + off) for off in (-0.01, 0.01)] == [False, True]
    assert [is_surge(1 - 0.1**0.5 + off) for off in (-0.01, 0.01)] == [False, True]


def test_the_first_reading_of_a_log_counts_as_nearby():
    flow = [20] * 20 + [70]
    assert [spikes(flow, critical_pressure_m=[first_m, *[40] * 19, 30]) for first_m in (40, 10)] == [0, 1]
    others = {"channel": CRITICAL, "inflow_m3_h": 20, "inlet_pressure_m": 60}
    found = [pressure_faults(np.array([first_m, 30, 30, 5, 0, 0]), **others) for first_m in (30, 5)]
    assert found == [{"drop-out": 2}, {}]


def test_a_blank_is_filled_by_a_straight_line():
    """So it lies half way up a surge, which must be twice as high as the usual 3 m."""
    assert either_side(6, lambda by_m: pressure_faults(steady(40, [np.nan, 40 + by_m, np.nan]))) == ABOVE


def test_blanks_zeros_and_negative_flows_do_not_lower_the_busy_flow():
    def is_spike(flow):
        readings = np.array([0, np.nan, -3] * 300 + [0.5] * 20 + [flow])
        return suspects.pulse_faults(readings, logged(inflow_m3_h=readings))["spike"].any()

    assert either_side(5, is_spike) == ABOVE


def test_the_usual_change_is_that_which_nine_in_ten_stay_under_and_needs_twenty_changes():
    def is_surge(pressure):
        pressure[15] += 4
        return bool(pressure_faults(pressure))

    # The surge makes two of the hundred changes, and each stair of 1 m makes another.
    assert [is_surge(40.0 + np.arange(101).clip(max=stairs)) for stairs in (8, 9)] == [True, False]
    assert [is_surge(40.0 + np.arange(count).clip(max=10)) for count in (20, 21)] == [True, False]


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize(("beside", "count"), [([20, 17], 4), ([17, 17], 0), ([20, np.nan], 4), ([np.nan, np.nan], 0)])
def test_a_run_is_compared_with_two_readings_on_each_side_but_not_with_blanks(beside, count, way):
    assert drop_outs(steady(20, [*beside, 9, 9, 9, 9])[::way]) == count


@pytest.mark.parametrize("channel", [AZP, CRITICAL])
@pytest.mark.parametrize(("flow", "way"), [(5, 1), (45, -1)])
def test_a_flow_is_real_if_the_pressure_moves_a_metre_the_other_way_from_both_sides(channel, flow, way):
    def is_faulty(by_m):
        change = np.array([-0.5, 0.5, by_m - 1, by_m, by_m + 1, -3, -3])
        return faults_of_flow(steady(20, [flow] * 3), "min", **{channel: steady(40, 40 + way * change, NOON - 2)})

    assert either_side(1, is_faulty) == BELOW


def test_a_low_pressure_is_2_m_under_all_but_a_twentieth_of_the_readings_near_it():
    """Of the 2,003 within 1,000 readings, the 101st and 102nd lowest are 30 m. The two furthest are among them."""

    def is_spike(run_m, further_m):
        before = [*[further_m] * 50, 30, *[20] * 97, *[50] * 902]
        after = [*[50] * 999, 30, *[further_m] * 50]
        azp = [*before, run_m - 1, run_m, run_m + 1, *after]
        return spikes(steady(20, [70] * 3, 1050, len(azp)), azp_pressure_m=azp, critical_pressure_m=40)

    for further_m in (10, 50):
        assert either_side(28, lambda run_m, far=further_m: is_spike(run_m, far)) == ABOVE


def test_a_flow_explains_a_loss_of_pressure_if_it_is_a_tenth_above_both_sides():
    def is_faulty(flow):
        flows = [18, 22, flow - 5, flow, flow + 5, 9, 9]
        return pressure_faults(np.array([30, 30, 0, 0, 0, 30, 30]), channel=CRITICAL, inflow_m3_h=flows)

    assert either_side(22, is_faulty) == BELOW


@pytest.mark.parametrize(
    ("days", "at_hours", "is_habit"),
    [
        (0.5, np.arange(12) / 2, False),
        (0.5, np.arange(13) / 2, True),  # over a dozen a day
        (2, np.arange(24) / 2, False),
        (2, np.arange(25) / 2, True),
        (3, [9, 33], False),
        (3, [9, 33, 57], True),  # at one hour on three days
        (3, [9, 33, 9.5], False),
        (8, [9, 33, 57], False),
        (8, [9, 33, 57, 81], True),  # and on half of all the days
    ],
)
def test_what_happens_often_is_a_habit(days, at_hours, is_habit):
    flow = np.where(np.isin(np.arange(1440 * days + 1) / 60, at_hours), 45, 20)
    assert spikes(flow, "min") == (0 if is_habit else len(at_hours))


# Meters that count pulses


def test_a_pulse_meter_turns_between_none_one_and_two_pulses_ten_times():
    assert suspects.is_pulse_meter(0.5 * np.array([1, 2] * 5 + [1]))
    assert suspects.is_pulse_meter(0.5 * np.array([0, 1] * 5 + [0]))
    assert not suspects.is_pulse_meter(0.5 * np.array([1, 2] * 5 + [2]))
    assert not suspects.is_pulse_meter(0.5 * np.array([1, 1] + [2, 3] * 10))
    assert not suspects.is_pulse_meter(0.5 * np.array([1, 1] + [3, 2] * 3 + [1] * 20))


@pytest.mark.parametrize(("pulses", "leeway"), [(0, 0.02), (1, 0.02 * 1.02**0.5), (4, 0.02 * 4.04**0.5)])
def test_its_readings_are_whole_pulses_but_for_rounding(pulses, leeway):
    """The few readings that are near 0 lie below the 2% that set the size of a pulse."""

    def counts_pulses(off):
        return suspects.is_pulse_meter(3 * np.array([1, 2] * 95 + [2.5] * 2 + [pulses + off] * 3))

    assert either_side(leeway, counts_pulses) == BELOW


def test_one_reading_in_fifty_may_be_no_whole_pulse():
    assert suspects.is_pulse_meter(np.array([1, 2] * 490 + [0.3] * 19 + [1, -0.5]))
    assert suspects.is_pulse_meter(np.array([0, 1] * 490 + [2.5] * 20))
    assert not suspects.is_pulse_meter(np.array([1, 2] * 490 + [0.3] * 21 + [0] * 100))  # these would be the pulse
    assert not suspects.is_pulse_meter(np.array([0, 1] * 489 + [2.5] * 22))
    assert not suspects.is_pulse_meter(np.array([1, 2] * 489 + [0.5] + [2.5] * 21))


@pytest.mark.parametrize(
    ("step", "usual_zeros", "longest"),
    [
        ("min", [2] * 20, 15),
        ("min", [1] * 14 + [8] * 5, 32),
        ("5min", [1] * 10 + [3] * 6 + [9] * 3, 12),
        ("h", [1] * 3, 4),
    ],
)
def test_its_zeros_are_a_fault_after_four_times_their_usual_length_and_15_minutes(step, usual_zeros, longest):
    def faulty(length):
        flow = np.concatenate([[0.5, *[0] * zeros] for zeros in (*usual_zeros, length)])
        return suspects.pulse_faults(flow, logged(step, inflow_m3_h=flow))["zero"].sum()

    assert [faulty(longest), faulty(longest + 1)] == [0, longest + 1]


@pytest.mark.parametrize(
    ("before", "after", "pulses", "faulty"),
    [(12, 12, 1, 0), (11, 12, 1, 24), (12, 11, 1, 24), (12, 12, 2, 24)],
)
def test_zeros_are_no_fault_if_the_pulses_on_each_side_took_half_as_long(before, after, pulses, faulty):
    flow = np.array([*[1, 0] * 50, 1, *[0] * before, *[1] * pulses, *[0] * 24, 1, *[0] * after, 1], float)
    assert suspects.pulse_faults(flow, logged("min", inflow_m3_h=flow))["zero"].sum() == faulty


def zeros_set_aside(*waits):
    flow = np.array([reading for minutes in waits for reading in [1, *[0] * minutes]] + [1, 2] * 20, float)
    return suspects.pulse_faults(flow, logged("min", inflow_m3_h=flow))["zero"].sum()


def test_a_wait_of_over_an_hour_is_a_fault_whatever_is_beside_it():
    assert [zeros_set_aside(*[1] * 50, 40, minutes, 40) for minutes in (60, 61)] == [80, 141]


def test_a_few_outages_are_not_taken_for_the_usual_wait():
    """Five of twenty waits put the upper quartile at 1 + 29 / 4 minutes, and four times that is over 30."""
    assert [zeros_set_aside(*[30, 0] * count) for count in (1, 4, 5)] == [30, 120, 0]


def test_its_spike_is_ten_times_a_busy_flow():
    def faults(flow):
        readings = np.array([0.5, 0, -0.5, 1] * 4 + [2] * 12 + [flow])
        return suspects.pulse_faults(readings, logged(inflow_m3_h=readings))

    assert either_side(20, lambda flow: faults(flow)["spike"].any()) == ABOVE
    assert faults(2)["negative"].sum() == 4


# Spikes of flow


@pytest.mark.parametrize(("step", "longest"), [("min", 10), ("15min", 2), ("s", 200)])
def test_a_brief_spike_lasts_ten_minutes_but_from_2_to_200_readings(step, longest):
    found = [spikes(steady(20, [45] * length, at=300, count=900), step) for length in (longest, longest + 1)]
    assert found == [longest, 0]


@pytest.mark.parametrize(
    ("pressures", "factor", "times"), [({}, 2, 5), ({}, 3, 6), ({AZP: 40}, 2, 2.5), ({CRITICAL: 40}, 3, 3)]
)
def test_a_longer_spike_is_judged_against_the_busy_hours(pressures, factor, times):
    assert either_side(20 * times, lambda flow: spikes(noisy(steady(20, [flow] * 4), factor), **pressures)) == ABOVE


def test_a_flow_far_above_the_busy_hours_is_real_only_if_it_takes_the_pressure_below_its_daily_low():
    def is_spike(flow, fall_m):
        return spikes(steady(20, [flow - 2, flow + 2]), azp_pressure_m=steady(40, [40 - fall_m] * 2))

    assert either_side(50, lambda flow: is_spike(flow, 1.5)) == ABOVE
    assert either_side(1, lambda fall_m: is_spike(45, fall_m)) == BELOW
    assert either_side(2, lambda fall_m: is_spike(70, fall_m)) == BELOW


def test_a_noisy_meter_needs_a_larger_spike():
    def is_spike(flow):
        readings = np.tile([20.0, 30], 48)
        readings[NOON] = flow
        return suspects.flow_faults(readings, logged(inflow_m3_h=readings))["spike"].any()

    assert either_side(30 * 1.5**2.5, is_spike) == ABOVE


def test_and_a_deeper_drop_out():
    def is_drop_out(flow):
        readings = np.tile([20.0, 30], 48)
        readings[NOON : NOON + 4] = flow
        return suspects.flow_faults(readings, logged(inflow_m3_h=readings))["drop-out"].any()

    assert either_side(20 / 1.5**2.5, is_drop_out) == BELOW


# Drop-outs


@pytest.mark.parametrize(
    ("step", "pressures", "at", "length", "factor", "jump"),
    [
        ("15min", {}, 10, 4, 2, 2),
        ("15min", {AZP: 40}, 0, 4, 2, 2.5),  # cut short by the log's start
        ("15min", {}, 0, 4, 2, 5),
        ("15min", {}, 0, 4, 6, 6),
        ("h", {AZP: 40}, 10, 3, 2, 2.5),
        ("h", {AZP: 40}, 10, 4, 2, 5),
        ("h", {}, 10, 3, 2, 5),
    ],
)
def test_the_less_that_is_seen_of_a_drop_the_larger_its_jump_must_be(step, pressures, at, length, factor, jump):
    def is_abrupt(low):
        return drop_outs(noisy(steady(20, [low] * length, at), factor), step, **pressures)

    assert either_side(20 / jump, is_abrupt) == BELOW


@pytest.mark.parametrize("way", [1, -1])
def test_both_ends_of_a_drop_must_be_abrupt_within_two_readings(way):
    def is_abrupt(beside):
        """The five readings in the middle are under half of the usual flow."""
        return drop_outs(steady(28, [beside, beside - 3, 12, 9, 1, 8, 13, 30, 31], count=192)[::way])

    assert either_side(18, is_abrupt) == ABOVE


def with_a_busy_end(flow):
    """The last fifth is higher, so that three readings in four are 20 m³/h or less."""
    flow[-len(flow) // 5 :] = 24
    return flow


def test_a_drop_out_lasts_three_hours_at_most_or_is_under_a_tenth_of_a_busy_flow():
    assert [drop_outs(steady(20, [8] * length)) for length in (12, 13)] == [12, 0]
    assert either_side(2, lambda low: drop_outs(with_a_busy_end(steady(20, [low] * 20)))) == BELOW


def test_with_a_pressure_to_witness_it_a_drop_to_a_third_may_last_twelve_hours_by_day():
    def found(low, length=24, beside=20, from_h=5):
        flow = steady(20, [beside] * 2 + [low] * length + [beside] * 2, at=94 + int(4 * from_h), count=288)
        return drop_outs(flow, azp_pressure_m=40)

    assert either_side(20 / 3, lambda low: found(low, beside=25)) == BELOW
    assert either_side(16 / 3, lambda low: found(low, beside=16)) == BELOW
    assert [found(5, length=48), found(5, length=49), found(5, from_h=4.75)] == [48, 0, 0]


@pytest.mark.parametrize("way", [1, -1])
def test_the_flow_slides_into_a_quiet_night_but_falls_into_a_drop_out(way):
    def is_drop_out(*way_in, way_out=(55, 82), step="15min"):
        return drop_outs(steady(100, [*way_in, *[way_in[-1]] * 4, *way_out], count=192)[::way], step)

    # No fall may be twice as large as the first, which is 15 m³/h.
    assert either_side(30, lambda fall: is_drop_out(85, 70, 70 - fall)) == ABOVE
    assert either_side(30, lambda fall: is_drop_out(85, 85 - fall, 40)) == ABOVE
    for step, jump in (("35min", 2.5), ("37min", 5)):  # the second lasts over three hours
        found = either_side(
            20 / jump, lambda low, step=step: is_drop_out(70, 45, 20, low, way_out=(19, 45, 70), step=step)
        )
        assert found == BELOW


def test_a_side_of_a_valley_counts_if_it_has_three_readings():
    def found(readings_before):
        return drop_outs(steady(100, [30, 30, 55, 82], at=readings_before), critical_pressure_m=40)

    assert [found(0), found(2), found(3)] == [0, 0, 2]
    valley = [130, 100, 70, 30, 70, 100, 130]
    assert [faults_of_flow(valley), faults_of_flow(valley[1:-1])] == [{}, {"spike": [2]}]


def test_a_daily_drop_is_a_habit_unless_the_flow_is_next_to_nothing():
    assert either_side(0.4, lambda low: drop_outs(with_a_busy_end(np.tile(steady(20, [low] * 2, 8), 3)))) == BELOW


def test_an_hourly_drop_out_and_one_of_a_single_reading_at_either_end():
    def faults(flow, step="15min"):
        return suspects.flow_faults(flow, logged(step, inflow_m3_h=flow, azp_pressure_m=40))

    assert either_side(8, lambda low: faults(steady(20, [low] * 2), "h")["drop-out"].any()) == BELOW
    for at in (0, 95):
        found = faults(steady(20, 1, at))
        assert (found["spike"].sum(), found["drop-out"].sum()) == (1, 0)


# Step tests and timers


def flow_faults(flow, azp, step="5min"):
    return faults_of_flow(flow, step, azp_pressure_m=azp)


@pytest.mark.parametrize("pressures", [[60, 15, 60], [15, 15, 15, 60, 15, 15, 15]])
@pytest.mark.parametrize("n1", [0.5, 1, 2.5])
@pytest.mark.parametrize("readings", [1, 6])
def test_a_flow_that_follows_a_step_is_no_fault(pressures, n1, readings):
    azp = np.repeat(pressures, readings)
    assert flow_faults(0.01 * azp**n1, azp) == {}


@pytest.mark.parametrize("n1", [0, 1, 2.5])
@pytest.mark.parametrize(("times", "fault"), [(0.4, "drop-out"), (0, "zero"), (9, "spike")])
def test_a_faulty_meter_is_still_found_within_a_deep_step(n1, times, fault):
    azp = np.repeat([60, 20, 60], 30)
    flow = 30 * (azp / 60) ** n1
    flow[44:46] *= times
    assert flow_faults(flow, azp, "min") == {fault: [44, 45]}


def test_a_pressure_logger_that_is_a_reading_late_makes_no_fault_of_a_sound_flow():
    azp = np.repeat([60.0, 20, 60], 30)
    flow = azp / 2
    flow[5] = 0.1
    for late in (1, 2, -1, -2):
        assert flow_faults(flow, np.roll(azp, late), "15min") == flow_faults(flow, azp, "15min") == {"spike": [5]}


def test_a_step_keeps_8_m_or_a_quarter_of_the_pressure():
    def is_faulty(pressure_m, usual_m=60):
        azp = np.array([usual_m, usual_m, pressure_m, usual_m, usual_m])
        return flow_faults(azp**2, azp)

    assert either_side(8, is_faulty) == BELOW
    assert either_side(5, lambda pressure_m: is_faulty(pressure_m, usual_m=20)) == BELOW
    assert flow_faults(steady(20, 1), steady(0)) == {"spike": [NOON]}


def test_a_shutdown_does_not_hide_the_steps_of_a_test():
    azp = np.repeat([60.0, 15, 60], 30)
    flow = azp / 2
    flow[75:78], azp[75:78] = 0.5, 1
    assert flow_faults(flow, azp, "min") == {"drop-out": [75, 76, 77]}


def test_a_step_test_lasts_under_twelve_hours():
    azp = steady(60, [15] * 3, at=11, count=25)
    assert either_side(12, lambda hours: flow_faults(azp**2.5, azp, pd.Timedelta(hours=hours / 24))) == ABOVE


def test_the_settings_are_shares_of_the_pressure_that_three_readings_in_four_stay_under():
    """That is 20 m here. Under 8 m, a step must keep a quarter of it."""

    def is_faulty(pressure_m):
        azp = np.array([12, 16, pressure_m, 20, 40])
        return flow_faults(azp**2, azp)

    assert either_side(5, is_faulty) == BELOW


def test_a_timer_takes_a_quarter_off_the_pressure():
    """The flow falls to a quarter. That is a drop-out, unless a timer explains part of the fall."""
    flow = steady(20, [5] * 13)
    assert either_side(45, lambda low_m: drop_outs(flow, azp_pressure_m=steady(60, [low_m] * 13))) == ABOVE


def test_a_timers_set_back_explains_a_fall_in_flow_by_an_n1_of_up_to_one_and_a_half():
    def is_faulty(share_of_flow):
        azp = steady(60, [15] * 16, at=8)
        return flow_faults(np.where(azp < 60, 100 * share_of_flow, 100), azp, "15min")

    assert either_side(0.25**1.5 / 10, is_faulty) == BELOW  # and is then under a tenth of the usual flow


def test_a_fall_below_the_timers_own_setting_explains_nothing():
    azp = steady(60, [30] * 8 + [12] * 3 + [30] * 13, at=0)
    assert flow_faults(azp / 2, azp, "15min") == {"drop-out": [8, 9, 10]}


# Pressures


def served(flow=20, inlet_m=60, pressure_m=30, count=3, away=5, roughly=False):
    """Some readings, `away` before a run without pressure, or after it. The run has 20 m³/h, from 60 m."""
    flows, inlets = steady(1, [19, 20, 21], 1100, 2200), steady(90, [59, 60, 61], 1100, 2200)
    pressures = steady(30, [0] * 3, 1100, 2200)
    first = 1100 - away if away > 0 else 1103 - away - count
    others = slice(first, first + count)
    flows[others], inlets[others], pressures[others] = flow, inlet_m, pressure_m
    pressures[1099] = 30 if roughly else 5  # the comparison is rough only if the pressure is lost abruptly
    return "drop-out" in pressure_faults(pressures, channel=CRITICAL, **{INFLOW: flows, INLET: inlets})


def test_three_readings_nearby_show_that_the_zone_can_serve_a_flow():
    assert [served(count=3), served(count=2)] == [True, False]
    assert [served(away=away) for away in (1000, 1001, -1000, -1001)] == [True, False, True, False]
    assert either_side(8, lambda pressure_m: served(pressure_m=pressure_m)) == ABOVE
    fading = steady(30, [5, 0, 0, 0, 5])
    assert "drop-out" not in pressure_faults(fading, channel=CRITICAL, inflow_m3_h=20)  # with no inlet pressure


@pytest.mark.parametrize(("roughly", "least_flow", "leeway_m"), [(False, 20, 0), (True, 19, 0.5)])
def test_they_need_as_much_flow_from_no_more_pressure(roughly, least_flow, leeway_m):
    assert either_side(least_flow, lambda flow: served(flow=flow, roughly=roughly)) == ABOVE
    assert [served(inlet_m=60 + leeway_m + more, roughly=roughly) for more in (0, 0.01)] == [True, False]


def test_under_2_m_is_a_drop_out_and_after_two_hours_a_dead_logger():
    assert either_side(2, lambda low_m: pressure_faults(steady(40, [low_m] * 4))) == BELOW
    assert [pressure_faults(steady(40, [0] * length)) for length in (7, 8)] == [{"drop-out": 7}, {"dead logger": 8}]
    assert pressure_faults(np.array([0, np.nan, 0])) == {"dead logger": 2}


@pytest.mark.parametrize("way", [1, -1])
def test_a_critical_point_drops_out_only_from_good_pressure_on_both_sides(way):
    def is_fault(beside_m):
        pressure = np.array([5, beside_m, 0, 0, 30, 5])[::way]
        return pressure_faults(pressure, channel=CRITICAL)

    assert either_side(8, is_fault) == ABOVE
    assert pressure_faults(steady(30, 0, at=1)[::way], channel=CRITICAL) == {"drop-out": 1}  # and it is no surge too
    assert not pressure_faults(np.array([30, 30, 0, 30, 30]), channel=CRITICAL, inflow_m3_h=[20, 20, 40, 20, 20])


def test_a_critical_point_that_fades_is_faulty_if_the_same_flow_is_served_at_other_times():
    fading = steady(30, [5, 0, 0, 0, 5])
    assert pressure_faults(fading, "2h", CRITICAL, inflow_m3_h=20, inlet_pressure_m=60) == {"dead logger": 3}
    assert not pressure_faults(fading, "2h", CRITICAL, inflow_m3_h=steady(20, [20.5] * 5), inlet_pressure_m=60)


@pytest.mark.parametrize(("usual_m", "highest_m"), [(40, 200), (80, 240)])
def test_a_pressure_over_200_m_and_three_times_the_usual_is_impossible(usual_m, highest_m):
    assert either_side(highest_m, lambda high_m: "spike" in pressure_faults(steady(usual_m, [high_m] * 3))) == ABOVE


def test_a_surge_is_3_m_or_five_times_the_usual_change():
    assert either_side(3, lambda by_m: pressure_faults(steady(40, 40 + by_m))) == ABOVE
    ripple = np.tile([0, 1], 48)
    assert either_side(6, lambda by_m: pressure_faults(steady(40, 40 + by_m) + ripple)) == ABOVE  # 5 m above 41


@pytest.mark.parametrize(("step", "longest"), [("min", 5), ("15min", 1)])
def test_a_surge_lasts_five_minutes_or_one_reading(step, longest):
    found = [pressure_faults(steady(40, [50] * length), step) for length in (longest, longest + 1)]
    assert found == [{"surge": longest}, {}]


@pytest.mark.parametrize(("to_m", "minutes"), [(50, 62), (30, 31)])
def test_readings_far_apart_show_no_surge_and_a_dip_is_lost_sooner(to_m, minutes):
    assert [bool(pressure_faults(steady(40, to_m), f"{each}min")) for each in (minutes, minutes + 1)] == [True, False]


def test_a_surge_needs_twenty_readings_and_a_dip_at_high_flow_is_none():
    assert [pressure_faults(steady(40, 50, 9, count)) for count in (20, 19)] == [{"surge": 1}, {}]
    high_flow = steady(20, [40, 40])
    assert not pressure_faults(steady(40, [30, 30]), "min", inflow_m3_h=high_flow)
    assert pressure_faults(steady(40, [30, 50]), "min", inflow_m3_h=high_flow) == {"surge": 2}


@pytest.mark.parametrize(("minutes", "found"), [(5, {"surge": 3}), (6, {})])
def test_a_daily_jump_is_a_timers_work_if_readings_are_over_five_minutes_apart(minutes, found):
    assert pressure_faults(np.tile(steady(40, 50, count=1440 // minutes), 3), f"{minutes}min") == found


# Shutdowns and flat lines


def shut(flow, is_suspect=True, **pressures):
    flows = with_a_busy_end(steady(20, [flow] * 3))
    return suspects.shutdowns(logged(inflow_m3_h=flows, **pressures), (flows < 20) & is_suspect).sum()


def test_with_no_flow_a_shutdown_takes_the_best_pressure_under_three_fifths_of_that_beside_it():
    def found(low_m):
        azp = steady(40, [35, 30, 39, low_m, 39], NOON - 2)  # the higher of the two readings before it is 35 m
        return shut(0, azp_pressure_m=azp, inlet_pressure_m=steady(60, [1] * 7, NOON - 2))

    assert either_side(0.6 * 35, found) == BELOW


def test_with_some_flow_it_takes_under_half_of_the_flow_and_a_quarter_of_two_pressures():
    def found(flow=5, azp_m=1, **others):
        azp = steady(20, [azp_m] * 3)
        return shut(flow, is_suspect=False, azp_pressure_m=with_a_busy_end(azp), **others)

    inlet = steady(60, [0] * 3)
    assert either_side(10, lambda flow: found(flow=flow, inlet_pressure_m=inlet)) == BELOW
    assert either_side(5, lambda azp_m: found(azp_m=azp_m, inlet_pressure_m=inlet)) == BELOW
    assert not found()
    assert either_side(2, lambda usual_m: found(inlet_pressure_m=steady(usual_m, [0] * 3))) == ABOVE  # or it is dead


def test_a_set_back_of_three_hours_a_day_is_no_shutdown_but_a_fall_well_below_it_or_to_8_m_is():
    def found(lowest_m, set_back_m, readings=13):
        inlet = steady(80, [lowest_m] * 3 + [set_back_m] * (readings - 3))
        return shut(5, is_suspect=False, inlet_pressure_m=inlet, azp_pressure_m=inlet * 0.7)

    assert either_side(8, lambda lowest_m: found(lowest_m, 9)) == BELOW
    assert either_side(0.75 * 20, lambda lowest_m: found(lowest_m, 20)) == BELOW
    assert [found(18, 20, readings=12), found(18, 20)] == [3, 0]


def test_one_pressure_shows_a_shutdown_that_lasts_as_long_as_the_low_pressure_around_it():
    assert shut(0, azp_pressure_m=steady(40, [4] * 7, NOON - 2)) == 3


def flat(values, step="15min"):
    return suspects.flat_line(np.array(values, float), logged(step, inflow_m3_h=values), INFLOW).sum()


@pytest.mark.parametrize(("changing", "most_pairs"), [(10, 5), (84, 15)])
def test_a_logger_that_often_repeats_itself_is_flat_only_after_twelve_hours(changing, most_pairs):
    def found(pairs, length):
        return flat([*range(200, 200 + changing), *np.repeat(range(100, 100 + pairs), 2), *[0.5] * length])

    assert [found(most_pairs, 8), found(most_pairs + 1, 47), found(most_pairs + 1, 48)] == [8, 0, 48]


def test_zeros_and_daily_readings_are_no_flat_line():
    assert [flat([0] * 20), flat([5] * 20, "61min"), flat([5] * 20, "h")] == [0, 0, 20]


def test_a_long_log_of_pulses_is_judged_on_every_reading():
    """One reading an hour is no whole pulse. A sample of every third reading would meet them all."""
    flow = np.tile([9.0, 6, *[0, 6] * 29], 720)
    assert suspects.is_pulse_meter(flow)
