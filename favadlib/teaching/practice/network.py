"""A branched network and its steady flow. An array has a row for each time and a column for each node."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from favadlib.findings import refused

HAZEN_WILLIAMS, FLOW_EXPONENT, DIAMETER_EXPONENT = 10.667, 1.852, 4.871  # in metres and seconds
USUAL_PRESSURE_M = 40  # at which use and leakage are stated
TAPS_FAIL_M = 5  # below this pressure, every flow falls in a straight line to nothing
SLOW_FALL_M = 0.01  # below this fall in head, so does the flow of a second inlet
M_PER_BAR = 10.2  # Kv is the flow that loses 1 bar
ACCURACY_M = 1e-3
QUICK_TRIES, MOST_TRIES = 30, 3000

# What a valve tries to hold just after itself, given the inflow and each node's pressure.
Outlet = Callable[[np.ndarray, np.ndarray], np.ndarray]


def resistance(length_m: np.ndarray, diameter_mm: np.ndarray, roughness: float) -> np.ndarray:
    """A pipe's head loss in metres at a flow of 1 m³/h."""
    return HAZEN_WILLIAMS * length_m / (3600 * roughness) ** FLOW_EXPONENT / (diameter_mm / 1000) ** DIAMETER_EXPONENT


def routes(parent: np.ndarray) -> np.ndarray:
    """Row n has a 1 for each pipe on the way to node n. A pipe has the number of the node that it leads to."""
    on_route = np.zeros((len(parent), len(parent)))
    for node in range(1, len(parent)):
        on_route[node] = on_route[parent[node]]
        on_route[node, node] = 1
    return on_route


@dataclass(frozen=True, eq=False)
class Network:
    """Node 0 is the inlet. Each other node is fed by one pipe, from a `parent` with a lower number."""

    parent: np.ndarray
    east_m: np.ndarray
    north_m: np.ndarray
    level_m: np.ndarray
    connections: np.ndarray
    length_m: np.ndarray
    diameter_mm: np.ndarray
    roughness: float  # Hazen and Williams's C

    @cached_property
    def _routes(self) -> np.ndarray:
        return routes(self.parent)

    @cached_property
    def _resistance(self) -> np.ndarray:
        return resistance(self.length_m, self.diameter_mm, self.roughness)

    def head_loss_m(self, drawn_m3_h: np.ndarray) -> np.ndarray:
        """From the inlet to each node."""
        flow = drawn_m3_h @ self._routes
        return (self._resistance * np.sign(flow) * np.abs(flow) ** FLOW_EXPONENT) @ self._routes.T


@dataclass(frozen=True, eq=False)
class Conditions:
    """What the network meets at each time. Flows are those at the usual pressure.

    A second inlet is a one-way pipe from the same supply to one node.
    """

    supply_m: np.ndarray  # the pressure that reaches the inlet
    use_m3_h: np.ndarray
    n3: float
    fixed_leaks_m3_h: np.ndarray
    variable_leaks_m3_h: np.ndarray
    second_inlet_node: int = 0
    second_inlet_resistance: float = np.inf


@dataclass(frozen=True, eq=False)
class State:
    """`inflow_m3_h` is that through the main inlet alone."""

    pressure_m: np.ndarray
    use_m3_h: np.ndarray
    leakage_m3_h: np.ndarray
    inflow_m3_h: np.ndarray


def _drawn(network: Network, given: Conditions, pressure_m: np.ndarray) -> tuple[State, np.ndarray]:
    """The flows that these pressures would cause, and the net flow out of each node."""
    ratio = np.maximum(pressure_m, 0) / USUAL_PRESSURE_M
    failing = TAPS_FAIL_M / USUAL_PRESSURE_M
    use = given.use_m3_h * np.maximum(ratio, failing) ** given.n3 * np.minimum(ratio / failing, 1)
    leakage = ratio / np.sqrt(np.maximum(ratio, failing)) * (given.fixed_leaks_m3_h + given.variable_leaks_m3_h * ratio)
    drawn, node = use + leakage, given.second_inlet_node
    if node:
        fall_m = given.supply_m + network.level_m[0] - pressure_m[:, node] - network.level_m[node]
        drawn[:, node] -= np.clip(fall_m / SLOW_FALL_M, 0, 1) * (
            np.maximum(fall_m, SLOW_FALL_M) / given.second_inlet_resistance
        ) ** (1 / FLOW_EXPONENT)
    return State(pressure_m, use, leakage, drawn.sum(axis=1)), drawn


def _inlet_m(state: State, given: Conditions, outlet: Outlet | None, open_kv: float) -> np.ndarray:
    if outlet is None:
        return given.supply_m
    now_m, open_loss_m = state.pressure_m[:, 0], M_PER_BAR * (np.maximum(state.inflow_m3_h, 0) / open_kv) ** 2
    # A small valve's loss changes steeply with the flow, so the steps towards it are kept short.
    fully_open_m = now_m + (given.supply_m - open_loss_m - now_m) / (1 + open_loss_m / TAPS_FAIL_M)
    held_m = np.minimum(outlet(state.inflow_m3_h, state.pressure_m), fully_open_m)
    if not given.second_inlet_node:
        return held_m
    # No water runs back through a valve. If the other inlet gives all that is drawn, the pressure rises.
    backflow = -state.inflow_m3_h / np.maximum((state.use_m3_h + state.leakage_m3_h).sum(axis=1), 1e-9)
    return np.maximum(held_m, now_m + TAPS_FAIL_M * backflow)


def solve(network: Network, given: Conditions, outlet: Outlet | None = None, open_kv: float = np.inf) -> State:
    """Pressures give flows, and flows give pressures, until the two agree.

    Aitken's rule sets the size of each step. Where houses run dry it can go round in a circle, so later steps are
    kept ever shorter.
    """
    static_m = network.level_m[0] - network.level_m
    pressure_m = given.supply_m[:, None] + static_m
    share, last_error = np.full((len(pressure_m), 1), 0.8), None
    for tries in range(1, MOST_TRIES):
        state, drawn = _drawn(network, given, pressure_m)
        error = _inlet_m(state, given, outlet, open_kv)[:, None] + static_m - network.head_loss_m(drawn) - pressure_m
        if np.abs(error).max() < ACCURACY_M:
            return state
        if last_error is not None:
            change = error - last_error
            gain = np.abs(np.vecdot(last_error, change)) / np.maximum(np.vecdot(change, change), 1e-30)
            share = np.clip(share * gain[:, None], 0.02, min(1, QUICK_TRIES / tries))
        pressure_m, last_error = pressure_m + share * error, error
    raise refused("valve_hunts")
