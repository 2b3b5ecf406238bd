"""Whether a zone's bursts changed, from a register of all zones. The limits are ours.

Zones have good and bad years of their own, so counts scatter more than chance alone would make them. That scatter is
measured among the other zones, and widens the limits (a quasi-Poisson model, with Student's t).
"""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from favadlib.methods.bursts import FEW_BURSTS, BurstChange, judge_scheme
from favadlib.methods.checks import POSITIVE, DataWarning, InputError, collected_warnings, number, warn, warn_if
from favadlib.methods.constants import DAYS_A_YEAR

FEWEST_CONTROLS = 3
UNLIKELY_COUNT = 10
SLACK = pd.Timedelta(days=92)  # a register that stops within this of a period's end covers it


@dataclass(frozen=True)
class JudgedBursts(BurstChange):
    """`counts` has each zone's bursts `before` and `after`. `scatter` is 1 where they differ only by chance."""

    zone: str
    scatter: float
    counts: pd.DataFrame = field(repr=False, compare=False)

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
        raise InputError(f"Write the start as year-month-day, such as 2021-04-01, not {text!r}.") from None


def usable_bursts(bursts: pd.DataFrame) -> pd.DataFrame:
    if not isinstance(bursts, pd.DataFrame) or not {"date", "zone"} <= set(bursts) or bursts["date"].dtype.kind != "M":
        raise InputError("bursts must be a DataFrame with dates in `date`, and a `zone`. fv.read_bursts makes one.")
    zones = bursts["zone"].astype("string").fillna("").str.strip()
    usable = bursts["date"].notna() & (zones != "")
    warn_if(~usable, f"{(~usable).sum():,} burst(s) have no date or no zone, and are not counted.", DataWarning)
    return pd.DataFrame({"date": bursts["date"].dt.tz_localize(None), "zone": zones})[usable]


def _warn_of_a_silence(dates: pd.Series, zone: str, periods: list[tuple[pd.Timestamp, pd.Timestamp]]) -> None:
    """A year with no burst, where the rest of that period would give many, is more likely a gap in the record."""
    for first, last in periods:
        times = pd.Series([first, *sorted(dates[dates.between(first, last)]), last])
        gaps = times.diff()
        if gaps.max().days > DAYS_A_YEAR and (len(times) - 2) * (gaps.max() / (last - first)) > UNLIKELY_COUNT:
            warn(
                f"Zone {zone} has no burst at all in the {gaps.max().days:,} days before "
                f"{times[gaps.idxmax()]:%Y-%m-%d}. Check that it was not renamed, and that no records are missing.",
                DataWarning,
            )


def _counts(bursts: pd.DataFrame, zone: str, start: pd.Timestamp, years: float) -> pd.DataFrame:
    span = pd.DateOffset(years=int(years)) if years % 1 == 0 else pd.Timedelta(days=years * DAYS_A_YEAR)
    dates, first, last = bursts["date"], start - span, start + span
    during = {"before": dates.between(first, start, "left"), "after": dates.between(start, last, "left")}
    counts = pd.DataFrame(during).groupby(bursts["zone"]).sum()
    covered = f"{dates.min():%Y-%m-%d} to {dates.max():%Y-%m-%d}"
    if not counts.sum().all():
        raise InputError(f"The register runs from {covered}, so it lacks the time before or after {start:%Y-%m-%d}.")
    within = dates[dates.between(first, last)]
    _warn_of_a_silence(dates[bursts["zone"] == zone], zone, [(within.min(), start), (start, within.max())])
    warn_if(
        within.min() > first + SLACK or within.max() < last - SLACK,
        f"The bursts run only from {within.min():%Y-%m-%d} to {within.max():%Y-%m-%d}, so the register does not cover "
        f"{years:g} year(s) on each side. The comparison is still fair, as the other zones have the same gap.",
        DataWarning,
    )
    return counts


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


def judge_bursts(bursts: pd.DataFrame, zone: str, start: object, years: float = 3) -> JudgedBursts:
    """The cut in one zone's bursts in the `years` after `start`, against what the other zones say it would have had."""
    from scipy.special import stdtrit

    years, zone = float(number("years", years, POSITIVE)), str(zone).strip()
    if years > 100:
        raise InputError(f"years is how long to count on each side of the start, such as 3, not {years:g}.")
    bursts = usable_bursts(bursts)
    if zone not in set(bursts["zone"]):
        raise InputError(f"The register has no zone {zone!r}. It has: {', '.join(sorted(set(bursts['zone']))[:30])}.")
    counts = _counts(bursts, zone, start_date(start), years)
    controls = counts.drop(zone)[lambda rows: rows.sum(axis=1) > 0]
    (before, after), (others_before, others_after) = counts.loc[zone], controls.sum()
    if not before or not others_before or not others_after:
        lacking = f"zone {zone} has none before" if not before else "the other zones have none before or none after"
        raise InputError(f"Bursts cannot be compared, as {lacking}. Count more years, or give more zones.")
    warn_if(before < FEW_BURSTS, "Fewer than 10 bursts before the scheme: chance alone can hide or fake a change.")
    with collected_warnings():
        by_chance = judge_scheme(before, after, others_before, others_after)
    scatter, low_pct, high_pct = 1.0, by_chance.low_pct, by_chance.high_pct
    if len(controls) < FEWEST_CONTROLS:
        warn(f"With only {len(controls)} other zone(s), the limits allow only for chance, and are too narrow.")
    else:
        scatter = _scatter(controls)
        with_controls = 1 + (1 / others_before + 1 / others_after) / (1 / before + 1 / max(after, 1))
        allowed = scatter * with_controls * stdtrit(len(controls) - 1, 0.975) ** 2
        ratios = _likely_ratios(before, after, allowed) * others_before / others_after
        high_pct, low_pct = (100 * (1 - ratios)).tolist()
    return JudgedBursts(by_chance.expected_bursts, by_chance.reduction_pct, low_pct, high_pct, zone, scatter, counts)
