"""A zone's bursts against the other zones'."""

import dataclasses

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import favadlib as fv
from favadlib.analysis.proof.burst_change import JudgedBursts
from tests.support import (
    SHARED,
    Like,
    codes_of,
    findings_of,
    needs_shared,
    quiet,
    refusal_of,
    refuses,
    warns,
    warns_of_data,
)

START = "2020-01-01"


def register(counts):
    """For each zone, its bursts before and after, spread from the first day of each period to the last."""
    periods = (("2017-01-01", "2019-12-31"), (START, "2022-12-31"))
    rows = [
        pd.DataFrame({"date": pd.date_range(*period, periods=count), "zone": zone})
        for zone, pair in counts.items()
        for period, count in zip(periods, pair, strict=True)
    ]
    return pd.concat(rows, ignore_index=True)


def test_against_scipy():
    others = {"B": (50, 70), "C": (80, 55), "D": (40, 45), "E": (30, 50)}
    outside = pd.DataFrame({"date": pd.to_datetime(["2016-12-31", "2023-01-01"]), "zone": "A"})
    with warns("among_the_worst", bursts=100, usual=45):
        judged = fv.judge_bursts(pd.concat([register({"A": (100, 44), **others}), outside]), "A", START)
    scatter = stats.chi2_contingency(list(others.values())).statistic / 3
    allowed = scatter * stats.t.ppf(0.975, 3) ** 2 * (1 + (1 / 200 + 1 / 220) / (1 / 100 + 1 / 44))
    assert [judged.expected_bursts, judged.reduction_pct] == pytest.approx([110, 60])
    assert judged.low_pct < 60 < judged.high_pct
    for limit_pct in (judged.low_pct, judged.high_pct):
        shares = np.array([1, 1.1 * (1 - limit_pct / 100)])
        expected = 144 * shares / shares.sum()
        assert stats.power_divergence([100, 44], expected, lambda_="log-likelihood").statistic == pytest.approx(allowed)


def test_a_fall_to_no_bursts_is_a_change():
    judged = fv.judge_bursts(register({"A": (123, 0), "B": (50, 90), "C": (80, 55), "D": (40, 45)}), "A", START)
    assert (judged.changed, round(judged.high_pct)) == (True, 100)


def test_zones_that_all_move_alike_are_not_surer_than_chance():
    assert fv.judge_bursts(register({"A": (40, 18), **dict.fromkeys("BCD", (50, 50))}), "A", START).scatter == 1


def test_part_of_a_year_counts():
    """One burst every day from 2017 to 2022, and 1.5 years are 547.5 days."""
    judged = fv.judge_bursts(register(dict.fromkeys("ABCD", (1095, 1096))), "A", START, years=1.5)
    assert judged.counts.loc["A"].tolist() == [547, 548]


def test_rows_with_no_date_or_no_zone_are_counted_aloud():
    lacking = pd.DataFrame({"date": pd.to_datetime([None, START]), "zone": ["A", " "]})
    with warns_of_data("bursts_not_counted", count=2):
        judged = fv.judge_bursts(pd.concat([register(dict.fromkeys("ABCD", (40, 40))), lacking]), "A", START)
    assert list(judged.counts.index) == list("ABCD")


@pytest.mark.parametrize(
    ("start", "first", "last"), [("2019-01-01", "2017-01-01", "2021"), ("2021-01-01", "2018", "2022-12-31")]
)
def test_a_register_that_is_short_at_one_end_is_pointed_out(start, first, last):
    with warns_of_data("short_register", years=3) as found:
        fv.judge_bursts(register(dict.fromkeys("ABCD", (40, 40))), "A", start)
    covered = found[0].values
    assert (str(covered["first"])[: len(first)], str(covered["last"])[: len(last)]) == (first, last)


