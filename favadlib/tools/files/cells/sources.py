"""A user's file as bytes or text, within the limits on size."""

import codecs
import os
import re
from dataclasses import dataclass, field
from pathlib import Path

from favadlib.methods.checks import InputError

# A year of one-minute readings on four channels is about 25 MB and 2.6 million cells.
MAX_BYTES = 100_000_000
MAX_CELLS = 10_000_000
CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp932", "gbk", "cp949"]
UNIT_SIGNS = re.compile(rb"[\xb2\xb3](?<=[mMt].)(?![a-z]{2})|\xb0(?=[CF]\b)")  # of Windows-1252
SPLIT_IT = "Split it into shorter periods, or keep only the columns that you need."
_AS_A_TABLE = "Export its data as a table with a row of headers, in CSV or xlsx"
OTHER_KINDS = {  # how a file starts, what it then is, and what to do
    rb'\s*(\{\s*["}]|\[\s*[\[{])': ("JSON", f"{_AS_A_TABLE}. In Excel, Data > Get Data opens JSON"),
    rb"\s*<": ("a web page or XML", "Open it in your spreadsheet program, and save it as CSV or xlsx"),
    rb"%PDF": ("a PDF document", "Ask for the spreadsheet behind it, or type its figures into the template"),
    rb"\x89PNG|\xff\xd8\xff|GIF8": ("a picture", "Type its figures into the template"),
    rb"\x1f\x8b|7z\xbc\xaf|Rar!": ("a compressed archive", "Unpack it, and give the table that is inside"),
    rb"SQLite format|PAR1|.{4}Standard (Jet|ACE)": ("a database", _AS_A_TABLE),
    rb"(?i)\s*\[(title|junctions)\]": ("an EPANET model", "Give measured figures: a log, or a row for each system"),
}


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
    if source.name.startswith(("~$", ".~lock.")) and not source.is_workbook:
        real = re.sub(r"^~\$|^\.~lock\.|#$", "", source.name)
        raise InputError(f"{source.name} is the lock file of a workbook that is open, and has no data. Give {real}.")
    return source


def _refuse_other_kinds(name: str, start: bytes) -> None:
    for pattern, (kind, remedy) in OTHER_KINDS.items():
        if re.match(pattern, start):
            raise InputError(f"{name} seems to be {kind}, not a plain table. {remedy}.")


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
    _refuse_other_kinds(file.name, file.content[:200])
    encoding = encoding or _wide_encoding(file.content)
    try:
        text = file.content.decode(encoding or "utf-8")
    except (UnicodeError, LookupError):
        if encoding:
            remedy = "Set `encoding`, or save it as UTF-8"
            raise InputError(f"{file.name} cannot be read as {encoding} text. {remedy}.") from None
        # The sign in m³ is a letter in other code pages, and would mislead the guess.
        words = UNIT_SIGNS.sub(b"", file.content)
        guess = _guess_code_page(words)
        if not words.isascii():
            doubts.append(f"The text was read as code page {guess}. If names look wrong, set `encoding`.")
        return decode(file, guess, doubts)
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    _refuse_other_kinds(file.name, text[:200].encode(errors="replace"))  # now with no mark, and in one encoding
    if "\0" in text:
        raise InputError(f"{file.name} is not a plain table. Save it as CSV, xlsx, xls or ods.")
    return text
