"""What nobody tells the engineer. Each surprise is a function that changes an ordinary zone."""

from collections.abc import Callable
from dataclasses import replace
from enum import StrEnum, auto

import numpy as np

from .customers import Draw
from .network import FLOW_EXPONENT
from .ordinary import POINTS, peak_m3_h
from .streets import between
from .valves import by_clock
from .world import Event, World, quarter_hours


class Surprise(StrEnum):
    TANK = auto()
    WATERING = auto()
    EXPORT = auto()
    SECOND_INLET = auto()
    BURST = auto()
    HOLIDAY = auto()
    SUPPLY_DIP = auto()
    WRONG_LEVEL = auto()
    LOGGER_ZERO = auto()
    LOW_LEAKS = auto()
    MOVING_CRITICAL_POINT = auto()
    VALVE = auto()


def _a_node(world: World, rng: np.random.Generator) -> int:
    return int(rng.integers(1, len(world.network.parent)))


def _night_flow_m3_h(world: World) -> float:
    return float(world.run(quarter_hours(1, 1)).inflow_m3_h[8:16].mean())


def _fed(world: World, draw: Draw) -> World:
    """The pipes on the way to a large user were laid to carry its water too."""
    network, node, diameter_mm = world.network, draw.node, world.network.diameter_mm.astype(float)
    while node:
        diameter_mm[node] = np.hypot(diameter_mm[node], 1000 * np.sqrt(4 * draw.m3_h / 3600 / np.pi))  # at 1 m/s
        node = network.parent[node]
    return replace(world, network=replace(network, diameter_mm=diameter_mm.round()))


def _tank(world: World, rng: np.random.Generator) -> World:
    tank = Draw(_a_node(world, rng), _night_flow_m3_h(world) * between(rng, 0.25, 1.2), 22, 8)
    return replace(_fed(world, tank), hidden_users=[*world.hidden_users, tank])


def _watering(world: World, rng: np.random.Generator) -> World:
    nights = tuple(rng.choice(7, rng.integers(3, 8), replace=False).tolist())
    each_m3_h = _night_flow_m3_h(world) * between(rng, 0.25, 1) / 8
    gardens = [Draw(_a_node(world, rng), each_m3_h, 23, 6.5, nights) for _ in range(8)]
    return replace(world, hidden_users=[*world.hidden_users, *gardens])


def _export(world: World, rng: np.random.Generator) -> World:
    export = Draw(_a_node(world, rng), _night_flow_m3_h(world) * between(rng, 0.3, 1.5))
    return replace(_fed(world, export), export=export, export_is_metered=bool(rng.random() < 0.6))


def _second_inlet(world: World, rng: np.random.Generator) -> World:
    """It has no meter, and it feeds a node in the far half of the zone."""
    loss_m = world.network.head_loss_m(peak_m3_h(world))
    node = int(rng.choice(np.flatnonzero(loss_m >= np.median(loss_m))))
    flow_m3_h = rng.uniform(0.15, 0.5) * peak_m3_h(world).sum()
    return replace(world, second_inlet=(node, loss_m[node] / flow_m3_h**FLOW_EXPONENT))


def _burst(world: World, rng: np.random.Generator) -> World:
    size_m3_h = _night_flow_m3_h(world) * between(rng, 0.2, 1)
    return replace(world, burst=Event(size_m3_h, rng.uniform(-1, 6), rng.uniform(3, 14), _a_node(world, rng)))


def _holiday(world: World, rng: np.random.Generator) -> World:
    first = int(rng.integers(5))
    return replace(world, households=replace(world.households, holidays=range(first, first + 9)))


def _supply_dip(world: World, rng: np.random.Generator) -> World:
    depth_m = min(rng.uniform(12, 35), 0.6 * world.supply_m)
    return replace(world, supply_dip=Event(depth_m, rng.uniform(0, 6.9), rng.uniform(0.5, 3) / 24))


def _wrong_level(world: World, rng: np.random.Generator) -> World:
    wrong = {str(rng.choice(POINTS)): rng.choice([-1, 1]) * between(rng, 2, 10)}
    return replace(world, level_errors_m={**world.level_errors_m, **wrong})


def _logger_zero(world: World, rng: np.random.Generator) -> World:
    point = str(rng.choice(POINTS))
    wrong = replace(world.instruments[point], bias=rng.choice([-1, 1]) * between(rng, 1.5, 5))
    return replace(world, instruments={**world.instruments, point: wrong})


def _low_leaks(world: World, _rng: np.random.Generator) -> World:
    """Four fifths of the leakage is in the lowest quarter of the nodes."""
    leaks, levels_m = world.fixed_leaks_m3_h + world.variable_leaks_m3_h, world.network.level_m
    is_low = levels_m <= np.quantile(levels_m[1:], 0.25)
    times = leaks.sum() * np.where(is_low, 0.8 / leaks[is_low].sum(), 0.2 / leaks[~is_low].sum())
    fixed, variable = times * world.fixed_leaks_m3_h, times * world.variable_leaks_m3_h
    return replace(world, fixed_leaks_m3_h=fixed, variable_leaks_m3_h=variable)


def _moving_critical_point(world: World, rng: np.random.Generator) -> World:
    """A hill near the inlet has more pressure than the logged point at the peak, and less at night."""
    loss_m, level_m = world.network.head_loss_m(peak_m3_h(world)), world.network.level_m.copy()
    nearest = [node for node in np.argsort(loss_m)[1:6] if node not in (world.azp_node, world.critical_node)]
    hill, logged = rng.choice(nearest), world.critical_node
    level_m[hill] = level_m[logged] + rng.uniform(0.6, 1) * (loss_m[logged] - loss_m[hill])
    return replace(world, network=replace(world.network, level_m=level_m))


def _valve(world: World, rng: np.random.Generator) -> World:
    """It has a fixed outlet or a timer, and it may be set well, too high or too low."""
    spare_m = world.run(quarter_hours(0, 7)).pressure_m[:, 1:].min() - world.min_pressure_m
    day_m = max(world.supply_m - spare_m + rng.uniform(-4, 15), 10)
    valve = by_clock(day_m if rng.random() < 0.6 else (day_m, day_m - rng.uniform(1, 4)))
    return replace(world, valve=valve, supply_m=max(world.supply_m, day_m + 8))


CHANGES: dict[Surprise, Callable[[World, np.random.Generator], World]] = {
    Surprise.TANK: _tank,
    Surprise.WATERING: _watering,
    Surprise.EXPORT: _export,
    Surprise.SECOND_INLET: _second_inlet,
    Surprise.BURST: _burst,
    Surprise.HOLIDAY: _holiday,
    Surprise.SUPPLY_DIP: _supply_dip,
    Surprise.WRONG_LEVEL: _wrong_level,
    Surprise.LOGGER_ZERO: _logger_zero,
    Surprise.LOW_LEAKS: _low_leaks,
    Surprise.MOVING_CRITICAL_POINT: _moving_critical_point,
    Surprise.VALVE: _valve,
}


def random_surprises(seed: int) -> tuple[Surprise, ...]:
    """Half of all zones have none, a third have one, and a sixth have two."""
    rng, kinds = np.random.default_rng([seed, 4]), list(Surprise)
    count = rng.choice(3, p=[1 / 2, 1 / 3, 1 / 6])
    return tuple(kinds[i] for i in sorted(rng.choice(len(kinds), count, replace=False)))


def with_surprises(world: World, surprises: tuple[Surprise, ...]) -> World:
    for place, (kind, change) in enumerate(CHANGES.items()):
        if kind in surprises:
            world = change(world, np.random.default_rng([world.seed, 5, place]))
    return world
