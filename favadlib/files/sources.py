"""A user's file as bytes, text or sheets, within the limits on size."""

import codecs
import io
import os
import re
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from ..methods.checks import InputError

# A year of one-minute readings on four channels is about 25 MB and 2.6 million cells.
MAX_BYTES = 100_000_000
MAX_UNPACKED_BYTES = 400_000_000
MAX_CELLS = 10_000_000
CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp932", "gbk", "cp949"]
SPLIT_IT = "Split it into shorter periods, or keep only the columns that you need."


@dataclass(frozen=True)
class Upload:
    """A file held in memory."""

    name: str
    content: bytes = field(repr=False)

    @property
    def is_workbook(self) -> bool:
        return self.content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))  # by content: loggers misname files


Source = str | os.PathLike[str] | Upload


def refuse_large(name: str, size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"{name} is {size / 1e6:,.1f} MB, over the limit of {MAX_BYTES / 1e6:.0f} MB. {SPLIT_IT}")


def refuse_many_cells(name: str, rows: int, columns: int) -> None:
    if rows * columns > MAX_CELLS:
        size = f"{rows:,} rows by {columns:,} columns"
        raise InputError(f"{name} spans {size}, over the limit of {MAX_CELLS:,} cells. {SPLIT_IT}")


def load(source: Source) -> Upload:
    if not isinstance(source, Upload):
        path = Path(source).expanduser()
        try:
            if not path.is_file():
                raise InputError(f"There is no file at {path}. Check the path.")
            refuse_large(path.name, path.stat().st_size)
            source = Upload(path.name, path.read_bytes())
        except OSError as error:
            raise InputError(f"{path} cannot be opened: {error.strerror}. Close it in other programs.") from None
    refuse_large(source.name, len(source.content))
    if not source.content or source.content.isspace():
        raise InputError(f"{source.name} is empty.")
    return source


def _guess_code_page(content: bytes) -> str:
    from charset_normalizer import from_bytes

    telling = b"\n".join([line for line in content[:1_000_000].splitlines() if not line.isascii()][:200])
    # A few accents among plain letters say too little for a guess; other alphabets come in runs.
    if not re.search(rb"[\x80-\xff]{3}", telling) and not re.search(rb"[\x81\x8d\x8f\x90\x9d]|\w[\xb3\xb9]\w", telling):
        return "cp1252"
    best = from_bytes(telling, cp_isolation=CODE_PAGES).best()
    return best.encoding if best else "cp1252"


def _wide_encoding(content: bytes) -> str | None:
    """UTF-32 or UTF-16, known by its opening mark or by its many zero bytes."""
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if content[:400].count(0) > len(content[:400]) / 4:
        return "utf-16-le" if content[1:400:2].count(0) > content[:400:2].count(0) else "utf-16-be"
    return None


def decode(file: Upload, encoding: str | None, doubts: list[str]) -> str:
    encoding = encoding or _wide_encoding(file.content)
    try:
        text = file.content.decode(encoding or "utf-8")
    except (UnicodeError, LookupError):
        if encoding:
            remedy = "Set `encoding`, or save it as UTF-8"
            raise InputError(f"{file.name} cannot be read as {encoding} text. {remedy}.") from None
        guess = _guess_code_page(file.content)
        doubts.append(f"The text was read as code page {guess}. If names look wrong, set `encoding`.")
        return decode(file, guess, doubts)
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text or text.startswith(("%PDF", "<")):
        raise InputError(f"{file.name} is not a plain table. Save it as CSV, xlsx, xls or ods.")
    return text


def _extent(archive: zipfile.ZipFile, member: str) -> tuple[int, int]:
    """Rows and columns of an xlsx sheet, from its cells: one stray far cell would make the reader fill all between."""
    rows, letters, tail = 0, {b"A"}, b""
    with archive.open(member) as stream:
        while chunk := stream.read(1 << 22):
            letters.update(re.findall(rb' r="([A-Z]{1,3})', tail + chunk))
            rows = max([rows, *map(int, re.findall(rb'row r="(\d+)', tail + chunk))])
            tail = chunk[-32:]
    return rows, max(sum(26**i * (letter - 64) for i, letter in enumerate(reversed(name))) for name in letters)


def _ods_extents(content: bytes) -> Iterator[tuple[int, int]]:
    """The same for each sheet of an ods file, where a few bytes can repeat a cell a million times."""
    for sheet in content.split(b"<table:table ")[1:]:
        row = column = height = width = 0
        for tag, attributes in (found.groups() for found in re.finditer(rb"<table:table-(row|cell)\b([^>]*)", sheet)):
            repeated = re.search(rb'-repeated="(\d{1,12})', attributes)
            count = int(repeated[1]) if repeated else 1
            row, column = (row + count, 0) if tag == b"row" else (row, column + count)
            if b"value" in attributes:  # blanks at the end of a row or a sheet cost nothing
                height, width = row, max(width, column)
        yield height, width


def _check_archive(file: Upload) -> None:
    with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
        if (size := sum(member.file_size for member in archive.infolist())) > MAX_UNPACKED_BYTES:
            limit = f"{MAX_UNPACKED_BYTES / 1e6:.0f} MB"
            raise InputError(f"{file.name} unpacks to {size / 1e6:,.0f} MB, over the limit of {limit}. Save it as CSV.")
        for name in archive.namelist():
            if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                refuse_many_cells(file.name, *_extent(archive, name))
            elif name == "content.xml":
                for extent in _ods_extents(archive.read(name)):
                    refuse_many_cells(file.name, *extent)
            else:
                with archive.open(name) as stream:  # a part that is larger than it claims fails its checksum here
                    while stream.read(1 << 22):
                        pass


def may_hide_percentages(file: Upload) -> bool:
    """A cell shown as 16% holds 0.16. Only an xlsx file readily says whether it has such cells."""
    if not zipfile.is_zipfile(io.BytesIO(file.content)):
        return file.is_workbook
    with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
        styles = archive.read("xl/styles.xml") if "xl/styles.xml" in archive.namelist() else b"%"
    return bool(re.search(rb'%|numFmtId="(9|10)"', styles))


def sheets(file: Upload, wanted: str | None) -> Iterator[tuple[str, list[list]]]:
    """Name and cells of the wanted sheet, else of the one called Inputs, else of each."""
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if file.content.startswith(b"PK"):
            _check_archive(file)
        with CalamineWorkbook.from_filelike(io.BytesIO(file.content)) as workbook:
            names = workbook.sheet_names
            if wanted is not None and wanted not in names:
                raise InputError(f"{file.name} has no sheet {wanted!r}. Set `sheet` to one of: {', '.join(names)}.")
            for name in [name for name in names if name == (wanted or "Inputs")] or names:
                sheet = workbook.get_sheet_by_name(name)
                refuse_many_cells(file.name, sheet.total_height, sheet.total_width)
                yield name, sheet.to_python(skip_empty_area=False) if sheet.height else []
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, OverflowError) as error:
        raise InputError(f"{file.name} is damaged, locked or not a spreadsheet ({error}). Save it again.") from None
