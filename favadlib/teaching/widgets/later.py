"""A code-free page is shown only when its last cell has run. So slow work is left until it has been shown."""

from collections import deque
from collections.abc import Callable
from pathlib import Path
from typing import Any

import anywidget
import ipywidgets as widgets
import traitlets
from IPython.display import display


class Queue(anywidget.AnyWidget):
    """It cannot be seen. The page asks it for one piece of work after another."""

    _esm = Path(__file__).with_name("later.js").read_text(encoding="utf-8")
    is_done = traitlets.Bool(False).tag(sync=True)

    def __init__(self) -> None:
        super().__init__()
        self.is_open = True
        self.kinds_drawn: set[str] = set()
        self.waiting: deque[Callable[[], None]] = deque()
        self.on_msg(self._do_one)

    def _do_one(self, *_message: Any) -> None:
        self.is_open = False
        if not self.waiting:
            self.is_done = True
            return
        try:
            self.waiting.popleft()()
        finally:
            self.send("more")


_queues: list[Queue] = []


def start_a_queue() -> None:
    """A code-free page does this before the lesson's first cell."""
    _queues[:] = [Queue()]
    display(_queues[0])


def is_queueing() -> bool:
    return any(queue.is_open for queue in _queues)


def when_shown(work: Callable[[], None], is_still_needed: Callable[[], bool]) -> None:
    """Do the work now, unless a page is being made. By its turn, the reader's own action may have replaced it."""

    def in_its_turn() -> None:
        if is_still_needed():
            work()

    if is_queueing():
        _queues[0].waiting.append(in_its_turn)
    else:
        work()


def draw_into(image: widgets.Image, draw: Callable[[], bytes], kind: str) -> None:
    """The first picture of each `kind` never waits, because the reader starts there."""
    is_first = is_queueing() and kind not in _queues[0].kinds_drawn

    def fill() -> None:
        image.value = draw()

    if is_first:
        _queues[0].kinds_drawn.add(kind)
    if is_first or image.value:
        fill()
    else:
        when_shown(fill, lambda: not image.value)
