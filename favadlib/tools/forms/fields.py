"""The boxes of a form. Each says what it means, shows its default, and says what it read."""

import csv
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import ipywidgets as widgets
import traitlets

from favadlib.display import markup
from favadlib.findings import InputError
from favadlib.teaching.widgets.controls import WHOLE_LABELS, shared_looks
from favadlib.tools.reports.settings import Setting, is_unusual, quantity
from favadlib.words.labels import Shown
from favadlib.words.language import tr
from favadlib.words.names import value_in_words
from favadlib.words.numbers import as_read
from favadlib.words.sentences import say, term

_LINES = Path(__file__).with_name("field_help.csv").read_text(encoding="utf-8").splitlines()
HELP = {row["name"]: row["help"] for row in csv.DictReader(_LINES)}
STYLE = f"<style>{WHOLE_LABELS}{Path(__file__).with_name('form.css').read_text(encoding='utf-8')}</style>"


class TextBox(widgets.Text):
    """A script may give it a number."""

    value = traitlets.CUnicode().tag(sync=True)


def select(control: widgets.Dropdown, options: Sequence[tuple[str, Any]], value: Any) -> None:
    """A value that is not among the options is added to them, so that a list can never refuse a case."""
    if value not in [each for _, each in options]:
        options = [*options, (str(value), value)]
    if tuple(control.options) != tuple(options):
        control.options = options
    control.value = value


class Box(widgets.VBox):
    """`changed` is given the text, which is "" until the user gives one. With `options`, the box is a list."""

    def __init__(self, name: str, setting: Setting, changed: Callable[[str], None]) -> None:
        self.name, self.setting = name, setting
        self.options = [(term("choice", each), "" if each == setting.default else each) for each in setting.choices]
        if self.options or setting.is_listed:
            self.control = widgets.Dropdown(
                options=self.options, **shared_looks(widgets.Dropdown, "initial", width="auto")
            )
        else:
            self.control = TextBox(**shared_looks(TextBox, "initial", width="auto"))
        self.control.observe(lambda change: changed(change.new), "value")
        self.help = widgets.HTML(**shared_looks(widgets.HTML))
        super().__init__([self.control, self.help])

    def _figure(self, metric: float, shown: Shown) -> str:
        return as_read(shown.value(self.name, metric))

    def _hint(self, sample: str, shown: Shown) -> str:
        setting, is_text = self.setting, self.setting.kind == "text"
        if sample:
            return say("hint_sample", value=sample if is_text else self._figure(float(sample), shown))
        if setting.default not in (None, ""):
            return say(
                "hint_default",
                value=value_in_words(setting.default) if is_text else self._figure(setting.default, shown),
            )
        return say("hint_example", value=tr(setting.example)) if setting.example else tr(setting.source)

    def _what_was_read(self, text: str, shown: Shown) -> str:
        try:
            value = quantity(self.name, text, self.setting.kind, shown)
        except InputError as error:
            said, is_doubtful = error.worded(shown), True
        else:
            is_doubtful = is_unusual(self.name, value)
            amount = shown.text(self.name, value, as_read)
            said = say("read_as_unusual" if is_doubtful else "read_as", amount=amount)
        return f'<span class="favad-read{" doubtful" if is_doubtful else ""}">{markup.escape(said)}</span>'

    def show(self, text: str, sample: str, shown: Shown) -> None:
        self.control.description, read = shown.box_label(self.name), ""
        if isinstance(self.control, widgets.Dropdown):
            is_default = text.lower() == self.setting.default
            options = self.options or [(tr(self.setting.source), "")]
            select(self.control, options, "" if is_default else text.lower() if self.setting.choices else text)
        else:
            self.control.value, self.control.placeholder = text, self._hint(sample, shown)
            read = self._what_was_read(text, shown) if text.strip() and self.setting.kind != "text" else ""
        self.help.value = f'<div class="favad-help">{read}{markup.escape(tr(HELP.get(self.name, "")))}</div>'


def note(text: str) -> widgets.HTML:
    return widgets.HTML(f'<div style="line-height:1.4;max-width:836px">{markup.escape(text)}</div>')


def heading(text: str) -> widgets.HTML:
    return widgets.HTML(f"<b>{markup.escape(text)}</b>")


def page_html() -> widgets.HTML:
    """For tables and reports, in the page's own style."""
    return widgets.HTML(layout={"max_width": "900px"}).add_class("jp-RenderedHTMLCommon")
