"""What a class needs from one lesson, taken from its notebook as it runs.

A code cell's tag says that it has a "picture", a "sum" or a "table". A text cell that is tagged "text" is taken whole.
One that is tagged "expect" ends with a question about the next panel, and one that is tagged "remember" has the list of
what to remember. Equations and exercises are found without a tag.
"""

import base64
import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import StrEnum, auto
from pathlib import Path
from typing import Any

from markupsafe import Markup

from favadlib.display import drawing
from favadlib.display.charts import Picture
from favadlib.publish.folds import has_tag, with_folds
from favadlib.publish.frame import course_map, title
from favadlib.publish.markdown import as_plain
from favadlib.publish.running import Ran, run_lesson
from favadlib.teaching.widgets.cautions import held_back
from favadlib.teaching.widgets.exercise import Exercise
from favadlib.teaching.widgets.page import PictureDownloads
from favadlib.teaching.widgets.panel import Panel
from favadlib.tools.forms.base import Form
from favadlib.words.sentences import term

DPI, USUAL_MINUTES = 170, 30
HEADING, EQUATION = re.compile(r"#+ (.+)"), re.compile(r"(?s)\$\$(.+)\$\$")
LIST_ITEM = re.compile(r"(?m)^(?:-|\d+\.) ")


class Kind(StrEnum):
    PICTURE = auto()
    EQUATION = auto()
    SUM = auto()
    TEXT = auto()
    TABLE = auto()
    EXPECT = auto()
    PANEL = auto()
    ANSWER = auto()
    EXERCISE = auto()
    SOLUTION = auto()
    REMEMBER = auto()


@dataclass(frozen=True)
class Item:
    """`lines` are plain text, but an equation's first is LaTeX. `notes` are the lesson's own words about it."""

    kind: Kind
    heading: str
    lines: tuple[str, ...] = ()
    png: bytes = b""
    notes: tuple[str, ...] = ()
    lead: str = ""  # the paragraph that leads to an equation or a sum
    rows: tuple[tuple[str, ...], ...] = ()  # of a table, with its headers first
    widths: tuple[float, ...] = ()  # of its columns, once it is on a slide


@dataclass(frozen=True)
class Outline:
    name: str
    title: str
    question: str
    minutes: int
    opening: str
    items: list[Item]

    @property
    def number(self) -> str:
        return self.name[:2]

    def of(self, kind: Kind) -> list[Item]:
        return [item for item in self.items if item.kind is kind]


def kept_together(text: str) -> str:
    """No line may end between a number and its unit."""
    return re.sub(r"(?<=\d) (?=(m|km|Ml|h)\b|m³)", "\u00a0", text)


def _paragraphs(source: str) -> list[str]:
    return [each.strip() for each in re.split(r"\n\s*\n", source) if each.strip()]


def _is_prose(paragraph: str) -> bool:
    return not paragraph.startswith(("#", "|", "$$", "```"))


def _list_items(paragraph: str) -> tuple[str, ...]:
    return tuple(map(as_plain, LIST_ITEM.split(paragraph)[1:]))


def _rows(table: str) -> tuple[tuple[str, ...], ...]:
    headers, _, *rows = (tuple(map(as_plain, row.strip("|").split("|"))) for row in table.splitlines())
    return headers, *rows


def _shown_rows(table: str) -> tuple[tuple[str, ...], ...]:
    """Of a table as `markup.table` writes it."""
    rows = (re.findall(r"<t[dh][ >].*?</t[dh]>", row) for row in table.split("</tr>")[:-1])
    return tuple(tuple(Markup(cell).striptags() for cell in row) for row in rows)


def _lines(paragraph: str) -> tuple[str, ...]:
    """One for each item of a list."""
    if paragraph.startswith("1. "):
        return tuple(f"{place}. {item}" for place, item in enumerate(_list_items(paragraph), 1))
    return _list_items(paragraph) or (as_plain(paragraph),)


def _picture(ran: Ran) -> tuple[bytes, str]:
    """Drawn finely enough for a projector, with its description."""
    if isinstance(panel := ran.value, Panel):
        with held_back():
            view = panel.view(**{name: control.value for name, control in panel.controls.items()})
        return drawing.image(Picture(panel.description, view.charts), dpi=DPI), panel.description
    if isinstance(form := ran.value, Form) and form.report:
        for picture in filter(None, (each.picture for each in (*form.report.first_page, *form.report.sections))):
            return drawing.image(picture, dpi=DPI), picture.description
    for output in (each for each in ran.outputs if "image/png" in each.data):
        files = [each.make("png")[1] for each in ran.made if isinstance(each, PictureDownloads)]
        about = output.metadata.get("image/png", {}).get("alt", "")
        return files[0] if files else base64.b64decode(output.data["image/png"]), about
    return b"", ""


