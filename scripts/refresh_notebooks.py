"""Run notebooks and save their outputs in place: all of them, or those named.

python scripts/refresh_notebooks.py [notebooks/01_pressure_and_leakage.ipynb ...]
"""

import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from favadlib.resources import LESSONS, NOTEBOOKS

LIVE_WIDGET = "application/vnd.jupyter.widget-view+json"


def refresh(path: Path) -> None:
    notebook = nbformat.read(path, 4)
    where = {"metadata": {"path": path.parent}}
    NotebookClient(
        notebook, record_timing=False, store_widget_state=False, coalesce_streams=True, resources=where
    ).execute()
    for output in (output for cell in notebook.cells for output in cell.get("outputs", [])):
        # A saved link to a live widget shows as an error; without it, the still picture shows instead.
        output.get("data", {}).pop(LIVE_WIDGET, None)
    notebook.metadata.language_info = {"name": "python"}
    nbformat.write(notebook, path)


if __name__ == "__main__":
    for lesson in [Path(name) for name in sys.argv[1:]] or sorted(NOTEBOOKS.glob(LESSONS)):
        refresh(lesson)
        print(lesson.name)
