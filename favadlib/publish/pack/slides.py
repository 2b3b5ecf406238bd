"""A lesson's outline as a PowerPoint file. Its text is in the usual placeholders, so a trainer can edit it."""

import datetime
import io
import itertools
import re
import textwrap
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from matplotlib import font_manager, mathtext
from PIL import Image, ImageFont
from pptx import Presentation
from pptx.dml.color import RGBColor
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.util import Inches, Pt

from favadlib.teaching.widgets.working import POWER
from favadlib.words.language import spoken
from favadlib.words.sentences import say, term

from .outline import Item, Kind, Outline, kept_together

WIDTH, HEIGHT, MARGIN, TITLE_HEIGHT = 13.333, 7.5, 0.6, 1.2  # inches
BODY = MARGIN, 1.5, WIDTH - 2 * MARGIN, 5.6
TITLE_PT, TEXT_PT, MOST_LINES, MOST_POINTS = 32, 28, 10, 4
TABLE_PT = 24
LETTER_WIDTH = 0.6 * TABLE_PT / 72
EQUATION_HEIGHT, LINES_BELOW_IT = 2, 6.5
TITLE_LAYOUT, TEXT_LAYOUT, PICTURE_LAYOUT = "Title Slide", "Title and Content", "Title Only"
MADE = datetime.datetime(2000, 1, 1)  # always the same, so that the same lesson gives the same file
TIME_SHARES = {
    Kind.PANEL: 3,
    Kind.SUM: 3,
    Kind.EXERCISE: 4,
    Kind.ANSWER: 1,
    Kind.SOLUTION: 1,
    Kind.TABLE: 1,
}  # any other slide has 2
TITLED = (Kind.EXPECT, Kind.ANSWER, Kind.EXERCISE, Kind.SOLUTION, Kind.REMEMBER)


