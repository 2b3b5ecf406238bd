"""A server's settings for the course: in `favad demo` and `favad lab`, on Binder, and on JupyterHub."""

import os
from pathlib import Path
from typing import Any

from nbformat.v4 import new_code_cell

from favadlib.words.language import speaking

from .folds import for_a_page, with_folds
from .frame import HERE, frame, glossary, title, with_terms_on_the_page
from .translation.lessons import language_of

JUPYTER_FOLDER = HERE / "jupyter"
KERNELS = "favadlib.publish.kernels.CourseKernels"
QUEUE = "__import__('importlib').import_module('favadlib.teaching.widgets.later').start_a_queue()"
SCRIPTS = ("stopped.js", "names.js")
OUTPUT_WAIT_S = 120  # Voilà waits 4 s for a cell's output, so a busy server would send a page without its form


def use_our_jupyter_folder() -> None:
    """It has the page's template and the server's settings, and turns off JupyterLab's question about news."""
    for name in ("JUPYTER_PATH", "JUPYTER_CONFIG_PATH"):
        os.environ[name] = os.pathsep.join(filter(None, [os.environ.get(name), str(JUPYTER_FOLDER)]))


def dress(request: Any, notebook: Any, cwd: str) -> None:
    """Voilà calls this before it runs a notebook."""
    # Reading the token sets its cookie. Without that, the browser's request to stop a page's kernel is refused.
    _ = request.xsrf_token
    lesson = Path(request.contents_manager.root_dir, cwd, Path(request.path_args[0] or "").name)
    terms = glossary(lesson.parent)
    notebook.cells = for_a_page(notebook.cells)
    parts = with_folds(notebook.cells)
    for cell, part in zip(notebook.cells, parts, strict=True):
        cell.metadata["course_fold"] = {"before": part.before, "after": part.after}
        if cell.cell_type == "markdown":
            cell.source = with_terms_on_the_page(part.source, terms)
    if any("favadlib" in cell.source for cell in notebook.cells if cell.cell_type == "code"):
        notebook.cells.insert(0, new_code_cell(QUEUE))
    script = "\n".join((HERE / name).read_text(encoding="utf-8") for name in SCRIPTS)
    with speaking(language_of(notebook)):
        notebook.metadata.update(title=title(lesson), course_frame=frame(lesson, ".ipynb") | {"script": script})


def _with_its_own_mathjax(page_config: dict[str, Any], **_others: Any) -> dict[str, Any]:
    """Within JupyterLab's server, Voilà would ask the internet for a MathJax that its loader cannot use."""
    return page_config | {"fullMathjaxUrl": None, "mathjaxConfig": None}


def configure(config: Any) -> None:
    """For a `jupyter_server_config.py`: the code-free view gets its frame and equations, and old kernels stop."""
    use_our_jupyter_folder()
    config.VoilaConfiguration.template = "course"
    config.VoilaConfiguration.prelaunch_hook = dress
    config.VoilaConfiguration.page_config_hook = _with_its_own_mathjax
    config.VoilaExecutor.iopub_timeout = OUTPUT_WAIT_S
    config.ServerApp.kernel_manager_class = KERNELS
