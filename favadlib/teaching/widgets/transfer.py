"""A button that moves files between the browser and Python, and its use for downloads."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import anywidget
import traitlets


class TransferButton(anywidget.AnyWidget):
    _esm = Path(__file__).with_name("transfer.js").read_text(encoding="utf-8")
    label = traitlets.Unicode().tag(sync=True)
    sends = traitlets.Bool(False).tag(sync=True)
    multiple = traitlets.Bool(False).tag(sync=True)


class DownloadButton(TransferButton):
    """`make` gives the file's name and content, and is called only when the button is pressed."""

    def __init__(self, label: str, make: Callable[[], tuple[str, bytes]]) -> None:
        super().__init__(label=label)
        self.make = make
        self.on_msg(self._hear)

    def _hear(self, _widget: Any, message: dict[str, Any], _buffers: list[bytes]) -> None:
        try:
            name, content = self.make()
        except Exception as error:  # the page would otherwise wait for ever
            self.send({"id": message["id"], "error": str(error) or type(error).__name__})
        else:
            self.send({"id": message["id"], "name": name}, [content])
