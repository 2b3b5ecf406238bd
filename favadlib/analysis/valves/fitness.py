"""Whether a logged day is fit to set a valve from."""

from itertools import combinations

import numpy as np
import pandas as pd

from favadlib.analysis.logs.log import CHANNELS, DAY, HOUR, INLET, PRESSURES, UPSTREAM, Log
from favadlib.methods.checks import InputError, SeriousWarning, warn_if

from .model import ZoneModel

LOGGER_ERROR_M = 1.5  # two loggers and two surveyed levels
LOSS_SCATTER_M = 2.0
NOISE_PEAK = 4  # the largest stray in a long log, over a change that nine in ten stay under
RARE_PEAK = 1.3  # times the usual day's highest inflow
VALVE_AT_WORK_M = 1.0
CURVE_EXPONENTS = (1.5, 1.85, 2)  # heavy leakage far from the inlet flattens a sound zone's curve
MOST_MISSING_HOURS = 4
POINTS = ("inlet", "AZP", "critical point")


def sound_day(log: Log) -> Log:
    """The times at which a cleaned log has all four channels."""
    day = log.with_all(CHANNELS)
    missing = np.setdiff1d(range(24), day.readings.index.hour).tolist()
    if len(missing) > MOST_MISSING_HOURS:
        emptiest = log.readings[list(CHANNELS)].count().idxmin()
        raise InputError(
            f"A zone test needs a whole day, but {len(missing)} of the 24 hours have no usable reading on all four "
            f"channels, starting with {missing[0]:02}:00. Log at least 24 hours"
            + (f", and check the logger of {emptiest}." if log.readings[emptiest].isna().mean() > 0.1 else ".")
        )
    gap = f"Nothing was logged in the hours starting {missing}. A peak there would be missed."
    warn_if(bool(missing), gap, SeriousWarning)
    coarse = "Readings over 30 minutes apart hide the peak, so settings may be too low. Log every 15 minutes."
    warn_if(day.step > HOUR / 2, coarse, SeriousWarning)
    return day


def _rise_in_head(pressures: np.ndarray, levels: np.ndarray) -> np.ndarray:
    """How far the head at the AZP and at the critical point stands above the inlet's, but for stray readings."""
    heads = pressures + levels
    return np.quantile(heads[:, 1:] - heads[:, :1], 0.95, axis=0)


def _likely_cause(pressures: np.ndarray, levels: np.ndarray, point: int) -> str:
    causes = []
    for a, b in combinations(range(3), 2):
        order = [0, 1, 2]
        order[a], order[b] = b, a
        if _rise_in_head(pressures[:, order], levels).max() < LOGGER_ERROR_M:
            causes.append(f"the {POINTS[a]} and {POINTS[b]} columns or levels are swapped")
    if _rise_in_head(pressures, levels * 0.3048).max() < LOGGER_ERROR_M:
        causes.append("the levels are in feet")
    usual_m = np.median(pressures, axis=0)
    if not 0.2 * usual_m[0] < usual_m[point] < 5 * usual_m[0]:
        causes.append("the pressures are in different units")
    wrong_level = f"the level of the inlet or the {POINTS[point]} is wrong"
    return "; or ".join([wrong_level, *causes, "a pump or second inlet feeds the zone"])


def refuse_uphill_flow(log: pd.DataFrame, levels_m: list[float]) -> None:
    pressures, levels = np.column_stack([log[name].to_numpy() for name in PRESSURES]), np.array(levels_m)
    rise = _rise_in_head(pressures, levels)
    if rise.max() > LOGGER_ERROR_M:
        point = 1 + int(rise.argmax())
        raise InputError(
            f"These levels and pressures have water running uphill: level plus pressure is {rise.max():.1f} m higher "
            f"at the {POINTS[point]} than at the inlet, and logger error explains only {LOGGER_ERROR_M} m. "
            f"Likely cause: {_likely_cause(pressures, levels, point)}."
        )


