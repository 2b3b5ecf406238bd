"""Uncertainty by seeded sampling, for systems and zones alike. This is our extension: the papers give one figure."""

from collections.abc import Mapping

import numpy as np

from favadlib.findings import refused
from favadlib.methods.checks import Numbers, one_of
from favadlib.methods.constants import Z_95


class Draws:
    """The runs of a calculation: `samples` at random, then two for each input with it alone at its 95% limits.

    A spread is the factor within which an input lies of its stated value, 95 times in 100. `scores` has each
    input's normal score in each run, and `times` the log-normal multiplier that follows from it. An input that may
    be zero takes `shifts` instead, which are normal, and reach the spread less 1 on each side.
    """

    def __init__(self, usual: Mapping[str, float], chosen: Mapping[str, float] | None, samples: int, seed: int) -> None:
        spreads = dict(usual)
        for name, factor in (chosen or {}).items():
            spreads[one_of("spread_name", name, usual)] = factor
            if not 1 <= factor < np.inf:
                raise refused("spread_below_1", given=str(factor))
        if not isinstance(samples, int) or samples < 100:
            raise refused("too_few_samples", given=repr(samples))
        self.samples = samples
        self._limit_places = np.quantile(np.arange(samples), [0.025, 0.975], method="inverted_cdf").astype(int)
        at_random = np.random.default_rng(seed).standard_normal((len(spreads), samples))
        alone = np.kron(np.eye(len(spreads)), [-Z_95, Z_95])
        self.scores = dict(zip(spreads, np.hstack([at_random, alone]), strict=True))
        self.times = {name: factor ** (self.scores[name] / Z_95) for name, factor in spreads.items()}
        self.shifts = {name: (factor - 1) * self.scores[name] / Z_95 for name, factor in spreads.items()}

    def limits(self, runs: Numbers) -> np.ndarray:
        """The 95% limits along the last axis. Nothing is interpolated, so a payback of `inf` stays `inf`."""
        in_order = np.sort(np.asarray(runs)[..., : self.samples])  # several times quicker than `np.quantile`
        return np.moveaxis(in_order[..., self._limit_places], -1, 0)

    def swings(self, runs: Numbers) -> dict[str, np.ndarray]:
        """For each input, the result with it alone at its low and its high limit."""
        alone = np.asarray(runs)[..., self.samples :]
        return dict(zip(self.times, np.split(alone, len(self.times), axis=-1), strict=True))
