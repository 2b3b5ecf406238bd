"""Whether a logged day is fit to set a valve from."""

from itertools import combinations

import numpy as np
import pandas as pd

from favadlib.analysis.leakage.average_day import MOST_MISSING_HOURS
from favadlib.analysis.logs.log import CHANNELS, EXPORT, HOUR, INLET, PRESSURES, UPSTREAM, Log, reading_noise
from favadlib.findings import Findings, WithFindings, doubt, found_if, refused, serious_doubt
from favadlib.words.units import M_PER_FOOT

from .head_loss import LOGGER_ERROR_M, LOSS_SCATTER_M
from .model import ZoneModel

VALVE_AT_WORK_M = 1.0
WEEKENDS = {"saturday and sunday": (5, 6), "friday and saturday": (4, 5), "friday": (4,), "sunday": (6,)}
WORKING_HOURS = range(6, 21)
HIGHER_HOUSE_M = 1.0
LEAST_NOISE_M, NOISE_WIDTHS = 0.5, 5


def needed_channels(log: Log) -> list[str]:
    return [*CHANNELS, EXPORT] if EXPORT in log.readings else list(CHANNELS)


def sound_day(log: Log) -> WithFindings[Log]:
    """The times at which a cleaned log has all four channels, and its export if it has one."""
    day = log.with_all(needed_channels(log))
    missing = np.setdiff1d(range(24), day.readings.index.hour).tolist()
    if len(missing) > MOST_MISSING_HOURS:
        emptiest = log.readings[needed_channels(log)].count().idxmin()
        code = "no_whole_day_of_one_logger" if log.readings[emptiest].isna().mean() > 0.1 else "no_whole_day"
        raise refused(code, count=len(missing), first_hour=missing[0], channel=emptiest)
    found = found_if(bool(missing), serious_doubt("hours_missing", hours=missing))
    return day, found + found_if(day.step > HOUR / 2, serious_doubt("coarse_readings"))


def _rise_in_head(pressures: np.ndarray, levels: np.ndarray) -> np.ndarray:
    """How far the head at the AZP and at the critical point stands above the inlet's, but for stray readings."""
    heads = pressures + levels
    return np.quantile(heads[:, 1:] - heads[:, :1], 0.95, axis=0)


def _likely_causes(pressures: np.ndarray, levels: np.ndarray, point: int) -> Findings:
    causes = [doubt("level_may_be_wrong", point=PRESSURES[point])]
    for a, b in combinations(range(3), 2):
        order = [0, 1, 2]
        order[a], order[b] = b, a
        if _rise_in_head(pressures[:, order], levels).max() < LOGGER_ERROR_M:
            causes.append(doubt("points_may_be_swapped", first=PRESSURES[a], second=PRESSURES[b]))
    if _rise_in_head(pressures, levels * M_PER_FOOT).max() < LOGGER_ERROR_M:
        causes.append(doubt("levels_may_be_in_feet"))
    usual_m = np.median(pressures, axis=0)
    if not 0.2 * usual_m[0] < usual_m[point] < 5 * usual_m[0]:
        causes.append(doubt("pressure_units_may_differ"))
    return [*causes, doubt("may_have_another_feed")]


def refuse_uphill_flow(log: pd.DataFrame, levels_m: list[float]) -> None:
    pressures, levels = np.column_stack([log[name].to_numpy() for name in PRESSURES]), np.array(levels_m)
    rise = _rise_in_head(pressures, levels)
    if rise.max() > LOGGER_ERROR_M:
        point = 1 + int(rise.argmax())
        heights = {"rise_in_level_m": rise.max(), "error_in_level_m": LOGGER_ERROR_M}
        raise refused("uphill_flow", **heights, point=PRESSURES[point], causes=_likely_causes(pressures, levels, point))


def upstream_pressure_m(log: pd.DataFrame) -> np.ndarray | None:
    """At each time, if it was logged at all. A blank is filled from the readings on each side of it."""
    if UPSTREAM not in log or log[UPSTREAM].isna().all():
        return None
    if (log[INLET] - log[UPSTREAM]).median() > LOGGER_ERROR_M:
        raise refused("upstream_below_inlet")
    return log[UPSTREAM].interpolate(limit_direction="both").to_numpy()


def valve_doubts(model: ZoneModel) -> Findings:
    """Friction makes an open inlet's pressure fall as the flow rises. Only a control makes it rise."""
    inflow, inlet = model.found.inflow, model.found.inlet
    quiet, busy = np.quantile(inflow, [0.15, 0.85])
    rise_m = np.median(inlet[inflow >= busy]) - np.median(inlet[inflow <= quiet])
    if model.upstream is not None or rise_m <= VALVE_AT_WORK_M:
        return []
    return [serious_doubt("valve_at_work", rise_m=rise_m)]


def one_day_doubts(model: ZoneModel, times: pd.DatetimeIndex) -> Findings:
    """The worst moment sets a valve. So a day is named if the setting would be much lower without it."""
    inflow, loss_m, worst = model.found.inflow, model.critical_loss, model.critical_loss.argmax()
    dates = times.to_numpy().astype("datetime64[D]")
    others = dates != dates[worst]
    if others.sum() < 0.8 * (~others).sum() or (higher_m := loss_m[worst] - loss_m[others].max()) <= LOSS_SCATTER_M:
        return []
    flows = {"inflow_m3_h": inflow[worst], "usual_m3_h": inflow[others].max()}
    return [doubt("one_day_sets_the_valve", time=times[worst], higher_m=higher_m, **flows)]


def check_working_days(times: pd.DatetimeIndex, weekend: str) -> Findings:
    """A weekend's peak is later and lower, so a valve that is set from it leaves too little on other days."""
    worked = set(times[~times.day_of_week.isin(WEEKENDS[weekend])].hour)
    lacking = [hour for hour in sorted(set(times.hour) - worked) if hour in WORKING_HOURS]
    return found_if(len(lacking) > 1, serious_doubt("no_working_day", weekend=weekend))


def check_highest_house(critical_level_m: float, highest_level_m: float | None) -> Findings:
    """With little flow, the highest house has least pressure. No log from another point can show that."""
    if highest_level_m is None or highest_level_m <= critical_level_m + HIGHER_HOUSE_M:
        return []
    return [serious_doubt("higher_house", rise_in_level_m=highest_level_m - critical_level_m)]


def noise_m(inflow_m3_h: np.ndarray, pressure_m: np.ndarray) -> float:
    """How far a logger's lowest reading may be below the truth. At low flows, its readings differ only by noise."""
    return NOISE_WIDTHS * reading_noise(np.where(inflow_m3_h <= np.median(inflow_m3_h), pressure_m, np.nan))


def noise_allowance_m(inflow_m3_h: np.ndarray, pressure_m: np.ndarray) -> float:
    """By which a valve that is at work may miss the minimum, before it is said to fail."""
    return max(LEAST_NOISE_M, noise_m(inflow_m3_h, pressure_m))
