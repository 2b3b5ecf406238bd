"""Whether a zone's bursts changed, from a register of all zones. The limits are ours.

Zones have good and bad years of their own, so counts scatter more than chance alone would make them. That scatter is
measured among the other zones, and widens the limits (a quasi-Poisson model, with Student's t).
"""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from favadlib.findings import (
    Findings,
    WithFindings,
    doubt,
    finding,
    found_if,
    gathering,
    refused,
)
from favadlib.methods.bursts import BurstChange, check_burst_count, judge_scheme
from favadlib.methods.checks import POSITIVE, number
from favadlib.methods.constants import DAYS_A_YEAR

FEWEST_CONTROLS = 3
UNLIKELY_COUNT = 10
NEXT_TO_NONE = 0.15  # of the bursts that the other zones lead us to expect
FEWEST_FOR_A_WORST = 5
SLACK = pd.Timedelta(days=92)  # a register that stops within this of a period's end covers it


@dataclass(frozen=True)
class JudgedBursts(BurstChange):
    """`counts` has each zone's bursts `before` and `after`. `scatter` is 1 where they differ only by chance."""

    zone: str
    scatter: float
    counts: pd.DataFrame = field(repr=False, compare=False)
    left_out: tuple[str, ...] = ()  # of the comparison, because their records are broken

    @property
    def changed(self) -> bool:
        """Whether the limits leave out zero."""
        return bool(self.low_pct > 0 or self.high_pct < 0)


def start_date(start: object) -> pd.Timestamp:
    text = str(start).strip()
    try:
        if not text[:4].isdigit():
            raise ValueError
        return pd.to_datetime(text, format="ISO8601").tz_localize(None)
    except ValueError:
        raise refused("unreadable_start", given=text) from None


def _usable(bursts: pd.DataFrame) -> WithFindings[pd.DataFrame]:
    if not isinstance(bursts, pd.DataFrame) or not {"date", "zone"} <= set(bursts) or bursts["date"].dtype.kind != "M":
        raise refused("not_a_register")
    zones = bursts["zone"].astype("string").fillna("").str.strip()
    usable = bursts["date"].notna() & (zones != "")
    found = found_if(~usable, doubt("bursts_not_counted", count=(~usable).sum()))
    return pd.DataFrame({"date": bursts["date"].dt.tz_localize(None), "zone": zones})[usable], found


def _check_for_silence(dates: pd.Series, zone: str, periods: list[tuple[pd.Timestamp, pd.Timestamp]]) -> Findings:
    """A year with no burst, where the rest of that period would give many, is more likely a gap in the record."""
    found = []
    for first, last in periods:
        times = pd.Series([first, *sorted(dates[dates.between(first, last)]), last])
        gaps = times.diff()
        if gaps.max().days > DAYS_A_YEAR and (len(times) - 2) * (gaps.max() / (last - first)) > UNLIKELY_COUNT:
            found.append(doubt("silent_register", zone=zone, days=gaps.max().days, end=times[gaps.idxmax()]))
    return found


def _counts(
    bursts: pd.DataFrame, zone: str, start: pd.Timestamp, years: float
) -> WithFindings[tuple[pd.DataFrame, list[str]]]:
    """Each zone's bursts, and the zones whose record has a long gap."""
    span = pd.DateOffset(years=int(years)) if years % 1 == 0 else pd.Timedelta(days=years * DAYS_A_YEAR)
    dates, first, last = bursts["date"], start - span, start + span
    during = {"before": dates.between(first, start, "left"), "after": dates.between(start, last, "left")}
    counts = pd.DataFrame(during).groupby(bursts["zone"]).sum()
    if not counts.sum().all():
        raise refused("register_lacks_a_side", first=dates.min(), last=dates.max(), start=start)
    within = dates[dates.between(first, last)]
    periods, busy = [(within.min(), start), (start, within.max())], counts.index[counts.max(axis=1) > 1]
    gaps = {name: _check_for_silence(own, name, periods) for name, own in dates.groupby(bursts["zone"]) if name in busy}
    found = gaps.pop(zone, [])
    if within.min() > first + SLACK or within.max() < last - SLACK:
        found.append(doubt("short_register", first=within.min(), last=within.max(), years=years))
    return (counts, [name for name in gaps if gaps[name]]), found


def _broken_records(controls: pd.DataFrame) -> pd.Index:
    """Zones with next to no bursts on one side of the start. They were renamed, divided or joined to another."""
    totals = controls.sum(axis=1)
    share_after = (controls["after"] / totals).median()
    expected = pd.DataFrame({"before": totals * (1 - share_after), "after": totals * share_after})
    return controls.index[((expected > UNLIKELY_COUNT) & (controls < NEXT_TO_NONE * expected)).any(axis=1)]


