"""Gauge and absolute pressure, levels, meter totals, and columns of units."""

import numpy as np
import pandas as pd
import pytest

import favadlib as fv
from favadlib.words.sentences import say
from tests.support import Like, collected_findings, pasted, quiet, refuses, warns_of_data


def azp(save, header, **options):
    return fv.read_log(save(f"Time,{header}\n2025-05-13 02:00,400\n"), **options)["azp_pressure_m"].iloc[0]


@pytest.mark.parametrize("unit", ["barg", "bar g", "bar(g)", "BarG", "bar gauge", "bar rel", "kPag", "psig", "kgf/cm²"])
def test_gauge_pressure(unit, save):
    metres = {"kPag": 0.101972, "psig": 0.70307, "kgf/cm²": 10}.get(unit, 10.1972)
    assert azp(save, f"AZP ({unit})") == pytest.approx(400 * metres, rel=1e-5)


@pytest.mark.parametrize(
    "header", ["AZP (kPa(a))", "AZP kPa abs", "AZP [kPaa]", "AZP (kPa absolute)", "AZP absolute pressure (kPa)"]
)
def test_absolute_pressure(header, save):
    with warns_of_data("absolute_pressure", header=header):
        found = azp(save, header)
    assert found == pytest.approx((400 - 101.325) / 9.80665, abs=0.001)


@pytest.mark.parametrize("unit", ["mAOD", "m AOD", "masl", "m a.s.l.", "ft AMSL", "m above sea level", "m s.n.m."])
def test_a_level_is_not_a_pressure(unit, save):
    with refuses("level_above_datum"):
        azp(save, f"AZP pressure ({unit})")
    with refuses("level_above_datum"):
        azp(save, f"Logger 4 ({unit})", columns={"azp_pressure_m": "Logger 4"})


def test_a_setting_follows_the_same_rules():
    log = fv.read_log(fv.data_path("zones/simulated_hillside.csv"))
    settings = fv.zone_report(log, min_pressure_m="3 bar(a)", inlet_level_m="40 mAOD").settings
    assert (settings["min_pressure_m"], settings["inlet_level_m"]) == pytest.approx((20.26, 40), abs=0.005)


def hourly(save, header, readings):
    times = pd.date_range("2025-05-13", periods=len(readings), freq="h")
    return save(pd.Series(readings, times.rename("Time"), name=header).to_csv())


USE = np.array([14, 12, 10, 11, 13, 22, 35, 38, 33, 30, 28, 29, 31, 27, 26, 28, 32, 36, 34, 29, 25, 21, 18, 16.0])
TOTALS = 480_200 + np.r_[0, USE.cumsum()]


def test_a_total_under_a_flows_header_is_noticed(save):
    with warns_of_data("seems_a_total", header="Flow (m3/h)") as caught:
        fv.read_log(path := hourly(save, "Flow (m3/h)", TOTALS))
    assert fv.read_log(path, pasted(caught))["inflow_m3_h"].tolist() == USE.tolist()


@pytest.mark.parametrize(
    ("totals", "unknown"),
    [
        (np.r_[TOTALS[:9], TOTALS[9:] - TOTALS[9] + 4], [8]),
        (np.r_[TOTALS[:9], TOTALS[9:] + 300_000], [8]),
        (np.r_[TOTALS[:9], 0, TOTALS[10:]], [8, 9]),
    ],
    ids=["reset", "new meter", "false zero"],
)
def test_a_break_in_the_total_leaves_a_blank_and_no_spike(totals, unknown, save):
    with collected_findings() as caught:
        flow = fv.read_log(hourly(save, "Total (m3)", totals))["inflow_m3_h"]
    assert caught[0] == Like("meter_was_reset", of_data=True, count=len(unknown))
    np.testing.assert_array_equal(flow, np.where(np.isin(range(24), unknown), np.nan, USE))


def test_the_volume_of_each_interval(save):
    assert fv.read_log(hourly(save, "Volume (litres)", 1000 * USE))["inflow_m3_h"].tolist() == USE[1:].tolist()


