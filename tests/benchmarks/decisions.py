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


WAYS = {
    "with a step test": {},
    "with no step test": {"with_step_test": False},
    "with a step test, and with N3 and the burst factor asked for": {"has_asked": True},
}


def answers(zone):
    """What the report tells its reader to find out, each with an error of about a quarter."""
    errors = np.random.default_rng(zone.seed).lognormal(0, 0.25, 2)
    return {"n3": zone.world.n3 * errors[0], "burst_factor": zone.accounts.burst_factor * errors[1]}


def report_on(zone, with_step_test=True, has_asked=False):
    """None where the inputs are refused, which sends the engineer back to measure."""
    settings = zone.settings | (answers(zone) if has_asked else {})
    try:
        return fv.zone_report(zone.log(), zone.step_test() if with_step_test else None, **settings)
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


def trial(seed, **way):
    zone = fv.practice_zone(seed)
    report, best = report_on(zone, **way), zone.best_schemes()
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
    for title, way in WAYS.items():
        with ProcessPoolExecutor(2) as pool:
            found = pd.DataFrame(pool.map(partial(trial, **way), range(first, first + count)))
        print(f"Seeds {first} to {first + count - 1}, {title}")
        print(" ", found["verdict"].map(str).value_counts().to_dict())
        for name, (some, all_) in scores(found).items():
            print(f"  {name}: {some} of {all_}, {some / max(all_, 1):.1%}")
