"""Schemes in order of payback, with 95% limits and the inputs that matter most. Our extension."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd

from favadlib.analysis.sampling import Draws
from favadlib.findings import WithFindings
from favadlib.methods.checks import Numbers, limits_of
from favadlib.methods.economics import net_present_value, payback_months

from .appraisal import appraisal, checked_schemes, scheme_results
from .flags import sound_first
from .remarks import in_words
from .table import Columns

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
Progress = Callable[[float], None] | None  # is told the share of the work that is done
YEARS, DISCOUNT_RATE_PCT = 10.0, 6.0  # ours: a valve's life before a large overhaul, and a usual real rate
SAMPLES = 1000
BLOCK = 100_000  # values worked at once: keeps memory flat however many systems there are


def _worth(cost: Numbers, saving: Numbers, years: float, discount_rate_pct: float) -> np.ndarray:
    """The net present value, where the cost is known."""
    return np.where(np.isnan(cost), np.nan, net_present_value(np.nan_to_num(cost), saving, years, discount_rate_pct))


def _sampled(towns: Columns, draws: Draws, years: float, discount_rate_pct: float) -> pd.DataFrame:
    """Limits and swings for a block of systems. Within it, an array has a row per system and a column per run."""
    varied = {name: values[:, None] * draws.times.get(name, 1) for name, values in towns.items()}
    varied["n1"] = np.minimum(varied["n1"], limits_of("n1").high)
    saving = scheme_results(varied, draws.times["burst_response"])["annual_saving"]
    cost = varied["scheme_cost"]
    payback = np.where(np.isnan(cost), np.nan, payback_months(np.nan_to_num(cost), saving))
    found = {}
    found["annual_saving_low"], found["annual_saving_high"] = draws.limits(saving)
    found["payback_low_months"], found["payback_high_months"] = draws.limits(payback)
    worth = _worth(cost, saving, years, discount_rate_pct)
    found["net_present_value_low"], found["net_present_value_high"] = draws.limits(worth)
    swings = {f"swing_{name}": np.ptp(ends, axis=-1) for name, ends in draws.swings(saving).items()}
    return pd.DataFrame(found | swings)


def ranked_schemes(
    systems: pd.DataFrame, draws: Draws, progress: Progress, years: float, discount_rate_pct: float
) -> WithFindings[pd.DataFrame]:
    """`rank_schemes`, with its remarks still as data."""
    rows = checked_schemes(systems)
    results, found = appraisal(systems, rows)
    worth = _worth(rows.columns["scheme_cost"], results["annual_saving"], years, discount_rate_pct)
    results["net_present_value"] = worth
    blocks, count, step = [], len(worth), max(BLOCK // draws.samples, 1)
    for start in range(0, count, step):
        block = {name: values[start : start + step] for name, values in rows.columns.items()}
        blocks.append(_sampled(block, draws, years, discount_rate_pct))
        if progress:
            progress(min(start + step, count) / count)
    sampled = pd.concat(blocks)
    swings = sampled.filter(like="swing_").to_numpy()
    results |= {name: values.to_numpy() for name, values in sampled.items()}
    results["matters_most"] = np.where(swings.any(axis=1), np.array(list(SPREADS))[swings.argmax(axis=1)], "")
    ranked = rows.beside(systems, results).sort_values(["payback_months", "annual_saving"], ascending=[True, False])
    ranked = sound_first(ranked)
    pays = np.isfinite(ranked["payback_months"])
    return ranked.assign(rank=pays.cumsum().where(pays).to_numpy(float)), found


def rank_schemes(
    systems: pd.DataFrame,
    spreads: Mapping[str, float] | None = None,
    samples: int = SAMPLES,
    seed: int = 0,
    progress: Progress = None,
    years: float = YEARS,
    discount_rate_pct: float = DISCOUNT_RATE_PCT,
) -> WithFindings[pd.DataFrame]:
    """`appraise`, sorted by payback, with `rank`, `net_present_value`, 95% limits and `matters_most`.

    Rows whose figures disagree come after the sound ones.
    Each `swing_<input>` column is how far the yearly saving moves between that input's own limits.
    Every system gets the same draws, so its limits do not depend on the other rows.

    >>> import favadlib as fv
    >>> ranked = fv.rank_schemes(fv.paper_inputs("anytown").assign(scheme_cost=200_000))
    >>> ranked[["rank", "payback_months", "matters_most"]].round(1).to_dict("records")
    [{'rank': 1.0, 'payback_months': 14.8, 'matters_most': 'burst_response'}]
    """
    ranked, found = ranked_schemes(systems, Draws(SPREADS, spreads, samples, seed), progress, years, discount_rate_pct)
    return in_words(ranked), found
