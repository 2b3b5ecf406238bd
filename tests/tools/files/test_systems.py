"""A systems table, however it was saved, reads as the clean one does or is refused with a way out."""

import io
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import favadlib as fv
from favadlib.words.sentences import say
from tests.support import Like, quiet, refuses, sample_systems, warns_of_data

HEAD = "Name,Length of mains (km),Service connections,Average pressure (m),Real losses (Ml/year)"
CLEAN = f"{HEAD}\nSão João,1203.5,16000,65.5,1400.25\nZürich,88.25,4100,48,310\n"
EXPECTED = pd.DataFrame(
    {
        "name": ["São João", "Zürich"],
        "mains_km": [1203.5, 88.25],
        "connections": [16000.0, 4100.0],
        "pressure_m": [65.5, 48.0],
        "real_losses_ml_year": [1400.25, 310.0],
    }
)
ROWS = CLEAN.partition("\n")[2]


def assert_clean(systems):
    pd.testing.assert_frame_equal(systems[EXPECTED.columns], EXPECTED)
    assert (systems["problem"] == "").all()


def xlsx(sheets, formats=None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cell, form in (formats or {}).items():
            sheet[cell].number_format = form
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


CELLS = [HEAD.split(","), *EXPECTED.to_numpy().tolist()]
VARIANTS = {
    "clean": CLEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "thousands with commas": CLEAN.replace("1203.5", '"1,203.5"').replace("16000", '"16,000"'),
    "thousands with points": CLEAN.replace(",", ";")
    .replace(".", ",")
    .replace("1203", "1.203")
    .replace("4100", "4.100"),
    "thousands with spaces": CLEAN.replace("16000", "16\u202f000"),
    "title and blank rows": "Water audit 2025\n\n" + CLEAN.replace("\nZ", "\n,,,,\n\nZ"),
    "Excel's hint": "sep=,\n" + CLEAN,
    "case and spacing": f" NAME ,LENGTH  OF MAINS [KM],no. of connections,avg_pressure_m,CARL (Ml/yr)\n{ROWS}",
    "the library's names": f"{','.join(EXPECTED)}\n{ROWS}",
    "a units row": f"Name,Mains,Connections,Pressure,Real losses\n,km,,m,Ml/year\n{ROWS}",
    "units said twice": f"{HEAD}\n,km,,m,Ml/year\n{ROWS}",
    "units in the cells": CLEAN.replace("65.5", "65.5 m").replace("88.25", "88.25km"),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_ways_of_writing(variant, save):
    assert_clean(fv.read_systems(save(VARIANTS[variant])))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_unicode(encoding, save):
    assert_clean(fv.read_systems(save(CLEAN, encoding=encoding)))


@pytest.mark.parametrize(("name", "encoding"), [("São João", "cp1252"), ("Северный водопроводный район", "cp1251")])
def test_a_code_page_is_named(name, encoding, save):
    path = save(f"{HEAD}\n{name},100,5000,50,300\n", encoding=encoding)
    with warns_of_data("encoding_guessed", encoding=encoding):
        assert fv.read_systems(path)["name"][0] == name
    assert fv.read_systems(path, encoding=encoding)["name"][0] == name


@pytest.mark.parametrize("ending", ["xls", "xlsx", "ods"])
def test_spreadsheets(ending):
    found = fv.read_systems(Path(__file__).parent / "saved_by_libreoffice" / f"systems.{ending}")
    pd.testing.assert_frame_equal(found, sample_systems())


def test_the_sheet_is_found_or_asked_for(save):
    assert_clean(fv.read_systems(save(xlsx({"Cover": [["Audit"]], "Data": [[], *CELLS]}), "misnamed.csv")))
    twins = save(xlsx({"2024": CELLS[:2], "2025": CELLS}), "twins.xlsx")
    with refuses("rival_sheets", sheets=("2024", "2025")):
        fv.read_systems(twins)
    assert_clean(fv.read_systems(twins, sheet="2025"))


def test_a_totals_row_is_left_out_aloud(save):
    with warns_of_data("totals_left_out", rows=("4",)):
        assert_clean(fv.read_systems(save(CLEAN + "TOTAL,1291.75,20100,,1710.25\n")))


@pytest.mark.parametrize(
    ("header", "column", "factor"),
    [
        ("Length of mains (miles)", "mains_km", 1.609344),
        ("Miles of water main", "mains_km", 1.609344),
        ("Number of active AND inactive service connections", "connections", 1),
        ("Pressure (bar)", "pressure_m", 10.1972),
        ("Pressure [kPa]", "pressure_m", 0.101972),
        ("Pressure, psi", "pressure_m", 0.70307),
        ("Pressure (ft)", "pressure_m", 0.3048),
        ("Real losses (m³)", "real_losses_ml_year", 0.001),
        ("Real losses (Ml/d)", "real_losses_ml_year", 365),
        ("Real losses (million US gallons)", "real_losses_ml_year", 3.78541),
        ("Real losses (million imperial gallons/year)", "real_losses_ml_year", 4.54609),
        ("Real losses (acre-feet)", "real_losses_ml_year", 1.23348),
        ("Water cost ($ per 1000 US gal)", "water_cost_per_m3", 1 / 3.78541),
    ],
)
def test_units(header, column, factor, save):
    assert fv.read_systems(save(f'Name,"{header}"\nA,100\n'))[column][0] == pytest.approx(100 * factor, rel=1e-5)


@pytest.mark.parametrize(
    ("text", "said", "way_out", "value"),
    [
        ("Name,Mains\nA,10\n", Like("no_unit", kind="length"), {"columns": {"mains_km": ("Mains", "km")}}, 10),
        (
            "Name,Mains (psi)\nA,10\n",
            Like("wrong_unit", unit="psi", kind="length"),
            {"columns": {"mains_km": ("Mains", "km")}},
            10,
        ),
        ("Name;Mains (km)\nA;1,234\n", Like("ambiguous_number", point=1234, comma=1.234), {"decimal": ","}, 1.234),
        ("Name,Leakage (million gallons)\nA,1\n", Like("which_gallons"), {"gallons": "imperial"}, 4.54609),
        (
            "Name,Leakage (mL)\nA,1\n",
            Like("millilitres", unit="mL"),
            {"columns": {"real_losses_ml_year": ("Leakage", "Ml")}},
            1,
        ),
        (
            "Name,Lm (km),Mains (miles)\nA,8,5\n",
            Like("rival_columns", name="mains_km"),
            {"columns": {"mains_km": "Lm"}},
            8,
        ),
        (
            "Name,Rohrnetz (km)\nA,8\n",
            Like("file_has", headers=("'Name'", "'Rohrnetz (km)'")),
            {"columns": {"mains_km": "Rohrnetz"}},
            8,
        ),
    ],
)
def test_doubt_is_refused_and_the_option_settles_it(text, said, way_out, value, save):
    with pytest.raises(fv.InputError) as refusal:
        fv.read_systems(save(text))
    assert said in refusal.value.findings
    assert fv.read_systems(save(text), **way_out).iloc[0, 1] == pytest.approx(value)


def test_a_cell_shown_as_a_percentage_is_not_taken_for_a_hundredth(save):
    path = save(xlsx({"Data": [["Name", "Outside use (%)"], ["A", 0.3]]}, {"B2": "0%"}), "shares.xlsx")
    with refuses("percent_or_fraction", value=0.3, hundredfold=pytest.approx(30)):
        fv.read_systems(path)
    assert fv.read_systems(path, {"outside_pct": ("Outside use", "fraction")})["outside_pct"][0] == pytest.approx(30)


def test_bad_rows_stay_with_their_number_and_reason(save):
    bad = "Text,about 90,4000,50,300\nNegative,-5,4000,50,300\nBlank,90,,50,300\nHill, Upper,90,4000,50,300\n"
    with warns_of_data("rows_with_problems", count=4):
        systems = fv.read_systems(save(CLEAN + bad))
    with quiet():
        result = fv.benchmark(systems)
    assert list(result["row"]) == [2, 3, 4, 5, 6, 7]
    assert list(result["ili"].notna()) == [True] * 2 + [False] * 4
    reasons = [
        say("cell_is_no_number", name="mains_km", cell="about 90", place="B4"),
        say("impossible_cell", name="mains_km", allowed="positive", given="-5.0"),
        say("blank_cell", name="connections"),
        say("overlong_row"),
    ]
    for problem, reason in zip(result["problem"][2:], reasons, strict=True):
        assert reason in problem