def test_a_tanks_volume_is_not_the_inflow(save):
    assert list(fv.read_log(save("Time,Tank (m3),AZP (m)\n2025-05-13 02:00,400,50\n"))) == ["azp_pressure_m"]


def test_a_logs_unit_may_change_from_row_to_row(save):
    path = save("Time,Flow,Unit\n2025-05-13 02:00,10,l/s\n2025-05-13 02:15,37,cubic metres per hour\n")
    assert fv.read_log(path)["inflow_m3_h"].tolist() == pytest.approx([36, 37])


def test_each_column_of_units_goes_with_its_own_quantity(save):
    path = save("Name,Mains,Unit,Pressure,Unit\nA,9000,m,50,m\nB,5280,ft,100,ft\nC,12,furlongs,40,\n")
    with warns_of_data("rows_with_problems", count=1):
        found = fv.read_systems(path)
    np.testing.assert_allclose(found[["mains_km", "pressure_m"]][:2], [[9, 50], [1.609344, 30.48]])
    reasons = say("cell_has_unknown_unit", name="mains_km", unit="furlongs"), say("cell_has_no_unit", name="pressure_m")
    assert found["problem"][2] == "; ".join(reasons)


@pytest.mark.parametrize(
    ("unit", "cell", "thousands"),
    [
        ("000", "21000", 21_000),
        ("000", "1 000", 1000),
        ("1000", "21000", 21_000),
        ("1000", "2.51000", 2.51),
        ("'000", "2'000", 2000),
        ("000s", "12 000s", 12),
    ],
)
def test_a_number_keeps_the_digits_that_are_also_its_columns_multiplier(unit, cell, thousands, save):
    found = fv.read_systems(save(f"Name;Mains (km);Connections ({unit});Pressure (m)\nA;100;{cell};50\n"))
    assert found["connections"].tolist() == pytest.approx([1000 * thousands])


@pytest.mark.parametrize("decimal", [None, "."])
def test_thousands_of_connections_may_have_three_decimals(decimal, save):
    path = save("Name,Mains (km),Connections (000),Pressure (m)\nA,603.5,16.500,50\nB,40,12.000,45\nC,20,0.85,41\n")
    assert fv.read_systems(path, decimal=decimal)["connections"].tolist() == pytest.approx([16_500, 12_000, 850])


def test_a_cell_may_repeat_a_unit_with_a_multiplier_but_only_apart_from_its_number(save):
    with warns_of_data(
        "rows_with_problems", first=Like("bad_row", problems=(Like("cell_is_no_number", cell="51000 m3"),))
    ):
        found = fv.read_systems(save("Name,Real losses (1000 m3)\nA,12 1000 m3\nB,51000 m3\n"))
    np.testing.assert_allclose(found["real_losses_ml_year"], [12, np.nan])


def test_a_number_too_large_to_hold_is_reported_as_text(save):
    with collected_findings() as caught:
        found = fv.read_log(save("Time;Flow (m3/h)\n2025-05-01 00:00;10\n2025-05-01 00:15;1e999\n"))
    assert caught[0] == Like("text_for_readings", count=1)
    assert all(each.of_data for each in caught)
    np.testing.assert_array_equal(found["inflow_m3_h"], [10, np.nan])


def test_a_unit_that_is_forced_on_rows_with_their_own_is_questioned(save):
    with warns_of_data("other_units_in_column", column="Units"):
        fv.read_systems(save("Name,Leakage,Units\nA,9,Ml\nB,5,m3\n"), {"real_losses_ml_year": ("Leakage", "Ml")})


@pytest.mark.parametrize("header", ["Vazão (m³/h)", "Flow m³h", "Caudal_m³_h"])
def test_a_cube_in_windows_1252(header, save):
    with quiet():
        assert fv.read_log(save(f"Time,{header}\n2025-05-13 02:00,10\n", encoding="cp1252")).iloc[0, 0] == 10
