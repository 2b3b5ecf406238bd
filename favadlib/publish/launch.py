"""Put the course where its user can work on it, and start a server on it."""

import json
import os
import secrets
import threading
import webbrowser
from collections.abc import Sequence
from pathlib import Path

from favadlib.findings import InputError
from favadlib.resources import FIRST_LESSON, NOTEBOOKS

from . import live
from .translation.lessons import lessons_for_the_reader
from .writing import write_unless_changed

LOOPBACK = "127.0.0.1"
OTHER_NAMES = {"notebook-dir": "root_dir", "allow-root": "allow_root"}  # Jupyter's flags for two of our options


def _set_by_a_user(notebook: dict) -> list:
    """Beyond its text and tags: who wrote it, how its cells are shown as slides, and which of them are raw."""
    slides = [cell["metadata"].get("slideshow", {}).get("slide_type") for cell in notebook["cells"]]
    raw = [place for place, cell in enumerate(notebook["cells"]) if cell["cell_type"] == "raw"]
    return [each for each in (notebook["metadata"].get("authors"), any(slides) and slides, raw) if each]


def _as_written(content: bytes) -> bytes:
    """What its user could have changed. JupyterLab saves other things too, even if they touch nothing."""
    try:
        notebook = json.loads(content)
        cells = [("".join(cell["source"]), cell["metadata"]) for cell in notebook["cells"]]
        written = [(text, about.get("tags") or [], about.get("main_control")) for text, about in cells]
        return json.dumps(written + _set_by_a_user(notebook)).encode()
    except (ValueError, KeyError, TypeError, AttributeError):
        return content


def copy_course(folder: Path) -> list[str]:
    """Copy the lessons that are missing, or untouched since their last copy. Returns the names of those kept."""
    try:
        return write_unless_changed(folder, lessons_for_the_reader(NOTEBOOKS), _as_written)
    except OSError as error:
        raise InputError(f"The course cannot be copied to {folder}: {error.strerror}. Use --folder.") from None


def _unless_given(defaults: dict[str, str], options: Sequence[str]) -> list[str]:
    """Jupyter refuses an option that comes twice, so the user's replaces ours."""
    flags = [option.partition("=")[0].lstrip("-").rpartition(".")[2] for option in options]
    given = {OTHER_NAMES.get(flag, flag) for flag in flags}
    ours = [f"--{name}={value}" for name, value in defaults.items() if name.rpartition(".")[2] not in given]
    return [*ours, *options]


def lab(folder: Path, options: Sequence[str]) -> None:
    from jupyterlab.labapp import LabApp

    defaults = {"ip": LOOPBACK, "ServerApp.root_dir": str(folder), "LabApp.default_url": f"/lab/tree/{FIRST_LESSON}"}
    defaults["ServerApp.allow_root"] = "True"  # as containers run it; loopback and the token keep others out
    live.use_our_jupyter_folder()
    LabApp.launch_instance(_unless_given(defaults, options))


def demo(folder: Path, options: Sequence[str]) -> None:
    from tornado.ioloop import IOLoop
    from tornado.web import RedirectHandler
    from voila.app import Voila

    from .kernels import CourseKernels

    class Demo(Voila):
        """Voilà's own link has no token in it, and its root address leads to a list of files."""

        @property
        def display_url(self) -> str:
            return f"{self.connection_url}voila/render/{FIRST_LESSON}?token={self.identity_provider.token}"

        def init_settings(self) -> dict:
            chosen = self.voila_configuration
            if not chosen.preheat_kernel:  # Voilà's own pool of kernels allows no hook
                chosen.prelaunch_hook = chosen.prelaunch_hook or live.dress
            settings = super().init_settings()
            if not chosen.preheat_kernel and isinstance(self.kernel_manager, CourseKernels):
                IOLoop.current().add_callback(self.kernel_manager.warm_a_spare)
            return settings

        def init_handlers(self) -> list:
            first = {"url": f"{self.base_url}voila/render/{FIRST_LESSON}", "permanent": False}
            return [(self.server_url, RedirectHandler, first), *super().init_handlers()]

        def launch_browser(self) -> None:
            threading.Thread(target=webbrowser.open, args=[self.display_url], daemon=True).start()

    # Lessons 12 and 13 read any path that is typed, so other users of this machine must be kept out.
    token = os.environ.get("JUPYTER_TOKEN") or secrets.token_hex(24)
    defaults = {"Voila.ip": LOOPBACK, "token": token, "template": "course"}
    defaults["VoilaConfiguration.multi_kernel_manager_class"] = live.KERNELS
    defaults["VoilaExecutor.iopub_timeout"] = str(live.OUTPUT_WAIT_S)
    live.use_our_jupyter_folder()
    Demo.launch_instance([str(folder), *_unless_given(defaults, options)])