class _Reader:
    """Goes through the cells. It remembers the heading, and the paragraphs that no item has taken yet."""

    def __init__(self) -> None:
        self.heading, self.question, self.awaits_an_answer = "", "", False
        self.before: list[str] = []  # in this cell, since its last heading
        self.untold: list[str] = []

    @property
    def lead(self) -> str:
        return as_plain(self.before[-1]) if self.before else ""

    def _item(self, kind: Kind, lines: tuple[str, ...] = (), **parts: Any) -> Item:
        """The speaker's notes get all that the lesson has said since the last item."""
        notes, self.untold = tuple(each for each in self.untold if each not in lines), []
        return Item(kind, self.heading, lines, notes=notes, **parts)

    def _paragraph(self, paragraph: str, following: str, cell: Any) -> Iterator[Item]:
        is_shown = has_tag(cell, "text")
        if equation := EQUATION.fullmatch(paragraph):
            symbols = (as_plain(following),) if _is_prose(following) and "$" in following else ()
            yield self._item(Kind.EQUATION, (" ".join(equation[1].split()), *symbols), lead=self.lead)
            self.before = []
        elif has_tag(cell, "remember") and LIST_ITEM.match(paragraph):
            yield self._item(Kind.REMEMBER, _lines(paragraph))
        elif is_shown and paragraph.startswith("|"):
            yield self._item(Kind.TABLE, rows=_rows(paragraph))
        elif is_shown:
            yield self._item(Kind.TEXT, _lines(paragraph))
        elif _is_prose(paragraph):
            self.before.append(paragraph)
            self.untold += _lines(paragraph)

    def text(self, ran: Ran, is_folded: bool) -> Iterator[Item]:
        paragraphs, self.before = _paragraphs(ran.cell.source), []
        if self.awaits_an_answer and paragraphs and _is_prose(paragraphs[0]):
            yield self._item(Kind.ANSWER, _lines(paragraphs.pop(0)))
        self.awaits_an_answer = False
        for paragraph, following in itertools.pairwise([*paragraphs, ""]):
            if heading := HEADING.match(paragraph):
                self.heading, self.before = as_plain(heading[1]), []
            elif not is_folded:
                yield from self._paragraph(paragraph, following, ran.cell)
        self.question = self.lead if has_tag(ran.cell, "expect") else ""

    def code(self, ran: Ran) -> Iterator[Item]:
        if is_a_question := isinstance(ran.value, Panel) and bool(self.question):
            yield self._item(Kind.EXPECT, (self.question,))
            self.awaits_an_answer = True
        png, about = _picture(ran) if is_a_question or has_tag(ran.cell, "picture") else (b"", "")
        if png and isinstance(ran.value, Panel):
            self.untold.append(ran.value.text)
            item = self._item(Kind.PANEL, (about,), png=png)
            yield replace(item, heading=term("slide", Kind.PANEL)) if is_a_question else item
        elif png:
            yield self._item(Kind.PICTURE, (about,), png=png)
        tables = [each.data["text/html"] for each in ran.outputs if "<table" in each.data.get("text/html", "")]
        if tables and has_tag(ran.cell, "table"):
            yield self._item(Kind.TABLE, rows=_shown_rows(tables[0]), lead=self.lead)
        sums = [each.data["text/plain"] for each in ran.outputs if "favad-step" in each.data.get("text/html", "")]
        if sums and has_tag(ran.cell, "sum"):
            yield self._item(Kind.SUM, tuple(sums), lead=self.lead)
        if isinstance(ran.value, Exercise) and self.before:
            yield self._item(Kind.EXERCISE, (self.lead,))
            yield Item(Kind.SOLUTION, self.heading, (ran.value.working,), notes=tuple(ran.value.slips))


def _joined(items: list[Item]) -> list[Item]:
    """Sums, or paragraphs, that follow each other under one heading belong together. So do a table and its lead."""
    joined: list[Item] = []
    for item in items:
        if (
            item.rows
            and not item.lead
            and joined
            and (joined[-1].kind, joined[-1].heading) == (Kind.TEXT, item.heading)
        ):
            text = joined.pop()
            joined += [replace(text, lines=text.lines[:-1], notes=())] if text.lines[:-1] else []
            item = replace(item, lead=text.lines[-1], notes=text.notes + item.notes)
        last = joined[-1] if joined and item.kind in (Kind.SUM, Kind.TEXT) else None
        if last and (item.kind, item.heading) == (last.kind, last.heading):
            joined[-1] = replace(
                last, lines=last.lines + item.lines, notes=tuple(dict.fromkeys(last.notes + item.notes))
            )
        else:
            joined.append(item)
    return joined


def outline_of(path: Path) -> Outline:
    cells, reader, items, is_folded = run_lesson(path), _Reader(), list[Item](), False
    for ran, part in zip(cells, with_folds([each.cell for each in cells]), strict=True):
        is_folded = is_folded or bool(part.before)
        items += reader.code(ran) if ran.cell.cell_type == "code" else reader.text(ran, is_folded)
        is_folded = is_folded and not part.after
    question, minutes = course_map(path.parent).get(path.name, ("", USUAL_MINUTES))
    text = "\n\n".join(each.cell.source for each in cells if each.cell.cell_type == "markdown")
    opening = as_plain(next(filter(_is_prose, _paragraphs(text)), ""))
    return Outline(path.stem, title(path), question, minutes, opening, _joined(items))
