"""Each night's quietest hour, from a cleaned log."""

import numpy as np
import pandas as pd

from ..methods.checks import DataWarning, InputError, warn
from .cleaning import LEFT_OUT, CleanLog
from .log import AZP, HOUR, INFLOW, INLET, clock_hours, parse_night

MNF = "minimum_night_flow_m3_h"
WHOLE_NIGHT, MIDDLE_OF_NIGHT, USUAL_HOURS = ("22:00", "08:00"), ("01:00", "05:00"), ("02:00", "04:00")
METER_ERROR = 0.01  # an hour outside the usual ones must be quieter by this, or noise would choose it
UNUSUAL = 0.05  # and by this, for the user to be told


def _within(log: CleanLog, hours: tuple[str, str]) -> tuple[np.ndarray, np.ndarray]:
    """The readings within these hours, and those of them from which a whole hour can run."""
    start_h, length_h = parse_night(hours)
    times, step_h = log.readings.index, log.step / HOUR
    slack_h = min(step_h / 10, 1 / 120)  # for stamps that are a moment early or late
    into_h = (clock_hours(times) - start_h + slack_h) % 24 - slack_h
    last_lasts_h = step_h if log.longest_step == log.step else 0
    room_h = np.minimum(length_h - into_h, (times[-1] - times) / HOUR) + last_lasts_h
    inside = into_h <= length_h + slack_h
    return inside, inside & (room_h >= 1 - slack_h)


def _dates(times: pd.DatetimeIndex, night: tuple[str, str] | None) -> pd.DatetimeIndex:
    """A night belongs to the day on which it ends. By default, a log's last evening joins the night before it."""
    start_h, length_h = parse_night(night or WHOLE_NIGHT)
    to_midnight = pd.Timedelta(hours=24 - start_h if start_h + length_h >= 24 else 0)
    dates = (times.round("min") + to_midnight).normalize()
    return dates if night else dates.where(dates <= times[-1], times[-1].normalize())