def _check_if_worst(before: int, others: pd.Series) -> Findings:
    """A zone that was among the worst partly had bad luck, and so it gets better without any scheme."""
    worse = int((others > before).sum())
    is_worst = len(others) + 1 >= FEWEST_FOR_A_WORST and worse < (len(others) + 1) / 10 and before > others.median()
    return found_if(is_worst, finding("among_the_worst", bursts=before, usual=others.median()))


def _scatter(controls: pd.DataFrame) -> float:
    """Pearson's χ² for each degree of freedom, if every control zone had the same share of its bursts after."""
    totals = controls.sum(axis=1)
    share = controls["after"].sum() / totals.sum()
    misses = (controls["after"] - totals * share) ** 2 / (totals * share * (1 - share))
    return max(float(misses.sum()) / (len(controls) - 1), 1)


def _likely_ratios(before: float, after: float, allowed: float) -> np.ndarray:
    """The lowest and highest ratio of after to before whose deviance is within that allowed. It suits a count of 0."""
    from scipy.optimize import brentq
    from scipy.special import expit, rel_entr

    def excess(log_ratio: float) -> float:
        expected = (before + after) * expit([-log_ratio, log_ratio])
        return float(2 * rel_entr([before, after], expected).sum() - allowed)

    centre = np.log(max(after, 1e-9) / before)
    low, high = (brentq(excess, centre, end) if excess(end) > 0 else end for end in (-50, 50))
    return np.exp([low, high])


def _judged(counts: pd.DataFrame, with_gaps: list[str], zone: str) -> WithFindings[JudgedBursts]:
    from scipy.special import stdtrit

    controls = counts.drop(zone)[lambda rows: rows.sum(axis=1) > 0]
    broken = _broken_records(controls).union(controls.index.intersection(with_gaps))
    new_names = [name for name in broken if controls.at[name, "before"] < controls.at[name, "after"]]
    controls = controls.drop(broken)
    (before, after), (others_before, others_after) = counts.loc[zone], controls.sum()
    if not before:
        raise refused("no_bursts_before", zone=zone)
    if not others_before or not others_after:
        raise refused("no_bursts_elsewhere")
    by_chance, found = judge_scheme(before, after, others_before, others_after), check_burst_count(before)
    found += found_if(len(broken) > 0, doubt("controls_left_out", zones=list(broken), count=len(broken)))
    if new_names and after < NEXT_TO_NONE * by_chance.expected_bursts:
        found.append(doubt("own_zone_renamed", zone=zone, zones=new_names))
    found += _check_if_worst(before, controls["before"]) if by_chance.reduction_pct > 0 else []
    scatter, low_pct, high_pct = 1.0, by_chance.low_pct, by_chance.high_pct
    if len(controls) < FEWEST_CONTROLS:
        found.append(finding("few_controls", count=len(controls)))
    else:
        scatter = _scatter(controls)
        with_controls = 1 + (1 / others_before + 1 / others_after) / (1 / before + 1 / max(after, 1))
        allowed = scatter * with_controls * stdtrit(len(controls) - 1, 0.975) ** 2
        ratios = _likely_ratios(before, after, allowed) * others_before / others_after
        high_pct, low_pct = (100 * (1 - ratios)).tolist()
    cut = by_chance.expected_bursts, by_chance.reduction_pct, low_pct, high_pct
    return JudgedBursts(*cut, zone, scatter, counts, tuple(broken)), found


def judge_bursts(bursts: pd.DataFrame, zone: str, start: object, years: float = 3) -> WithFindings[JudgedBursts]:
    """The cut in one zone's bursts in the `years` after `start`, against what the other zones say it would have had.

    >>> import favadlib as fv
    >>> register = fv.read_bursts(fv.data_path("samples/simulated_bursts.csv"), leave_out="Cancelled")
    >>> judged = fv.judge_bursts(register, "Hillside", start="2022-01-01")
    >>> round(judged.reduction_pct), judged.changed
    (45, True)
    """
    years, zone = float(number("years", years, POSITIVE)), str(zone).strip()
    if years > 100:
        raise refused("too_many_years", years=years)
    with gathering() as found:
        bursts, of_rows = _usable(bursts)
        found += of_rows
        if zone not in set(bursts["zone"]):
            raise refused("no_such_zone", zone=zone, zones=sorted(set(bursts["zone"]))[:30])
        (counts, with_gaps), of_counts = _counts(bursts, zone, start_date(start), years)
        found += of_counts
        judged, of_limits = _judged(counts, with_gaps, zone)
    return judged, found + of_limits
