"""A button that moves files between the browser and Python, and its use for downloads."""

import json
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import anywidget
import traitlets

from favadlib.words.language import tr

MARKED = re.compile(r'\btr\(\s*"([^"]+)"')
Message = dict[str, Any]
Reply = tuple[Message, list[bytes]]


def script(name: str) -> str:
    return "\n".join(Path(__file__).with_name(each).read_text(encoding="utf-8") for each in ("asking.js", name))


def in_a_script(source: str) -> str:
    """JavaScript, with each of its `tr("...")` in the reader's language."""
    return MARKED.sub(lambda found: f"tr({json.dumps(tr(found[1]))}", source)


class Answering(anywidget.AnyWidget):
    """Carries out each of the page's requests once, however often it comes. Each kind has an `_answer`.

    The page sends one request at a time, so only the latest reply can be needed again. Work that may be long is put
    in `_afterwards`, and follows the reply.
    """

    _esm = ""

    def __init__(self, **traits: Any) -> None:
        self._esm = in_a_script(type(self)._esm)
        super().__init__(**traits)
        self._latest: Reply = {"id": None}, []
        self._afterwards: Callable[[], None] | None = None
        self.on_msg(self._hear)

    def _hear(self, _widget: Any, message: Message, buffers: list[bytes]) -> None:
        if message["id"] == self._latest[0]["id"]:
            self.send(*self._latest)
        elif "check" in message:
            self.send({"id": message["id"], "missing": message["check"]}, [])
        else:
            self._carry_out(message, buffers)

    def _carry_out(self, request: Message, buffers: list[bytes]) -> None:
        try:
            reply, parts = self._answer(request, buffers)
        except Exception as error:  # the page must learn why
            reply, parts = {"error": str(error) or type(error).__name__}, []
        self._latest = reply | {"id": request["id"]}, parts
        self.send(*self._latest)
        work, self._afterwards = self._afterwards, None
        if work:
            work()

    def _answer(self, request: Message, buffers: list[bytes]) -> Reply:
        raise NotImplementedError


class TransferButton(Answering):
    _esm = script("transfer.js")
    label = traitlets.Unicode().tag(sync=True)
    sends = traitlets.Bool(False).tag(sync=True)
    multiple = traitlets.Bool(False).tag(sync=True)


class DownloadButton(TransferButton):
    """`make` gives the file's name and content, and is called only when the button is pressed."""

    def __init__(self, label: str, make: Callable[[], tuple[str, bytes]]) -> None:
        super().__init__(label=label)
        self.make = make

    def _answer(self, request: Message, buffers: list[bytes]) -> Reply:
        name, content = self.make()
        return {"name": name}, [content]
