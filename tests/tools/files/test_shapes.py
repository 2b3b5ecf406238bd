"""Random tables, written in the shapes of real exports and saved in ordinary ways, read back as they were."""

import numpy as np
import pandas as pd
import pytest

import favadlib as fv
from favadlib.tools.files.cells.sources import Upload
from favadlib.words.sentences import say
from tests.support import UNLIKE_OTHER_YEARS, faults_in, quiet, rows_flagged, warns_of_data
from tests.tools.files.written import WAYS, text, workbook

seeds, ways = pytest.mark.parametrize("seed", range(3)), pytest.mark.parametrize("way", WAYS)
LABELS = {"inflow_m3_h": "Flow", "inlet_pressure_m": "Inlet", "azp_pressure_m": "AZP"}
FLOW_UNITS, PRESSURE_UNITS = {"l/s": 3.6, "m³/h": 1}, {"m": 1, "bar g": 10.19716, "kPa": 0.1019716}


def random_log(random):
    minutes = random.choice([5, 15, 30])
    times = pd.date_range("2025-05-13", periods=random.integers(24 * 60, 72 * 60) // minutes, freq=f"{minutes}min")
    flow = random.uniform(20, 400) * (1 - 0.4 * np.cos(2 * np.pi * (times.hour + times.minute / 60 - 3) / 24))
    flow, inlet = flow.to_numpy() * random.normal(1, 0.02, len(times)), random.normal(60, 0.2, len(times))
    channels = [flow, inlet, inlet - 5 - 4 * (flow / flow.max()) ** 2]
    return pd.DataFrame(dict(zip(LABELS, channels, strict=True)), times.rename("time").as_unit("us"))


def in_random_units(log, random):
    """For each channel: its label, its unit, and its stamps with its readings."""
    for name, readings in log.items():
        known = FLOW_UNITS if name == "inflow_m3_h" else PRESSURE_UNITS
        unit = str(random.choice(list(known)))
        stamps = log.index + pd.to_timedelta(random.integers(0, 100, len(log)), unit="ms")
        values = [None if np.isnan(value) else round(value, 5) for value in readings / known[unit]]
        yield LABELS[name], unit, list(zip(stamps.astype(str), values, strict=True))


def assert_same(found, log):
    pd.testing.assert_frame_equal(found, log, check_freq=False, rtol=1e-4)


@seeds
@ways
def test_meter_totals_that_roll_over(seed, way):
    random = np.random.default_rng(seed)
    log = random_log(random)[["inflow_m3_h"]]
    unit, per_m3, limit = [("m³", 1, 10**6), ("litres", 1000, 10**9), ("m3", 1, 2**16)][seed]
    passed = np.r_[0, log["inflow_m3_h"].cumsum()] * per_m3 * (log.index[1] - log.index[0]).seconds / 3600
    totals = (limit - random.uniform(0.1, 0.9) * passed[-1] + passed) % limit
    times = pd.date_range(log.index[0], periods=len(totals), freq=log.index.freq)
    rows = [["Time", f"Meter total ({unit})"], *zip(times.astype(str), totals.round(5).tolist(), strict=True)]
    found = fv.read_log(Upload("meter", WAYS[way](rows)))
    assert_same(found, log)
    assert say("meter_rolled_over", count=1, first=times[np.diff(totals).argmin()]) in found.attrs["notes"]


@seeds
@ways
@pytest.mark.parametrize("unit_column", [True, False])
def test_a_row_for_each_channel_with_blank_readings(seed, way, unit_column):
    random = np.random.default_rng(seed)
    log = random_log(random)
    log = log.mask(random.random(log.shape) < 0.03)
    rows = [
        [stamp, label, value, unit if value else None] if unit_column else [stamp, f"{label} ({unit})", value]
        for label, unit, readings in in_random_units(log, random)
        for stamp, value in readings
    ]
    headers = ["Time", "Channel", "Value", "Unit"][: len(rows[0])]
    with warns_of_data("file_has_faults") as found:
        assert_same(fv.read_log(Upload("long", WAYS[way]([headers, *(sorted(rows) if seed else rows)]))), log)
    assert faults_in(found, "file_has_faults") == {"missing"}


@seeds
@ways
def test_flows_in_one_long_file_and_pressures_in_another(seed, way):
    log = random_log(np.random.default_rng(seed)).round(4)
    rows = {
        name: [[str(time), "AZP" if "azp" in name else "Inlet", value] for time, value in log[name].items()]
        for name in log
    }
    flows = [["Time", "Site", "Flow (m³/h)"], *rows["inflow_m3_h"]]
    pressures = [["Time", "Site", "Pressure (m)"], *rows["azp_pressure_m"], *rows["inlet_pressure_m"]]
    assert_same(fv.read_log([Upload("a", WAYS[way](pressures)), Upload("b", WAYS[way](flows))]), log)


@seeds
@pytest.mark.parametrize("named_by", ["header", "sheet"])
def test_a_sheet_for_each_channel(seed, named_by):
    random = np.random.default_rng(seed)
    log, sheets = random_log(random), {"Notes": [["Logged by the north team"], ["See the map"]]}
    for number, (label, unit, readings) in enumerate(in_random_units(log, random)):
        name, header = (label, "Value") if named_by == "sheet" else (f"Sheet{number}", label)
        sheets[name] = [*[["A title"]] * (seed % 2), ["Time", f"{header} ({unit})"], *readings]
    assert_same(fv.read_log(Upload("sheets.xlsx", workbook(sheets))), log)


def random_systems(random):
    count = random.integers(3, 30)
    km, per_km = random.uniform(30, 900, count), random.uniform(15, 80, count)
    figures = {
        "mains_km": km.round(1),
        "connections": (km * per_km).round(),
        "pressure_m": random.uniform(30, 80, count),
    }
    figures["real_losses_ml_year"] = (km * random.uniform(1, 6, count)).round(2)
    return pd.DataFrame({"name": [f"Zone {i}" for i in range(count)], **figures}).round(2)


HEADERS = ["Name", "Mains (km)", "Connections", "Pressure (m)", "Real losses (Ml/year)"]
VOLUME_UNITS = {"Ml": 1, "m³": 0.001, "Acre-feet": 1.233482, "Million gallons (US)": 3.785412, "thousand m3": 1}
VOLUME_UNITS["Megalitres (thousand cubic metres)"] = 1


@seeds
@ways
def test_a_unit_for_each_row(seed, way):
    random = np.random.default_rng(seed)
    systems = random_systems(random)
    units = random.choice(list(VOLUME_UNITS), len(systems)).tolist()
    pairs = zip(systems.to_numpy().tolist(), units, strict=True)
    rows = [[*row[:-1], round(row[-1] / VOLUME_UNITS[unit], 5), unit] for row, unit in pairs]
    found = fv.read_systems(Upload("units", WAYS[way]([[*HEADERS[:-1], "Real losses", "Units"], *rows])))
    pd.testing.assert_frame_equal(found[systems.columns], systems, rtol=1e-5)


def total_of(systems, label):
    sums = systems.sum(numeric_only=True).round(2).tolist()
    return [label, sums[0], sums[1], round(systems["pressure_m"].mean(), 1), sums[3]]


@seeds
@ways
@pytest.mark.parametrize("place", ["last", "first", "after each group"])
def test_totals_are_known_by_their_sums(seed, way, place):
    random = np.random.default_rng(seed)
    groups = [random_systems(random), random_systems(random)]
    systems = pd.concat(groups, ignore_index=True)
    rows, whole = systems.to_numpy().tolist(), total_of(systems, "Yhteensa")
    grouped = [row for group in groups for row in (*group.to_numpy().tolist(), total_of(group, "Alue"))]
    rows = {"last": [*rows, whole], "first": [whole, *rows], "after each group": [*grouped, whole]}[place]
    with warns_of_data("totals_left_out"):
        found = fv.read_systems(Upload("totals", WAYS[way]([HEADERS, *rows])))
    pd.testing.assert_frame_equal(found[systems.columns], systems)


def test_no_real_system_is_taken_for_a_total():
    for seed in range(100):
        systems = random_systems(np.random.default_rng(seed))
        assert len(fv.read_systems(Upload("plain", text([HEADERS, *systems.to_numpy().tolist()])))) == len(systems)


@seeds
@ways
def test_a_row_for_each_year(seed, way):
    random = np.random.default_rng(seed)
    first = random_systems(random)
    years = [first.assign(year=2020 + i, mains_km=(first["mains_km"] * 1.02**i).round(1)) for i in range(4)]
    systems = pd.concat(years, ignore_index=True)
    slip = random.integers(len(systems))
    systems.loc[slip, random.choice(["mains_km", "connections", "pressure_m"])] *= 10
    found = fv.read_systems(Upload("years", WAYS[way]([[*HEADERS, "Year"], *systems.to_numpy().tolist()])))
    pd.testing.assert_frame_equal(found[systems.columns], systems)
    with quiet():
        assert np.flatnonzero(rows_flagged(fv.benchmark(found), *UNLIKE_OTHER_YEARS)).tolist() == [slip]
