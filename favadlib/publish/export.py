"""The course as linked HTML pages that need no network and no server, made by running the lessons."""

import html
from collections.abc import Callable
from pathlib import Path

from favadlib.display.markup import box
from favadlib.display.saving import write_new
from favadlib.findings import InputError
from favadlib.resources import NOTEBOOKS
from favadlib.teaching.papers.figures import FIGURES, item_in_words
from favadlib.teaching.widgets.page import figure_file
from favadlib.teaching.widgets.panel import Panel
from favadlib.tools.forms.base import Form
from favadlib.words.language import msg, tr

from .folds import with_folds
from .frame import TEMPLATES, frame, glossary, in_reading_order, title, with_terms_on_the_page
from .frames import still_panel
from .markdown import as_html
from .running import Output, Ran, run_lesson
from .translation.lessons import in_the_readers_language

COURSE = msg("Pressure management in water networks")


def _output(output: Output) -> str:
    data = output.data
    if "image/png" in data:
        alt = html.escape(output.metadata.get("image/png", {}).get("alt", ""))
        address = f"data:image/png;base64,{data['image/png'].strip()}"
        picture = f'<div class="favad-picture"><img alt="{alt}" src="{address}"></div>'
        label = tr("Download as {kind}", kind="PNG")
        return f'{picture}<a class="course-download" download="figure.png" href="{address}">{label}</a>'
    return str(data.get("text/html") or f'<pre class="output">{html.escape(data.get("text/plain", ""))}</pre>')


def _results(ran: Ran, name: str) -> tuple[list[str], dict[str, bytes]]:
    """The HTML of a cell's outputs, and any files that it needs. Its value is its last output."""
    shown = [_output(each) for each in ran.outputs]
    if isinstance(ran.value, Panel):
        panel, frames = still_panel(ran.value, name, ran.cell.metadata.get("main_control", ""))
        return [*shown[:-1], panel], frames
    if isinstance(ran.value, Form):
        shown[-1] = ran.value.results.value  # with its charts
    if ran.outputs and ran.outputs[-1].metadata.get("form"):
        shown.insert(-1, box(tr("This part needs the live course. Here is only what it shows when it opens.")))
    return shown, {}


def _lesson(path: Path) -> dict[str, bytes]:
    """Its text and results, with the code hidden."""
    parts, files, terms, cells = [], dict[str, bytes](), glossary(path.parent), run_lesson(path)
    for place, (ran, part) in enumerate(zip(cells, with_folds([each.cell for each in cells]), strict=True)):
        text = as_html(with_terms_on_the_page(part.source, terms)) if ran.cell.cell_type == "markdown" else ""
        results, frames = _results(ran, f"{path.name[:2]}_{place}")
        parts += [part.before, text, *results, part.after]
        files |= frames
    return files | {f"{path.stem}.html": _page(path, title(path), "\n".join(filter(None, parts)))}


def _page(path: Path, heading: str, body: str) -> bytes:
    return TEMPLATES.get_template("lesson.html").render(title=heading, body=body, frame=frame(path, ".html")).encode()


def _pages(folder: Path, say: Callable[[str], None]) -> dict[str, bytes]:
    files = {f"figures/{path}": content for path, content in (figure_file(name, "svg") for name in FIGURES)}
    lessons = in_reading_order(folder)
    index = [
        f"# {tr(COURSE)}",
        *(f"- [{title(path)}]({path.stem}.html)" for path in lessons),
        "## " + tr("Redrawn figures"),
    ]
    index += [f"- [{item_in_words(name)}]({path})" for path, name in zip(files, FIGURES, strict=True)]
    files["index.html"] = _page(folder / "index", tr(COURSE), as_html("\n".join(index)))
    for place, path in enumerate(lessons, 1):
        say(tr("Lesson {place} of {count}: {name}", place=place, count=len(lessons), name=path.stem))
        files |= _lesson(path)
    return files


def export_course(folder: Path, say: Callable[[str], None] = lambda _progress: None) -> Path:
    """Returns the contents page. If any file would be replaced by a different one, nothing is written."""
    with in_the_readers_language(NOTEBOOKS) as lessons:
        files = {folder.expanduser() / name: content for name, content in _pages(lessons, say).items()}
    if clashes := [path for path, content in files.items() if path.is_file() and path.read_bytes() != content]:
        raise InputError(
            tr("{file} is already there and differs, so nothing was written. Choose a new folder.", file=clashes[0])
        )
    for path, content in files.items():
        write_new(path, content)
    return folder.expanduser() / "index.html"
