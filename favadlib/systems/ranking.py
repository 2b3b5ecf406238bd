"""Schemes in order of payback, with 95% limits and the inputs that matter most. Our extension."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd

from .. import sampling
from ..methods.checks import collected_warnings, one_of
from ..methods.economics import payback_months
from ..methods.srell import srell_chain
from .appraisal import appraise, prepare
from .table import Columns, with_results

# An input lies within this factor of its stated value 95 times in 100.
SPREADS = {
    "burst_response": 2.0,
    "n1": 1.5,
    "icf": 1.5,
    "rate_of_rise_m3_day_year": 1.5,
    "water_cost_per_m3": 1.2,
    "mains_repair_cost": 1.2,
    "service_repair_cost": 1.2,
    "intervention_cost": 1.2,
    "consumption_ml_year": 1.5,
    "scheme_cost": 1.2,
}
SPREAD_SOURCES = {
    "burst_response": "The 2007 lines run from half to twice the average",
    "n1": "Ours, after the 2010 review's 1.0 ± 0.5",
    "consumption_ml_year": "Ours, standing for the doubt in N3",
}
BLOCK = 100_000  # values worked at once: keeps memory flat however many systems there are


def _sampled(s: Columns, multipliers: Columns, samples: int) -> dict[str, np.ndarray]:
    varied = {name: values[:, None] * multipliers.get(name, 1) for name, values in s.items()}
    varied["n1"] = np.minimum(varied["n1"], 10)
    saving = srell_chain(varied, multipliers["burst_response"])["annual_saving"]
    payback = payback_months(np.nan_to_num(varied["scheme_cost"]), saving) + 0 * varied["scheme_cost"]  # NaN: no cost
    found = {}
    found["annual_saving_low"], found["annual_saving_high"] = sampling.limits(saving, samples)
    found["payback_low_months"], found["payback_high_months"] = sampling.limits(payback, samples)
    swings = sampling.swings(saving, samples)
    found |= {f"swing_{name}": np.ptp(swings[:, i], axis=-1) for i, name in enumerate(multipliers)}
    return found


def rank_schemes(
    systems: pd.DataFrame,
    spreads: Mapping[str, float] | None = None,
    samples: int = 1000,
    seed: int = 0,
    progress: Callable[[float], None] | None = None,
) -> pd.DataFrame:
    """`appraise`, sorted by payback, with `rank`, 95% limits and `matters_most`.

    Each `swing_<input>` column is how far the yearly saving moves between that input's own limits.
    Every system gets the same draws, so its limits do not depend on the other rows.
    """
    spreads = SPREADS | {one_of("A spread's name", name, SPREADS): value for name, value in (spreads or {}).items()}
    scores = sampling.standard_scores(spreads, samples, seed)
    multipliers = {name: sampling.multiplier(scores[name], factor) for name, factor in spreads.items()}
    appraised = appraise(systems)
    blocks, step = [], max(BLOCK // samples, 1)
    with collected_warnings():  # appraise has just given those that matter
        schemes = prepare(systems)
        for start in range(0, count := schemes.good.sum(), step):
            block = {name: values[start : start + step] for name, values in schemes.columns.items()}
            blocks.append(_sampled(block, multipliers, samples))
            if progress:
                progress(min(start + step, count) / count)
    found = {name: np.concatenate([block[name] for block in blocks]) for name in blocks[0]}
    swings = np.array([found[f"swing_{name}"] for name in spreads])
    found["matters_most"] = np.where(swings.max(axis=0) > 0, np.array(list(spreads))[swings.argmax(axis=0)], "")
    ranked = with_results(appraised, schemes.good, found, schemes.problems)
    ranked = ranked.sort_values(["payback_months", "annual_saving"], ascending=[True, False])
    return ranked.assign(rank=np.where(np.isfinite(ranked["payback_months"]), np.arange(len(ranked)) + 1, np.nan))
