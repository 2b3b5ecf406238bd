"""Simulated zones that are simple enough to work out without the library.

The AZP is 10 m above the inlet, and the critical point 20 m. Customers use 10 m³/h until 06:00, and 70 m³/h after.
As found, the inlet is at 60 m. With no head loss the AZP is then at 50 m, where the leaks pass 30 m³/h.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.optimize import brentq

import favadlib as fv

LEVELS = {"inlet_level_m": 100, "azp_level_m": 110, "critical_level_m": 120}
NIGHT_USE, DAY_USE = 10, 70
MNF = "minimum_night_flow_m3_h"


def log_of(start="2025-05-13", step="15min", **channels):
    count = max(np.size(readings) for readings in channels.values())
    return pd.DataFrame(channels, pd.date_range(start, periods=count, freq=step), dtype=float)


def rippled(log):
    """A billionth up and down, so that steady readings are not taken for a dead logger."""
    return log.mul(1 + 1e-9 * (-1) ** np.arange(len(log)), axis=0)


def steps(pressures, n1=1.2, use=10.0):
    pressures = np.array(pressures, float)
    return log_of("2025-05-14 02:00", inflow_m3_h=use + 30 * (pressures / 50) ** n1, azp_pressure_m=pressures)


@dataclass(frozen=True)
class Zone:
    """`loss_m` is lost on the way to the critical point at 100 m³/h, and half of it on the way to the AZP."""

    loss_m: float = 0
    n1: float = 1
    n3: float = 0

    def loss(self, inflow):
        return self.loss_m * (inflow / 100) ** 1.9

    def leakage(self, azp):
        return 30 * (azp / 50) ** self.n1

    def state(self, use, outlet=None):
        """Inflow and the three pressures. `outlet` gives the valve's pressure for an inflow; None is as found."""

        def pressures(inflow):
            inlet = outlet(inflow) if outlet else 60
            return inlet, inlet - 10 - self.loss(inflow) / 2, inlet - 20 - self.loss(inflow)

        def excess(inflow):
            azp = max(pressures(inflow)[1], 0)
            used = use * (azp / self.state(use)[2]) ** self.n3 if outlet else use
            return inflow - used - self.leakage(azp)

        inflow = brentq(excess, 0, 300, xtol=1e-12)
        return inflow, *pressures(inflow)

    def day(self, outlet=None):
        rows = [self.state(NIGHT_USE, outlet)] * 24 + [self.state(DAY_USE, outlet)] * 72
        names = ("inflow_m3_h", "inlet_pressure_m", "azp_pressure_m", "critical_pressure_m")
        return log_of(**dict(zip(names, np.transpose(rows), strict=True)))

    def test(self, log=None, **changes):
        given = LEVELS | {"n1": self.n1, "night_use_m3_h": NIGHT_USE, "n3": self.n3} | changes
        return fv.ZoneTest(rippled(self.day() if log is None else log), **given)


def either_side(edge, verdict):
    """What a rule says just below the value at which it should turn, and just above it."""
    return [bool(verdict(edge * share)) for share in (0.998, 1.002)]


BELOW, ABOVE = [True, False], [False, True]  # the side on which the rule applies
