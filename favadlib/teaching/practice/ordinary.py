"""A random zone with no surprise. The ranges here are our own judgement of what is usual."""

from dataclasses import replace

import numpy as np

from .customers import random_households, random_large_users
from .network import USUAL_PRESSURE_M, Network
from .streets import between, random_streets, with_pipes
from .world import Instrument, World, quarter_hours

POINTS = ("inlet", "azp", "critical")


def _leaks_m3_h(rng: np.random.Generator, network: Network) -> tuple[np.ndarray, np.ndarray]:
    """Of fixed and of variable area. A few streets have most of the leakage."""
    weights = rng.gamma(0.8, network.connections)
    total_m3_h = network.connections.sum() * between(rng, 0.04, 0.6) / 24
    n1 = np.clip(rng.normal(rng.uniform(0.55, 1.45), 0.2, len(weights)), 0.5, 1.5)
    leaks_m3_h = total_m3_h * weights / weights.sum()
    return (1.5 - n1) * leaks_m3_h, (n1 - 0.5) * leaks_m3_h


def _instruments(rng: np.random.Generator) -> dict[str, Instrument]:
    noise_m = between(rng, 0.05, 0.3)
    loggers = {point: Instrument(rng.normal(0, 0.2), noise_m) for point in (*POINTS, "upstream")}
    return loggers | {meter: Instrument(rng.normal(0, 0.01), between(rng, 0.005, 0.02)) for meter in ("in", "out")}


def peak_m3_h(world: World) -> np.ndarray:
    """What each node draws at the busiest time of a usual week, at the usual pressure."""
    week = quarter_hours(0, 7)
    drawn = np.outer(world.households.usual_m3_h(week), world.network.connections)
    for user in world.large_users:
        drawn[:, user.node] += user.at(week)
    return drawn[drawn.sum(axis=1).argmax()] + world.fixed_leaks_m3_h + world.variable_leaks_m3_h


def average_point(network: Network, loss_m: np.ndarray) -> int:
    """The node whose level and head loss are nearest to those of the average connection."""
    misses_m = [np.abs(each - np.average(each, weights=network.connections)) for each in (network.level_m, loss_m)]
    return int(np.argmin((misses_m[0] + misses_m[1])[1:])) + 1


def _with_loggers_placed(world: World, rng: np.random.Generator) -> World:
    """The worst point at the peak is also made the highest, so that it stays the critical point at night."""
    network, loss_m = world.network, world.network.head_loss_m(peak_m3_h(world))
    critical = int(np.argmax((network.level_m + loss_m)[1:])) + 1
    level_m = network.level_m.copy()
    level_m[critical] = level_m[1:].max() + rng.uniform(0, 1.5)
    network = replace(network, level_m=level_m)
    needed_m = max(world.min_pressure_m + level_m[critical] + loss_m[critical] - level_m[0], world.min_pressure_m)
    supply_m = needed_m + rng.uniform(3, 40)
    return replace(world, network=network, supply_m=supply_m, critical_node=critical)


def _with_leaks_as_found(world: World) -> World:
    """The leakage that was drawn is that at the zone's own pressures."""
    static_m = world.supply_m + world.network.level_m[0] - world.network.level_m
    ratio = np.average(static_m, weights=world.network.connections) / USUAL_PRESSURE_M
    fixed, variable = world.fixed_leaks_m3_h / ratio**0.5, world.variable_leaks_m3_h / ratio**1.5
    return replace(world, fixed_leaks_m3_h=fixed, variable_leaks_m3_h=variable)


def ordinary_world(seed: int) -> World:
    rng = np.random.default_rng([seed, 0])
    streets, households = random_streets(rng), random_households(rng)
    mean_m3_h = streets.connections.sum() * households.m3_day / 24
    fixed, variable = _leaks_m3_h(rng, streets)
    world = World(
        seed=seed,
        network=streets,
        households=households,
        large_users=random_large_users(rng, len(streets.parent), mean_m3_h, households.weekend),
        n3=0 if rng.random() < 0.2 else 0.04 + 0.41 * rng.beta(1.5, 7),  # roof tanks, or a share of use outdoors
        fixed_leaks_m3_h=fixed,
        variable_leaks_m3_h=variable,
        supply_m=0,
        supply_swing_m=rng.uniform(0, 1),
        min_pressure_m=float(rng.choice([15, 20, 20, 25])),
        azp_node=0,
        critical_node=0,
        instruments=_instruments(rng),
        level_errors_m={point: rng.normal(0, 0.25) for point in (*POINTS, "highest")},
    )
    world = replace(world, network=with_pipes(streets, peak_m3_h(world), between(rng, 5, 35)))
    world = _with_loggers_placed(world, rng)
    azp_node = average_point(world.network, world.network.head_loss_m(peak_m3_h(world)))
    return _with_leaks_as_found(replace(world, azp_node=azp_node))
