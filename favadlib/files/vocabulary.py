"""The quantities that a file may hold, and the usual wordings of their headers: a row each in vocabulary.csv."""

import csv
from dataclasses import dataclass
from pathlib import Path

PHRASES = {  # what the names in a pattern's curly brackets stand for
    "number_of": "(total)?((number|no|nr|num)(of)?)?",
    "bursts": "(bursts?|breaks?|repairs|leaks)",
    "pressure": "(average|avg|mean)?(operating|system|zone)?pressure",
    "service": "services?(pipe|connection)?",
    "yearly": "(annual|yearly)?",
    "pressure_at": "(p|press(ure)?(at)?(the)?)?",
    "or_pressure": "(press(ure)?)?",
}


@dataclass(frozen=True)
class Field:
    kind: str  # a key of units.TARGETS, or "text"
    meaning: str
    pattern: str  # matched against the header's letters and digits, in lower case


def _fields(file: str) -> dict[str, Field]:
    lines = Path(__file__).with_suffix(".csv").read_text(encoding="utf-8").splitlines()
    rows = [row for row in csv.DictReader(lines) if row["file"] == file]
    return {row["name"]: Field(row["kind"], row["meaning"], row["pattern"].format(**PHRASES)) for row in rows}


SYSTEM_FIELDS, LOG_FIELDS = _fields("systems"), _fields("log")
