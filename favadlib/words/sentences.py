"""The one place where a code and its values become text. The wording is in the folder `english/`.

An entry there is a whole sentence, or a table of its variants:

    text       the sentence
    one        the same where `count` is 1
    alone      the same where there is only one system, so that nothing is counted
    form       the same for the reader of a form, who has boxes and buttons and writes no code
    heading    a heading that goes above it
    label      a short label, for a cell of a table

A place in a sentence takes a number, a date, the name of a thing, a list of those, or another whole sentence. Where
the words themselves differ, as in "fell" and "rose", write two sentences. A translator cannot work with parts.

    {night_flow_m3_h}    the number in the reader's units, with the unit that the name's ending gives
    {lowest_m:.1f}       the same, in a format of your own. The format `about` rounds to three figures
    {25_m}               a fixed amount, in the reader's units
    {lowest_m!n}         the number without its unit
    {value!u}            the number in the unit of the input that the value `name` names
    {start:%H:%M}        a date or a time
    {header!r}           a user's text, in quotes
    {given!s}            a user's number with all its digits, or their text
    {channel!l}          a name from the library. On a form it is the label of that box or column
    {@night_use_m3_h}    the same, for a name that is always this one
    {lacking!b}          the label of a box, with its unit
    {@sheet!o}           an option of a file reader. On a form, it says where that option is
    {control!t}          a term from the table of that name in terms.toml. `{first!t:point}` names another table
    {fault!v}            a value that names.toml lists, such as a kind of fault or a control
    {count!p:row has|rows have}    the first words if that number is 1, and otherwise the second
    {fault!h}            the heading of a finding
    {flag!a}             the sentence of another code, in its variant `alone`
    {headers!r}          a list, parted by commas. Sentences are parted by spaces. `{faults:; }` gives another mark
"""

import string
import tomllib
from collections.abc import Mapping
from numbers import Integral, Real
from pathlib import Path
from typing import Any

from .labels import METRIC, Shown
from .language import decimal_mark, formatted, plural_form, translated, translated_for
from .names import value_in_words
from .numbers import number_text

ENGLISH = Path(__file__).with_name("english")
METRIC_FORMATS = ("g", ".3g")  # they suit a figure that was typed or measured, and not one that was converted


def _read(path: Path) -> dict[str, Any]:
    return tomllib.loads(path.read_text(encoding="utf-8"))


TERMS: dict[str, dict[str, str]] = _read(ENGLISH / "terms.toml")
SENTENCES: dict[str, dict[str, str]] = {
    code: {"text": entry} if isinstance(entry, str) else entry
    for path in sorted(ENGLISH.glob("*.toml"))
    if path.stem not in ("terms", "names")
    for code, entry in _read(path).items()
}


def term(table: str, key: str) -> str:
    return translated(TERMS[table][key], table)


def _number(value: float, name: str, kind: str | None, form: str, shown: Shown) -> str:
    if form == "about":
        return shown.rounded(name, value)
    converted = shown.value(name, value)
    if shown.value(name, 1) != 1 and form in METRIC_FORMATS:
        form = ""
    figures = formatted(converted, form) if form else number_text(converted)
    if kind == "n" or not shown.unit(name):
        return figures
    return f"{figures} {shown.unit(name)}" if form else shown.text(name, value)


def _placed(value: Any, name: str, kind: str | None, form: str, shown: Shown) -> str:
    if isinstance(value, tuple | list):
        between = " " if any(hasattr(item, "worded") for item in value) else ", "
        if decimal_mark() == "," and any(isinstance(item, float) for item in value):
            between = "; "
        return (form or between).join(_placed(item, name, kind, "", shown) for item in value)
    if kind == "h":
        return worded(value.code, value.values, shown, "heading")
    if hasattr(value, "worded"):
        return str(value.worded(shown))
    if kind == "r":
        return repr(value)
    if kind == "s":
        return formatted(value)
    if kind == "l":
        return term("name", value) if value in TERMS["name"] else shown.name(value)
    if kind == "p":
        return plural_form(form.split("|"), value)
    if kind == "b":
        return shown.box_label(value)
    if kind == "o":
        return say("option", shown, option=value)
    if kind == "a":
        return worded(value, {}, shown, "alone")
    if kind == "v":
        return value_in_words(value)
    if kind == "t":
        return term(form or name, value)
    if isinstance(value, Real):
        return _number(int(value) if isinstance(value, Integral) else float(value), name, kind, form, shown)
    return formatted(value, form)


def _value_of(place: str, values: Mapping[str, Any]) -> Any:
    if place[0].isdigit():
        return float(place.partition("_")[0])
    return place[1:] if place.startswith("@") else values[place]


def worded(code: str, values: Mapping[str, Any], shown: Shown = METRIC, part: str = "text") -> str:
    entry = SENTENCES[code]
    if part == "text" and shown.on_form and "form" in entry:
        part = "form"
    elif part == "text" and values.get("systems") == 1 and "alone" in entry:
        part = "alone"
    is_counted = part == "text" and "one" in entry and "count" in values
    sentence = translated_for(values["count"], entry["one"], entry["text"]) if is_counted else translated(entry[part])
    pieces = []
    for before, name, form, kind in string.Formatter().parse(sentence):
        pieces.append(before)
        if name:
            value = _value_of(name, values)
            name = values["name"] if kind == "u" else name
            pieces.append(_placed(value, name, kind or ("l" if name.startswith("@") else None), form or "", shown))
    return "".join(pieces).strip()


def say(code: str, shown: Shown = METRIC, /, **values: Any) -> str:
    """The sentence with this code, for a reader to whom results are shown in this way.

    >>> say("low_azp", Shown(us=True), lowest_m=14.0)
    'The AZP falls to 19.9 psi, below the minimum: the logged point is not the critical one.'
    """
    return worded(code, values, shown)
