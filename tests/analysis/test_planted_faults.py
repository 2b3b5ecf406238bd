"""Random faults in random zones: each result is close to the clean one, or a caution names the cause."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

import favadlib as fv
from tests.analysis.by_hand import MNF, rippled
from tests.analysis.simulated import step_test, zone_log
from tests.support import Like, collected_findings, faults_in, warns_of_data

FLOW, INLET, AZP, CRITICAL = "inflow_m3_h", "inlet_pressure_m", "azp_pressure_m", "critical_pressure_m"
SEEDS = range(8)


def a_zone(seed, **more):
    return zone_log(seed, days=(1, 3, 7)[seed % 3], minutes=(15, 5, 15, 1)[seed % 4], **more)


def results(log, site):
    with collected_findings() as cautions:
        zone = fv.ZoneTest(log, **site)
        fixed, by_flow = zone.fixed_outlet(), zone.flow_modulated()
    found = [zone.leakage_m3_day, fixed.leakage_saved_m3_day, fixed.max_pressure_cut_pct, by_flow.leakage_saved_m3_day]
    return found, cautions


@cache
def clean_results(seed):
    return results(*a_zone(seed))[0]


def sometime(log, draw, least_minutes, most_minutes):
    """Half of the faults fall at night, where they do most harm."""
    hours = draw.uniform(1, 4) if draw.random() < 0.5 else draw.uniform(9, 17)
    start = log.index[log.index >= draw.choice(log.index.normalize()) + pd.Timedelta(hours=hours)][0]
    return (log.index >= start) & (log.index < start + pd.Timedelta(minutes=draw.uniform(least_minutes, most_minutes)))


def spike(log, draw):
    log.loc[sometime(log, draw, 1, 8), FLOW] *= draw.choice([3, 10, 500])


def drop_out(log, draw):
    log.loc[sometime(log, draw, 10, 150), FLOW] *= draw.choice([0.01, 0.1, 0.35])


def zero(log, draw):
    log.loc[sometime(log, draw, 10, 150), FLOW] = 0


def shutdown(log, draw):
    log.loc[sometime(log, draw, 20, 150)] *= draw.uniform(0, 0.15)


def surge(log, draw):
    log.loc[sometime(log, draw, 1, 4), [INLET, AZP, CRITICAL]] += draw.choice([-12, 8, 30])


def dead_logger(log, draw):
    log.loc[sometime(log, draw, 135, 170), draw.choice([INLET, AZP, CRITICAL])] = draw.uniform(0, 0.5)


def pulse_meter(log, draw):
    pulse = log[FLOW].min() * draw.uniform(0.5, 2) if len(log) % 1440 == 0 else log[FLOW].min() / 20
    log[FLOW] = np.diff((log[FLOW].cumsum() // pulse).to_numpy(), prepend=0) * pulse


def on_change(log, draw):
    busy = (log.index.hour // 3 == 2) | sometime(log, draw, 30, 60)
    return log[busy | (log.index.minute % 15 == 0)]


def milliseconds(log, draw):
    log.index += pd.to_timedelta(draw.integers(-400, 400, len(log)).clip(np.arange(len(log)) * -1000), "ms")


def long_spike(log, draw):
    log.loc[sometime(log, draw, 30, 120), FLOW] = log[FLOW].max() * draw.uniform(3, 8)


def faults_at_the_ends(log, draw):
    log.iloc[0, 1:] += 12
    log.iloc[-2:, 0] *= 0.2


CAUSES = {spike: {"spike"}, drop_out: {"drop-out", "spike"}, zero: {"zero"}, shutdown: {"shutdown"}, surge: {"surge"}}
CAUSES |= {dead_logger: {"dead logger"}, pulse_meter: None, on_change: None, milliseconds: None}
CAUSES |= {long_spike: {"spike"}, faults_at_the_ends: {"surge"}}


@pytest.mark.parametrize("timer", [False, True])
@pytest.mark.parametrize("seed", range(24))
def test_a_clean_log_draws_no_caution_and_loses_no_reading(seed, timer):
    log, site = a_zone(seed, timer=timer)
    log = log.assign(upstream_pressure_m=log[INLET].max() + 10) if timer else log
    assert results(log, site)[1] == []
    assert fv.log_faults(log).empty
    assert fv.night_flows(log)["note"].eq("").all()


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("fault", CAUSES, ids=lambda fault: fault.__name__)
def test_a_fault_changes_little_and_is_named(fault, seed):
    log, site = a_zone(seed)
    shorter = fault(log, np.random.default_rng([seed, len(fault.__name__)]))  # the others change it in place
    found, cautions = results(log if shorter is None else shorter, site)
    assert found == pytest.approx(clean_results(seed), rel=0.05)
    assert CAUSES[fault] & faults_in(cautions, "readings_set_aside") if CAUSES[fault] else not cautions, cautions


@pytest.mark.parametrize("seed", SEEDS)
def test_a_burst_is_named_with_days_whose_removal_gives_the_clean_result(seed):
    log, site = zone_log(seed, days=7)
    clean, draw = results(log, site)[0], np.random.default_rng(seed)
    start = log.index[0] + pd.Timedelta(days=draw.uniform(1.2, 3.8))
    during = (log.index >= start) & (log.index < start + pd.Timedelta(days=draw.uniform(3, 6)))
    log.loc[during, FLOW] += draw.uniform(0.15, 0.6) * log[FLOW].min()
    remedy = next(found.values["remedy"] for found in results(log, site)[1] if found.code == "burst")
    days = "{first:%Y-%m-%d} to {last:%Y-%m-%d}".format(**remedy.values)
    found, cautions = results(fv.clean_log(log, leave_out=days), site)
    assert (found, [each for each in cautions if each.serious]) == (pytest.approx(clean, rel=0.05), [])


@pytest.mark.parametrize(
    ("channels", "times", "plus", "cause"),
    [([FLOW], 8, 0, "spike"), ([FLOW], 0.1, 0, "spike"), ([CRITICAL], 0, 0.3, "drop-out"), ([AZP], 1, 25, "surge")],
)
def test_a_fault_at_the_peak_of_an_hourly_log(channels, times, plus, cause):
    log, site = zone_log(1, days=7, minutes=60)
    clean, peak = results(log, site)[0], log[FLOW][48:72].idxmax()
    log.loc[peak, channels] = log.loc[peak, channels] * times + plus
    found, said = results(log, site)
    assert found == pytest.approx(clean, rel=0.03)
    assert faults_in(said, "readings_set_aside") == {cause}


@pytest.mark.parametrize("seed", SEEDS)
def test_noisy_instruments_draw_no_caution(seed):
    log, site = zone_log(seed, days=7)
    noise = np.random.default_rng(seed).standard_normal(log.shape)
    log = log * (1 + noise * [0.05, 0, 0, 0]) + noise * [0, 0.4, 0.4, 0.4]
    assert results(log, site | {"inlet_level_m": 11})[1] == []


def test_a_burst_that_runs_only_by_day_is_named_as_what_sets_the_valve():
    log, site = zone_log(1, days=7)
    clean, burst = results(log, site)[0], slice("2025-05-14 10:00", "2025-05-14 16:00")
    log.loc[burst, FLOW] += 1.2 * log[FLOW].max()
    log.loc[burst, [AZP, CRITICAL]] -= [12, 20]
    peaks = [found.values["time"] for found in results(log, site)[1] if found.code == "one_day_sets_the_valve"]
    assert [f"{time:%Y-%m-%d}" for time in peaks] == ["2025-05-14"]
    found, said = results(fv.clean_log(log, leave_out="2025-05-14"), site)
    assert (found, said) == (pytest.approx(clean, rel=0.03), [])


@pytest.mark.parametrize("seconds", [1, 7, 10, 30])
def test_a_step_in_a_fine_log_is_no_fault(seconds):
    times = pd.date_range("2025-05-13", periods=3000, freq=f"{seconds}s")
    after = np.arange(3000) > 1500 + seconds % 2
    noise = np.random.default_rng(0).normal(0, 0.05, (2, 3000))
    log = pd.DataFrame({FLOW: 20 + 30 * after + noise[0], AZP: 35 + 15 * after + noise[1]}, times)
    assert fv.clean_log(log).set_aside.empty


def a_day_of_use(step, night_use):
    times = pd.date_range("2025-05-12", "2025-05-12 23:59", freq=step)
    hours, uses = [0, 1.5, 4.5, 5.5, 7.5, 12, 19, 24], [24, night_use, night_use, 24, 110, 65, 95, 24]
    return pd.Series(np.interp(times.hour + times.minute / 60, hours, uses), times)


@pytest.mark.parametrize("step", ["min", "5min", "15min", "30min"])
@pytest.mark.parametrize("night_flow", [4.5, 5.8, 7])
def test_a_quiet_night_with_little_leakage_is_no_drop_out(step, night_flow):
    log = rippled((a_day_of_use(step, night_flow - 1) + 1).to_frame(FLOW))
    assert fv.night_flows(log)[MNF].tolist() == pytest.approx([night_flow])


def test_a_timers_deep_set_back_is_no_shutdown():
    use = a_day_of_use("15min", 6)
    azp = np.where((use.index.hour < 6) | (use.index.hour == 23), 15, 70)
    log = pd.DataFrame({FLOW: use + azp / 5, INLET: azp + 2, AZP: azp, CRITICAL: azp - 2})
    zone = fv.ZoneTest(rippled(log.assign(upstream_pressure_m=80)), 0, 2, 4, n1=1, night_use_m3_h=6)
    assert zone.leakage_m3_day == pytest.approx(7 * 3 + 17 * 14)


def test_a_timers_daily_boost_is_no_surge():
    log, _ = zone_log(1, days=7)
    log.iloc[40::96, 1:] += 8
    assert fv.clean_log(log).set_aside.empty


def test_pulses_too_coarse_for_the_night_flow_are_pointed_out():
    log, site = zone_log(1, days=3)
    pulse_m3_h = log[FLOW].min()  # so four pulses in the quietest hour
    log[FLOW] = np.diff((log[FLOW].cumsum() // pulse_m3_h).to_numpy(), prepend=0) * pulse_m3_h
    assert Like("coarse_pulses", pulse_m3=pytest.approx(pulse_m3_h / 4)) in results(log, site)[1]


def test_a_draw_during_a_step_test_is_pointed_out():
    log, use, _ = step_test(1, returns=True)
    log.iloc[105:115, 0] *= 1.15
    with warns_of_data("water_drawn_in_step", pressure_m=pytest.approx(31.5, abs=0.05)):
        fv.fit_n1(log, use)
