"""Whether a zone's bursts changed, from a register of all zones. The limits are ours.

Zones have good and bad years of their own, so counts scatter more than chance alone would make them. That scatter is
measured among the other zones, and widens the limits (a quasi-Poisson model, with Student's t).
"""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ..methods.bursts import FEW_BURSTS, BurstChange, judge_scheme
from ..methods.checks import POSITIVE, DataWarning, InputError, collected_warnings, number, warn, warn_if
from ..methods.constants import DAYS_A_YEAR

FEWEST_CONTROLS = 3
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


def _counts(bursts: pd.DataFrame, start: pd.Timestamp, years: float) -> pd.DataFrame:
    span = pd.DateOffset(years=int(years)) if years % 1 == 0 else pd.Timedelta(days=years * DAYS_A_YEAR)
    dates, first, last = bursts["date"], start - span, start + span
    during = {"before": dates.between(first, start, "left"), "after": dates.between(start, last, "left")}
    counts = pd.DataFrame(during).groupby(bursts["zone"]).sum()
    covered = f"{dates.min():%Y-%m-%d} to {dates.max():%Y-%m-%d}"
    if not counts.sum().all():
        raise InputError(f"The register runs from {covered}, so it lacks the time before or after {start:%Y-%m-%d}.")
    warn_if(
        dates.min() > first + SLACK or dates.max() < last - SLACK,
        f"The register runs only from {covered}, so it does not cover {years:g} year(s) on each side. The comparison "
        "is still fair, as the other zones have the same gap.",
        DataWarning,
    )
    return counts


def _scatter(controls: pd.DataFrame) -> float:
    """Pearson's χ² for each degree of freedom, if every control zone had the same share of its bursts after."""
    totals = controls.sum(axis=1)
    share = controls["after"].sum() / totals.sum()
    misses = (controls["after"] - totals * share) ** 2 / (totals * share * (1 - share))
    return max(float(misses.sum()) / (len(controls) - 1), 1)


def judge_bursts(bursts: pd.DataFrame, zone: str, start: object, years: float = 3) -> JudgedBursts:
    """The cut in one zone's bursts in the `years` after `start`, against what the other zones say it would have had."""
    from scipy.special import stdtrit

    years, zone = float(number("years", years, POSITIVE)), str(zone).strip()
    if years > 100:
        raise InputError(f"years is how long to count on each side of the start, such as 3, not {years:g}.")
    bursts = usable_bursts(bursts)
    if zone not in set(bursts["zone"]):
        raise InputError(f"The register has no zone {zone!r}. It has: {', '.join(sorted(set(bursts['zone']))[:30])}.")
    counts = _counts(bursts, start_date(start), years)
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
        scatter, seen = _scatter(controls), max(after, 0.5)  # a count of 0 has no logarithm
        variance = scatter * (1 / before + 1 / seen + 1 / others_before + 1 / others_after)
        factor = np.exp(stdtrit(len(controls) - 1, 0.975) * np.sqrt(variance))
        left = seen / by_chance.expected_bursts
        low_pct, high_pct = float(100 * (1 - left * factor)), float(100 * (1 - left / factor)) if after else 100.0
    return JudgedBursts(by_chance.expected_bursts, by_chance.reduction_pct, low_pct, high_pct, zone, scatter, counts)
