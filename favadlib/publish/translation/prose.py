"""The messages in a lesson's text. Each is a heading, a paragraph, an equation, a list or a table."""

import re
from collections.abc import Callable, Iterator, Mapping

from favadlib.quantities.units import plain_words
from favadlib.resources import FIRST_LESSON

HEADING = re.compile(r"(#+ )(.+)")
BLOCK = re.compile(r"(?m)^```[^`]*```|^#+ .+|(?:^(?!#+ |```).*\S.*\n?)+")  # code, a heading, or lines up to a blank one
SOFT_BREAK = re.compile(r"\n(?!- |\d+\. |\|) *")  # one that starts no item of a list and no row of a table
ANCHOR = re.compile(r"\]\((\w+\.ipynb)?#([^)]+)\)")
Anchors = Mapping[tuple[str, str], str]  # by a lesson's file and the English anchor


def _blocks(markdown: str) -> list[str]:
    return [block[0].strip() for block in BLOCK.finditer(markdown)]


def _message(block: str) -> tuple[str, str]:
    """Its marks as a heading, and its text. Where the lines of the source break does not count."""
    if heading := HEADING.fullmatch(block):
        return heading[1], heading[2]
    return "", block if block.startswith(("$$", "```")) else SOFT_BREAK.sub(" ", block)


def messages(markdown: str) -> Iterator[str]:
    return (text for _marks, text in map(_message, _blocks(markdown)) if not text.startswith("```"))


def anchor(heading: str) -> str:
    """As Jupyter makes it."""
    return heading.replace(" ", "-")


def headings(markdown: str) -> list[str]:
    return [text for marks, text in map(_message, _blocks(markdown)) if marks]


def in_language(markdown: str, translate: Callable[[str], str], lesson: str, anchors: Anchors) -> str:
    """A translation keeps the English links. Here they are led to the translated headings."""
    text = "\n\n".join(marks + translate(text) for marks, text in map(_message, _blocks(markdown)))
    text = ANCHOR.sub(lambda link: f"]({link[1] or ''}#{anchors.get((link[1] or lesson, link[2]), link[2])})", text)
    return _with_terms_in_order(text) if lesson == FIRST_LESSON else text


def _with_terms_in_order(markdown: str) -> str:
    start, *terms = re.split(r"\n\n(?=#### )", markdown)
    return "\n\n".join([start, *sorted(terms, key=plain_words)])
