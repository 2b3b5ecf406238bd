"""Each lesson in a real kernel: its peak memory, then each of its panels beside stock `ipywidgets.interact`.

python -m tests.benchmarks.lessons [06 11 ...]
"""

import ast
import resource
import sys
import time

import ipywidgets as widgets
import nbformat
import numpy as np
import pandas as pd
from IPython import get_ipython
from IPython.display import display
from nbclient import NotebookClient

from favadlib import ui
from favadlib.display import drawing
from favadlib.display.charts import Picture
from tests.support import NOTEBOOKS, ROOT, quiet

STOPS = 12


def moves(control):
    """Every choice of a list, or a drag from where the slider is to its low end, its high end and back."""
    if isinstance(control, widgets.Dropdown):
        return [("index", i) for i in [*range(len(control.options)), control.index]]
    stops = np.linspace(control.min, control.max, STOPS)
    stops = control.min + np.unique(((stops - control.min) / control.step).round()) * control.step
    path = [*stops[stops < control.value][::-1], *stops[1:], *stops[stops > control.value][-2::-1], control.value]
    return [("value", float(value)) for value in path]


def twin(control):
    if isinstance(control, widgets.Dropdown):
        return widgets.Dropdown(options=control.options, index=control.index)
    return widgets.FloatSlider(control.value, min=control.min, max=control.max, step=control.step)


def stock(panel):
    """The same sum and the same chart, in the usual way: a new pyplot figure on each move."""
    import matplotlib.pyplot as plt

    def show(**values):
        with quiet(), plt.rc_context(drawing.STYLE):
            view = panel.view(**values)
            print(view.sentence)
            drawing.draw(Picture("", view.charts), plt.figure(dpi=drawing.DPI))
            plt.show()

    controls = {name: twin(control) for name, control in panel.controls.items()}
    display(widgets.interactive(show, **controls))
    return controls


def mean_ms(panel):
    """Ours and the stock way take each move in turn. The mean counts the moves that need new scales."""
    theirs, times = stock(panel), []
    for name, control in panel.controls.items():
        for trait, value in (move for move in moves(control) if getattr(control, move[0]) != move[1]):
            times.append([])
            for moved in (control, theirs[name]):
                start = time.perf_counter()
                setattr(moved, trait, value)
                times[-1].append(1000 * (time.perf_counter() - start))
            assert panel.error is None, panel.error
    return len(times), *np.mean(times, axis=0).tolist()


def measure():
    """Runs in the lesson's kernel."""
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    panels = [shown for shown in get_ipython().user_ns["Out"].values() if isinstance(shown, ui.Panel)]
    return peak_mb, [(panel.view.__qualname__.partition(".")[0], *mean_ms(panel)) for panel in panels]


def run(lesson):
    notebook = nbformat.read(lesson, 4)
    code = "from tests.benchmarks.lessons import measure\nrepr(measure())"
    notebook.cells.append(nbformat.v4.new_code_cell(code))
    client = NotebookClient(notebook, timeout=600, resources={"metadata": {"path": ROOT}})
    client.widget_registry.clear()  # else it answers each of interact's outputs, and can miss the kernel's reply
    client.execute()
    return ast.literal_eval(ast.literal_eval(notebook.cells[-1].outputs[-1].data["text/plain"]))


if __name__ == "__main__":
    found = {lesson.stem: run(lesson) for lesson in NOTEBOOKS if lesson.name.startswith(tuple(sys.argv[1:]) or "")}
    rows = [(lesson[:2], *row) for lesson, (_, panels) in found.items() for row in panels]
    table = pd.DataFrame(rows, columns=["lesson", "panel", "moves", "ours_ms", "interact_ms"])
    table["ratio"] = table["interact_ms"] / table["ours_ms"]
    print(table.round(1).to_string(index=False))
    print(f"Median {table['ratio'].median():.1f} times (goal 20); lowest {table['ratio'].min():.1f} (goal 10).")
    largest = max(found, key=lambda lesson: found[lesson][0])
    print(f"Largest kernel: {found[largest][0]:.0f} MB, in {largest} (limit 1,000).")
