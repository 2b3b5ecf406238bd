"""What a lesson shows: tables, figures, cautions and comparisons with the papers."""

import base64
import functools
import os
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from numbers import Integral
from pathlib import Path
from typing import Any

import ipywidgets as widgets
import pandas as pd
from IPython.display import display

from favadlib.analysis.leakage.rise import RateOfRise
from favadlib.analysis.logs.log import Log
from favadlib.analysis.valves.payback import Uncertainty
from favadlib.display import drawing, markup, pictures
from favadlib.display.charts import Picture
from favadlib.display.saving import write_new
from favadlib.findings import InputError, MethodWarning
from favadlib.methods.checks import one_of
from favadlib.quantities.units import plain_words
from favadlib.teaching.papers import published
from favadlib.teaching.papers.figures import paper_figure
from favadlib.words.labels import Shown, channels_in_words
from favadlib.words.language import languages, local_figures, msg, speak, tr
from favadlib.words.names import value_in_words

from .cautions import held_back, pass_on
from .controls import FITTED, DescribedImage, picture_box
from .later import draw_into, is_queueing
from .transfer import DownloadButton

FILE_KINDS, WORDS_IN_A_FILE_NAME = ("svg", "png"), 6
FIGURES = re.compile(r"\W*\d(?!.*[^\W\d]{4}).*|.* = .*")  # numbers with only short words between them, or an equation
OUR_OWN = msg("Drawn with favadlib. It is not a figure from the papers")


def show(html: str, text: str) -> None:
    display({"text/html": html, "text/plain": text}, raw=True)


def notice(text: str, kind: str) -> None:
    show(markup.box(text, kind), f"{tr(kind)}. {text}")


def say(text: str) -> None:
    """Print a sentence with its numbers as the reader writes them. Translated lessons use this for `print`."""
    print(local_figures(text))


