"""The papers' tables, against the papers' own rows as typed here."""

import base64
import csv
import io
import re

import pytest

import favadlib as fv
from favadlib import ui
from favadlib.teaching.papers import inputs, tables
from tests.support import HOSTILE

AS_PRINTED = {
    "2005 Table 1": ["1.3 43% 1.29 1.33", "3.0 27% 1.29 1.33", "5.5 99% 0.63 0.67", "12.0 100% 0.55 0.60"],
    "2007 Table 1": ["603 92 157 16 200 883 151", "16,000 133 260 26", "0 0 0 0", "225 416 42"],
    "2007 Table 2": ["603 74 112 11 133 599 103", "16,000 64 186 19", "0 0 0 0", "138 298 30"],
    "2007 Table 3": [
        *("21,572 45,830 71,397", "2,790 4,680 6,240", "−2,331 −2,419 −5,866", "20,000 30,000 40,000"),
        *("11.1 7.9 6.7", "9.9 7.1 6.2", "12.5 8.3 7.3", "10.9 7.5 6.7"),
    ],
}
DIFFERENT = {
    "2007 Table 1": {"200": "rounded", "883": "rounded"},
    "2007 Table 2": {"133": "rounded"} | dict.fromkeys(["64", "138", "599", "103"], "erratum"),
}


def downloaded(item):
    content = base64.b64decode(re.search(r'href="data:text/csv;base64,([^"]+)', item["text/html"])[1])
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig"))))


@pytest.mark.parametrize("name", AS_PRINTED)
def test_rows_and_columns_are_the_papers_and_each_difference_has_its_reason(name):
    table = tables.printed_table(name)
    rows = [" ".join(getattr(cell, "printed", cell) for cell in row[table.labels :] if cell) for row in table.rows]
    assert rows == AS_PRINTED[name]
    marked = [cell for row in table.rows for cell in row if getattr(cell, "status", "match") != "match"]
    assert {cell.printed: cell.status for cell in marked} == DIFFERENT.get(name, {})
    assert all(cell.reason for cell in marked)


def test_the_file_has_printed_beside_computed_and_the_reasons(shown):
    ui.printed_table("2007 Table 2")
    rows = downloaded(shown[0])
    head, services = (
        next(row for row in rows if row[0].startswith(start)) for start in ("Infrastructure comp", "Services, main")
    )
    assert head[2:4] == ["Reported bursts, Ml/year (printed)", "Reported bursts, Ml/year (computed)"]
    assert services[1:3] == ["16000", "64"]
    assert float(services[3]) == pytest.approx(333 * 1.6 * 192 * 52 / 50 * 0.552 / 1000, rel=1e-5)
    assert any("145" in row[0] for row in rows)


def test_a_readers_names_stay_text_on_the_page_and_in_the_file(shown):
    mine = fv.paper_inputs("n1_tests").iloc[[0] * len(HOSTILE)].set_axis(HOSTILE)
    ui.printed_table("2005 Table 1", mine)
    assert "<script>" not in shown[0]["text/html"]
    assert "no longer the paper's inputs" in shown[0]["text/plain"]
    assert not [row for row in downloaded(shown[0]) if row[0].startswith(("=", "@"))]


@pytest.mark.parametrize("name", inputs.AS_PRINTED)
def test_the_shipped_inputs_have_their_fingerprints(name):
    table = fv.paper_inputs(name)
    assert inputs.fingerprint(table) == inputs.AS_PRINTED[name]
    assert inputs.is_as_printed(name, table.astype(float))
    assert not inputs.is_as_printed(name, table * 1.001)
