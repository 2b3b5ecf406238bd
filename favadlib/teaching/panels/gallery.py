"""The panel of lesson 14: every redrawn figure, with buttons to save it."""

from dataclasses import replace

from favadlib.teaching.papers.figures import FIGURES, item_in_words, paper_figure
from favadlib.teaching.widgets.page import PictureDownloads, figure_file
from favadlib.teaching.widgets.panel import Panel, View, choice
from favadlib.words.language import tr


def figures() -> Panel:
    pictures = {name: paper_figure(name) for name in FIGURES}

    def view(name: str) -> View:
        charts = [replace(chart, backdrop=chart.marks, marks=()) for chart in pictures[name].charts]  # nothing moves
        return View(pictures[name].description, charts)

    def chosen_file(kind: str) -> tuple[str, bytes]:
        return figure_file(name.value, kind)

    name = choice(tr("Figure"), [(item_in_words(each), each) for each in FIGURES], "2005 Figure 3")
    panel = Panel(view, tr("One of the papers' figures, as we have redrawn it."), tr("Figure 3"), name=name)
    panel.children = (*panel.children, PictureDownloads(chosen_file))
    return panel
