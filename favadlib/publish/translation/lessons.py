"""The lessons in the reader's language. They are built when they are asked for, from the English ones."""

import json
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from favadlib.findings import InputError
from favadlib.resources import FIRST_LESSON, LESSONS
from favadlib.words.language import ENGLISH, languages, spoken, tr, translated

from . import code, prose

LANGUAGE = "course_language"  # in a notebook's metadata


def language_of(notebook: Any) -> str:
    language = notebook["metadata"].get(LANGUAGE)
    return language if language in languages() else ENGLISH


def _notice() -> dict[str, Any]:
    text = tr(
        "**This course is model-translated from English, and no native engineer has checked it.** Where the two "
        "differ, the English decides. To send a correction, quote the sentence in an issue in the project's "
        "repository, or change it in the folder `favadlib/words/catalogues`."
    )
    numbers = tr("Numbers are written like this: {example:,.1f}. The names in the code stay English.", example=16000.5)
    return {"cell_type": "markdown", "id": "translated", "metadata": {}, "source": f"{text} {numbers}"}


def _texts(notebook: dict[str, Any]) -> list[str]:
    return ["".join(cell["source"]) for cell in notebook["cells"] if cell["cell_type"] == "markdown"]


def _translate(notebook: dict[str, Any], name: str, anchors: prose.Anchors) -> None:
    """Its saved results are in English, so they go."""
    for cell in notebook["cells"]:
        source = "".join(cell["source"])
        if cell["cell_type"] == "code":
            source = code.in_language(source, translated).replace("ui.start()", f'ui.start(language="{spoken()}")')
            cell.update(source=source, outputs=[], execution_count=None)
        elif cell["cell_type"] == "markdown":
            cell["source"] = prose.in_language(source, translated, name, anchors)
    if name == FIRST_LESSON:
        first_code = next((place for place, cell in enumerate(notebook["cells"]) if cell["cell_type"] == "code"), 0)
        notebook["cells"].insert(first_code + 1, _notice())  # above it, the first drawing would not be in view
    notebook["metadata"][LANGUAGE] = spoken()


def _read(path: Path) -> dict[str, Any]:
    try:
        notebook = json.loads(path.read_text(encoding="utf-8"))
        return {**notebook, "cells": list(notebook["cells"]), "metadata": dict(notebook["metadata"])}
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path.name} cannot be read as a notebook: {error}") from None


def lessons_for_the_reader(folder: Path) -> dict[str, bytes]:
    """Each lesson's file, by its name. One that is translated already stays as it is."""
    paths = sorted(folder.glob(LESSONS))
    if spoken() == ENGLISH:
        return {path.name: path.read_bytes() for path in paths}
    notebooks = {path.name: _read(path) for path in paths}
    anchors = {
        (name, prose.anchor(heading)): prose.anchor(translated(heading))
        for name, notebook in notebooks.items()
        for heading in prose.headings("\n\n".join(_texts(notebook)))
    }
    for name, notebook in notebooks.items():
        if LANGUAGE not in notebook["metadata"]:
            _translate(notebook, name, anchors)
    return {name: json.dumps(each, indent=1, ensure_ascii=False).encode() for name, each in notebooks.items()}


@contextmanager
def in_the_readers_language(folder: Path) -> Iterator[Path]:
    """A folder with these lessons, which lasts as long as the block."""
    if spoken() == ENGLISH:
        yield folder
        return
    with tempfile.TemporaryDirectory() as copy:
        for name, content in lessons_for_the_reader(folder).items():
            Path(copy, name).write_bytes(content)
        yield Path(copy)