def _hour_means(times: pd.DatetimeIndex, lasts_h: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The mean over the hour from each time, weighted by how long each reading stood; and the hours of it logged."""
    start_h = np.asarray((times - times[0]) / HOUR)
    counted_h = np.where(np.isnan(values), 0, lasts_h)
    edges_h = np.column_stack([start_h, start_h + lasts_h]).ravel()

    def in_each_hour(amounts: np.ndarray) -> np.ndarray:
        after = amounts.cumsum()
        return np.interp(start_h + 1, edges_h, np.column_stack([after - amounts, after]).ravel()) - (after - amounts)

    logged_h = in_each_hour(counted_h).round(9)
    return in_each_hour(np.nan_to_num(values) * counted_h) / np.where(logged_h > 0, logged_h, np.nan), logged_h


def _notes(log: CleanLog, inside: np.ndarray, dates: pd.DatetimeIndex, night: tuple[str, str] | None) -> pd.Series:
    """What was wrong on each night, in words. A night that lacks over a tenth of its hours has a gap."""
    faults = {kind: where[inside] for kind, where in (log.found[INFLOW] | log.found["all"]).items()}
    faults["repeated time"] = log.readings.index[inside].duplicated()
    every_night = pd.date_range(dates[0], dates[-1], name="night")
    seen = pd.DataFrame(faults).groupby(dates).any().reindex(every_night, fill_value=False)
    needed = _within(log, night or USUAL_HOURS)[0][inside]
    length_h, step_h = parse_night(night or USUAL_HOURS)[1], log.step / HOUR
    logged_h = pd.Series(log.lasts_h[inside]).where(needed, 0).groupby(dates).sum().reindex(every_night, fill_value=0)
    # With hourly readings there are so few that those at both ends are needed.
    least_h = length_h + 0.5 if np.isclose(step_h, 1, rtol=0.01) else 0.9 * length_h - min(step_h, 1) / 2
    seen["gap"] = (logged_h < least_h) & (step_h <= 1.01) | ~every_night.isin(dates)
    kinds = seen.columns.to_numpy()
    notes = pd.Series(["; ".join(kinds[found]) for found in seen.to_numpy()], every_night)
    return notes.str.replace(LEFT_OUT, "").str.strip("; ")


def _say_if_unusual(hours: pd.DataFrame, best: pd.DataFrame) -> None:
    usual = hours[hours["usual"] & ~hours["poor"]].groupby("night")[MNF].min().reindex(best.index)
    clock_h = clock_hours(pd.DatetimeIndex(best["lowest_hour"]))
    odd = best[(best[MNF] < (1 - UNUSUAL) * usual) & ((clock_h < 1) | (clock_h > 4.1))]
    if len(odd) > len(best) / 4:
        warn(
            f"The quietest hour is at an unusual time on {len(odd):,} of {len(best):,} nights: it starts at "
            f"{odd['lowest_hour'].iloc[0]:%H:%M} on the first. It is used. Check the logger's clock, and look for a "
            "large user at night. Your night use must be that of this hour. To use other hours, name them.",
            DataWarning,
        )


def quietest_hours(log: CleanLog, night: tuple[str, str] | None) -> pd.DataFrame:
    """A row per night, within the hours of `night`, or wherever in the night that hour falls."""
    inside, whole_hour = _within(log, night or WHOLE_NIGHT)
    if not inside.any() or (not night and not (log.readings.index[inside].hour < 9).any()):
        hours_text = " to ".join(night or ("00:00", WHOLE_NIGHT[1]))
        raise InputError(f"The log has no readings from {hours_text}. Choose other times with `night`.")
    usual, usual_start = (where[inside] for where in _within(log, night or USUAL_HOURS))
    pressure = [name for name in (AZP, INLET) if name in log.readings][:1]
    readings = log.readings.loc[inside, [INFLOW, *pressure]].rename(columns={INFLOW: MNF})
    times, dates = readings.index, _dates(readings.index, night)

    # A flat line may be a stuck meter, so it counts only where the night has nothing better.
    flat = log.found[INFLOW].get("flat line", np.zeros(len(inside), bool))[inside]
    has_better = pd.Series(usual & ~flat & readings[MNF].notna().to_numpy()).groupby(dates).transform("any").to_numpy()
    readings = readings.mask(pd.Series((flat & has_better) | readings[MNF].isna().to_numpy(), times), axis=0)

    lasts_h = np.minimum(log.lasts_h[inside], 1)
    means = {name: _hour_means(times, lasts_h, values.to_numpy()) for name, values in readings.items()}
    hours = pd.DataFrame({name: mean for name, (mean, _) in means.items()})
    logged_h = means[MNF][1]
    hours = hours.assign(lowest_hour=times.round("s"), night=dates, usual=usual_start)
    # Part of an hour would win by noise. So it must be clearly quieter, and under three quarters is the last resort.
    hours["poor"] = (logged_h < 0.74) | ~whole_hour[inside]
    hours["score"] = hours[MNF] * (1 + 0.4 * (1 - logged_h)) * np.where(usual_start, 1, 1 + METER_ERROR)
    hours = hours[readings[MNF].notna().to_numpy()]
    best = hours.sort_values(["poor", "score"], kind="stable").drop_duplicates("night").set_index("night").sort_index()
    if not night:
        # An evening or a dawn alone is no night, unless the log has nothing else.
        middle = dates[_within(log, MIDDLE_OF_NIGHT)[0][inside] & readings[MNF].notna().to_numpy()]
        best = best[best.index.isin(middle)] if len(middle) else best
        _say_if_unusual(hours, best)

    notes = _notes(log, inside, dates, night)
    if len(best) > 2 and best.index[0] + (best["lowest_hour"] - best.index).median() + HOUR <= log.readings.index[0]:
        notes[best.index[0]] = notes[best.index[0]] or "gap"  # the log began after the other nights' quietest hour
    nights = best[[MNF, *pressure, "lowest_hour"]].reindex(notes.index)
    return nights.assign(lowest_reading_m3_h=readings[MNF].groupby(dates).min().reindex(best.index), note=notes)
