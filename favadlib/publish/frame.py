"""What surrounds every lesson: the course's contents, the links to its neighbours, and the glossary's terms."""

import functools
import json
import re
from pathlib import Path
from typing import Any

import jinja2
import mistune

from favadlib.resources import FIRST_LESSON, LESSONS
from favadlib.words.language import spoken, tr

HERE = Path(__file__).parent
TEMPLATES = jinja2.Environment(loader=jinja2.FileSystemLoader(HERE), autoescape=True, trim_blocks=True)
TEMPLATES.globals |= {"tr": tr, "spoken": spoken}
GLOSSARY_LINK = re.compile(rf"\]\((?:{re.escape(FIRST_LESSON)})?#([\w-]+)\)")


@functools.lru_cache(maxsize=64)
def _text_at(lesson: Path, _changed: float) -> str:
    try:
        cells = json.loads(lesson.read_text(encoding="utf-8"))["cells"]
        return "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown")
    except (ValueError, KeyError, TypeError):  # one damaged lesson must not take the others' pages with it
        return ""


def _text(lesson: Path) -> str:
    return _text_at(lesson, lesson.stat().st_mtime) if lesson.is_file() else ""


def title(lesson: Path) -> str:
    heading = re.search(r"^# (.+)", _text(lesson), re.MULTILINE)
    return heading[1] if heading else lesson.stem


def glossary(folder: Path) -> dict[str, tuple[str, str]]:
    """Each term and its meaning, by the anchor that Jupyter gives its heading. Only terms have a fourth-level one."""
    entries = re.findall(r"^#### (.+)\n+(.+)", _text(folder / FIRST_LESSON), re.MULTILINE)
    return {term.replace(" ", "-"): (term, str(mistune.html(meaning))) for term, meaning in entries}


def with_terms_on_the_page(markdown: str, terms: dict[str, tuple[str, str]]) -> str:
    """Links to the glossary now lead to the frame's own copy of each term."""
    return GLOSSARY_LINK.sub(lambda link: f"](#term-{link[1]})" if link[1] in terms else link[0], markdown)


def course_map(folder: Path) -> dict[str, tuple[str, int]]:
    """Each lesson's question and minutes, by its file's name. The map is a table in the first lesson."""
    rows = re.findall(r"^\| \[.+?\]\((\w+\.ipynb)\) \| (.+?) \| (\d+) \|", _text(folder / FIRST_LESSON), re.MULTILINE)
    return {name: (question, int(minutes)) for name, question, minutes in rows}


def in_reading_order(folder: Path) -> list[Path]:
    """That of the course map. Any lesson that it lacks comes last."""
    mapped = [FIRST_LESSON, *course_map(folder)]
    places = {name: place for place, name in enumerate(mapped)}
    return sorted(folder.glob(LESSONS), key=lambda path: (places.get(path.name, len(mapped)), path.name))


def frame(lesson: Path, ending: str) -> dict[str, str]:
    """The style, and the HTML above and below a page. Links go to the lessons beside it, with this `ending`."""
    lessons = {path.stem + ending: title(path) for path in in_reading_order(lesson.parent)}
    here, previous, following = lesson.stem + ending, None, None
    if here in lessons:
        in_order, place = [None, *lessons.items(), None], list(lessons).index(here)
        previous, following = in_order[place], in_order[place + 2]
    sideways = json.dumps(tr("Move the picture sideways to see all of it."), ensure_ascii=False)
    parts: Any = TEMPLATES.get_template("frame.html").module
    return {
        "css": f":root {{ --course-sideways: {sideways}; }}\n" + (HERE / "course.css").read_text(encoding="utf-8"),
        "language": spoken(),
        "opening": tr("Opening the lesson…"),
        "stopped": str(parts.stopped()),
        "above": str(parts.above(lessons, here)),
        "below": str(parts.below(previous, following, glossary(lesson.parent))),
    }
