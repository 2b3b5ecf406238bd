"""Numbers as people type them."""

import math

import pytest

from favadlib.words.numbers import both_ways


@pytest.mark.parametrize(
    ("typed", "with_a_point", "with_a_comma"),
    [("1,250", 1250, 1.25), ("1.250,5", math.nan, 1250.5), ("$ 16,000.5", 16000.5, math.nan), ("(3)", -3, -3)],
)
def test_a_number_is_read_with_each_decimal_mark(typed, with_a_point, with_a_comma):
    assert both_ways(typed)[:2] == pytest.approx((with_a_point, with_a_comma), nan_ok=True)
