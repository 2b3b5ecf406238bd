"""The hydraulics of a single-inlet zone, scaled from what was logged. Every array has a value per logged time."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from favadlib.analysis.leakage.leak_law import LeakLaw
from favadlib.findings import refused
from favadlib.methods.checks import Numbers
from favadlib.methods.leakage import power_law

LOSS_EXPONENT = 1.9  # between pipe friction (1.85, Hazen-Williams) and fittings (2)
LOWEST_PRESSURE_M = 1e-3  # keeps the power law defined where a trial setting drains the zone
LOWEST_FLOW_M3_H = 1e-9  # flows are scaled from those logged, and a pulse meter can log none

# Outlet pressure of the valve, given the inflow and the head loss to the critical point.
Rule = Callable[[np.ndarray, np.ndarray], Numbers]


@dataclass(frozen=True)
class Day:
    """Flows (m³/h) and pressures (m)."""

    inflow: np.ndarray
    leakage: np.ndarray
    inlet: np.ndarray
    azp: np.ndarray
    critical: np.ndarray
    export: Numbers = 0  # it passes through the valve, and is taken to stay as it is

    @cached_property
    def use(self) -> np.ndarray:
        """What customers draw."""
        return self.inflow - self.leakage - self.export


@dataclass(frozen=True)
class ZoneModel:
    """The zone as found. A rise is a point's height above the inlet. `found.leakage` and `n1` may hold samples."""

    found: Day
    azp_rise_m: float
    critical_rise_m: float
    n1: Numbers
    n3: float
    law: LeakLaw
    upstream: np.ndarray | None = None  # above a valve that is there already

    @cached_property
    def highest_outlet(self) -> np.ndarray:
        """A valve never gives more pressure than it gets."""
        return self.found.inlet if self.upstream is None else np.maximum(self.upstream, self.found.inlet)

    @cached_property
    def _leak_size(self) -> np.ndarray:
        return self.found.leakage / self.law.flow(self.found.azp, self.n1)

    @cached_property
    def azp_loss(self) -> np.ndarray:
        return self.found.inlet - self.azp_rise_m - self.found.azp

    @cached_property
    def critical_loss(self) -> np.ndarray:
        return self.found.inlet - self.critical_rise_m - self.found.critical

    @cached_property
    def _friction(self) -> tuple[np.ndarray, np.ndarray]:
        """The part of each loss that shrinks with flow. A negative loss is logger error, which does not."""
        return np.maximum(self.azp_loss, 0), np.maximum(self.critical_loss, 0)

    def curve_loss(self, inflow: np.ndarray) -> np.ndarray:
        """Head loss to the critical point on the one curve, K Qⁿ, that best fits the logged day."""
        logged = self.found.inflow**LOSS_EXPONENT
        return max(logged @ self.critical_loss / (logged @ logged), 0) * inflow**LOSS_EXPONENT

    def _at(self, rule: Rule, share: np.ndarray) -> tuple[np.ndarray, Day]:
        """The zone if inflow were `share` of that logged, and the share that it would then draw."""
        found, relief = self.found, 1 - share**LOSS_EXPONENT
        azp_friction, critical_friction = self._friction
        azp_loss, critical_loss = self.azp_loss - azp_friction * relief, self.critical_loss - critical_friction * relief
        inflow = share * found.inflow
        inlet = np.minimum(rule(inflow, critical_loss), self.highest_outlet)
        azp = np.maximum(inlet - self.azp_rise_m - azp_loss, LOWEST_PRESSURE_M)
        leakage = self._leak_size * self.law.flow(azp, self.n1)
        drawn = leakage + found.export + found.use * power_law(azp / found.azp, self.n3)
        critical = inlet - self.critical_rise_m - critical_loss
        return drawn / found.inflow, Day(inflow, leakage, inlet, azp, critical, found.export)

    def solve(self, rule: Rule) -> Day:
        """Inflow and pressures together, for all times at once.

        Newton's method with the slope taken from the last two tries. The answer lies between no flow and the
        flow through an open valve, so a try that leaves the known bracket is replaced by its midpoint.
        """
        last = np.ones(self.found.leakage.shape)
        low, high = np.zeros_like(last), last
        if self.upstream is not None:
            high = np.maximum(self._at(held_at(np.inf), last)[0], 1)
        share, _ = self._at(rule, last)
        last_error = last - share
        for _attempt in range(200):
            drawn, day = self._at(rule, share)
            error = share - drawn
            done = (np.abs(error) < 1e-7) | (high - low < 1e-9)
            if done.all():
                return day
            low, high = np.where(error < 0, share, low), np.where(error > 0, share, high)
            with np.errstate(divide="ignore", invalid="ignore"):
                guess = share - error * (share - last) / (error - last_error)
            guess = np.where((guess > low) & (guess < high), guess, (low + high) / 2)
            last, last_error, share = share, error, np.where(done, share, guess)
        raise refused("no_steady_flow")

    def pinned(self, min_pressure_m: float) -> Rule:
        """The rule that holds the critical point at the minimum."""
        return partial(_above_the_loss, min_pressure_m + self.critical_rise_m)

    def cautious_outlet(self, min_pressure_m: float) -> np.ndarray:
        """The outlet that holds the minimum even if head loss stays as it was logged."""
        return np.minimum(self.found.inlet - (self.found.critical - min_pressure_m), self.highest_outlet)


# A rule is one of these with its first arguments given, and never a lambda, so that a report can be pickled.
def _above_the_loss(head_m: float, _inflow: np.ndarray, critical_loss: np.ndarray) -> Numbers:
    return head_m + critical_loss


def _held(outlet_m: Numbers, _inflow: np.ndarray, _loss: np.ndarray) -> Numbers:
    return outlet_m


def _looked_up(flows_m3_h: np.ndarray, outlets_m: np.ndarray, inflow: np.ndarray, _loss: np.ndarray) -> Numbers:
    return np.interp(inflow, flows_m3_h, outlets_m)


def held_at(outlet_m: Numbers) -> Rule:
    return partial(_held, outlet_m)


def by_table(flows_m3_h: np.ndarray, outlets_m: np.ndarray) -> Rule:
    """Straight lines between a controller's points, level beyond its ends."""
    return partial(_looked_up, flows_m3_h, outlets_m)


def rising_table(flows_m3_h: np.ndarray, inflow: np.ndarray, needed_m: np.ndarray) -> np.ndarray:
    """Outlet pressures at the table's flows: never falling, and at or above every pressure that was needed."""
    terms = np.column_stack([np.ones_like(inflow), inflow**LOSS_EXPONENT])
    base, slope = np.linalg.lstsq(terms, needed_m)[0]
    curve = base + max(slope, 0) * flows_m3_h**LOSS_EXPONENT
    segment = np.clip(np.searchsorted(flows_m3_h, inflow) - 1, 0, len(flows_m3_h) - 2)
    shortfall, lift = needed_m - np.interp(inflow, flows_m3_h, curve), np.zeros_like(curve)
    for end in (segment, segment + 1):
        np.maximum.at(lift, end, shortfall)
    return np.maximum.accumulate(np.ceil(10 * (curve + lift)) / 10)  # controllers take tenths of a metre
