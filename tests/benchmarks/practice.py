"""The time to solve a week of a practice zone, beside EPANET's. It needs the extra `epanet`.

python -m tests.benchmarks.practice
"""

import tempfile
from functools import partial
from pathlib import Path

import pandas as pd

import favadlib as fv
from favadlib.teaching.practice.valves import by_clock
from tests.benchmarks.timing import seconds
from tests.teaching.practice.in_epanet import WEEK, opened, solved_week

SEEDS = range(20)


def timed(seed, folder):
    """Our time includes drawing the week's use. EPANET's leaves out reading its file, and reading the pressures."""
    world = fv.practice_zone(seed, ()).world
    for outlet_m in (None, world.supply_m - 3):
        with opened(world, folder, outlet_m) as project:
            ours, theirs = seconds(
                partial(world.run, WEEK, outlet_m and by_clock(outlet_m)), partial(solved_week, project)
            )
        yield {"ours_ms": 1000 * ours, "epanet_ms": 1000 * theirs, "ratio (goal 3)": ours / theirs}


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        found = pd.DataFrame([row for seed in SEEDS for row in timed(seed, Path(name))])
    print(f"{len(SEEDS)} zones, each as found and with a fixed outlet")
    print(found.agg(["min", "median", "max"]).round(2).to_string())
