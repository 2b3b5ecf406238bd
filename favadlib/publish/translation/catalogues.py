"""Comparing a catalogue with the course as it is now, and bringing it up to date."""

import io
from dataclasses import dataclass

from babel import Locale, UnknownLocaleError
from babel.messages import Catalog, Message
from babel.messages.pofile import write_po

from favadlib.findings import InputError
from favadlib.resources import VERSION
from favadlib.words import language
from favadlib.words.language import ENGLISH, speaking

from .checks import faults
from .sources import sources


@dataclass(frozen=True)
class State:
    """Each list has the English of its messages. `broken` also says what is wrong with each."""

    count: int
    missing: list[str]
    broken: list[str]


def template() -> Catalog:
    catalogue = Catalog(project="favadlib", version=VERSION, fuzzy=False)
    for each in sources():
        key = (each.one, each.text) if each.one else each.text
        catalogue.add(key, locations=[(each.place, 0)], context=each.context or None)
    return catalogue


def _forms(text: object) -> list[str]:
    return list(map(str, text)) if isinstance(text, tuple | list) else [str(text or "")]


def _broken(message: Message) -> list[str]:
    """A singular may follow the English singular or the English plural."""
    return [
        fault
        for text in _forms(message.string)
        for fault in min((faults(english, text) for english in _forms(message.id)), key=len)
    ]


def state_of(code: str, wanted: Catalog) -> State:
    catalogue, missing, broken = language.catalogue_of(code), [], []
    with speaking(code):
        for each in (each for each in wanted if each.id):
            message, english = catalogue.get(each.id, each.context), _forms(each.id)[-1]
            if message is None or message.id != each.id or message.fuzzy or not all(_forms(message.string)):
                missing.append(english)
            elif found := _broken(message):
                broken.append(f"{', '.join(dict.fromkeys(found))}: {english}")
    return State(len(wanted), missing, broken)


def _new(code: str) -> Catalog:
    try:
        return Catalog(Locale.parse(code), project="favadlib", version=VERSION, fuzzy=False, header_comment="")
    except (ValueError, UnknownLocaleError):
        raise InputError(f"{code!r} is not the code of a language. Give one such as fr.") from None


def update(code: str) -> None:
    """Add the messages that it lacks. The translation of a changed one is marked fuzzy, so it is not shown."""
    empty = _new(code)
    if (code := str(empty.locale)) == ENGLISH:  # as it is usually written: fr, and not FR
        raise InputError("English is the source, and has no catalogue.")
    catalogue = language.catalogue_of(code) if code in language.languages() else empty
    catalogue.update(template(), update_creation_date=False)
    for message in catalogue:
        message.flags -= {"python-format", "python-brace-format"}  # our places have marks that gettext does not know
    write_po(text := io.BytesIO(), catalogue, width=0, include_lineno=False)
    (language.CATALOGUES / f"{code}.po").write_bytes(text.getvalue())
