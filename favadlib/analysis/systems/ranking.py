"""Schemes in order of payback, with 95% limits and the inputs that matter most. Our extension."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd

from favadlib.analysis.sampling import Draws
from favadlib.findings import WithFindings
from favadlib.methods.checks import Numbers, limits_of
from favadlib.methods.economics import net_present_value
from favadlib.words.language import msg

from .appraisal import appraisal, checked_schemes, payback_if_priced, results_today, scheme_results
from .benchmarking import real_losses
from .flags import is_sound, is_trusted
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
    "real_losses_ml_year": 1.3,
}
SPREAD_SOURCES = {
    "burst_response": msg("The 2007 lines run from half to twice the average. A zone with no burst factor gets more"),
    "n1": msg("Ours, after the 2010 review's 1.0 ± 0.5"),
    "consumption_ml_year": msg("Ours, standing for the doubt in N3"),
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
    results = scheme_results(varied, draws.times["burst_response"])
    today, cost = results_today(varied, results)["annual_saving_today"], varied["scheme_cost"]
    found = {}
    for end, saving in {"": results["annual_saving"], "_today": today}.items():
        worth = _worth(cost, saving, years, discount_rate_pct)
        found[f"annual_saving{end}_low"], found[f"annual_saving{end}_high"] = draws.limits(saving)
        found[f"payback{end}_low_months"], found[f"payback{end}_high_months"] = draws.limits(
            payback_if_priced(cost, saving)
        )
        found[f"net_present_value{end}_low"], found[f"net_present_value{end}_high"] = draws.limits(worth)
        swings = {name: np.ptp(ends, axis=-1) for name, ends in draws.swings(saving).items()}
        largest = np.column_stack(list(swings.values()))
        found[f"matters_most{end}"] = np.where(largest.any(axis=1), np.array(list(swings))[largest.argmax(axis=1)], "")
        found |= {f"swing{end}_{name}": swing for name, swing in swings.items()}
    return pd.DataFrame(found).drop(columns="swing_real_losses_ml_year")  # the paper's saving does not depend on it


def in_order_of_merit(schemes: pd.DataFrame) -> pd.DataFrame:
    """With a `rank` for each that pays back. The first row is the leader of a report.

    Figures that can be trusted come first, then a gain that is sure, and among equals the quickest payback.
    """
    worth, saving, months = (
        schemes[name] for name in ("net_present_value_today", "annual_saving_today", "payback_today_months")
    )
    merits = {
        "is_appraised": saving.notna(),
        "is_sound": is_sound(schemes),
        "is_trusted": is_trusted(schemes),
        "is_sure": schemes["net_present_value_today_low"] > 0,
        "gains": worth > 0,
        "may_gain": worth.isna() & (saving > 0),
        "quickness": -months.fillna(np.inf),
        "saving": saving,
    }
    order = pd.DataFrame(merits).reset_index(drop=True).sort_values(list(merits), ascending=False, kind="stable").index
    return schemes.iloc[order].assign(rank=np.where(np.isfinite(months.iloc[order]), np.arange(len(order)) + 1, np.nan))


def ranked_schemes(
    systems: pd.DataFrame, draws: Draws, progress: Progress, years: float, discount_rate_pct: float
) -> WithFindings[pd.DataFrame]:
    """`rank_schemes`, with its remarks still as data."""
    rows = checked_schemes(systems)
    results, found = appraisal(systems, rows)
    towns = {**rows.columns, "real_losses_ml_year": real_losses(rows.columns)}
    for end in ("", "_today"):
        saving = results[f"annual_saving{end}"]
        results[f"net_present_value{end}"] = _worth(towns["scheme_cost"], saving, years, discount_rate_pct)
    blocks, count, step = [], len(towns["scheme_cost"]), max(BLOCK // draws.samples, 1)
    for start in range(0, count, step):
        block = {name: values[start : start + step] for name, values in towns.items()}
        blocks.append(_sampled(block, draws, years, discount_rate_pct))
        if progress:
            progress(min(start + step, count) / count)
    results |= {name: values.to_numpy() for name, values in pd.concat(blocks).items()}
    return in_order_of_merit(rows.beside(systems, results)), found


def rank_schemes(
    systems: pd.DataFrame,
    spreads: Mapping[str, float] | None = None,
    samples: int = SAMPLES,
    seed: int = 0,
    progress: Progress = None,
    years: float = YEARS,
    discount_rate_pct: float = DISCOUNT_RATE_PCT,
) -> WithFindings[pd.DataFrame]:
    """`appraise`, in order of merit, with `rank`, `net_present_value`, 95% limits and `matters_most`.

    The order is by `payback_today_months`, but doubtful rows and unsure gains come after the others.
    Each `swing_<input>` column is how far the yearly saving moves between that input's own limits.
    Every system gets the same draws, so its limits do not depend on the other rows.

    >>> import favadlib as fv
    >>> ranked = fv.rank_schemes(fv.paper_inputs("anytown").assign(scheme_cost=200_000))
    >>> ranked[["rank", "payback_months", "matters_most"]].round(1).to_dict("records")
    [{'rank': 1.0, 'payback_months': 14.8, 'matters_most': 'burst_response'}]
    """
    ranked, found = ranked_schemes(systems, Draws(SPREADS, spreads, samples, seed), progress, years, discount_rate_pct)
    return in_words(ranked), found
