"""The likely columns of a file, filled in for the user to confirm."""

import textwrap
from collections.abc import Callable

import ipywidgets as widgets

from favadlib.display import markup
from favadlib.quantities import units
from favadlib.teaching.widgets.controls import button
from favadlib.tools.files.columns.headers import Fields, Suggested
from favadlib.tools.files.columns.suggestions import Samples
from favadlib.words.labels import words
from favadlib.words.language import msg, tr

NOT_THERE = msg("None of these")
SHOWN_VALUES = 3
INVITATION = msg(
    "We think that these are your columns, but none is used until you confirm. Check each against its first values. "
    "Type the unit where the box is empty."
)


class _Row(widgets.HBox):
    def __init__(self, name: str, kind: str, header: str, unit: str, samples: Samples) -> None:
        self.samples = samples
        looks = {"style": {"description_width": "150px"}, "layout": {"width": "430px", "max_width": "98%"}}
        options = [(tr(NOT_THERE), None), *((label, label) for label in dict.fromkeys([*samples, header]))]
        self.header = widgets.Dropdown(options=options, value=header, description=words(name), **looks)
        hint = tr(units.EXAMPLES.get(kind, msg("No unit needed")))
        hint = tr("l/s, m3/h; a total: m3") if kind == "flow" else hint
        self.unit = widgets.Text(
            unit,
            placeholder=hint,
            tooltip=tr("Unit of {quantity}", quantity=words(name)),
            disabled=kind == "text",
            layout={"width": "190px"},
        )
        self.values = widgets.HTML()
        self._show_values()
        self.header.observe(self._change_column, "value")
        super().__init__([self.header, self.unit, self.values], layout={"flex_flow": "row wrap"})

    def _show_values(self) -> None:
        cells = list(dict.fromkeys(self.samples.get(self.header.value, ())))[:SHOWN_VALUES]
        self.values.value = markup.escape(textwrap.shorten(" · ".join(cells), 32, placeholder=" …"))

    def _change_column(self, _change: object) -> None:
        self.unit.value = ""  # the last column's unit must not pass for this one's
        self._show_values()


class SuggestedColumns(widgets.VBox):
    """`confirmed` is given each quantity's header and unit. The header is None for one that the file lacks."""

    def __init__(self, fields: Fields, confirmed: Callable[[dict[str, tuple[str | None, str]]], None]) -> None:
        self.fields, self.confirmed = fields, confirmed
        self.rows: dict[str, _Row] = {}
        self._suggested: Suggested = {}
        self.button = button(tr("Confirm these columns"), self.confirm, "primary")
        super().__init__()

    def show(self, suggested: Suggested, samples: Samples) -> None:
        """What the user has typed stays, while the suggestions are the same."""
        if suggested != self._suggested:
            self._suggested = suggested
            self.rows = {name: _Row(name, self.fields[name].kind, *pair, samples) for name, pair in suggested.items()}
            if suggested:
                self.children = [widgets.HTML(markup.box(tr(INVITATION))), *self.rows.values(), self.button]
            else:
                self.children = []

    def confirm(self) -> None:
        chosen = {name: (row.header.value, row.unit.value.strip()) for name, row in self.rows.items()}
        self.show({}, {})
        self.confirmed(chosen)
