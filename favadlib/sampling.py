"""Uncertainty by seeded sampling. All of this is our extension: the papers give single figures."""

from collections.abc import Iterable

import numpy as np

from .methods.checks import InputError, Values
from .methods.constants import Z_95


def standard_scores(names: Iterable[str], samples: int, seed: int) -> dict[str, np.ndarray]:
    """For each input: `samples` normal scores, then two runs per input with it alone at its 95% limits."""
    if not isinstance(samples, int) or samples < 100:
        raise InputError(f"samples must be a whole number of 100 or more, not {samples!r}.")
    names = list(names)
    drawn = np.random.default_rng(seed).standard_normal((len(names), samples))
    alone = np.kron(np.eye(len(names)), [-Z_95, Z_95])
    return dict(zip(names, np.hstack([drawn, alone]), strict=True))


def multiplier(score: Values, factor: float) -> Values:
    """A log-normal multiplier that lies between 1/factor and factor 95 times in 100."""
    if not 1 <= factor < np.inf:
        raise InputError(f"A spread is a factor of 1 (certain) or more, but one is {factor}.")
    return factor ** (score / Z_95)


def limits(runs: np.ndarray, samples: int) -> np.ndarray:
    """The 95% limits along the last axis. Nothing is interpolated, so a payback of `inf` stays `inf`."""
    return np.quantile(runs[..., :samples], [0.025, 0.975], axis=-1, method="inverted_cdf")


def swings(runs: np.ndarray, samples: int) -> np.ndarray:
    """The result with each input alone at its low and its high limit: shape (..., inputs, 2)."""
    return runs[..., samples:].reshape(*runs.shape[:-1], -1, 2)
