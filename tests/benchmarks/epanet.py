"""The zone test beside EPANET: its speed, and its accuracy on zones drawn at random. Needs the extra `simulate`.

python -m tests.benchmarks.epanet
"""

from functools import partial

import numpy as np
import pandas as pd

import favadlib as fv
from scripts.simulate_zones import MINIMUM_M, VALVES, Design, Zone, survey
from tests.benchmarks.timing import seconds
from tests.support import collected_findings

RANDOM_ZONES = 60


def zone_test(log, steps, site):
    return fv.ZoneTest(log, n1=fv.fit_n1(steps, site["night_use_m3_h"]), **site)


def speed():
    network = Zone(Design())
    log, steps, site, _ = survey(network)
    zone, prices = zone_test(log, steps, site), fv.Prices(0.4, 1.2, 40_000)
    print(f"{len(network.names)} junctions, {len(log)} logged times")
    all_theirs = all_ours = 0
    for name, ours in zip(VALVES, (zone.fixed_outlet, zone.time_modulated, zone.critical_point_control), strict=True):
        sampling = partial(fv.valve_uncertainty, ours(), prices, 30_000, samples=10_000)
        theirs, search, samples = seconds(partial(network.search, VALVES[name]), ours, sampling)
        all_theirs += theirs
        all_ours += search
        print(
            f"{name}: EPANET {theirs:.2f} s, ours {1000 * search:.2f} ms, {theirs / search:,.0f} times (goal 500). "
            f"10,000 samples take {samples / theirs:.2f} of an EPANET search (goal 2)."
        )
    (once,) = seconds(partial(zone_test, log, steps, site))
    print(f"Cleaning the log and fitting N1, once for a zone: {1000 * once:.0f} ms")
    print(f"That and the three searches, beside EPANET's three searches: {all_theirs / (once + all_ours):,.0f} times")


def random_design(seed):
    draw = np.random.default_rng(seed).uniform
    use, relief = draw(15, 200), draw(0, 35)
    return Design(
        side=round(draw(8, 18)),
        use_m3_h=use,
        leakage_m3_h=use * draw(0.12, 1),
        n1=draw(0.5, 1.5),
        relief_m=relief,
        inlet_m=relief + draw(50, 70),
        velocity_m_s=draw(0.25, 0.5),
        seed=seed,
    )


def cases(seed):
    design = random_design(seed)
    log, steps, site, truth = survey(Zone(design))
    with collected_findings() as cautions:
        zone = zone_test(log, steps, site)
        options = [option for option in zone.options(MINIMUM_M) if option.name in VALVES]
    for option in options:
        true = truth[option.name]
        saved = 24 * (truth["As found"]["leakage_m3_h"] - true["leakage_m3_h"]).mean()
        yield {
            "saving_error_pct": 100 * abs(option.leakage_saved_m3_day / saved - 1),
            "setting_error_m": np.abs(option.settings_m.to_numpy() - true["inlet_pressure_m"]).max(),
            "cautious_shortfall_m": (true["inlet_pressure_m"] - option.cautious_settings_m.to_numpy()).max(),
            "n1_error": abs(zone.n1 - design.n1),
            "warned": bool(cautions),
        }


if __name__ == "__main__":
    speed()
    found = pd.DataFrame([case for seed in range(100, 100 + RANDOM_ZONES) for case in cases(seed)])
    print(f"\n{RANDOM_ZONES} random zones, {len(found)} cases, {found.pop('warned').sum()} with a caution")
    print(found.agg(["median", "max"]).round(3).to_string())
