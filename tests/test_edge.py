"""The public functions warn of their findings, as a script expects."""

import pickle

import pytest

import favadlib as fv
from tests.support import SITE, zone_file


def test_what_was_found_before_a_refusal_is_warned_of_at_the_callers_line():
    log = zone_file().copy()
    log.iloc[20:80, 3] = None
    with pytest.warns(fv.DataWarning) as caught, pytest.raises(fv.InputError) as refusal:
        fv.ZoneTest(log, n1=1.15, **SITE)
    assert [(each.message.finding.code, each.filename) for each in caught] == [("log_has_faults", __file__)]
    assert refusal.value.finding.code == "no_whole_day_of_one_logger"


@pytest.mark.parametrize("function", [*(getattr(fv, name) for name in fv.__all__), fv.ZoneTest.fixed_outlet])
def test_a_public_name_can_cross_to_another_process(function):
    assert pickle.loads(pickle.dumps(function)) is function


def test_a_refusal_can_cross_to_another_process():
    with pytest.raises(fv.InputError) as refusal:
        fv.leak_flow_ratio(-1, 1)
    again = pickle.loads(pickle.dumps(refusal.value))
    assert (str(again), again.finding) == (str(refusal.value), refusal.value.finding)