def upstream_pressure_m(log: pd.DataFrame) -> np.ndarray | None:
    """At each time, if it was logged at all. A blank is filled from the readings on each side of it."""
    if UPSTREAM not in log or log[UPSTREAM].isna().all():
        return None
    if (log[INLET] - log[UPSTREAM]).median() > LOGGER_ERROR_M:
        raise InputError(
            f"{UPSTREAM} is below {INLET}, but a valve cannot raise pressure. The inlet pressure is that just after "
            "the valve: check whether the two columns are swapped, or are in different units."
        )
    return log[UPSTREAM].interpolate(limit_direction="both").to_numpy()


def valve_doubts(model: ZoneModel) -> list[str]:
    """Friction makes an open inlet's pressure fall as the flow rises. Only a control makes it rise."""
    inflow, inlet = model.found.inflow, model.found.inlet
    quiet, busy = np.quantile(inflow, [0.15, 0.85])
    rise_m = np.median(inlet[inflow >= busy]) - np.median(inlet[inflow <= quiet])
    if model.upstream is not None or rise_m <= VALVE_AT_WORK_M:
        return []
    return [
        f"A modulating valve, or a pump, seems to be at work already: the inlet pressure is {rise_m:.1f} m higher at "
        f"high flows than at low ones. Log the upstream pressure, above the valve, and give it as {UPSTREAM}. "
        "Without it no option may raise the outlet, so one that would really add leakage is shown as saving little."
    ]


def rare_peak_doubts(model: ZoneModel, times: pd.DatetimeIndex) -> list[str]:
    """The worst moment sets a valve. If that is a burst which ran only by day, no night shows it."""
    inflow, loss, worst = model.found.inflow, model.critical_loss, model.critical_loss.argmax()
    dates, near = times.normalize().to_numpy(), abs(times - times[worst]) < 7 * DAY
    days, counts = np.unique(dates[near], return_counts=True)
    other_days = [near & (dates == day) for day in days[counts > 0.8 * counts.max()] if day != dates[worst]]
    if not other_days:
        return []
    usual_inflow, usual_loss = np.median([(inflow[day].max(), loss[day].max()) for day in other_days], axis=0)
    if not (inflow[worst] > RARE_PEAK * usual_inflow and loss[worst] > usual_loss + LOSS_SCATTER_M):
        return []
    return [
        f"One event decides the settings: on {times[worst]:%d %B %Y at %H:%M} the inflow was {inflow[worst]:,.1f} "
        f"m³/h, where the usual day's highest is {usual_inflow:,.1f}. It may be a burst, a hydrant or a large user. "
        f"If the valve need not serve it, type {times[worst]:%Y-%m-%d} under Leave out, or use "
        f'fv.clean_log(log, leave_out="{times[worst]:%Y-%m-%d}").'
    ]


def head_loss_doubts(model: ZoneModel, times: pd.DatetimeIndex) -> list[str]:
    """Reasons, if any, not to trust the predicted settings."""
    doubts = []
    above_curves = [model.critical_loss - model.curve_loss(model.found.inflow, n) for n in CURVE_EXPONENTS]
    excess = min(above_curves, key=np.max)
    noise_m = float(np.quantile(np.abs(np.diff(excess)), 0.9))  # of the meter and the loggers together
    if excess.max() > max(LOSS_SCATTER_M, NOISE_PEAK * noise_m):
        doubts.append(
            f"Head loss does not follow inflow: at {times[excess.argmax()]:%H:%M} it is {excess.max():.1f} m above "
            "the day's curve. Look for a large user near the critical point, a wrong level or a logger clock that "
            "is out. The predicted settings may be too low: use the cautious ones."
        )
    if uphill := (np.minimum(model.azp_loss, model.critical_loss) < -max(LOGGER_ERROR_M, 2 * noise_m)).sum():
        doubts.append(f"{uphill} stray reading(s) have water running uphill. Check the loggers at those times.")
    return doubts
