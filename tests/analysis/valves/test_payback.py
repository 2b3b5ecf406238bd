"""What a valve is worth, and its limits, against closed forms and seeded simulation."""

import numpy as np
import pandas as pd
import pytest

import favadlib as fv
from favadlib.analysis.valves.payback import sampled_effects
from tests.analysis.by_hand import Zone, steps
from tests.support import NIGHT_USE, days_of, fit_without_return, hillside, quiet, refuses

PRICES = fv.Prices(0.4, 1.2, 40_000)
HILLSIDE = hillside()
CERTAIN = dict.fromkeys(["night_use", "n1", "burst_response", "water_cost", "repair_cost", "scheme_cost"], 1)
CERTAIN |= {"n3": 1, "one_azp": 1}


def saved_m3_day(n1=1, night_use=10):
    """By a fixed outlet on the level zone, which takes the AZP from 50 m to 30 m."""
    return 24 * (40 - night_use) * (1 - 0.6**n1)


def saving(n1=1, night_use=1, burst_response=1, water_cost=1, repair_cost=1, one_azp=1, n3=0):
    """A year's, with each input but N3 at a multiple of its value. The maximum pressure is cut by 40%."""
    repairs = 40_000 * repair_cost * np.minimum(0.4 * burst_response, 0.9)
    lost = 1320 * (1 - 0.6**n3) * (1.2 - 0.4 * water_cost)
    return 365 * (saved_m3_day(n1, 10 * night_use) * one_azp * 0.4 * water_cost - lost) + repairs


def test_the_payback_table_follows_from_the_effects():
    option = hillside(n3=0.1).fixed_outlet()
    column = fv.payback_table([option], PRICES, [20_000])["Fixed outlet"]
    saving = 365 * (0.4 * option.leakage_saved_m3_day - 0.8 * option.consumption_lost_m3_day)
    assert column["payback_months"] == pytest.approx(12 * 20_000 / (saving + 400 * option.max_pressure_cut_pct))


def test_samples_read_off_the_grid_agree_with_solving_each():
    zone, rng = hillside(n3=0.1), np.random.default_rng(0)
    n1, use = rng.uniform(0.5, 2.5, 40), rng.uniform(5, 25, 40)
    for option in zone.options():
        models = [zone.model_for(*pair) for pair in zip(n1, use, strict=True)]
        solved = np.transpose([zone.effects(model.found, model.solve(option.rule)) for model in models])
        assert np.array(sampled_effects(option, n1, use)) == pytest.approx(solved, rel=2e-3)


def test_limits_are_seeded_and_a_step_test_cancels_the_error_in_night_use():
    tested, guessed = (zone.flow_modulated() for zone in (HILLSIDE, HILLSIDE.assuming(HILLSIDE.n1, NIGHT_USE)))
    found = fv.valve_uncertainty(tested, PRICES, 40_000)
    assert found.leakage_saved_m3_day[0] < tested.leakage_saved_m3_day < found.leakage_saved_m3_day[1]
    assert found.payback_months == fv.valve_uncertainty(tested, PRICES, 40_000).payback_months
    assert found.payback_months != fv.valve_uncertainty(tested, PRICES, 40_000, seed=1).payback_months
    swings = [np.ptp(fv.valve_uncertainty(o, PRICES, 1).swings.loc["night_use"]) for o in (tested, guessed)]
    assert swings[0] < swings[1] / 2


def test_the_payback_table_by_hand():
    valve = Zone(n3=0.5).test().fixed_outlet()
    column = fv.payback_table([valve], fv.Prices(0.4, 1.2, 40_000, burst_factor=1.4), [20_000])["Fixed outlet"]
    water, repairs, lost = 365 * 288 * 0.4, 40_000 * 0.56, 365 * 1320 * (1 - 0.6**0.5) * (1.2 - 0.4)
    amounts = column[["water_saving", "repair_saving", "lost_income", "annual_saving", "scheme_cost"]]
    assert amounts.tolist() == pytest.approx([water, repairs, lost, water + repairs - lost, 20_000])
    assert column["payback_leakage_repairs_months"] == pytest.approx(12 * 20_000 / (water + repairs))
    assert column["payback_months"] == np.inf
    water_only = fv.payback_table([valve], fv.Prices(0.4), [20_000])["Fixed outlet"]
    assert water_only["annual_saving"] == pytest.approx(water)


