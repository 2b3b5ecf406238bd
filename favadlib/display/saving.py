"""Write files without ever replacing a user's."""

import os
from pathlib import Path

from favadlib.findings import refused


def write_new(path: str | os.PathLike[str], content: bytes) -> Path:
    """Write a file. One that is already there is left alone, which is an error unless it is the same."""
    path = Path(path).expanduser()
    try:
        if path.is_file() and path.read_bytes() == content:
            return path
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("xb") as file:
            file.write(content)
    except FileExistsError as error:
        raise refused("file_is_there", path=str(error.filename)) from None
    except OSError as error:
        raise refused("cannot_write", path=str(path), detail=str(error.strerror)) from None
    return path
