"""Habits of particular loggers and spreadsheets."""

import pandas as pd
import pytest

import favadlib as fv
from tests.support import Like, collected_findings, pasted, quiet, refuses, warns_of_data
from tests.tools.files.written import workbook

TIMES = [f"2025-05-13 02:{minutes:02}" for minutes in (0, 15, 30, 45)]


def log_text(headers, *rows):
    return "\n".join([headers, *(f"{time},{row}" for time in TIMES for row in rows)])


@pytest.mark.parametrize(
    ("headers", "rows"),
    [
        ("Time,Flow min (m3/h),Flow max (m3/h),Flow avg (m3/h),AZP (m)", ["27,45,36,50"]),
        ("Time,Flow (x10 m3/h),AZP (m)", ["3.6,50"]),
        ("Time,DMA 10 (l/s),AZP (m)", ["10,50"]),
        ("Time,Flow,Unit,AZP pressure,Unit", ["10,l/s,50,m"]),
        ("TIMESTAMP,RECORD,Flow_Avg,AZP_Avg\nTS,RN,l/s,m\n,,Avg,Avg", ["1,10,50"]),
        ("Time,Inlet,,AZP\n,Flow (l/s),Battery,Pressure (m)", ["10,3.6,50"]),
        ("Time,Site,Flow (l/s),Pressure (m)", ["Inlet,10,", "AZP,,50"]),
        ("Time,Site,Parameter,Value,Unit", ["Inlet,Flow,10,l/s", "AZP,Pressure,50,m"]),
    ],
)
def test_layouts(headers, rows, save):
    log = fv.read_log(save(log_text(headers, *rows)))
    assert log.to_dict("list") == {"inflow_m3_h": [pytest.approx(36)] * 4, "azp_pressure_m": [50] * 4}


@pytest.mark.parametrize(
    ("header", "m3_h"), [("Total (x100 litres)", 3.6), ("Totalizer (x1000 gal US)", 136.275), ("CUMETERS", 36)]
)
def test_a_meters_multiplier(header, m3_h, save):
    rows = [f"{time},{50_000 + 9 * i}" for i, time in enumerate(TIMES)]
    assert fv.read_log(save("\n".join([f"Time,{header}", *rows]))).iloc[0, 0] == pytest.approx(m3_h, rel=1e-5)


def test_a_multiplier_that_is_not_known_is_not_dropped(save):
    with refuses("wrong_unit", unit="0.1 l/s"):
        fv.read_log(save(log_text("Time,Meter 4 (0.1 l/s)", "100")), {"inflow_m3_h": "Meter 4"})


def test_a_total_with_backflow_and_one_that_is_reset_each_day(save):
    def flows(totals):
        times = pd.date_range("2025-05-13", periods=len(totals), freq="h", name="Time")
        with quiet():
            return fv.read_log(save(pd.Series(totals, times, name="Total (m3)").to_csv()))["inflow_m3_h"].tolist()

    assert flows([50_000, 50_009, 50_018, 50_027, 50_026, 50_035]) == [9, 9, 9, -1, 9]
    assert pd.isna(flows([40 * (hour % 24) for hour in range(30)])[23])


def test_one_of_several_sites_can_be_named(save):
    path = save(log_text("Time,Site,Flow (l/s),AZP pressure (m)", "North,10,50", "South,20,40"))
    with refuses("times_repeat") as refusal:
        fv.read_log(path)
    (file_has,) = (found for found in refusal.value.findings if found.code == "file_has")
    assert "'South Flow (l/s)'" in file_has.values["headers"]
    log = fv.read_log(path, {"inflow_m3_h": "South Flow", "azp_pressure_m": "South AZP pressure"})
    assert log.iloc[0].tolist() == [72, 40]


