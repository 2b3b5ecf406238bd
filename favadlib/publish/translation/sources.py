"""Every English message of the course, with the place that it comes from."""

import ast
import csv
import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from favadlib.quantities.units import EXAMPLES
from favadlib.resources import LESSONS, NOTEBOOKS, PACKAGE, data_path
from favadlib.teaching.widgets.transfer import MARKED
from favadlib.words.names import LISTED
from favadlib.words.sentences import SENTENCES, TERMS

from . import code, prose

COLUMNS_OF_THE_LIBRARY = {"tools/forms/field_help.csv": "help", "tools/files/columns/vocabulary.csv": "meaning"}
NOT_SHOWN = {"key", "erratum", "pipes", "name"}  # columns of the papers' files


class Source(NamedTuple):
    """`one` is the singular, where `text` is a plural."""

    text: str
    place: str
    context: str = ""
    one: str = ""


def _of_python(path: Path, place: str) -> Iterator[Source]:
    calls = [node for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))) if isinstance(node, ast.Call)]
    for call in sorted(calls, key=lambda each: (each.lineno, each.col_offset)):
        texts = [str(each.value) for each in call.args[:2] if isinstance(each, ast.Constant)]
        if getattr(call.func, "id", "") in ("tr", "msg") and texts:
            yield Source(texts[0], place)
        elif getattr(call.func, "id", "") == "trn":
            yield Source(texts[1], place, one=texts[0])


def _rows(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def _of_the_library() -> Iterator[Source]:
    for path in sorted(PACKAGE.rglob("*")):
        place = path.relative_to(PACKAGE).as_posix()
        if path.suffix == ".py":
            yield from _of_python(path, place)
        elif path.suffix in (".html", ".js"):
            yield from (Source(text, place) for text in MARKED.findall(path.read_text(encoding="utf-8")))
        elif place in COLUMNS_OF_THE_LIBRARY:
            yield from (Source(row[COLUMNS_OF_THE_LIBRARY[place]], place) for row in _rows(path))
    yield from (Source(text, "quantities/units.py") for text in EXAMPLES.values())


def _of_the_sentences() -> Iterator[Source]:
    for name, entry in SENTENCES.items():
        for part, text in entry.items():
            if part != "one":
                yield Source(text, name, one=entry.get("one", "") if part == "text" else "")
    for table, terms in TERMS.items():
        yield from (Source(text, "terms.toml", table) for text in terms.values())


def _of_the_names() -> Iterator[Source]:
    yield from (Source(many, "names.toml", "noun", many.removesuffix("s")) for many in LISTED["nouns"])
    for table, context in {"units": "unit", "labels": "label", "controls": "value", "values": "value"}.items():
        yield from (Source(text, "names.toml", context) for text in LISTED[table])
    for path in sorted(data_path("papers").glob("*.csv")):
        cells = [cell for row in _rows(path) for column, cell in row.items() if column not in NOT_SHOWN]
        if path.stem != "field_bursts":  # it has only the names of places
            yield from (Source(cell, path.name, "value") for cell in cells if re.search(r"[a-z]{2}|U[KS]", cell))


def _of_the_lessons() -> Iterator[Source]:
    for path in sorted(NOTEBOOKS.glob(LESSONS)):
        for cell in json.loads(path.read_text(encoding="utf-8"))["cells"]:
            source, is_code = "".join(cell["source"]), cell["cell_type"] == "code"
            texts = [each.text for each in code.messages(source)] if is_code else prose.messages(source)
            yield from (Source(text, path.name) for text in texts)


def sources() -> list[Source]:
    """The first lesson has the glossary, so it comes first."""
    return [
        each for each in (*_of_the_lessons(), *_of_the_names(), *_of_the_sentences(), *_of_the_library()) if each.text
    ]
