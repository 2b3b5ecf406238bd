"""A random network: its streets, its ground and the sizes of its pipes."""

from dataclasses import replace

import numpy as np

from .network import FLOW_EXPONENT, Network, resistance, routes

DIAMETERS_MM = np.array([50, 63, 80, 100, 125, 150, 200, 250, 300, 400, 500])


def between(rng: np.random.Generator, low: float, high: float) -> float:
    """Drawn evenly on a scale of ratios, which suits sizes and prices."""
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def _tree(rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """Each node's parent and its place on a grid. The streets grow from one side, a block at a time."""
    width, height = rng.integers(6, 9), rng.integers(5, 7)
    places, parents = [(0, int(rng.integers(height)))], [0]
    for _ in range(round(0.85 * width * height)):
        free = [
            (node, place)
            for node, (east, north) in enumerate(places)
            for place in ((east + 1, north), (east - 1, north), (east, north + 1), (east, north - 1))
            if 0 < place[0] <= width and 0 <= place[1] < height and place not in places
        ]
        parent, place = free[rng.integers(len(free))]
        parents.append(parent)
        places.append(place)
    return np.array(parents), np.array(places) + rng.uniform(-0.22, 0.22, (len(places), 2))


def _ground_m(rng: np.random.Generator, places: np.ndarray) -> np.ndarray:
    """A slope and three hills. Two zones in five are flat."""
    relief_m = rng.uniform(2, 8) if rng.random() < 0.4 else rng.uniform(12, 45)
    shape = places @ rng.normal([0.08, 0], 0.1)
    for top in rng.uniform(0, places.max(axis=0), (3, 2)):
        shape += rng.uniform(0.3, 1) * np.exp(-((places - top) ** 2).sum(axis=1) / rng.uniform(3, 9))
    return rng.uniform(5, 150) + relief_m * (shape - shape.min()) / np.ptp(shape)


def random_streets(rng: np.random.Generator) -> Network:
    """Its pipes have no sizes yet."""
    parent, places = _tree(rng)
    total = round(between(rng, 200, 5000))
    shares = rng.dirichlet(np.full(len(parent) - 1, 3))
    connections = np.append(0, 1 + rng.multinomial(total - len(shares), shares))
    places_m = places * np.sqrt(total * rng.uniform(500, 1200) / len(parent))  # from the land of each connection
    length_m = np.linalg.norm(places_m - places_m[parent], axis=1)
    ground_m, unsized = _ground_m(rng, places), np.full(len(parent), np.inf)
    east_m, north_m = places_m.T
    return Network(parent, east_m, north_m, ground_m, connections, length_m, unsized, rng.uniform(90, 140))


def with_pipes(network: Network, peak_m3_h: np.ndarray, most_loss_m: float) -> Network:
    """Each pipe has the smallest size that keeps within its share of this head loss."""
    on_route = routes(network.parent)
    allowed = most_loss_m / (on_route @ network.length_m).max()
    for_a_metre = resistance(np.ones(1), DIAMETERS_MM, network.roughness)
    too_small = (peak_m3_h @ on_route)[:, None] ** FLOW_EXPONENT * for_a_metre > allowed
    return replace(network, diameter_mm=DIAMETERS_MM[too_small.sum(axis=1).clip(max=len(DIAMETERS_MM) - 1)])