def test_each_swing_is_the_saving_with_one_input_at_its_stated_limits():
    found = fv.valve_uncertainty(Zone().test().fixed_outlet(), PRICES, 20_000)
    limits = {"n1": (1 / 1.5, 1.5), "burst_response": (1 / 2, 2), "one_azp": (1 / 1.45, 1.45**0.5), "n3": (0, 0.1)}
    limits |= {"water_cost": (1 / 1.2, 1.2), "night_use": (1 / 1.3, 1.3), "repair_cost": (1 / 1.2, 1.2)}
    assert found.swings.index.tolist() == list(limits)  # largest first
    by_hand = [[saving(**{name: limit}) for limit in pair] for name, pair in limits.items()]
    assert found.swings.to_numpy() == pytest.approx(np.array(by_hand), rel=1e-4)
    assert found.central_saving == pytest.approx(saving(), rel=1e-4)


def test_the_limits_hold_95_in_100_of_zones_whose_inputs_are_as_uncertain_as_stated():
    rng = np.random.default_rng(1)
    n1, use, response, water, repair, cost, azp = (
        f ** rng.normal(0, 1 / 1.96, 40_000) for f in (1.5, 1.3, 2, 1.2, 1.2, 1.2, 1.45)
    )
    azp, n3 = np.where(azp > 1, azp**0.5, azp), rng.normal(0, 0.1 / 1.96, 40_000).clip(0)
    money = saving(n1, use, response, water, repair, azp, n3)
    found = fv.valve_uncertainty(Zone().test().fixed_outlet(), PRICES, 20_000)
    for (low, high), truths in (
        (found.leakage_saved_m3_day, saved_m3_day(n1, 10 * use) * azp),
        (found.annual_saving, money),
        (found.payback_months, 12 * 20_000 * cost / money),
    ):
        assert (np.mean(truths < low), np.mean(truths > high)) == pytest.approx((0.025, 0.025), abs=0.005)


def test_the_cost_is_known_within_a_fifth():
    spreads = {name: 1 for name in CERTAIN if name != "scheme_cost"}
    found = fv.valve_uncertainty(Zone().test().fixed_outlet(), PRICES, 20_000, spreads)
    months = 12 * 20_000 / saving()
    assert found.payback_months == pytest.approx((months / 1.2, months * 1.2), rel=0.005)


def test_a_step_tests_own_interval_reaches_the_saving():
    fit = fv.fit_n1(steps([50, 45, 42, 50], n1=1), 10)
    found = fv.valve_uncertainty(Zone().test(n1=fit).fixed_outlet(), PRICES, 20_000, CERTAIN)
    assert fit.high - fit.low > 0.3
    assert found.leakage_saved_m3_day == pytest.approx((saved_m3_day(fit.low), saved_m3_day(fit.high)), rel=0.005)
    assert found.swings.loc["n1"].tolist() == pytest.approx([saving(fit.low), saving(fit.high)], rel=1e-4)


def test_the_limits_hold_the_true_saving_after_95_in_100_noisy_step_tests():
    rng, exact, zone, held = np.random.default_rng(0), steps([50, 30], n1=1), Zone().test(), []
    with quiet():
        for _ in range(150):
            drift = 10 * rng.normal(0, 0.25) * np.array([-0.5, 0.5])  # of night use, as much as the fit allows for
            fit = fv.fit_n1(exact.assign(inflow_m3_h=(exact["inflow_m3_h"] + drift) * rng.normal(1, 0.01, 2)), 10)
            found = fv.valve_uncertainty(zone.assuming(fit, 10).fixed_outlet(), PRICES, 1, CERTAIN, samples=1000)
            held.append(found.leakage_saved_m3_day[0] < saved_m3_day() < found.leakage_saved_m3_day[1])
    assert 0.91 < np.mean(held) < 0.99


def test_n1_is_fitted_again_for_each_night_use():
    test = steps([50, 40], n1=1)  # 40 and 34 m³/h
    with quiet():
        valve = Zone().test(n1=fv.fit_n1(test, 10)).fixed_outlet()
    swing = fv.valve_uncertainty(valve, fv.Prices(1), 1).swings.loc["night_use"] / 365
    by_hand = [saved_m3_day(np.log((34 - use) / (40 - use)) / np.log(0.8), use) for use in (10 / 1.3, 13)]
    assert swing.tolist() == pytest.approx(by_hand, rel=1e-4)


