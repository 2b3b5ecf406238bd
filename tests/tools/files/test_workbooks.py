"""A workbook is read as its user sees it."""

from pathlib import Path

import pytest

import favadlib as fv
from favadlib.words.sentences import say
from tests.support import Like, collected_findings, refuses, warns_of_data
from tests.tools.files.written import workbook

SAVED = Path(__file__).parent / "saved_by_libreoffice"
ROWS = [["Name", "Mains (km)", "ICF", "Mains repair cost"], ["Ash", 210, 2.5, 3200], ["Birch", 95, 2, 2900]]


def read(save, finish, rows=ROWS, **options):
    content = workbook({"Data": rows}, lambda book: finish(book, book.worksheets()[0]))
    return fv.read_systems(save(content, "systems.xlsx"), **options)


@pytest.mark.parametrize("ending", ["xls", "xlsx", "ods"])
def test_a_hidden_sheet_an_error_and_a_merged_cell_in_each_format(ending):
    with warns_of_data("rows_with_problems", count=1):
        found = fv.read_systems(SAVED / f"untidy.{ending}")
    assert found["mains_km"].tolist() == [210, 95, 60]
    assert found["mains_repair_cost"].tolist() == [3200, 3200, 2900]
    assert found["problem"].tolist() == [say("cell_is_no_number", name="icf", cell="#DIV/0!", place="C2"), "", ""]
    assert found.attrs["notes"][0] == say("hidden_sheets", sheets=["Old"])
    assert fv.read_systems(SAVED / f"untidy.{ending}", sheet="Old")["mains_km"].tolist() == [99]


@pytest.mark.parametrize(("result", "shown"), [("#N/A", "#N/A"), ("#REF!", "#REF!"), ("", "#UNCALCULATED")])
def test_a_formula_with_no_number_never_takes_a_default(result, shown, save):
    problem = Like("cell_is_no_number", name="icf", cell=shown, place="C3")
    with warns_of_data("rows_with_problems", first=Like("bad_row", row="3", problems=(problem,))):
        read(save, lambda book, sheet: sheet.write_formula("C3", "=Z9", None, result))


def test_headers_that_are_merged_down_over_a_row_of_units(save):
    def merge(book, sheet):
        for cells, header in (("A2:A3", "Name"), ("C2:C3", "ICF"), ("A1:C1", "Water audit")):
            sheet.merge_range(cells, header)

    found = read(save, merge, [[], [None, "Mains"], [None, "km"], ["Ash", 210, 2.5]])
    assert found[["name", "mains_km", "icf"]].to_numpy().tolist() == [["Ash", 210, 2.5]]


def test_a_formatted_empty_cell_far_away(save):
    assert len(read(save, lambda book, sheet: sheet.write_blank("XFD1048576", None, book.add_format({"bold": 1})))) == 2


def test_an_error_in_a_log_is_a_missing_reading(save):
    rows = [["Time", "Flow (l/s)"], ["2025-05-13 02:00", 10], ["2025-05-13 02:15"], ["2025-05-13 02:30", 11]]
    content = workbook({"Log": rows}, lambda book: book.worksheets()[0].write_formula("B3", "=1/0", None, "#DIV/0!"))
    with collected_findings() as found:
        assert fv.read_log(save(content, "log.xlsx"))["inflow_m3_h"].isna().tolist() == [False, True, False]
    assert found[0] == Like("text_for_readings", of_data=True, rows=("3",))


def test_a_summary_sheet_does_not_displace_the_log_and_twins_are_asked_about(save):
    log = [["Time", "Flow (m3/h)", "AZP (m)"], ["2025-05-13 02:00", 10, 50], ["2025-05-13 02:15", 11, 50]]
    summary = [["Date", "Flow (m3/h)"], ["2025-05-13", 99]]
    assert fv.read_log(save(workbook({"Daily": summary, "Log": log})))["inflow_m3_h"].tolist() == [10, 11]
    with refuses("rival_sheets", sheets=("North", "South")):
        fv.read_log(save(workbook({"North": log, "South": log})))
    assert fv.read_log(save(workbook({"Daily": summary, "Log": log})), sheet="Daily")["inflow_m3_h"].tolist() == [99]


@pytest.mark.parametrize("read", [fv.read_systems, fv.read_log])
def test_excels_lock_file(read, save):
    content = b"\x05Admin".ljust(55) + b"\x05\x00" + "Admin".ljust(54).encode("utf-16-le")
    with refuses("lock_file", workbook="log.xlsx"):
        read(save(content, "~$log.xlsx"))
    with pytest.raises(fv.InputError):
        read(save(content, "renamed.xlsx"))
