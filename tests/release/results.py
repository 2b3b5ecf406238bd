"""What the reports conclude on the samples and on the check data: each figure, each rank and each verdict."""

import json
import re
from functools import cache, partial
from pathlib import Path

import pandas as pd
import pytest

import favadlib as fv
from tests.support import SHARED, anytown, days_of, quiet, sample_systems, zone_file, zone_settings

COSTS = {"fixed_outlet_cost": 28e3, "time_modulation_cost": 33e3, "flow_modulation_cost": 42e3}
PRICES = {"water_cost_per_m3": 0.35, "critical_point_cost": 55e3, **COSTS}
SITE = {"inlet_level_m": 40, "azp_level_m": 48, "critical_level_m": 58, "n1": 1.15, "night_use_m3_h": 12}
LOGS = {
    "cases": "burst_in_week clean_week existing_valve one_flow_spike one_surge",
    "open": "critical_reads_high ends_in_holiday friday_weekend good_valve_noisy_logger one_busy_night one_low_night "
    "one_supply_dip plain_week second_inlet tank_fills_at_night watering_four_nights weekend_only with_export",
}
TABLES = ["cases/contradictory_rows.csv", "cases/several_years.csv", "open/leakiest_ranks_last.csv"]
FIGURE = re.compile(r"(?<![\w.])\d+(?:[,.:]\d+)*")


def zone(name="hillside", **changes):
    steps = zone_file(f"{name.removesuffix('_with_valve')}_steps_and_return")
    return fv.zone_report(zone_file(name), steps, **zone_settings() | changes)


def zone_with_a_burst(days):
    """The valve is set from the last seven days, so in a longer log the burst does not decide the case."""
    log = days_of(zone_file(), days)
    log.loc["2025-05-15":"2025-05-16", "inflow_m3_h"] += 15
    return fv.zone_report(log, **zone_settings(), n1=1.15)


def town(settings=None, **changes):
    return fv.systems_report(anytown(**{"scheme_cost": 2e5} | changes), **settings or {})


SAMPLES = {
    "zone": zone,
    "zone in US units": partial(zone, units="us", fire_flow_m3_h=36),
    "zone with FAVAD": partial(zone, leak_law="favad"),
    "zone with a fire": partial(zone, fire_flow_m3_h=36, flow_modulation_cost=9e5, critical_point_cost=9e5),
    "zone with too large a fire": partial(zone, fire_flow_m3_h=200),
    "zone with a near tie": partial(zone, critical_point_cost=43e3, upkeep_cost_year=3000),
    "zone with a setting of one's own": partial(zone, own_setting_m=58, own_night_setting_m=30),
    "zone with cheap water": partial(zone, water_cost_per_m3=0.02, repair_cost_year=0),
    "zone with few years": partial(zone, appraisal_years=1.3),
    "zone with a high minimum": partial(zone, min_pressure_m=30),
    "zone with no cost of water": partial(zone, water_cost_per_m3=None),
    "zone with no valve costs": partial(zone, **dict.fromkeys([*COSTS, "critical_point_cost"])),
    "zone with no night use": partial(zone, night_use_m3_h=None),
    "zone with a part-day supply": partial(zone, supply_hours_day=12),
    "zone with a burst": partial(zone_with_a_burst, 5),
    "zone with an earlier burst": partial(zone_with_a_burst, 14),
    "zone with a large user": partial(zone, "tank_end"),
    "zone with a valve": partial(zone, "hillside_with_valve", min_pressure_m=15),
    "zone with a good valve": partial(zone, "hillside_with_valve", min_pressure_m=20.4),
    "zone with a valve that is too low": partial(zone, "hillside_with_valve", min_pressure_m=23),
    "zone with a valve that fails a fire": partial(zone, "hillside_with_valve", fire_flow_m3_h=40),
    "systems": lambda: fv.systems_report(sample_systems()),
    "systems with no schemes": lambda: fv.systems_report(sample_systems().drop(columns="new_pressure_m")),
    "town": partial(town, real_losses_ml_year=1400),
    "town with few years": partial(town, {"appraisal_years": 2, "discount_rate_pct": 12}),
    "town with a costly scheme": partial(town, scheme_cost=2e6),
    "town with high upkeep": partial(town, upkeep_cost_year=2e5),
    "town with no price": partial(town, scheme_cost=None),
    "town with a low pressure": partial(town, new_pressure_m=19.9),
    "town with a deep cut": partial(town, pressure_m=90, new_pressure_m=25),
    "town with an ILI below 1": partial(town, real_losses_ml_year=500),
    "town with negative losses": partial(town, real_losses_ml_year=-5),
    "town with high losses": partial(town, real_losses_ml_year=4000),
    "town with a part-day supply": partial(town, supply_hours_day=12),
    "town with too many connections": partial(town, mains_km=10),
    "town that lacks a figure": partial(town, real_losses_ml_year=1400, consumption_ml_year=3000),
}