@pytest.mark.parametrize(
    ("own", "other", "cause"),
    [
        ((0, 9), (9, 9), Like("no_bursts_before", zone="A")),
        ((9, 9), (0, 9), Like("no_bursts_elsewhere")),
        ((9, 9), (9, 0), Like("no_bursts_elsewhere")),
    ],
)
def test_a_period_with_no_bursts_cannot_be_compared(own, other, cause):
    with refuses(cause):
        fv.judge_bursts(register({"A": own, "B": other}), "A", START)


def test_a_zone_that_was_renamed_is_pointed_out():
    bursts = register(dict.fromkeys("ABCD", (90, 90)))
    bursts.loc[(bursts["zone"] == "A") & (bursts["date"] > "2021"), "zone"] = "A2"
    assert codes_of(fv.judge_bursts, bursts, "A", START) == ["silent_register", "controls_left_out"]


def test_other_zones_that_were_renamed_are_left_out():
    sound = {"A": (60, 30), **dict.fromkeys("BCDE", (70, 70))}
    with warns_of_data("controls_left_out", zones=("M", "M2")):
        judged = fv.judge_bursts(register(sound | {"M": (80, 1), "M2": (0, 80)}), "A", START)
    assert dataclasses.replace(judged, left_out=()) == fv.judge_bursts(register(sound), "A", START)


def test_a_scheme_that_does_nothing_in_the_worst_zone_is_always_warned_of():
    draw = np.random.default_rng(0)
    for _ in range(10):
        counts = draw.poisson(30, (30, 2))
        bursts = register({str(zone): pair for zone, pair in enumerate(counts)})
        worst, middle = (str(counts[:, 0].argsort()[place]) for place in (-1, 15))
        assert "among_the_worst" in codes_of(fv.judge_bursts, bursts, worst, START)
        assert "among_the_worst" not in codes_of(fv.judge_bursts, bursts, middle, START)


def test_the_limits_hold_in_zones_with_good_and_bad_years():
    draw, wrong = np.random.default_rng(0), 0
    for _ in range(100):
        counts = draw.poisson(60 * np.exp(draw.normal(0, 0.25, (10, 2))))
        with quiet():
            wrong += fv.judge_bursts(register(dict(zip("ABCDEFGHIJ", counts, strict=True))), "A", START).changed
    assert 1 <= wrong <= 10


def test_too_few_zones_or_years_are_pointed_out():
    with warns("few_controls", count=1):
        judged = fv.judge_bursts(register({"A": (40, 18), "B": (600, 540)}), "A", START)
    assert (judged.low_pct, judged.scatter) == (fv.judge_scheme(40, 18, 600, 540).low_pct, 1)
    with warns_of_data("short_register", years=5):
        fv.judge_bursts(register(dict.fromkeys("ABCD", (40, 40))), "A", START, years=5)


@pytest.mark.parametrize(
    ("zone", "start", "cause"),
    [
        ("Z", START, Like("no_such_zone", zone="Z", zones=("A", "B"))),
        ("A", "01/02/2020", Like("unreadable_start", given="01/02/2020")),
        ("A", 2030, Like("register_lacks_a_side", first=pd.Timestamp("2017-01-01"), last=pd.Timestamp("2022-12-31"))),
        ("A", 2016, Like("register_lacks_a_side", start=pd.Timestamp("2016-01-01"))),
    ],
)
def test_refusals(zone, start, cause):
    with refuses(cause):
        fv.judge_bursts(register({"A": (40, 18), "B": (600, 540)}), zone, start)