def test_a_sheet_of_pressures_with_an_unknown_name_is_pointed_out(save):
    sheets = {"Vazão": ("m3/h", 36), "Ponto crítico": ("mca", 25)}
    sheets = {name: [["Data/Hora", f"Valor ({unit})"], [TIMES[0], value]] for name, (unit, value) in sheets.items()}
    with warns_of_data("pressure_not_read") as caught:
        fv.read_log(path := save(workbook(sheets)))
    assert fv.read_log(path, pasted(caught)).iloc[0].tolist() == [36, 25]


def test_a_reading_that_the_logger_marks_as_bad(save):
    with collected_findings() as found:
        log = fv.read_log(save(log_text("Time,Flow (m3/h),Quality", "36,Good").replace("15,36,Good", "15,22,Bad")))
    assert log["inflow_m3_h"].isna().tolist() == [False, True, False, False]
    assert found == [Like("marked_as_bad", of_data=True, count=1, rows=("3",)), Like("file_has_faults")]


@pytest.mark.parametrize(
    "stamp",
    ["13-mai-2025 02:00", "13/05/2025 02h00", "13.05.2025 02.00.00", "202505130200", "Tue May 13 02:00:00 CEST 2025"],
)
def test_spellings_of_a_time(stamp, save):
    assert fv.read_log(save(f"Time,Flow (l/s)\n{stamp},10\n")).index[0] == pd.Timestamp("2025-05-13 02:00")


@pytest.mark.parametrize(
    ("headers", "row", "hour"),
    [
        ("Time (Europe/Rome),Flow (l/s)", "10", 2),
        ("Time,Time zone,Flow (l/s)", "Europe/Lisbon,10", 3),
        ("Time,tz_cd,Flow (l/s)", "CEST,10", 2),
        ("Time zone: UTC+02:00\nTime,Flow (l/s)", "10", 2),
    ],
)
def test_places_for_a_time_zone(headers, row, hour, save):
    assert fv.read_log(save(log_text(headers, row)), timezone="Europe/Rome").index[0].hour == hour


@pytest.mark.parametrize(
    "summaries",
    [
        ["Norte,330,9100,1000", "Dale,70,2000,90", "Sul,70,2000,90", "Empresa,400,11100,1090"],
        ["Dale,70,2000,90", "Média,133.3,3700,363.3"],
    ],
)
def test_a_region_of_one_system_and_a_row_of_averages(summaries, save):
    rows = ["Name,Mains (km),Connections,Real losses (Ml)", "Ash,210,6000,700", "Birch,120,3100,300", *summaries]
    with warns_of_data("totals_left_out"):
        assert fv.read_systems(save("\n".join(rows)))["name"].tolist() == ["Ash", "Birch", "Dale"]


@pytest.mark.parametrize(
    ("headers", "row", "name", "choice"),
    [
        ("Presión máxima (m.c.a.);Presión media (m.c.a.)", "70;50", "pressure_m", ("Presión media (m.c.a.)", "m.c.a.")),
        ("Nombre d'abonnés;Nombre de branchements", "6000;5000", "connections", "Nombre de branchements"),
        ("Perdas reais (1.000 m³/ano)", "400", "real_losses_ml_year", ("Perdas reais (1.000 m³/ano)", "1.000 m³/ano")),
        ("Daily real losses (m3)", "1096", "real_losses_ml_year", ("Daily real losses (m3)", "UNIT")),
        ("Ligações ativas (Ligações)", "5.000", "connections", ("Ligações ativas (Ligações)", "number")),
    ],
)
def test_the_better_of_two_suggestions_and_its_whole_unit(headers, row, name, choice, save):
    with pytest.raises(fv.InputError) as refusal:
        fv.read_systems(save(f"Town;{headers}\nAlta;{row}\n"))
    assert pasted(refusal.value.findings)[name] == choice


def test_a_valves_entry_is_upstream(save):
    with pytest.raises(fv.InputError) as refusal:
        fv.read_log(save(log_text("Fecha,Presión entrada VRP (mca),Presión salida VRP (mca)", "80,50")))
    assert {name: header[8:14] for name, (header, _) in pasted(refusal.value.findings).items()} == {
        "inlet_pressure_m": "salida",
        "upstream_pressure_m": "entrad",
    }
