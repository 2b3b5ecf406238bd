"""What the meters and the loggers of a simulated zone record."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from .network import State, solve
from .world import World

FIRST_MONDAY = pd.Timestamp("2025-05-05")
TEST_START_H, STEP_MINUTES = 1.5, 30
STEP_DEPTHS = np.array([0, 1 / 3, 2 / 3, 1, 0])  # the last step returns to the first pressure
DEEPEST_CUT, LOWEST_IN_TEST_M = 0.4, 10


class Places(NamedTuple):
    """The nodes that have a pressure logger, besides the inlet."""

    azp: int
    critical: int


def recorded(world: World, days: np.ndarray, state: State, places: Places, has_valve: bool) -> pd.DataFrame:
    """A table such as `read_log` gives."""

    def error(name: str) -> np.ndarray:
        each, number = world.instruments[name], list(world.instruments).index(name)
        rng = np.random.default_rng([world.seed, 8, number, int(days[0]), len(days)])
        return rng.normal(each.bias, each.noise, len(days))

    columns = {"inflow_m3_h": np.maximum(state.inflow_m3_h, 0) * (1 + error("in"))}
    for point, node in {"inlet": 0, **places._asdict()}.items():
        columns[f"{point}_pressure_m"] = np.maximum(state.pressure_m[:, node] + error(point), 0)
    if has_valve:
        columns["upstream_pressure_m"] = world.conditions(days).supply_m + error("upstream")
    if world.export_is_metered:
        columns["export_m3_h"] = world.exported_m3_h(days, state) * (1 + error("out"))
    times = pd.DatetimeIndex(FIRST_MONDAY + pd.to_timedelta(np.round(days * 1440), "min"), name="time")
    return pd.DataFrame(columns, times).round(2)


def step_test(world: World, day: int, places: Places) -> pd.DataFrame:
    """The crew lowers the AZP by two fifths, or until the critical point's logger reads 10 m."""
    days = day + TEST_START_H / 24 + np.arange(STEP_MINUTES * len(STEP_DEPTHS)) / 1440
    before_m = world.run(days).pressure_m.mean(axis=0)
    room_m = min(before_m[places.critical] - LOWEST_IN_TEST_M, before_m[0] - 2)
    depth_m = np.clip(DEEPEST_CUT * before_m[places.azp], 0, max(room_m, 0))
    outlets_m = before_m[0] - depth_m * STEP_DEPTHS.repeat(STEP_MINUTES)
    state = solve(world.network, world.conditions(days), lambda _inflow, _pressures: outlets_m)
    return recorded(world, days, state, places, has_valve=False)
