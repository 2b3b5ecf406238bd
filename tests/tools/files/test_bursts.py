"""A burst register is read by the same rules as the other files."""

import pandas as pd
import pytest

import favadlib as fv
from favadlib.tools.files.cells.sources import Upload
from tests.support import pasted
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
    with pytest.warns(fv.DataWarning, match=r"counted: Cancelled \(1\)"):
        assert fv.read_bursts(file, part="mains")["row"].tolist() == [2, 4]
    with pytest.raises(fv.InputError, match=r"No row has the status 'Void'. There are: Done \(2\)"):
        fv.read_bursts(file, leave_out=["Void"])


def test_a_row_with_no_date_stays_and_is_named(save):
    with pytest.warns(fv.DataWarning, match="no readable date.*: 3"):
        assert len(fv.read_bursts(save("Date,Zone\n2024-01-13,A\nlast week,B\n"))) == 2


def test_day_and_month_are_not_guessed(save):
    with pytest.raises(fv.InputError, match="dayfirst"):
        fv.read_bursts(save("Date,Zone\n03/04/2024,A\n"))


def test_unknown_headers_are_suggested(save):
    path = save("Nº;Data da ocorrência;Bairro de abastecimento\n1;13/01/2024;Norte\n")
    with pytest.raises(fv.InputError) as refusal:
        fv.read_bursts(path)
    assert fv.read_bursts(path, pasted(refusal.value)).iloc[0, :2].tolist() == [pd.Timestamp("2024-01-13"), "Norte"]


def test_a_log_is_not_a_register():
    with pytest.raises(fv.InputError, match="seems to be a logger's record"):
        fv.read_bursts(fv.data_path("zones/simulated_hillside.csv"))


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("Date,Zone,Number of bursts\n2024-01-31,A,4\n", "seems to count"),
        ("Date,Zone\n" + "2024-01-31,A\n" * 12, "11 rows"),
    ],
)
def test_rows_that_are_not_one_burst_each_are_pointed_out(text, said, save):
    with pytest.warns(fv.DataWarning, match=said):
        fv.read_bursts(save(text))
