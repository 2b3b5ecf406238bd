"""All that is true of a simulated zone, and what it does on any day. Days count from the first Monday."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from .customers import Draw, Households, uneven
from .network import Conditions, Network, State, solve
from .valves import Valve

STEPS_A_DAY = 96
OPEN_KV_PER_MM2 = 0.017  # of a globe valve


@dataclass(frozen=True)
class Event:
    """Something of this `size` that lasts for a while."""

    size: float = 0
    start: float = 0
    days: float = 0
    node: int = 0

    def at(self, days: np.ndarray) -> np.ndarray:
        return self.size * ((days >= self.start) & (days < self.start + self.days))


@dataclass(frozen=True)
class Instrument:
    """A logger's errors are in metres. A meter's are shares of the flow."""

    bias: float
    noise: float


@dataclass(frozen=True, eq=False)
class World:
    """Flows are those at the usual pressure. `hidden_users` are billed, but nobody knows that they draw at night."""

    seed: int
    network: Network
    households: Households
    large_users: list[Draw]
    n3: float
    fixed_leaks_m3_h: np.ndarray
    variable_leaks_m3_h: np.ndarray
    supply_m: float
    supply_swing_m: float  # the reservoir fills at night and falls by day
    min_pressure_m: float
    azp_node: int
    critical_node: int
    instruments: Mapping[str, Instrument]
    level_errors_m: Mapping[str, float]
    hidden_users: list[Draw] = field(default_factory=list)
    export: Draw | None = None
    export_is_metered: bool = False
    second_inlet: tuple[int, float] = (0, np.inf)  # its node, and the resistance of its pipe
    burst: Event = Event()
    supply_dip: Event = Event()
    valve: Valve | None = None

    def _use_m3_h(self, days: np.ndarray, step_h: float) -> np.ndarray:
        """The same day always has the same use, whichever days are asked for with it."""
        parts = []
        for day in np.unique(days.astype(int)).tolist():
            expected = np.outer(self.households.m3_h(days[days // 1 == day], self.seed), self.network.connections)
            parts.append(uneven(np.random.default_rng([self.seed, 3, day]), expected, step_h))
        use = np.vstack(parts)
        for draw in (*self.large_users, *self.hidden_users, *filter(None, [self.export])):
            use[:, draw.node] += draw.at(days)
        return use

    def conditions(self, days: np.ndarray) -> Conditions:
        """At these evenly spaced times."""
        supply_m = self.supply_m + self.supply_swing_m * np.cos(2 * np.pi * (days - 0.25)) - self.supply_dip.at(days)
        fixed = np.tile(self.fixed_leaks_m3_h, (len(days), 1))
        fixed[:, self.burst.node] += self.burst.at(days)
        use = self._use_m3_h(days, 24 * (days[1] - days[0]))
        return Conditions(supply_m, use, self.n3, fixed, self.variable_leaks_m3_h, *self.second_inlet)

    def run(
        self, days: np.ndarray, valve: Valve | None = None, sensor: int | None = None, size_mm: float = np.inf
    ) -> State:
        """With this valve, or else as the zone was found. `sensor` is the node of the critical point's logger."""
        if (valve := valve or self.valve) is None:
            return solve(self.network, self.conditions(days))
        node, bias_m = self.critical_node if sensor is None else sensor, self.instruments["critical"].bias

        def outlet_m(inflow_m3_h: np.ndarray, pressure_m: np.ndarray) -> np.ndarray:
            return valve.outlet_m(24 * (days % 1), inflow_m3_h, pressure_m[:, 0] - pressure_m[:, node] - bias_m)

        return solve(self.network, self.conditions(days), outlet_m, OPEN_KV_PER_MM2 * size_mm**2)

    def exported_m3_h(self, days: np.ndarray, state: State) -> np.ndarray:
        """Its share of all that is drawn at its node."""
        if self.export is None:
            return np.zeros(len(days))
        wanted = self.conditions(days).use_m3_h[:, self.export.node]
        return state.use_m3_h[:, self.export.node] * self.export.at(days) / wanted


def quarter_hours(first_day: int, days: int) -> np.ndarray:
    return first_day + np.arange(days * STEPS_A_DAY) / STEPS_A_DAY
