"""The button that brings a user's files from the browser."""

from collections.abc import Callable

from favadlib.findings import InputError
from favadlib.teaching.widgets.transfer import Message, Reply, TransferButton
from favadlib.tools.files.cells.sources import Upload, refuse_large
from favadlib.words.language import tr


class UploadButton(TransferButton):
    """Calls `receive` with the files once all have arrived whole. Their size is checked before any is sent."""

    def __init__(self, label: str, receive: Callable[[list[Upload]], None], multiple: bool = False) -> None:
        super().__init__(label=label, sends=True, multiple=multiple)
        self._receive = receive
        self._arriving: list[tuple[Message, bytearray]] = []

    def _answer(self, request: Message, buffers: list[bytes]) -> Reply:
        if "start" in request:
            self._start(request["start"])
        elif "piece" in request:
            self._arriving[request["piece"]][1].extend(buffers[0])
        else:
            self._end()
        return {}, []

    def _start(self, files: list[Message]) -> None:
        self._arriving = []
        refuse_large(", ".join(file["name"] for file in files), sum(file["size"] for file in files))
        self._arriving = [(file, bytearray()) for file in files]

    def _end(self) -> None:
        arrived, self._arriving = self._arriving, []
        if short := [file["name"] for file, content in arrived if len(content) != file["size"]]:
            raise InputError(tr("{file} did not arrive whole. Try again, or give its path.", file=short[0]))
        files = [Upload(file["name"], bytes(content), file.get("saved_on", "")) for file, content in arrived]
        self._afterwards = lambda: self._receive(files)
