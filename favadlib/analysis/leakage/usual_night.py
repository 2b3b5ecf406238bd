"""The night that stands for a log. Leakage is the floor that its quiet nights share. The rules are ours."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from favadlib.analysis.logs.log import AZP, HOUR, INFLOW, INLET, MINUTE, Log, clock_hours, reading_noise
from favadlib.findings import Findings, doubt, found_if
from favadlib.methods.constants import N1_VARIABLE_AREA
from favadlib.methods.leakage import power_law

from .quietest_hour import METER_ERROR, MNF

BUSY_SHARE = 0.15  # a night that is this much above the quiet ones has a burst, or water that is used
NOISE_WIDTHS = 4
FEWEST_FOR_SCATTER = 3


@dataclass(frozen=True, eq=False)
class UsualNight:
    """`quiet` has the rows of the nights that count. `error_m3_h` is the standard error of their median flow.

    The lowest of many noisy hours is too low. `too_low_m3_h` says by how much.
    """

    quiet: pd.DataFrame
    busy_count: int
    too_low_m3_h: float
    error_m3_h: float

    @property
    def flows_m3_h(self) -> np.ndarray:
        return self.quiet[MNF].to_numpy() + self.too_low_m3_h

    @property
    def flow_m3_h(self) -> float:
        return float(np.median(self.flows_m3_h))

    @property
    def findings(self) -> Findings:
        """A busy night or two are ordinary."""
        counts = {"count": self.busy_count, "nights": self.busy_count + len(self.quiet)}
        return found_if(self.busy_count > max(2, len(self.quiet) / 2), doubt("busy_nights", **counts))


def night_pressures_m(nights: pd.DataFrame) -> np.ndarray:
    """A blank takes the value of the night beside it. With no pressure logged, all are the same."""
    return nights.get(AZP, nights.get(INLET, pd.Series(1.0, nights.index))).ffill().bfill().fillna(1).to_numpy()


def without_more_pressure(flows_m3_h: np.ndarray, pressures_m: np.ndarray, usual_m: float) -> np.ndarray:
    """Less all that a pressure above the usual one could explain."""
    return flows_m3_h / power_law(np.maximum(pressures_m / usual_m, 1), N1_VARIABLE_AREA)


def hour_noise_m3_h(log: Log) -> float:
    """The standard deviation of an hour's mean flow at night. A few nights alone cannot show this."""
    flow, hours = log.readings[INFLOW].to_numpy(), clock_hours(log.readings.index)
    before_dawn = np.where((hours >= 1) & (hours <= 4.5), flow, np.nan)
    return reading_noise(before_dawn) * np.sqrt(min(log.step / HOUR, 1))


def _too_low_m3_h(log: Log, nights: pd.DataFrame) -> float:
    """Each night is measured again in the other nights' quietest hour, which its own noise did not choose."""
    if len(nights) < FEWEST_FOR_SCATTER:
        return 0
    flow = log.readings[INFLOW].dropna()
    since_midnight = (nights["lowest_hour"] - nights.index).dt.round("15min")
    starts = pd.timedelta_range(since_midnight.min(), since_midnight.max(), freq=15 * MINUTE).to_numpy()
    first, after = (
        flow.index.searchsorted(nights.index.to_numpy()[:, None] + starts + end) for end in (0 * HOUR, HOUR)
    )
    totals = np.append(0, flow.to_numpy().cumsum())
    means = pd.DataFrame((totals[after] - totals[first]) / np.where(after > first, after - first, np.nan)).dropna(
        axis=1
    )
    if means.empty:
        return 0
    of_others = (means.sum() - means).to_numpy().argmin(axis=1)
    again_m3_h = means.to_numpy()[np.arange(len(means)), of_others]
    too_low_m3_h = float(np.median(again_m3_h) - nights[MNF].median())
    return too_low_m3_h if too_low_m3_h > METER_ERROR * nights[MNF].median() else 0


def usual_night(log: Log, nights: pd.DataFrame) -> UsualNight:
    """From those of a log's nights that have a flow. One night that is lower than the rest does not set the floor."""
    flows, noise_m3_h = nights[MNF].to_numpy(), hour_noise_m3_h(log)
    floor, pressures_m = flows.argsort()[(len(flows) - 1) // 4], night_pressures_m(nights)
    floor_m3_h, levelled_m3_h = flows[floor], without_more_pressure(flows, pressures_m, pressures_m[floor])
    quiet = nights[levelled_m3_h <= floor_m3_h + max(BUSY_SHARE * floor_m3_h, NOISE_WIDTHS * noise_m3_h)]
    scatter_m3_h = max(quiet[MNF].std() if len(quiet) >= FEWEST_FOR_SCATTER else 0, noise_m3_h)
    error_m3_h = 1.25 * scatter_m3_h / np.sqrt(len(quiet))  # a median strays more than a mean
    too_low_m3_h = _too_low_m3_h(log, quiet) if noise_m3_h > METER_ERROR / 2 * floor_m3_h else 0
    return UsualNight(quiet, len(nights) - len(quiet), too_low_m3_h, float(error_m3_h))