def start(language: str | None = None) -> None:
    """Show the library's warnings as cautions on the page, every time that they arise.

    With a `language`, such as "es", all that the library shows from now on is in it.
    """
    if language is not None:
        speak(one_of("language", language, languages()))
    usual = getattr(warnings.showwarning, "usual", warnings.showwarning)

    def show_warning(message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> None:
        if issubclass(category, MethodWarning):
            notice(str(message), "Caution")
        else:
            usual(message, category, *place, **more)

    show_warning.usual = usual  # type: ignore[attr-defined]
    warnings.showwarning = show_warning
    warnings.simplefilter("always", MethodWarning)


@contextmanager
def cautions_once() -> Iterator[None]:
    """Show each caution once, however many steps within the block repeat it."""
    with held_back() as cautions:
        yield
    for caution in cautions:
        pass_on(caution)


@contextmanager
def attempt() -> Iterator[None]:
    """If the library refuses an input within the block, show why, and let the lesson go on."""
    try:
        yield
    except InputError as error:
        notice(str(error), "Refused")


@contextmanager
def refusal() -> Iterator[None]:
    """As `attempt`, but it is an error if the input is accepted."""
    with attempt():
        yield
        raise AssertionError("This cell is meant to be refused, but its input was accepted.")


def _cell_in_words(cell: Any) -> Any:
    """A text of the library is translated, and figures take the reader's marks. A name such as "Zone 1.2" stays."""
    if not isinstance(cell, str):
        return cell
    if (local := value_in_words(cell)) != cell:
        return local
    return local_figures(cell) if FIGURES.fullmatch(cell) else cell


def table(frame: pd.DataFrame | pd.Series, decimals: int | None = None) -> None:
    """Show every row, with the library's names in words. A Series is shown as a list of quantities."""
    if decimals is not None and (decimals < 0 or not isinstance(decimals, Integral)):
        raise InputError(tr("decimals must be a whole number of 0 or more, but is {decimals}.", decimals=decimals))

    def label(name: str) -> str:
        return local if (local := _cell_in_words(name)) != name else Shown().label(name)

    if isinstance(frame, pd.Series):
        frame = frame.astype(object).rename_axis(frame.index.name or "quantity").to_frame("value")
    if any("_" in str(name) for name in frame.index):  # a quantity in each row, so each cell takes its own precision
        frame = frame.astype(object)
    frame, index_name = frame.copy(), frame.index.name or " "
    if frame.index.name or frame.index.dtype.kind != "i":
        frame = frame.rename(index=lambda name: label(name) if isinstance(name, str) else name)
        frame = frame.reset_index(names=index_name)
    frame = channels_in_words(frame)
    texts = [name for name in frame if name not in (index_name, "reason") and frame[name].dtype.kind == "O"]
    frame[texts] = frame[texts].astype(object).map(_cell_in_words)
    frame = frame.rename(columns=lambda name: label(str(name)))
    show(markup.table(frame, decimals), f"A table of {len(frame)} rows")


def compare(**computed: float) -> None:
    """Show a lesson's values beside the printed ones. An unexplained difference is an error."""
    table(published.compare(computed))


def caption(text: str) -> str:
    return f'<p style="max-width:860px;line-height:1.4;margin:2px 0"><i>{markup.escape(text)}</i></p>'


def _file_of(picture: Picture, name: str, kind: str) -> tuple[str, bytes]:
    words = re.findall(r"[a-z0-9]+", plain_words(name.lower()))[:WORDS_IN_A_FILE_NAME]
    return f"{'_'.join(words)}.{one_of('kind', kind, FILE_KINDS)}", drawing.image(picture, kind, dpi=200)


class PictureDownloads(widgets.HBox):
    """`make` gives the name and content of a picture's file, of the kind that is asked for."""

    def __init__(self, make: Callable[[str], tuple[str, bytes]]) -> None:
        self.make = make
        buttons = [
            DownloadButton(tr("Download as {kind}", kind=kind.upper()), functools.partial(make, kind))
            for kind in FILE_KINDS
        ]
        super().__init__(buttons, layout={"flex_flow": "row wrap"})


def _show_picture(picture: Picture) -> None:
    """A notebook saves a plain picture, but only a widget can be filled later."""
    if is_queueing():
        image = DescribedImage(tooltip=picture.description, layout=FITTED)
        draw_into(image, lambda: drawing.image(picture), "figure")
        display(picture_box(image))
    else:
        png = base64.b64encode(drawing.image(picture)).decode()
        about = {"image/png": {"alt": picture.description}}
        display({"image/png": png, "text/plain": picture.description}, metadata=about, raw=True)


def figure(picture: Picture | str) -> None:
    """Show a picture, or one of the papers' figures by its number, with its description and downloads below."""
    if isinstance(picture, str):
        name, picture = picture, paper_figure(picture)
    else:
        name, picture = picture.description, replace(picture, source=picture.source or tr(OUR_OWN))
    _show_picture(picture)
    said = caption(picture.description)
    below = widgets.VBox([widgets.HTML(said), PictureDownloads(functools.partial(_file_of, picture, name))])
    display(below._repr_mimebundle_() | {"text/html": said, "text/plain": ""}, raw=True)


def plot_log(log: pd.DataFrame | Log, description: str) -> None:
    """Show a log's inflow and pressures, with a cross on each reading that is set aside."""
    figure(Picture(description, pictures.logged(log)))


def plot_nights(nights: pd.DataFrame, rise: RateOfRise | None, description: str) -> None:
    """Show minimum night flows, with their fitted rise."""
    figure(Picture(description, [pictures.nights(nights, rise)]))


def plot_swings(uncertainty: Uncertainty, description: str) -> None:
    """Show how far each input moves a valve's saving."""
    figure(Picture(description, [pictures.tornado(uncertainty)]))


def figure_file(name: str, kind: str) -> tuple[str, bytes]:
    """The name and content of a redrawn figure's file."""
    return _file_of(paper_figure(name), name, kind)


def save_figure(name: str, folder: str | os.PathLike[str] = ".", kind: str = "svg") -> Path:
    """Save a redrawn figure, such as "2005 Figure 3", as 2005_figure_3.svg (or .png) in `folder`."""
    file_name, content = figure_file(name, kind)
    return write_new(Path(folder) / file_name, content)
