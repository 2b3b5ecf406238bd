"""The boxes of a form. Each says what it means, and shows its default."""

import csv
from collections.abc import Iterable, Mapping
from pathlib import Path

import ipywidgets as widgets

from favadlib.display import markup
from favadlib.teaching.widgets.panel import LABELLED, choice, grid
from favadlib.tools.reports.settings import Setting
from favadlib.words.labels import Shown
from favadlib.words.numbers import number_text
from favadlib.words.sentences import TERMS

_LINES = Path(__file__).with_name("field_help.csv").read_text(encoding="utf-8").splitlines()
HELP = {row["name"]: row["help"] for row in csv.DictReader(_LINES)}
WORDING = {"us": "US", "low": "Low or middle", "favad": "FAVAD", "power": "Power law", **TERMS["weekend"]}


def hint(setting: Setting) -> str:
    return setting.source if setting.default in (None, "") else f"Default: {number_text(setting.default)}"


def field(name: str, setting: Setting) -> widgets.Widget:
    """Its value is "" until the user gives one."""
    label = Shown().label(name)
    if setting.choices:
        options = [(WORDING.get(c, c.capitalize()), "" if c == setting.default else c) for c in setting.choices]
        made = choice(label, options)
    else:
        made = widgets.Text(description=label, placeholder=hint(setting), tooltip=setting.source, **LABELLED)
    made.style.description_width = "initial"
    return made


def note(text: str) -> widgets.HTML:
    return widgets.HTML(f'<div style="line-height:1.4;max-width:836px">{markup.escape(text)}</div>')


def explained(fields: Mapping[str, widgets.Widget], names: Iterable[str]) -> widgets.GridBox:
    style = "line-height:1.25;font-size:88%;opacity:0.8;margin:0 12px 8px 0"
    helps = {name: widgets.HTML(f'<div style="{style}">{markup.escape(HELP[name])}</div>') for name in names}
    return grid([widgets.VBox([fields[name], text], layout={"margin": "0 16px 0 0"}) for name, text in helps.items()])


def row(*children: widgets.Widget) -> widgets.HBox:
    return widgets.HBox(children, layout={"flex_flow": "row wrap", "align_items": "center"})


def page_html() -> widgets.HTML:
    """For tables and reports, in the page's own style."""
    return widgets.HTML(layout={"max_width": "900px"}).add_class("jp-RenderedHTMLCommon")
