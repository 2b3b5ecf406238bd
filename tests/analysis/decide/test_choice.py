"""Which valve leads, and when the next is too close to call."""

import math
from types import SimpleNamespace

import numpy as np
import pytest

from favadlib.analysis.decide.choice import Candidate, close_rivals, leader, priced
from favadlib.tools.reports.settings import ZONE, stated, with_defaults
from tests.analysis.by_hand import Zone


def candidate(worth=None, low=0, saved_m3_day=0, is_safe=True):
    option = SimpleNamespace(leakage_saved_m3_day=saved_m3_day)
    if worth is None:
        return Candidate(option, None, is_safe, {})
    row = {"net_present_value": worth, "net_present_value_low": min(low, worth)}
    return Candidate(option, 1, is_safe, row, None, np.full(1000, worth))


def test_safe_comes_first_then_priced_then_sure_then_the_most_worth_or_water():
    best_first = [candidate(9), candidate(8), candidate(20, low=-1), candidate(-5)]
    best_first += [candidate(saved_m3_day=30), candidate(saved_m3_day=20), candidate(99, is_safe=False)]
    for place, expected in enumerate(best_first):
        assert leader(best_first[place:][::-1]) is expected


@pytest.mark.parametrize(("worth", "low", "is_close"), [(951, 0, True), (949, 0, False), (990, -1, False)])
def test_a_rival_is_close_if_it_is_as_sure_and_within_5_pct(worth, low, is_close):
    best, rival = candidate(1000), candidate(worth, low)
    assert close_rivals(best, [best, rival, candidate(100)]) == ([rival] if is_close else [])


def test_every_close_rival_that_is_safe_and_priced_is_named():
    best, *rivals = candidate(1000), candidate(990), candidate(960)
    assert close_rivals(best, [best, *rivals, candidate(999, is_safe=False), candidate()]) == rivals


@pytest.mark.parametrize("cost", [0, 20_000])
def test_net_present_value_and_its_limits(cost):
    """At 45 m the leaks pass 21 m³/h in place of 30."""
    chosen = with_defaults(ZONE, stated(ZONE, {"water_cost_per_m3": 0.5}))
    found = priced(Zone().test().fixed_outlet(setting_m=45), cost, True, chosen)
    years_worth = (1 - 1.06**-10) / math.log(1.06)
    assert found.row["net_present_value"] == pytest.approx(9 * 24 * 365 * 0.5 * years_worth - cost, abs=0.1)
    assert found.row["scheme_cost"] == cost
    assert (found.row["payback_high_months"] == 0) == (cost == 0)
    beyond = found.worths < found.row["net_present_value_low"], found.worths > found.row["net_present_value_high"]
    assert np.mean(beyond, axis=1) == pytest.approx([0.025, 0.025], abs=0.001)


def test_closeness_does_not_depend_on_the_unit_of_money():
    best = candidate(1.0)  # in millions
    assert close_rivals(best, [best, candidate(0.9)]) == []