def test_sampled_inputs_stay_possible():
    zone, wide = Zone().test(), {"night_use": 10, "n1": 20}
    swings = fv.valve_uncertainty(zone.fixed_outlet(), fv.Prices(1), 1, wide).swings / 365
    # Night use stops 95% of the way to the night's inflow of 40 m³/h, and N1 stays from 0.1 to 3.5.
    assert swings.loc["night_use", "at_high"] == pytest.approx(saved_m3_day(night_use=38.5), rel=1e-3)
    assert swings.loc["n1"].tolist() == pytest.approx([saved_m3_day(0.1), saved_m3_day(3.5)], rel=1e-3)
    tested = zone.assuming(fit_without_return(steps([50, 40, 25], n1=1), 10), 10)  # its lowest inflow is 25 m³/h
    swings = fv.valve_uncertainty(tested.fixed_outlet(), fv.Prices(1), 1, wide).swings / 365
    assert swings.loc["night_use", "at_high"] == pytest.approx(saved_m3_day(3.5, 24.25), rel=1e-3)


def test_the_range_of_night_use_reaches_what_the_bills_suggest():
    """Customers use 1,320 m³ a day by the log. Another 240 would be 10 m³/h more at night."""
    swings = fv.valve_uncertainty(Zone().test(billed_m3_day=1560).fixed_outlet(), fv.Prices(1), 1).swings / 365
    assert swings.loc["night_use"].tolist() == pytest.approx([saved_m3_day(1, 10 / 1.3), saved_m3_day(1, 20)], rel=1e-4)


def test_the_scatter_of_the_nights_is_in_the_limits():
    log = days_of(Zone().day(), 3)
    log["inflow_m3_h"] += np.repeat([-2, 0, 2], 96)
    found = fv.valve_uncertainty(Zone().test(log).fixed_outlet(), fv.Prices(1), 1, CERTAIN).swings / 365
    error_m3_h = 1.96 * 1.25 * 2 / 3**0.5
    assert found.loc["night_use", "at_high"] == pytest.approx(saved_m3_day(1, 10 + error_m3_h), rel=1e-3)


def test_a_zone_with_no_night_use_has_limits_too():
    with quiet():  # all of the night's inflow is leakage
        found = fv.valve_uncertainty(Zone().test(night_use_m3_h=0).fixed_outlet(), PRICES, 1, CERTAIN)
    assert found.leakage_saved_m3_day == pytest.approx([saved_m3_day(night_use=0)] * 2)


@pytest.mark.parametrize(
    ("prices", "name"), [((0,), "water_cost_per_m3"), ((1, -1), "tariff_per_m3"), ((1, None, None), "repair_cost_year")]
)
def test_impossible_prices_are_refused(prices, name):
    with refuses("impossible_number", name=name):
        fv.Prices(*prices)


def test_costs_that_are_labelled_by_valve_may_come_in_any_order():
    costs = pd.Series({"Time modulation": 30_000, "Fixed outlet": 10_000})
    table = fv.payback_table(Zone().test().options()[:2], PRICES, costs)
    assert table.loc["payback_months"].tolist() == pytest.approx([12e4 / saving(), 36e4 / saving()])


def test_upkeep_comes_off_the_saving_and_lengthens_every_payback():
    """At 45 m the leaks pass 21 m³/h in place of 30."""
    valve, left = Zone().test().fixed_outlet(setting_m=45), 9 * 24 * 365 * 0.5 - 3000
    worth = fv.payback_table([valve], fv.Prices(0.5, upkeep_cost_year=3000), [20_000]).iloc[:, 0]
    assert worth["annual_saving"] == pytest.approx(left)
    assert worth.filter(like="payback").tolist() == pytest.approx([12 * 20_000 / left] * 4)


def test_a_pressure_that_more_than_doubles_counts_as_doubled_for_bursts():
    valve = Zone().test(Zone().day().assign(upstream_pressure_m=140)).fixed_outlet(setting_m=130)
    worth = fv.payback_table([valve], fv.Prices(0.5, repair_cost_year=1000, burst_factor=0.5), [1]).iloc[:, 0]
    assert (worth["max_pressure_cut_pct"], worth["repair_saving"]) == pytest.approx((-140, -500))
