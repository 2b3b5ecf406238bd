"""Water that is supplied for only part of the day."""

import pytest

import favadlib as fv
from tests.support import anytown, flags_in, quiet


def test_uarl_is_cut_in_proportion(save):
    text = "Mains (km),Connections,Pressure (m),Real losses (Ml),Hours of supply\n100,5000,50,300,6\n100,5000,50,300,\n"
    assert fv.benchmark(fv.read_systems(save(text)))["uarl_ml_year"].tolist() == pytest.approx([105.85 / 4, 105.85])


def test_an_appraisal_says_that_it_assumes_otherwise():
    """Anytown's UARL is 561 Ml a year, or 187 in eight hours a day. Its SRELL of 880 is 4.7 times that."""
    with quiet():
        flags = fv.appraise(anytown(supply_hours_day=8))["flags"][0]
    assert {"part_day_supply", "ili_above_4"} <= flags_in(flags)
