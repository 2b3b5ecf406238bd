"""Files that are too large, or are no table, are refused before they can do harm."""

import io
import zipfile
from pathlib import Path

import pytest

import favadlib as fv
from favadlib.tools.files.cells import sources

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
    with pytest.raises(fv.InputError, match="over the limit of 100 MB"):
        read(path)


def test_an_xlsx_that_unpacks_to_far_more(save):
    buffer = io.BytesIO((SAVED / "systems.xlsx").read_bytes())
    with zipfile.ZipFile(buffer, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as book, book.open("pad", "w") as part:
        for _ in range(401):
            part.write(b" " * 1_000_000)
    with pytest.raises(fv.InputError, match="unpacks to 401 MB"):
        fv.read_systems(save(buffer.getvalue(), "small.xlsx"))


def test_one_far_cell_in_an_xlsx(save):
    far = b'<row r="1000000"><c r="XFD1000000"><v>1</v></c></row></sheetData>'
    with pytest.raises(fv.InputError, match="1,000,000 rows by 16,384 columns"):
        fv.read_systems(save(edited("systems.xlsx", "xl/worksheets/sheet1.xml", b"</sheetData>", far), "far.xlsx"))


def test_a_repeated_cell_in_an_ods(save):
    cell = b'<table:table-cell table:number-columns-repeated="1000" office:value-type="float" office:value="1"/>'
    rows = b'<table:table-row table:number-rows-repeated="1000000">' + cell + b"</table:table-row></table:table>"
    with pytest.raises(fv.InputError, match="over the limit of 10,000,000 cells"):
        fv.read_systems(save(edited("systems.ods", "content.xml", b"</table:table>", rows), "many.ods"))


@both_readers
@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"%PDF-1.7 and so on", "not a plain table"),
        (b"Name,Mains (km)\n", "no rows of data"),
        (b'Name,Mains (km)\n"A,1\nB,2\n', "quote that is not closed"),
        ((SAVED / "systems.xlsx").read_bytes()[:2000], "damaged"),
        ((SAVED / "systems.xls").read_bytes()[:-300], "damaged"),
        (edited("systems.xlsx", "xl/worksheets/sheet1.xml", b"<v>0</v>", b"<v>99999</v>"), "damaged"),
    ],
    ids=["empty", "pdf", "headers only", "open quote", "cut short", "xls cut short", "lost text"],
)
def test_what_is_no_table(read, content, message, save):
    with pytest.raises(fv.InputError, match=message):
        read(save(content))


@both_readers
def test_a_wrong_path(read, tmp_path):
    with pytest.raises(fv.InputError, match="There is no file at"):
        read(tmp_path)
