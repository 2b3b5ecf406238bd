"""A case's own files inside its workbook, and the check that its Inputs sheet still says the same as they do."""

import base64
import binascii
import datetime
import hashlib
import io
import json
import zipfile
import zlib
from collections.abc import Iterable, Sequence
from numbers import Real

import numpy as np
import pandas as pd

from favadlib.tools.files.cells.workbooks import MAX_UNPACKED_BYTES

from .case import Case, case_from

RECORD = "case.json"
CELL_LENGTH = 32_000  # Excel allows 32,767
ROUNDING = datetime.timedelta(microseconds=500)  # more than a time moves when a spreadsheet program saves it


def _cell_text(cell: object) -> str:
    """Spreadsheet programs keep 15 digits, so the last ones must not count."""
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, Real):
        return "" if cell != cell else str(np.float32(cell))
    if isinstance(cell, datetime.datetime) and cell is not pd.NaT:
        return f"{cell + ROUNDING:%Y-%m-%d %H:%M:%S}"
    return f"{cell} 00:00:00" if type(cell) is datetime.date else ""


def fingerprint(rows: Iterable[Sequence[object]]) -> str:
    """Of a sheet's cells. It is the same after any program has saved them, and differs after an edit."""
    digest = hashlib.sha256()
    with np.errstate(over="ignore"):
        for row in rows:
            digest.update("\t".join(map(_cell_text, row)).rstrip("\t").encode())
    return digest.hexdigest()


def packed(case: Case, of_inputs: str) -> list[str]:
    """A zip archive, as the text of a column of cells."""
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(RECORD, json.dumps({"case": case.record, "inputs": of_inputs}))
        for digest, content in case.contents.items():
            archive.writestr(digest, content)
    text = base64.b64encode(buffer.getvalue()).decode()
    return [text[start : start + CELL_LENGTH] for start in range(0, len(text), CELL_LENGTH)]


def unpacked(cells: Iterable[str]) -> tuple[Case, str] | None:
    """The case and the fingerprint of its inputs. None if the cells were damaged."""
    try:
        with zipfile.ZipFile(io.BytesIO(base64.b64decode("".join(cells)))) as archive:
            if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
                return None
            contents = {name: archive.read(name) for name in archive.namelist()}
        record = json.loads(contents[RECORD])
        return case_from(record["case"], contents), record["inputs"]
    except (binascii.Error, zipfile.BadZipFile, zlib.error, ValueError, KeyError):
        return None