def simulated_zone(folder, site):
    log, steps = (folder / f"{site['id']}{end}.csv" for end in ("", "_steptest"))
    levels = {f"{point}_level_m": level for point, level in site["ground_level_m"].items()}
    given = {"night_use_m3_h": site["night_use_m3_h"], **levels, **PRICES}
    return fv.zone_report(fv.read_log(log), fv.read_log(steps) if steps.exists() else None, **given)


def of_the_check_data():
    if not SHARED.is_dir():
        return {}
    cases = {}
    for folder in ("zones", "zones/favad", "zones/night_user"):
        for site in json.loads((SHARED / folder / "zones.json").read_text())["zones"]:
            cases[f"{folder}/{site['id']}"] = partial(simulated_zone, SHARED / folder, site)
    for name in (f"{folder}/{name}.csv" for folder, names in LOGS.items() for name in names.split()):
        cases[name] = lambda name=name: fv.zone_report(fv.read_log(SHARED / name), **SITE, **PRICES)
    for name in TABLES:
        cases[name] = lambda name=name: fv.systems_report(fv.read_systems(SHARED / name))
    return cases


CASES = SAMPLES | of_the_check_data()


def first_page_figures(report):
    """In the order of the page, and as they are shown. The words between them may change."""
    texts = []
    for part in report.first_page:
        texts += [part.title, part.text, *part.points]
        if part.table is not None:
            texts += [*part.table.columns, *part.table.to_numpy().ravel()]
    return " ".join(FIGURE.findall(" ".join(map(str, texts))))


def report_of(case):
    with quiet():
        return CASES[case]()


def outcome(report):
    results = report.results
    figures = {name: [float(f"{value:.9g}") for value in results[name]] for name in results.select_dtypes("number")}
    rows = results.get("name", pd.Series(results.index))
    found = {"verdict": report.verdict, "rows": list(map(str, rows)), "cautions": len(report.cautions)}
    return found | {"first_page": first_page_figures(report), "figures": figures}


RECORDS = {path.parent.name: json.loads(path.read_text()) for path in Path(__file__).parent.glob("*/results.json")}


TODAY = Path(__file__).with_name("results_today.json")
PARTS = ("verdict", "rows", "cautions", "first_page")


def differences(was, now, parts=PARTS):
    """The parts and the columns that differ. The tolerance is for solvers, which differ a little by version."""
    close = partial(pytest.approx, rel=1e-5, abs=1e-6, nan_ok=True)
    columns = [name for name, values in was["figures"].items() if now["figures"].get(name) != close(values)]
    return [name for name in parts if now[name] != was[name]] + columns


@cache
def recorded_today():
    return json.loads(TODAY.read_text())


def assert_as_recorded(case, now, parts=PARTS):
    assert differences(recorded_today()[case], now, parts) == []


if __name__ == "__main__":
    lines = (f"{json.dumps(case)}: {json.dumps(outcome(report_of(case)))}" for case in CASES)
    TODAY.write_text("{\n" + ",\n".join(lines) + "\n}\n")
