"""The course as linked HTML pages that need no network, made from the notebooks' saved outputs."""

import html
import re
from pathlib import Path
from typing import Any

import mistune
import nbformat
import ziamath
from mistune.plugins.math import math

from ..methods.checks import InputError
from ..papers.figures import FIGURES
from ..reports.markup import box
from ..reports.saving import write_new
from ..resources import LESSONS, NOTEBOOKS
from .forms import systems_form, zone_form
from .page import caption, figure_file
from .printing import TEMPLATES

FORMS = {"systems": systems_form, "zone": zone_form}


def _equation(latex: str, inline: bool) -> str:
    """As an SVG drawing, which needs neither a script nor a font."""
    drawn = ziamath.Latex(latex, size=17 if inline else 19, inline=inline)
    style = f"vertical-align:{drawn.getyofst():.1f}px"
    return drawn.svg().replace("<svg ", f'<svg role="img" aria-label="{html.escape(latex)}" style="{style}" ', 1)


class _Renderer(mistune.HTMLRenderer):
    def link(self, text: str, url: str, title: str | None = None) -> str:
        return super().link(text, re.sub(r"^(\w+)\.ipynb", r"\1.html", url), title)

    def inline_math(self, text: str) -> str:
        return _equation(text, inline=True)

    def block_math(self, text: str) -> str:
        return f'<p class="equation">{_equation(text, inline=False)}</p>'


_markdown = mistune.create_markdown(renderer=_Renderer(escape=False), plugins=["table", math])


def _output(output: Any) -> str:
    data = output.get("data", {})
    if kind := output.get("metadata", {}).get("form"):  # a form is saved without its charts
        return str(FORMS[kind]().results.value)
    if "image/png" in data:
        alt = output.metadata.get("image/png", {}).get("alt", "")
        picture = f'<img alt="{html.escape(alt)}" src="data:image/png;base64,{data["image/png"].strip()}">'
        return box(data["text/plain"]) + picture + caption(alt) if output.metadata.get("panel") else picture
    text = output.get("text") or output.get("evalue") or data.get("text/plain", "")
    return data.get("text/html") or f'<pre class="output">{html.escape(text)}</pre>'


def _cell(cell: Any) -> str:
    if cell.cell_type == "markdown":
        return str(_markdown(cell.source))
    hidden = cell.metadata.get("jupyter", {}).get("source_hidden")
    code = "" if hidden else f"<pre><code>{html.escape(cell.source)}</code></pre>"
    return code + "".join(map(_output, cell.outputs))


def _pages() -> dict[str, bytes]:
    files = {f"figures/{path}": content for path, content in (figure_file(name, "svg") for name in FIGURES)}
    figures = dict(zip(files, FIGURES, strict=True))
    lessons = {f"{path.stem}.html": nbformat.read(path, 4).cells for path in sorted(NOTEBOOKS.glob(LESSONS))}
    titles = {name: cells[0].source.splitlines()[0].lstrip("# ") for name, cells in lessons.items()}
    bodies = {name: "\n".join(map(_cell, cells)) for name, cells in lessons.items()}
    lists = ["\n".join(f"- [{text}]({path})" for path, text in links.items()) for links in (titles, figures)]
    titles["index.html"] = "Pressure management in water networks"
    bodies["index.html"] = str(_markdown(f"# {titles['index.html']}\n\n{lists[0]}\n\n## Redrawn figures\n\n{lists[1]}"))
    template = TEMPLATES.get_template("lesson.html")
    return files | {name: template.render(title=titles[name], body=body).encode() for name, body in bodies.items()}


def export_course(folder: Path) -> Path:
    """Returns the contents page. If any file would be replaced by a different one, nothing is written."""
    files = {folder.expanduser() / name: content for name, content in _pages().items()}
    if clashes := [path for path, content in files.items() if path.is_file() and path.read_bytes() != content]:
        raise InputError(f"{clashes[0]} is already there and differs, so nothing was written. Choose a new folder.")
    for path, content in files.items():
        write_new(path, content)
    return folder.expanduser() / "index.html"
