"""Reading a catalogue's file. Babel alone would drop the damaged part of one, and the next update would lose it."""

import gettext
import io
import re
from pathlib import Path

from babel.messages import Catalog
from babel.messages.pofile import PoFileError, read_po

LINE = re.compile(r'\s*(#.*|((msgctxt|msgid|msgid_plural|msgstr(\[\d+\])?)\s+)?"(?:[^"\\]++|\\.)*+")?\s*')


def _refuse_twins(lines: list[str], catalogue: Catalog) -> None:
    twins = sum(line.startswith("msgid ") for line in lines) - 1 - len(catalogue)  # the first is the file's header
    if twins > 0:
        raise ValueError(f"it has the same English more than once. Entries to remove: {twins}.")


def read_strictly(path: Path) -> Catalog:
    """Raises a ValueError that says what is wrong."""
    try:
        text = path.read_text(encoding="utf-8-sig")
    except UnicodeError:
        raise ValueError("it must be saved as UTF-8.") from None
    lines = text.split("\n")
    for number, line in enumerate(lines, 1):
        if not LINE.fullmatch(line):
            raise ValueError(f"line {number} is neither a comment nor a text between two quotation marks.")
    try:
        catalogue = read_po(io.StringIO(text), path.stem, abort_invalid=True)
    except PoFileError as error:
        raise ValueError(f"line {error.lineno + 1} is out of place.") from None
    _refuse_twins(lines, catalogue)
    gettext.c2py(catalogue.plural_expr)  # which refuses a rule that it cannot read
    return catalogue