def _lines_needed(text: str) -> float:
    """In a font that is wider than any which PowerPoint is likely to use. Half a line parts two paragraphs."""
    font = ImageFont.truetype(font_manager.findfont("DejaVu Sans"), TEXT_PT)
    return -(-font.getlength(text) // (72 * (BODY[2] - 0.6))) + 0.5


def _pages(lines: Sequence[str]) -> Iterator[tuple[str, ...]]:
    """Type never shrinks. What does not fit goes on another slide, and a long paragraph is parted at its sentences."""
    parts = [
        re.split(r"(?<=[.?]) (?=[A-ZÀ-Ý¿¡])", line) if _lines_needed(line) > MOST_LINES - 3 else [line]
        for line in lines
    ]
    page: list[str] = []
    for line in itertools.chain(*parts):
        if page and (len(page) == MOST_POINTS or sum(map(_lines_needed, [*page, line])) > MOST_LINES):
            yield tuple(page)
            page = []
        page.append(line)
    yield tuple(page)


def _equation_png(latex: str) -> bytes:
    buffer, font = io.BytesIO(), font_manager.FontProperties(size=36, math_fontfamily="stix")
    mathtext.math_to_image(f"${latex}$".replace(r"\frac", r"\dfrac"), buffer, font, dpi=200, format="png")
    return buffer.getvalue()


def _text_height(lines: Sequence[str]) -> float:
    return 1.2 * TEXT_PT / 72 * sum(map(_lines_needed, lines))


def _table_slides(item: Item) -> Iterator[Item]:
    """Rows go on as few slides as will hold them. Each repeats the headers, and the first has the table's lead."""
    (headers, *rows), widths = item.rows, _widths(item.rows)
    lead: tuple[str, ...] = (item.lead,) if item.lead else ()
    if lead and _text_height(lead) + sum(_row_height(each, widths) for each in item.rows[:3]) > BODY[3]:
        yield replace(item, kind=Kind.TEXT, rows=(), lines=lead)
        lead = ()
    page: list[tuple[str, ...]] = []
    for row in rows:
        if page and _text_height(lead) + sum(_row_height(each, widths) for each in (headers, *page, row)) > BODY[3]:
            yield replace(item, lines=lead, rows=(headers, *page), widths=widths)
            page, lead = [], ()
        page.append(row)
    yield replace(item, lines=lead, rows=(headers, *page), widths=widths)


def _widths(rows: Sequence[Sequence[str]]) -> tuple[float, ...]:
    """In inches. Each column holds its longest word, and those with more text share what is left."""
    columns = list(zip(*rows, strict=False))
    least = [0.25 + LETTER_WIDTH * max(map(len, " ".join(cells).split(" ")), default=1) for cells in columns]
    text = [len("".join(cells)) for cells in columns]
    return tuple(own + (BODY[2] - sum(least)) * share / sum(text) for own, share in zip(least, text, strict=True))


def _row_height(row: Sequence[str], widths: Sequence[float]) -> float:
    cells = zip(row, widths, strict=False)
    lines = max(len(textwrap.wrap(cell, max(int((width - 0.2) / LETTER_WIDTH), 1))) for cell, width in cells)
    return 0.1 + 1.2 * TABLE_PT / 72 * lines


def _slides_of(outline: Outline) -> Iterator[Item]:
    for item in outline.items:
        if item.kind is Kind.EQUATION:
            try:
                below = item.lines[1:] or ((re.sub(":$", ".", item.lead),) if item.lead else ())
                fits = sum(map(_lines_needed, below)) <= LINES_BELOW_IT  # or else the notes have them
                yield replace(item, lines=(item.lines[0], *(below if fits else ())), png=_equation_png(item.lines[0]))
            except ValueError:  # Matplotlib knows only part of LaTeX, so the trainer gets the text to set
                yield item
        elif item.png:
            yield item
        elif item.rows:
            yield from _table_slides(item)
        else:
            yield from (replace(item, lines=page) for page in _pages(item.lines))


def _put(shape: Any, left: float, top: float, width: float, height: float) -> None:
    shape.left, shape.top, shape.width, shape.height = map(Inches, (left, top, width, height))


def _deck(outline: Outline) -> Any:
    """Wide slides. Only the layouts that we use stay, and they hold the places and sizes of the text."""
    deck: Any = Presentation()
    deck.slide_width, deck.slide_height = Inches(WIDTH), Inches(HEIGHT)
    about = deck.core_properties
    about.title, about.author, about.last_modified_by, about.comments = outline.title, "favadlib", "favadlib", ""
    about.created = about.modified = MADE
    heading, body, *_ = deck.slide_master.placeholders
    _put(heading, MARGIN, 0.2, BODY[2], TITLE_HEIGHT)
    _put(body, *BODY)
    title, question, *_ = deck.slide_layouts.get_by_name(TITLE_LAYOUT).placeholders
    _put(title, MARGIN, 1.4, BODY[2], 1.8)
    _put(question, MARGIN, 3.5, BODY[2], 2.6)
    for layout in list(deck.slide_layouts):
        if layout.name not in (TITLE_LAYOUT, TEXT_LAYOUT, PICTURE_LAYOUT):
            deck.slide_layouts.remove(layout)
    return deck


def _write(shape: Any, lines: Sequence[str], size_pt: int, is_a_title: bool = False) -> None:
    for place, line in enumerate(lines):
        paragraph = shape.text_frame.add_paragraph() if place else shape.text_frame.paragraphs[0]
        paragraph.alignment, paragraph.space_after = PP_ALIGN.LEFT, Pt(0 if is_a_title else 8)
        for is_a_power, text in zip(itertools.cycle((False, True)), POWER.split(line)):
            run = paragraph.add_run()
            run.text, run.font.size, run.font.bold = kept_together(text), Pt(size_pt), is_a_title
            run.font.color.rgb = RGBColor.from_string("0B4F7A" if is_a_title else "222222")
            run.font._element.set("lang", spoken())
            if is_a_power:
                run.font._element.set("baseline", "30000")


def _without_bullets(shape: Any) -> None:
    for paragraph in shape.text_frame.paragraphs:
        looks = paragraph._p.get_or_add_pPr()
        looks.attrib.update({"marL": "0", "indent": "0"})
        looks.append(looks.makeelement(looks.tag.replace("pPr", "buNone"), {}))


def _add_picture(slide: Any, item: Item) -> None:
    """As large as it fits. An equation is not made larger than its own type."""
    width_px, height_px = Image.open(io.BytesIO(item.png)).size
    left, top, width, height = BODY[0], BODY[1], BODY[2], BODY[3] + 0.25
    if item.kind is Kind.EQUATION and item.lines[1:]:
        height = EQUATION_HEIGHT
    scale = min(width / width_px, height / height_px, 1 / 200 if item.kind is Kind.EQUATION else 1)
    picture = slide.shapes.add_picture(io.BytesIO(item.png), 0, 0)
    size = scale * width_px, scale * height_px
    _put(
        picture,
        left + (width - size[0]) / 2,
        top + (height - size[1]) / (3 if item.kind is Kind.EQUATION else 2),
        *size,
    )
    picture._element.nvPicPr.cNvPr.set("descr", item.lines[0])


def _add_table(slide: Any, rows: Sequence[Sequence[str]], widths: Sequence[float], top: float) -> None:
    place = map(Inches, (BODY[0], top, BODY[2], 0.5 * len(rows)))
    table = slide.shapes.add_table(len(rows), len(rows[0]), *place).table
    for column, width in zip(table.columns, widths, strict=False):
        column.width = Inches(width)
    for cells, texts in zip(table.rows, rows, strict=True):
        for cell, text in zip(cells.cells, texts, strict=False):
            run = cell.text_frame.paragraphs[0].add_run()
            run.text, run.font.size = text, Pt(TABLE_PT)


def _notes(outline: Outline, item: Item) -> list[str]:
    if item.kind is Kind.SOLUTION:
        return [term("cue", item.kind), *(say("a_usual_slip", slip=slip) for slip in item.notes)]
    about = item.lines if item.kind in (Kind.PICTURE, Kind.PANEL) else ()
    return [term("cue", item.kind).format(lesson=outline.title), *about, *item.notes]


def _add_slide(deck: Any, outline: Outline, item: Item, timing: str) -> None:
    lines = item.lines[1:] if item.png else item.lines  # a picture's first line describes it
    slide = deck.slides.add_slide(deck.slide_layouts.get_by_name(TEXT_LAYOUT if lines else PICTURE_LAYOUT))
    heading = outline.question if item.heading == outline.title else item.heading
    _write(slide.shapes.title, [term("slide", item.kind) if item.kind in TITLED else heading], TITLE_PT, True)
    if item.png:
        _add_picture(slide, item)
    if item.rows:
        _add_table(slide, item.rows, item.widths, BODY[1] + _text_height(lines))
    if lines:
        _write(body := slide.placeholders[1], lines, TEXT_PT)
        if item.png:
            _put(body, BODY[0], BODY[1] + EQUATION_HEIGHT, BODY[2], BODY[3] - EQUATION_HEIGHT)
        elif item.rows:
            _put(body, *BODY[:3], _text_height(lines))
        body.text_frame.vertical_anchor = MSO_ANCHOR.TOP
        if item.kind is not Kind.REMEMBER:
            _without_bullets(body)
    slide.notes_slide.notes_text_frame.text = "\n".join([timing, *_notes(outline, item)])


def _dated_alike(archive: bytes) -> bytes:
    with zipfile.ZipFile(io.BytesIO(archive)) as source, zipfile.ZipFile(buffer := io.BytesIO(), "w") as copy:
        for name in source.namelist():
            copy.writestr(zipfile.ZipInfo(name), source.read(name), zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def slides(outline: Outline) -> bytes:
    deck, items = _deck(outline), list(_slides_of(outline))
    first = deck.slides.add_slide(deck.slide_layouts.get_by_name(TITLE_LAYOUT))
    _write(first.shapes.title, [outline.title], 44, True)
    _write(first.placeholders[1], [outline.question], 36)
    notes = [say("lesson_takes", minutes=outline.minutes), outline.opening]
    first.notes_slide.notes_text_frame.text = "\n".join(notes)
    ends = list(itertools.accumulate((TIME_SHARES.get(item.kind, 2) for item in items), initial=1))
    for item, end in zip(items, ends[1:], strict=True):
        timing = say("slide_ends", minute=round(outline.minutes * end / ends[-1]), minutes=outline.minutes)
        _add_slide(deck, outline, item, timing)
    deck.save(buffer := io.BytesIO())
    return _dated_alike(buffer.getvalue())
