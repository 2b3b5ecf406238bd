"""Small controls that panels, exercises and forms share."""

import functools
from collections.abc import Callable

import ipywidgets as widgets
import traitlets

FITTED = {"align_self": "flex-start", "max_width": "100%", "margin": "2px 0"}  # side margins would overflow
_LABELLED = ":is(.favad-panel, .favad-form) :is(.widget-text, .widget-dropdown, .widget-hslider)"
# Jupyter would cut a long label short. Many languages need more room than English.
WHOLE_LABELS = (
    _LABELLED
    + " { height: auto; min-height: 28px; align-items: center; }"
    + _LABELLED
    + " .widget-label { white-space: normal; height: auto; line-height: 1.25; }"
    + ".favad-form .widget-gridbox > .widget-dropdown { align-self: start; }"  # level with a box that has help below it
)


@functools.cache
def shared_looks(kind: type[widgets.Widget], label_width: str = "", **layout: str) -> dict[str, widgets.Widget]:
    """For controls whose looks never change. Each layout and style is a widget too, and a page of many opens slowly."""
    return {"layout": widgets.Layout(**layout), "style": kind.style.klass(description_width=label_width)}


def button(label: str, action: Callable[[], None], style: str = "") -> widgets.Button:
    made = widgets.Button(description=label, button_style=style, layout={"width": "max-content", "max_width": "100%"})
    made.on_click(lambda _button: action())
    return made


def row(*children: widgets.Widget) -> widgets.HBox:
    """On a narrow screen it goes on in the next line."""
    return widgets.HBox(children, layout={"flex_flow": "row wrap", "align_items": "center"})


def set_visible(widget: widgets.Widget, is_visible: bool) -> None:
    widget.layout.display = None if is_visible else "none"


class DescribedImage(widgets.Image):
    """The tooltip is what a screen reader says. The browser fails on it unless there is a `description` too."""

    description = traitlets.Unicode("").tag(sync=True)


def picture_box(image: widgets.Widget) -> widgets.Box:
    """On a phone, the course's pages let a picture scroll sideways in this, so that its text stays readable."""
    return widgets.Box([image]).add_class("favad-picture")


class Fold(widgets.VBox):
    """Parts that a button shows and hides. A keyboard cannot reach Jupyter's own Accordion."""

    def __init__(self, title: str, *children: widgets.Widget) -> None:
        self.title, self.parts = title, widgets.VBox(children)
        self.button = button("", lambda: self.set_open(not self.is_open))
        super().__init__([self.button, self.parts])
        self.add_class("favad-fold").set_open(False)

    def set_open(self, is_open: bool) -> None:
        self.is_open, self.button.description = is_open, f"{'▾' if is_open else '▸'} {self.title}"
        set_visible(self.parts, is_open)
