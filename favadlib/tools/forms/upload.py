"""The button that brings a user's files from the browser."""

from collections.abc import Callable
from typing import Any

from favadlib.findings import InputError
from favadlib.teaching.widgets.transfer import TransferButton
from favadlib.tools.files.cells.sources import Upload, refuse_large


class UploadButton(TransferButton):
    """Calls `receive` with the files once all have arrived whole. Their size is checked before any is sent."""

    def __init__(self, label: str, receive: Callable[[list[Upload]], None], multiple: bool = False) -> None:
        super().__init__(label=label, sends=True, multiple=multiple)
        self._receive = receive
        self._arriving: list[tuple[str, int, bytearray]] = []
        self.on_msg(self._hear)

    def _hear(self, _widget: Any, message: dict[str, Any], buffers: list[bytes]) -> None:
        try:
            files = self._take(message, buffers)
        except InputError as error:
            self._arriving = []
            self.send({"id": message["id"], "error": str(error)})
            return
        self.send({"id": message["id"]})
        if files:
            self._receive(files)

    def _take(self, message: dict[str, Any], buffers: list[bytes]) -> list[Upload]:
        if "start" in message:
            refuse_large(" with ".join(f["name"] for f in message["start"]), sum(f["size"] for f in message["start"]))
            self._arriving = [(file["name"], file["size"], bytearray()) for file in message["start"]]
            return []
        if "piece" in message:
            self._arriving[message["piece"]][2].extend(buffers[0])
            return []
        arrived, self._arriving = self._arriving, []
        if short := [name for name, size, content in arrived if len(content) != size]:
            raise InputError(f"{short[0]} did not arrive whole. Try again, or give its path.")
        return [Upload(name, bytes(content)) for name, _size, content in arrived]
