"""What the customers of a simulated zone draw. Time is in days from the first Monday, at midnight."""

from dataclasses import dataclass

import numpy as np

from .streets import between

ONE_USE_M3 = 0.012  # water is drawn in lots of about this size, so a small zone's flow is more uneven


@dataclass(frozen=True)
class Draw:
    """A steady flow at one node, during some hours of some days of the week. The hours may pass midnight."""

    node: int
    m3_h: float
    from_h: float = 0
    hours: float = 24
    weekdays: tuple[int, ...] = tuple(range(7))

    def at(self, days: np.ndarray) -> np.ndarray:
        began, hours_since = np.divmod(np.round(24 * days - self.from_h, 6), 24)
        return self.m3_h * ((hours_since < self.hours) & np.isin(began % 7, self.weekdays))


def _hump(hour: np.ndarray, top_h: float, width_h: float) -> np.ndarray:
    return np.exp(-0.5 * (((hour - top_h + 12) % 24 - 12) / width_h) ** 2)


@dataclass(frozen=True)
class Households:
    """The use of one connection. On `holidays`, many people are away and the others rise late."""

    m3_day: float
    night_m3_h: float
    morning_h: float
    morning_height: float
    evening_h: float
    weekend: tuple[int, int]
    holidays: range = range(0)

    def _shape(self, hour: np.ndarray, is_free: np.ndarray | bool) -> np.ndarray:
        daytime = np.exp(-0.5 * ((((hour - 2.5) % 24) - 12) / 7) ** 6)
        working = self.morning_height * _hump(hour, self.morning_h, 1) + 0.8 * _hump(hour, self.evening_h, 1.6)
        free = 0.75 * _hump(hour, self.morning_h + 2.5, 1.9) + 0.6 * _hump(hour, self.evening_h, 1.8)
        return daytime + np.where(is_free, free, working)

    def usual_m3_h(self, days: np.ndarray) -> np.ndarray:
        day, hour = np.floor(days), 24 * (days % 1)
        is_away, is_weekend = np.isin(day, self.holidays), np.isin(day % 7, self.weekend)
        mean_shape = self._shape(np.arange(0, 24, 0.25), False).mean()
        by_day = (self.m3_day / 24 - self.night_m3_h) * self._shape(hour, is_away | is_weekend) / mean_shape
        at_night = self.night_m3_h * (1 + 0.5 * is_weekend * _hump(hour, 1, 1.5))
        return (at_night + by_day) * np.where(is_away, 0.8, 1)

    def m3_h(self, days: np.ndarray, seed: int) -> np.ndarray:
        """Weeks, days and nights each differ, and about one day in ten has a busy evening."""
        day, hour = int(days[0]), 24 * (days % 1)
        of_week = np.random.default_rng([seed, 1, day // 7]).lognormal(0, 0.03)
        rng = np.random.default_rng([seed, 2, day])
        of_day, of_night = rng.lognormal(0, [0.035, 0.12])
        evening = (rng.random() < 0.1) * rng.uniform(0.08, 0.2) * _hump(hour, self.evening_h, 2)
        return self.usual_m3_h(days) * of_week * of_day * (1 + evening) * of_night ** _hump(hour, 3, 1.7)


def random_households(rng: np.random.Generator) -> Households:
    m3_day = rng.uniform(0.35, 0.8)
    return Households(
        m3_day=m3_day,
        night_m3_h=m3_day / 24 * between(rng, 0.07, 0.22),
        morning_h=rng.uniform(6.8, 8.2),
        morning_height=rng.uniform(0.7, 1.6),
        evening_h=rng.uniform(18, 20),
        weekend=(4, 5) if rng.random() < 0.15 else (5, 6),
    )


def random_large_users(rng: np.random.Generator, nodes: int, mean_m3_h: float, weekend: tuple[int, int]) -> list[Draw]:
    """Up to three. Most work by day, and some never stop."""
    working_days, users = tuple(day for day in range(7) if day not in weekend), []
    for node in rng.integers(1, nodes, rng.integers(4)).tolist():
        if rng.random() < 0.35:
            users.append(Draw(node, mean_m3_h * rng.uniform(0.01, 0.06)))
        else:
            hours = float(rng.integers(6, 10)), float(rng.integers(8, 12))
            users.append(Draw(node, mean_m3_h * rng.uniform(0.03, 0.15), *hours, working_days))
    return users


def uneven(rng: np.random.Generator, expected_m3_h: np.ndarray, step_h: float) -> np.ndarray:
    """The flows of separate taps, which are only right on average."""
    lot_m3_h = ONE_USE_M3 / step_h
    return rng.gamma(expected_m3_h / lot_m3_h, lot_m3_h)
