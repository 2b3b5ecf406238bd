"""The whole chain on many practice zones: the log, the report, the recommended valve, and what then really happens.

python -m tests.benchmarks.decisions [FIRST_SEED [COUNT]]
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
import pandas as pd

import favadlib as fv

REPORTED_SEEDS = 5000, 300  # the rules were worked out on seeds below 1,000


def report_on(zone, with_step_test):
    """None where the inputs are refused, which sends the engineer back to measure."""
    try:
        return fv.zone_report(zone.log(), zone.step_test() if with_step_test else None, **zone.settings)
    except fv.InputError:
        return None


def what_follows(zone, decision):
    size_mm = None if np.isnan(decision.order.duty.size_mm) else decision.order.duty.size_mm
    first, final = (zone.try_valve(decision.best.option, cautious=each, size_mm=size_mm) for each in (True, False))
    saving, water = decision.money.annual_saving, decision.best.spread.leakage_saved_m3_day
    return {
        "short_m": zone.settings["min_pressure_m"] - first.lowest_pressure_m,
        "loses_money": final.net_present_value < 0,
        "money_is_held": saving.low <= final.annual_saving <= saving.high,
        "water_is_held": water[0] <= final.leakage_saved_m3_day <= water[1],
    }


def trial(seed, with_step_test=True):
    zone = fv.practice_zone(seed)
    report, best = report_on(zone, with_step_test), zone.best_schemes()
    row = {
        "surprises": " ".join(zone.surprises),
        "verdict": report.verdict if report else "refused",
        "is_serious": not report or any(found.serious for found in report.findings),
        "returns_three_times": bool(best) and best[0].net_present_value >= 2 * best[0].cost,
    }
    return row | (what_follows(zone, report.decision) if row["verdict"] == "go" else {})


def scores(trials):
    """For each measure, the zones that count and those among which they are counted."""
    go, ordinary = trials[trials["verdict"] == "go"], trials[trials["surprises"] == ""]
    rich = ordinary[ordinary["returns_three_times"]]
    return {
        "Told to go ahead, and harmed (goal: at most 2%)": (
            ((go["short_m"] > 1) | go["loses_money"]).sum(),
            len(trials),
        ),
        "The limits hold the yearly saving (goal: at least 90%)": (go["money_is_held"].sum(), len(go)),
        "The limits hold the leakage saved": (go["water_is_held"].sum(), len(go)),
        "No surprise, but a serious finding (goal: at most 5%)": (ordinary["is_serious"].sum(), len(ordinary)),
        "No surprise, a threefold return, and told to go (goal: at least 90%)": (
            (rich["verdict"] == "go").sum(),
            len(rich),
        ),
    }


if __name__ == "__main__":
    first, count = [*map(int, sys.argv[1:]), *REPORTED_SEEDS[len(sys.argv) - 1 :]]
    for with_step_test in (True, False):
        with ProcessPoolExecutor(2) as pool:
            found = pd.DataFrame(pool.map(partial(trial, with_step_test=with_step_test), range(first, first + count)))
        print(f"Seeds {first} to {first + count - 1}, {'with' if with_step_test else 'without'} a step test")
        print(" ", found["verdict"].map(str).value_counts().to_dict())
        for name, (some, all_) in scores(found).items():
            print(f"  {name}: {some} of {all_}, {some / max(all_, 1):.1%}")
