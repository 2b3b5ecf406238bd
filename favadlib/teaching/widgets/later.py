"""A code-free page is shown only when its last cell has run. So most of its pictures are drawn after it is shown."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import anywidget
import ipywidgets as widgets
import traitlets
from IPython.display import display

Content = str | bytes
WAITING = "<!-- waiting -->"  # an HTML widget's value until its turn; an image has no bytes


class Queue(anywidget.AnyWidget):
    """It cannot be seen. The page asks it for one piece of work after another."""

    _esm = Path(__file__).with_name("later.js").read_text(encoding="utf-8")
    is_done = traitlets.Bool(False).tag(sync=True)

    def __init__(self) -> None:
        super().__init__()
        self.is_open = True
        self.kinds_drawn: set[str] = set()
        self.waiting: dict[widgets.Widget, Callable[[], Content]] = {}
        self.on_msg(self._do_one)

    def _do_one(self, *_message: Any) -> None:
        self.is_open = False
        if not self.waiting:
            self.is_done = True
            return
        widget = next(iter(self.waiting))
        make = self.waiting.pop(widget)
        try:
            if widget.value in (WAITING, b""):  # otherwise the reader has changed it since
                widget.value = make()
        finally:
            self.send("more")


_queues: list[Queue] = []


def start_a_queue() -> None:
    """A code-free page does this before the lesson's first cell."""
    _queues[:] = [Queue()]
    display(_queues[0])


def is_queueing() -> bool:
    return any(queue.is_open for queue in _queues)


def fill(widget: widgets.Widget, make: Callable[[], Content], kind: str = "") -> None:
    """Give a widget its value, now or in its turn. The first of a `kind` never waits, as the reader starts there."""
    for queue in _queues:
        is_first = bool(kind) and kind not in queue.kinds_drawn
        queue.kinds_drawn.add(kind)
        if queue.is_open and not is_first and not widget.value:
            queue.waiting[widget] = make
            widget.value = WAITING if isinstance(widget.value, str) else b""
            return
    widget.value = make()
