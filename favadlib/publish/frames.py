"""A slider that needs no server: the library draws a frame for each of its stops, and a script swaps them."""

import io
import json
from typing import Any, NamedTuple

import ipywidgets as widgets
import numpy as np
from PIL import Image

from favadlib.teaching.widgets.panel import Panel
from favadlib.words.language import formatted

from .frame import TEMPLATES

MOST_STOPS, COLOURS = 13, 96


class Frame(NamedTuple):
    reading: str
    text: str
    png: bytes


def _first_slider(panel: Panel) -> Any:
    controls = list(panel.controls.values())
    return next((each for each in controls if isinstance(each, widgets.FloatSlider | widgets.IntSlider)), controls[0])


def _stops(control: Any) -> tuple[str, list[float]]:
    """The trait to set, and its values. They include both ends, the start, and round numbers where that can be."""
    if isinstance(control, widgets.Dropdown):
        return "index", list(range(len(control.options)))
    strides = (control.step * size * 10**power for power in range(9) for size in (1, 2, 5))
    stride = next(each for each in strides if (control.max - control.min) / each < MOST_STOPS)
    within = stride * np.arange(np.ceil(control.min / stride), control.max / stride)
    values = {float(f"{each:.10g}") for each in (*within, control.min, control.max)}
    return "value", sorted({each for each in values if not np.isclose(each, control.value)} | {control.value})


def _smaller(png: bytes) -> bytes:
    buffer = io.BytesIO()
    Image.open(io.BytesIO(png)).quantize(COLOURS, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE).save(
        buffer, "png"
    )
    return buffer.getvalue()


def _reading(control: Any) -> str:
    return control.label if isinstance(control, widgets.Dropdown) else formatted(control.value, ",.10g")


def still_panel(panel: Panel, name: str, main_control: str = "") -> tuple[str, dict[str, bytes]]:
    """Its HTML, and the files of its frames. The panel's other controls keep their first values."""
    control, frames = panel.controls.get(main_control) or _first_slider(panel), []
    trait, stops = _stops(control)
    start = getattr(control, trait)
    for stop in [start, *(each for each in stops if each != start)]:
        setattr(control, trait, stop)
        if not panel.error:
            frames.append((stop, Frame(_reading(control), panel.text, _smaller(panel.image.value))))
    panel.reset()
    frames.sort()
    files = {f"frames/{name}_{place}.png": frame.png for place, (_, frame) in enumerate(frames)}
    shown = [
        {"reading": frame.reading, "text": frame.text, "src": src}
        for (_, frame), src in zip(frames, files, strict=True)
    ]
    others = [each for each in panel.controls.values() if each is not control and not getattr(each, "extra", False)]
    html = TEMPLATES.get_template("slider.html").render(
        label=control.description,
        frames=shown,
        as_json=json.dumps(shown),
        start=[stop for stop, _ in frames].index(start),
        description=panel.description,
        others=[f"{each.description}: {_reading(each)}" for each in others],
    )
    return html, files
