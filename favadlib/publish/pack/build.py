"""Making the pack's files, and writing them."""

import base64
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup, escape

from favadlib.display import drawing
from favadlib.display.charts import Picture
from favadlib.findings import refused
from favadlib.publish.frame import glossary, in_reading_order
from favadlib.publish.markdown import equation_svg
from favadlib.publish.translation.lessons import in_the_readers_language
from favadlib.publish.writing import changed_by_user, is_outdated, write_unless_changed
from favadlib.resources import FIRST_LESSON
from favadlib.simulator.boxes import SHOWN
from favadlib.simulator.zones import Level, map_of, zone_for
from favadlib.teaching.widgets.working import POWER, shortened
from favadlib.words.language import spoken, tr
from favadlib.words.sentences import say, term

from .exams import Exam, case_and_exams
from .marks import mark_sheet
from .outline import Kind, Outline, kept_together, outline_of
from .plans import timetables
from .questions import LETTERS
from .slides import slides

PLAN, MARKS, MOST_LEARNERS = "plan.html", "marks.xlsx", 200
FIRST_KEY = "keys/exam_01_key.html"
PAGES = jinja2.Environment(loader=jinja2.PackageLoader(__package__, "pages"), autoescape=True, trim_blocks=True)
PAGES.globals |= {
    "tr": tr,
    "spoken": spoken,
    "say": say,
    "term": term,
    "Kind": Kind,
    "shown": SHOWN,
    "letters": LETTERS,
}
PAGES.filters |= {
    "address": lambda png: f"data:image/png;base64,{base64.b64encode(png).decode()}",
    "equation": lambda latex: Markup(equation_svg(latex)),
    "powers": lambda text: Markup(POWER.sub(r"<sup>\1</sup>", str(escape(text)))),
    "kept_together": kept_together,
    "figure": lambda value: value if isinstance(value, str) else shortened(value),
}


def _page(name: str, **values: Any) -> bytes:
    return PAGES.get_template(f"{name}.html").render(**values).encode()


def _of_the_lessons(outlines: Sequence[Outline], lessons: Path) -> dict[str, bytes]:
    terms, files = glossary(lessons), {}
    for each in outlines:
        files[f"slides/{each.name}.pptx"] = slides(each)
        files[f"handouts/{each.name}.html"] = _page("handout", lesson=each)
    return files | {"handouts/equations_and_terms.html": _page("reference", lessons=outlines, terms=terms.values())}


def _of_an_exam(exam: Exam, seed: int) -> dict[str, bytes]:
    chart = map_of(zone_for(exam.zone_number, Level.KIND)).unmarked
    paper = _page("exam", exam=exam, seed=seed, map=drawing.image(Picture(say("about_the_map"), [chart]), dpi=130))
    name = f"exam_{exam.number:02}" if exam.number else "case"
    key = _page("key", exam=exam, seed=seed)
    return {f"{'exams' if exam.number else 'handouts'}/{name}.html": paper, f"keys/{name}_key.html": key}


def _check(learners: int, seed: int, lessons: Path) -> None:
    if not 1 <= learners <= MOST_LEARNERS:
        raise refused(
            "not_a_whole_number", name="--learners", given=str(learners), lowest="1", highest=str(MOST_LEARNERS)
        )
    if seed < 0:
        raise refused("seed_is_negative", seed=str(seed))
    if not (lessons / FIRST_LESSON).is_file():
        raise refused("no_lessons_there", folder=str(lessons), first=FIRST_LESSON)


def _papers(learners: int, seed: int, tell: Callable[[str], None]) -> tuple[list[Exam], dict[str, bytes]]:
    papers, files = [], dict[str, bytes]()
    for exam in case_and_exams(learners, seed):
        tell(say("making_an_exam", place=exam.number, count=learners) if exam.number else say("making_the_case"))
        papers.append(exam)
        files |= _of_an_exam(exam, seed)
    return papers, files


def _refuse_another_seed(folder: Path, files: dict[str, bytes]) -> None:
    """Its exams may have been printed, and new keys would mark them wrongly."""
    if (folder / FIRST_KEY).exists() and is_outdated(folder, FIRST_KEY, files[FIRST_KEY]):
        raise refused("another_pack_is_there", folder=str(folder))


def _marks_name(folder: Path, marks: bytes, learners: int) -> str:
    """A sheet that is in use stays. If the class has changed in size, the new sheet goes beside it."""
    is_in_the_way = changed_by_user(folder, {MARKS: marks}) and is_outdated(folder, MARKS, marks)
    return f"marks_for_{learners}.xlsx" if is_in_the_way else MARKS


def _files(folder: Path, learners: int, seed: int, lessons: Path, tell: Callable[[str], None]) -> dict[str, bytes]:
    (case, *exams), files = _papers(learners, seed, tell)
    _refuse_another_seed(folder, files)
    paths, outlines = in_reading_order(lessons), []
    for place, path in enumerate(paths, 1):
        tell(say("making_a_lesson", place=place, count=len(paths), name=path.stem))
        outlines.append(outline_of(path))
    tell(say("making_the_slides"))
    marks = mark_sheet(exams, {each.number: each.title for each in outlines}, seed)
    if (name := _marks_name(folder, marks, learners)) != MARKS:
        tell(say("new_mark_sheet", file=name))
    plan = _page("plan", plans=timetables(outlines, case), case=case, exams=exams, seed=seed, marks=name)
    return files | {name: marks, PLAN: plan} | _of_the_lessons(outlines, lessons)


def write_pack(folder: Path, learners: int, seed: int, lessons: Path, tell: Callable[[str], None]) -> list[str]:
    """Returns the names of the files that the trainer had changed, which were kept."""
    _check(learners, seed, lessons)
    try:
        folder.mkdir(parents=True, exist_ok=True)  # first, so that a bad folder is refused before the long work
        with in_the_readers_language(lessons) as translated_lessons:
            return write_unless_changed(folder, _files(folder, learners, seed, translated_lessons, tell))
    except OSError as error:
        raise refused("cannot_write", path=str(error.filename or folder), detail=str(error.strerror)) from None
