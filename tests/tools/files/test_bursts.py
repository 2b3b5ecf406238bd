"""A burst register is read by the same rules as the other files."""

import pandas as pd
import pytest

import favadlib as fv
from favadlib.tools.files.cells.sources import Upload
from tests.support import Like, pasted, refuses, warns, warns_of_data
from tests.tools.files.written import WAYS

ROWS = [
    ["Date reported", "DMA", "Type", "Status", "Size"],
    ["13/01/2024", 7, "Water main", "Done", 150],
    ["02/02/2024", 12, "Service pipe", "Done", 25],
    ["03/03/2024", 7, "MAIN", "Cancelled", 100],
]


@pytest.mark.parametrize("way", WAYS)
def test_ways_of_saving(way):
    found = fv.read_bursts(Upload("register", WAYS[way](ROWS)), leave_out="cancelled")
    assert found.iloc[:, :5].to_numpy().tolist() == [
        [pd.Timestamp("2024-01-13"), "7", "mains", "Done", "150"],
        [pd.Timestamp("2024-02-02"), "12", "services", "Done", "25"],
    ]


def test_cancelled_jobs_are_counted_aloud_until_they_are_left_out():
    file = Upload("register", WAYS["plain"](ROWS))
    with warns_of_data("may_not_be_bursts", statuses=("Cancelled (1)",)):
        assert fv.read_bursts(file, part="mains")["row"].tolist() == [2, 4]
    with refuses("no_such_status", status="Void", statuses=("Done (2)", "Cancelled (1)")):
        fv.read_bursts(file, leave_out=["Void"])


def test_a_row_with_no_date_stays_and_is_named(save):
    with warns_of_data("undated_bursts", count=1, rows=("3",)):
        assert len(fv.read_bursts(save("Date,Zone\n2024-01-13,A\nlast week,B\n"))) == 2


def test_day_and_month_are_not_guessed(save):
    with refuses("ambiguous_date", date="03/04/2024"):
        fv.read_bursts(save("Date,Zone\n03/04/2024,A\n"))


def test_unknown_headers_are_suggested(save):
    path = save("Nº;Data da ocorrência;Bairro de abastecimento\n1;13/01/2024;Norte\n")
    with pytest.raises(fv.InputError) as refusal:
        fv.read_bursts(path)
    assert fv.read_bursts(path, pasted(refusal.value.findings)).iloc[0, :2].tolist() == [
        pd.Timestamp("2024-01-13"),
        "Norte",
    ]


def test_a_log_is_not_a_register():
    with refuses("file_is_log"):
        fv.read_bursts(fv.data_path("zones/simulated_hillside.csv"))


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (
            "Date,Zone,Number of bursts\n2024-01-31,A,4\n",
            Like("column_counts_bursts", of_data=True, header="Number of bursts"),
        ),
        ("Date,Zone\n" + "2024-01-31,A\n" * 12, Like("copied_bursts", of_data=True, count=11)),
    ],
)
def test_rows_that_are_not_one_burst_each_are_pointed_out(text, said, save):
    with warns(said):
        fv.read_bursts(save(text))
