"""The reader's language. Its wording comes from a gettext catalogue, and English stands in for whatever that lacks.

The English text itself is the key. So a sentence that has been changed is shown in English, and never in its old
translation. docs/languages.md says how to mark a text, and how to add a language.
"""

import datetime
import functools
import gettext
import os
import re
import string
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    from babel.messages import Catalog

CATALOGUES = Path(__file__).with_name("catalogues")
ENGLISH, VARIABLE = "en", "FAVAD_LANGUAGE"
THIN_SPACE = "\u202f"  # between thousands. A point or a comma there would be a decimal mark to some readers
ENGLISH_NUMBER = re.compile(r"(?<![\w.,])(?:[1-9]\d{0,2}(?:,\d{3})+(?!\d)|\d+)(?:\.\d+)?")
PLACE = re.compile(r"(?<!\\text)\{([@\w]+)")
NAMES_IN_A_DATE = {"%B": "MMMM", "%A": "EEEE"}  # as Python and as Babel write the month and the weekday
R = TypeVar("R")


class LanguageError(ValueError):
    """The course has no such language, or its catalogue cannot be read."""


@dataclass(frozen=True)
class _Language:
    """`texts` has a text's forms, by its context and its English."""

    texts: dict[tuple[str, str], tuple[str, ...]] = field(default_factory=dict)
    form_for: Callable[[int], int] = lambda count: int(count != 1)
    decimal_mark: str = "."


def languages() -> list[str]:
    return [ENGLISH, *sorted(path.stem for path in CATALOGUES.glob("*.po"))]


def catalogue_of(code: str) -> "Catalog":
    if code not in languages():
        raise LanguageError(f"The course has no language {code!r}. It has {', '.join(languages())}.")
    from .po_file import read_strictly  # only here, so that English opens no more slowly

    try:
        return read_strictly(CATALOGUES / f"{code}.po")
    except ValueError as error:
        raise LanguageError(f"{CATALOGUES / code}.po is damaged, and was left as it is: {error}") from None


def _places(forms: Sequence[str]) -> set[str]:
    return set(PLACE.findall(" ".join(forms)))


@functools.cache
def _language(code: str) -> _Language:
    """A translation with a place that nothing could fill counts as missing. `favad languages` reports it."""
    if code == ENGLISH:
        return _Language()
    catalogue = catalogue_of(code)
    from babel.numbers import get_decimal_symbol

    form_for, texts = gettext.c2py(catalogue.plural_expr), dict[tuple[str, str], tuple[str, ...]]()
    for each in catalogue:
        forms = tuple(each.string or ()) if each.pluralizable else (str(each.string or ""),)
        context, english = each.context or "", [each.id] if isinstance(each.id, str) else each.id
        if each.id and forms and all(forms) and not each.fuzzy and _places(forms) <= _places(english):
            singular = forms[min(form_for(1), len(forms) - 1)]
            texts.setdefault((context, english[0]), (singular,))  # gettext lists a singular only with its plural
            texts[context, english[-1]] = forms
    return _Language(texts, form_for, get_decimal_symbol(code))


_spoken = [os.environ.get(VARIABLE) or ENGLISH]  # not a ContextVar, which a kernel would forget between messages


def spoken() -> str:
    return _spoken[0]


def speak(code: str) -> None:
    _language(code)
    _spoken[0] = code


@contextmanager
def speaking(code: str | None) -> Iterator[None]:
    """None leaves the language as it is."""
    before = spoken()
    speak(code or before)
    try:
        yield
    finally:
        _spoken[0] = before


def cached_by_language(function: Callable[..., R]) -> Callable[..., R]:
    """For a result that has words in it. The last eight are kept."""

    @functools.lru_cache(maxsize=8)
    def in_language(_code: str, /, *given: Any, **named: Any) -> R:
        return function(*given, **named)

    return functools.wraps(function)(lambda *given, **named: in_language(spoken(), *given, **named))


def translated(text: str, context: str = "") -> str:
    return _language(spoken()).texts.get((context, text), (text,))[-1]


def plural_form(forms: Sequence[str], count: float) -> str:
    """The one of the language's `forms` that suits this count. Anything but a whole number takes the last."""
    place = _language(spoken()).form_for(int(count)) if isinstance(count, Real) and count % 1 == 0 else -1
    return forms[min(place, len(forms) - 1)]


def translated_for(count: float, one: str, many: str, context: str = "") -> str:
    forms = _language(spoken()).texts.get((context, many))
    return plural_form(forms, count) if forms else one if count == 1 else many


def decimal_mark() -> str:
    return _language(spoken()).decimal_mark


def local_figures(text: str) -> str:
    """Numbers that are written the English way, as the reader writes them. Do this to a text only once."""
    if spoken() == ENGLISH:
        return text
    marks = str.maketrans({",": THIN_SPACE, ".": decimal_mark()})
    return ENGLISH_NUMBER.sub(lambda number: number[0].translate(marks), text)


def formatted(value: Any, form: str = "") -> str:
    """As `format`, with the reader's decimal mark, and their names of months and weekdays."""
    if isinstance(value, Real):
        return local_figures(format(value, form))
    if isinstance(value, datetime.date) and spoken() != ENGLISH:
        from babel.dates import format_date

        for ours, babels in NAMES_IN_A_DATE.items():
            form = form.replace(ours, format_date(value, babels, spoken()))
    return format(value, form)


class _Formatter(string.Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        return formatted(value, format_spec)


def tr(text: str, /, **values: Any) -> str:
    """A label or a whole sentence for the reader. Its places take the `values`, as in `str.format`.

    >>> with speaking("pt"):
    ...     tr("Before: {upstream_m:g} m", upstream_m=62.5)
    'Antes: 62,5 m'
    """
    return _Formatter().format(translated(text), **values) if values else translated(text)


def trn(one: str, many: str, /, count: float, **values: Any) -> str:
    """The same, in the form that suits this count."""
    return _Formatter().format(translated_for(count, one, many), count=count, **values)


def msg(text: str) -> str:
    """Marks a text for the catalogues. `tr` translates it later, when the reader's language is known."""
    return text
