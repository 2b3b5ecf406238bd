"""Files that are too large, or are no table, are refused before they can do harm."""

import io
import zipfile
from pathlib import Path

import pytest

import favadlib as fv
from favadlib.tools.files.cells import sources
from tests.support import refuses

SAVED = Path(__file__).parent / "saved_by_libreoffice"
both_readers = pytest.mark.parametrize("read", [fv.read_systems, fv.read_log])


def edited(name, member, old, new):
    """One of the saved spreadsheets, with the first `old` in one of its parts replaced."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(SAVED / name) as source, zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as target:
        assert old in source.read(member)
        for part in source.namelist():
            target.writestr(part, source.read(part).replace(old, new, part == member))
    return buffer.getvalue()


@both_readers
def test_a_large_file(read, tmp_path):
    with (path := tmp_path / "large.csv").open("wb") as file:
        file.truncate(sources.MAX_BYTES + 1)
    with refuses("file_too_large", limit=100):
        read(path)


def test_an_xlsx_that_unpacks_to_far_more(save):
    buffer = io.BytesIO((SAVED / "systems.xlsx").read_bytes())
    with zipfile.ZipFile(buffer, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as book, book.open("pad", "w") as part:
        for _ in range(401):
            part.write(b" " * 1_000_000)
    with refuses("unpacks_too_large", megabytes=pytest.approx(401, abs=0.5)):
        fv.read_systems(save(buffer.getvalue(), "small.xlsx"))


def test_one_far_cell_in_an_xlsx(save):
    far = b'<row r="1000000"><c r="XFD1000000"><v>1</v></c></row></sheetData>'
    with refuses("too_many_cells", rows=1_000_000, columns=16_384):
        fv.read_systems(save(edited("systems.xlsx", "xl/worksheets/sheet1.xml", b"</sheetData>", far), "far.xlsx"))


def test_a_repeated_cell_in_an_ods(save):
    cell = b'<table:table-cell table:number-columns-repeated="1000" office:value-type="float" office:value="1"/>'
    rows = b'<table:table-row table:number-rows-repeated="1000000">' + cell + b"</table:table-row></table:table>"
    with refuses("too_many_cells", limit=10_000_000):
        fv.read_systems(save(edited("systems.ods", "content.xml", b"</table:table>", rows), "many.ods"))


@both_readers
@pytest.mark.parametrize(
    ("content", "code"),
    [
        (b"", "empty_file"),
        (b"%PDF-1.7 and so on", "file_is_pdf"),
        (b"Name,Mains (km)\n", "no_rows"),
        (b'Name,Mains (km)\n"A,1\nB,2\n', "unsound_table"),
        ((SAVED / "systems.xlsx").read_bytes()[:2000], "damaged_workbook"),
        ((SAVED / "systems.xls").read_bytes()[:-300], "damaged_workbook"),
        (edited("systems.xlsx", "xl/worksheets/sheet1.xml", b"<v>0</v>", b"<v>99999</v>"), "damaged_workbook"),
    ],
    ids=["empty", "pdf", "headers only", "open quote", "cut short", "xls cut short", "lost text"],
)
def test_what_is_no_table(read, content, code, save):
    with refuses(code, file="file.csv"):
        read(save(content))


@both_readers
def test_a_wrong_path(read, tmp_path):
    with refuses("no_such_file", path=str(tmp_path)):
        read(tmp_path)
