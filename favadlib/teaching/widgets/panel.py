"""The slider panel that every lesson uses."""

import base64
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import ipywidgets as widgets

from favadlib.display import markup
from favadlib.display.canvas import Canvas
from favadlib.display.charts import Chart
from favadlib.findings import Finding, InputError
from favadlib.words.labels import Shown
from favadlib.words.language import msg, tr

from .cautions import held_back
from .controls import FITTED, WHOLE_LABELS, DescribedImage, Fold, button, picture_box, shared_looks
from .later import draw_into
from .number_box import OpenSlider, moved_by_us, with_number_box
from .page import caption

PAPERS, OURS = "the paper's values", "the starting values"  # what a panel is reset to
RESETS = {PAPERS: msg("Reset to the paper's values"), OURS: msg("Reset to the starting values")}
LABEL_WIDTH = "215px"
LABELLED = {"style": {"description_width": LABEL_WIDTH}, "layout": {"width": "auto"}}


def grid(children: Sequence[widgets.Widget]) -> widgets.GridBox:
    columns = "repeat(auto-fill, minmax(min(410px, 100%), 1fr))"
    return widgets.GridBox(list(children), layout={"grid_template_columns": columns, "max_width": "900px"})


def slider(label: str, value: float, low: float, high: float, step: float) -> widgets.FloatSlider:
    """`label` carries the unit. The range widens to hold any value that is given or typed."""
    if math.isnan(value):
        raise InputError(tr("{label} is blank, so its slider has no place to start.", label=label))
    decimals = len(f"{Decimal(f'{step:g}'):f}".partition(".")[2])
    looks = {"description": label, "tooltip": label, "readout_format": f",.{decimals}f", **LABELLED}
    made = OpenSlider(low, min=low, max=high, step=step, **looks)
    made.value = value
    return made


def extra(control: widgets.Widget) -> widgets.Widget:
    """A control that is folded away, as only a reader with a case of their own needs it."""
    control.extra = True
    return control


def choice(label: str, options: Sequence[Any], value: Any = None) -> widgets.Dropdown:
    """Options are values, or pairs of wording and value. The first is chosen unless `value` is given."""
    chosen = {} if value is None else {"value": value}
    return widgets.Dropdown(options=list(options), description=label, tooltip=label, **chosen, **LABELLED)


def error_box(error: Exception) -> str:
    """Jupyter shows nothing when a widget's callback fails, so every failure is put on the page."""
    text = (
        str(error)
        if isinstance(error, InputError)
        else tr("Something went wrong ({kind}: {error}).", kind=type(error).__name__, error=error)
    )
    return markup.box(text, "Refused")


def _in_a_readers_words(error: Exception) -> Exception:
    """A panel's reader sees no code, so an input is named in words."""
    if not isinstance(error, InputError):
        return error
    text = error.worded(Shown(on_form=True))
    return InputError(text[:1].upper() + text[1:])


@dataclass(frozen=True)
class View:
    """One state of a panel: a sentence that states the result, and its charts.

    The panel shows its `findings` as cautions, with any warning that the library gave while it was made.
    """

    sentence: str
    charts: Sequence[Chart]
    findings: Sequence[Finding] = ()


def _settings(control: widgets.Widget) -> dict[str, Any]:
    """What a reader can change. The value goes first, so that the others always fit it."""
    return {name: getattr(control, name) for name in ("value", "min", "max", "step") if control.has_trait(name)}


class Panel(widgets.VBox):
    """Controls above a picture. `view` takes each control's value by name. `description` says what is drawn."""

    def __init__(self, view: Callable[..., View], description: str, start: str = PAPERS, /, **controls: Any) -> None:
        self.view, self.controls, self.description = view, controls, description
        self._start = {name: _settings(control) for name, control in controls.items()}
        self.canvas, self._resetting = Canvas(), False
        self.text = ""
        self.error: Exception | None = None
        self.result, self.notes = widgets.HTML(), widgets.HTML()
        self.image = DescribedImage(tooltip=description, layout=FITTED)
        self.reset_button = button(
            tr(RESETS[start]) if start in RESETS else tr("Reset to {start}", start=start), self.reset
        )
        for control in controls.values():
            control.observe(lambda _change: self.update(), "value")
        rows = {control: with_number_box(control, self._refuse_typing) for control in controls.values()}
        folded = [rows.pop(control) for control in controls.values() if getattr(control, "extra", False)]
        more = [Fold(tr("More inputs, for your own case"), grid(folded))] if folded else []
        # Cautions go below the picture, so that it does not jump when one appears.
        inputs = grid([*rows.values(), self.reset_button])
        style = widgets.HTML(f"<style>{WHOLE_LABELS}</style>", **shared_looks(widgets.HTML, display="none"))
        super().__init__([inputs, *more, self.result, picture_box(self.image), self.notes, style])
        self.add_class("favad-panel")
        self.update()
        if self.error:
            raise self.error

    def reset(self) -> None:
        self._resetting = True
        for name, settings in self._start.items():
            with moved_by_us(self.controls[name]):
                for setting, value in settings.items():
                    setattr(self.controls[name], setting, value)
        self._resetting = False
        self.canvas.rescale()
        self.update()

    def _refuse_typing(self, error: InputError) -> None:
        self.result.value = f'<div role="status">{error_box(error)}{markup.box(self.text)}</div>'

    def update(self) -> None:
        if self._resetting:
            return
        try:
            with held_back() as warned:
                view = self.view(**{name: control.value for name, control in self.controls.items()})
            self._charts = view.charts
            draw_into(self.image, lambda: self.canvas.png(self._charts), "panel")
        except Exception as error:
            said = _in_a_readers_words(error)
            self.error, self.text, self.result.value, self.notes.value = error, str(said), error_box(said), ""
        else:
            cautions = [*(str(each.message) for each in warned), *(found.text for found in view.findings)]
            self.error, self.text = (
                None,
                "\n".join([view.sentence, *(tr("Caution") + f". {text}" for text in cautions)]),
            )
            self.result.value = f'<div role="status">{markup.box(view.sentence)}</div>'
            boxes = "".join(markup.box(text, "Caution") for text in cautions)
            self.notes.value = boxes + caption(self.description)
        self.image.layout.visibility = "hidden" if self.error else None  # an old picture must not pass for new

    def _repr_mimebundle_(self, **options: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        """With the picture, for a reader who has no kernel, and the sentence, for nbval to check."""
        still = {"text/plain": self.text, "image/png": base64.b64encode(self.image.value).decode()}
        return super()._repr_mimebundle_(**options) | still, {"image/png": {"alt": self.description}, "panel": True}