@needs_shared
def test_kitchener():
    bursts = fv.read_bursts(SHARED / "real" / "kitchener_bursts.csv", part="mains", leave_out="cancelled")
    draw, found = np.random.default_rng(0), []
    with quiet():
        for zone in "ABCDEFGHI":
            for year in map(str, range(2000, 2020)):
                judged = fv.judge_bursts(bursts, zone, year)
                old = fv.judge_scheme(*judged.counts.loc[zone], *judged.counts.drop(zone).sum())
                gone = (bursts["zone"] == zone) & (bursts["date"] >= year) & (draw.random(len(bursts)) < 0.6)
                cut = fv.judge_bursts(bursts[~gone], zone, year)
                found.append([old.low_pct > 0 or old.high_pct < 0, judged.changed, cut.low_pct > 0])
    by_chance, false, true = np.sum(found, axis=0)
    print(f"Of {len(found)}: judge_scheme {by_chance}, judge_bursts {false}; a 60% cut is found in {true}")
    assert (len(bursts), by_chance, false <= 0.08 * 180, true >= 60) == (2706, 26, True, True)


def test_the_limit_where_no_bursts_are_left_and_a_zone_with_one_burst_is_a_control():
    others = {"B": (50, 90), "C": (80, 55), "D": (1, 0)}
    judged = fv.judge_bursts(register({"A": (20, 0), **others}), "A", START)
    scatter = stats.chi2_contingency(list(others.values())).statistic / 2
    allowed = scatter * stats.t.ppf(0.975, 2) ** 2 * (1 + (1 / 131 + 1 / 145) / (1 / 20 + 1))
    highest_ratio = np.expm1(allowed / 40)  # the deviance of 20 and 0 is 2 × 20 × ln(1 + ratio)
    assert [judged.scatter, judged.low_pct] == pytest.approx([scatter, 100 * (1 - highest_ratio * 131 / 145)])


@pytest.mark.parametrize(("low_pct", "high_pct", "changed"), [(0.5, 40, True), (-40, 0.5, False), (-40, -0.5, True)])
def test_a_change_needs_limits_that_leave_out_zero(low_pct, high_pct, changed):
    assert JudgedBursts(10, 0, low_pct, high_pct, "A", 1, pd.DataFrame()).changed == changed


@pytest.mark.parametrize(("count", "is_doubted"), [(19, False), (20, True)])
def test_a_silence_is_doubted_where_over_ten_bursts_were_due(count, is_doubted):
    """The silence is just over half of the time before."""
    dates = pd.date_range("2017-01-01", "2018-07-02", count).append(pd.date_range("2020-01-02", "2022-12-31", 30))
    bursts = pd.concat([register(dict.fromkeys("BCD", (40, 40))), pd.DataFrame({"date": dates, "zone": "A"})])
    silence = Like("silent_register", zone="A", days=548, end=pd.Timestamp(START))
    assert (silence in findings_of(fv.judge_bursts, bursts, "A", START)) == is_doubted


@pytest.mark.parametrize(("last_day", "is_short"), [("2022-10-01", False), ("2022-09-30", True)])
def test_a_register_may_stop_92_days_early(last_day, is_short):
    bursts = register(dict.fromkeys("ABCD", (1095, 1096)))
    assert ("short_register" in codes_of(fv.judge_bursts, bursts[bursts["date"] <= last_day], "A", START)) == is_short


def test_what_is_no_register_or_no_span_of_years_is_refused():
    bursts = register(dict.fromkeys("ABCD", (40, 40)))
    for wrong in (bursts.drop(columns="zone"), bursts.astype(str), [1, 2]):
        assert refusal_of(fv.judge_bursts, wrong, "A", START) == Like("not_a_register")
    assert refusal_of(fv.judge_bursts, bursts, "A", START, years=101) == Like("too_many_years", years=101)


def test_a_zone_that_is_renamed_at_the_start_or_a_control_that_is_renamed_later():
    bursts = register(dict.fromkeys("ABCDE", (90, 90)))

    def renamed(zone, date):
        return bursts.assign(zone=bursts["zone"].mask((bursts["zone"] == zone) & (bursts["date"] >= date), "New"))

    assert Like("own_zone_renamed", zones=("New",)) in findings_of(fv.judge_bursts, renamed("A", START), "A", START)
    with warns_of_data("controls_left_out", zones=("B", "New")):
        fv.judge_bursts(renamed("B", "2021"), "A", START)
