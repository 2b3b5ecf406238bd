"""The library's own names, values and units in the reader's language. `english/names.toml` lists them."""

import re
import tomllib
from pathlib import Path

from .language import ENGLISH, spoken, tr, translated, translated_for

LISTED = tomllib.loads((Path(__file__).with_name("english") / "names.toml").read_text(encoding="utf-8"))
STORED = re.compile(r"(?s).+‹([^‹›]+)›\s*")
_HOURS = re.compile(r"(\d\d:\d\d) to (\d\d:\d\d)")


def value_in_words(value: str) -> str:
    """A value that stays English in the library's tables, such as a kind of fault, or a list of them."""
    if spoken() == ENGLISH:
        return value
    if hours := _HOURS.fullmatch(value):
        return tr("{start} to {end}", start=hours[1], end=hours[2])
    whole = translated(value, "value")
    return whole if whole != value else "; ".join(translated(part, "value") for part in value.split("; "))


def with_controls_in_words(text: str) -> str:
    """A lesson puts the names of a table's rows into its own sentences."""
    for name in LISTED["controls"]:
        text = text.replace(name, value_in_words(name)).replace(name.lower(), value_in_words(name).lower())
    return text


def singular(noun: str) -> str:
    """Of a noun that is in the plural, and in the reader's language."""
    for many in LISTED["nouns"]:
        if noun == translated(many, "noun"):
            return translated_for(1, many.removesuffix("s"), many, "noun")
    return noun.removesuffix("s") if spoken() == ENGLISH and re.fullmatch(r"[a-z]{3,}s", noun) else noun


def to_store(local: str, english: str) -> str:
    """A header or a unit in a workbook. Its English goes with it, so that no catalogue is needed to open it."""
    return english if local == english else f"{local} ‹{english}›"


def as_stored(text: str) -> str:
    """
    >>> as_stored(to_store("Vazão (m³/h)", "Inflow (m³/h)")), as_stored("Flow (l/s)")
    ('Inflow (m³/h)', 'Flow (l/s)')
    """
    return found[1] if "›" in text and (found := STORED.fullmatch(text)) else text
