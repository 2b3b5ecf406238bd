"""What a translation must keep of its English: the places, the equations, the links, the code and the numbers."""

import re
import string
from collections import Counter

from favadlib.words.language import ENGLISH_NUMBER, THIN_SPACE, decimal_mark

EQUATION = re.compile(r"(?s)\$\$.+?\$\$|(?<![\w(])\$(?![\s{/),])[^$]+?(?<!\s)\$")
LINK, CODE, PLACE = re.compile(r"\]\(([^)]+)\)"), re.compile(r"`[^`]+`"), re.compile(r"\{[^{}]*\}")
NEGATIVE = re.compile(r"(?<![\w%])[-−]\d")


def _equations(text: str) -> Counter[str]:
    """Their words and their decimal marks may change."""
    same = (re.sub(r"\\text\{[^}]*\}|\s", "", each).replace("{,}", ".") for each in EQUATION.findall(text))
    return Counter(same)


def _open_brackets(text: str) -> int:
    return sum(each.count("{") - each.count("}") for each in EQUATION.findall(text))


def _places(text: str) -> set[tuple[str, str, str]]:
    """A plural's words, a date's order and the word that joins a list are the translator's."""
    found = set()
    for _before, name, form, kind in string.Formatter().parse(EQUATION.sub("", text)):
        form = "".join(sorted(re.findall("%.", form))) if form and re.search("%[a-zA-Z]", form) else form or ""
        if name is not None and kind != "p":
            found.add((name, kind or "", "" if form.startswith(" ") else form))
    return found


def _counted(text: str) -> set[str]:
    return set(re.findall(r"\{(\w+)!p", text))


def _prose(text: str) -> str:
    for kind in (EQUATION, LINK, CODE, PLACE):
        text = kind.sub(" ", text)
    return text


def _numbers_are_kept(english: str, text: str) -> bool:
    """Each has the reader's marks. One that is a name, as in Table 10.10, may stay as it is."""
    wanted = Counter(re.sub("[,]", "", each) for each in re.findall(ENGLISH_NUMBER, _prose(english)))
    written = re.findall(rf"(?<![\w.,])\d+(?:{THIN_SPACE}\d{{3}})*(?:[.,]\d+)?", _prose(text))
    names = re.findall(r"(?:Table|Python|EPANET|Section|Chapter) (\d+\.\d+)", english)
    if len(NEGATIVE.findall(_prose(english))) != len(NEGATIVE.findall(_prose(text))):
        return False
    if decimal_mark() != "." and any("." in each and each not in names for each in written):
        return False
    return Counter(each.replace(THIN_SPACE, "").replace(decimal_mark(), ".") for each in written) == wanted


def faults(english: str, text: str) -> list[str]:
    """What is broken in this translation, which is in the language that is being spoken."""
    try:
        names = {name for name, _kind, _form in _places(english)} | _counted(english)
        places_are_kept = _places(english) == _places(text) and _counted(text) <= names and "!p}" not in text
    except ValueError:  # a bracket is not closed
        places_are_kept = False
    is_kept = {
        "placeholder": places_are_kept,
        "equation": _equations(english) == _equations(text) and _open_brackets(english) == _open_brackets(text),
        "link": Counter(LINK.findall(english)) == Counter(LINK.findall(text)),
        "code": Counter(CODE.findall(english)) == Counter(CODE.findall(text)),
        "table": not english.startswith("|") or english.count("|") == text.count("|"),
        "number": _numbers_are_kept(english, text),
    }
    return [name for name, kept in is_kept.items() if not kept]
