"""The server's kernels. Each takes about 125 MB, so those that a learner has left behind are stopped."""

import asyncio
from datetime import UTC, datetime
from pathlib import PurePath
from typing import Any

from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from jupyter_server.utils import ApiPath
from tornado.ioloop import PeriodicCallback
from traitlets import Integer

from favadlib.resources import LESSONS, NOTEBOOKS

KERNEL_NAME = "python3"
MOST_KERNELS = 3  # of pages, with the one that waits, unless more pages than that are open
UNUSED_S, NEVER_USED_S, CHECK_MS, FEW_PAGES = 12, 30, 2000, 5
PAUSE_S = 2.5  # from sending a page to warming the next kernel, so that the page has the processor to itself
WARM_UP = "__import__('importlib').import_module('favadlib.publish.warm_up')"  # it leaves no name in the lesson


class CourseKernels(AsyncMappingKernelManager):
    """It never stops the kernel of a user's own notebook. In the demonstration, one waits with its imports done."""

    most_lessons = Integer(4, help="Lessons that keep a kernel in JupyterLab. 0 is no limit.").tag(config=True)
    _spare: asyncio.Task[str] | None = None

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._pages: dict[str, bool] = {}  # the kernels of pages that were sent, and whether each page has connected
        self._being_sent: set[str] = set()
        self._lessons: set[str] = set()
        self._checks: PeriodicCallback | None = None

    def warm_a_spare(self, after: asyncio.Task[Any] | None = None) -> None:
        """Now, or a little `after` a request has ended. It starts at once if a page wants it."""
        self._may_start = may_start = asyncio.Event()
        if after:
            after.add_done_callback(lambda _request: asyncio.get_running_loop().call_later(PAUSE_S, may_start.set))
        else:
            may_start.set()
        self._spare = asyncio.ensure_future(self._warmed(may_start))

    async def _warmed(self, may_start: asyncio.Event) -> str:
        await may_start.wait()
        kernel_id = await super().start_kernel(kernel_name=KERNEL_NAME, path=ApiPath(""))
        client: Any = self.get_kernel(kernel_id).client()
        client.start_channels()
        try:
            await client.wait_for_ready(timeout=60)
            await client.execute(WARM_UP, silent=True, reply=True, stop_on_error=False)
        finally:
            client.stop_channels()
        return kernel_id

    async def start_kernel(self, **options: Any) -> str:  # type: ignore[override]
        kernel_id, environment = await self._spare_or_new(**options), options.get("env") or {}
        if "VOILA_REQUEST_URL" in environment and (request := asyncio.current_task()):
            self._being_sent.add(kernel_id)
            request.add_done_callback(lambda _request: self._page_was_sent(kernel_id))
        elif PurePath(environment.get("JPY_SESSION_NAME", "")).name in {each.name for each in NOTEBOOKS.glob(LESSONS)}:
            self._lessons.add(kernel_id)
        if self._checks is None:
            self._checks = PeriodicCallback(self.stop_those_left_behind, CHECK_MS)
            self._checks.start()
        return kernel_id

    def _page_was_sent(self, kernel_id: str) -> None:
        self._being_sent.discard(kernel_id)
        if kernel_id in self:
            self._pages.setdefault(kernel_id, False)
            self._kernel(kernel_id).last_activity = datetime.now(UTC)

    def notify_connect(self, kernel_id: str) -> None:
        super().notify_connect(kernel_id)
        if kernel_id in self._pages or kernel_id in self._being_sent:
            self._pages[kernel_id] = True

    async def _spare_or_new(self, **options: Any) -> str:
        """The spare, if the lesson would have been given the same kind of kernel in the same folder."""
        if self._spare is None or options.get("kernel_name") != KERNEL_NAME or options.get("path"):
            return await super().start_kernel(**options)
        spare = self._spare
        self._may_start.set()
        self.warm_a_spare(asyncio.current_task())
        try:
            kernel_id = await spare
            if kernel_id in self:
                return kernel_id
        except RuntimeError as error:
            self.log.warning("The waiting kernel failed, so a new one is started: %s", error)
        return await super().start_kernel(**options)

    def _kernel(self, kernel_id: str) -> Any:
        return self.get_kernel(kernel_id)

    def _unused_s(self, kernel_id: str) -> float:
        return float((datetime.now(UTC) - self._kernel(kernel_id).last_activity).total_seconds())

    def _pages_left_behind(self) -> list[str]:
        """A page that is left early, or on a tablet, cannot stop its own kernel.

        One that was in use goes only when there are too many, so a laptop that has slept still finds its lesson.
        """
        pages = sorted((each for each in self._pages if each in self), key=self._unused_s, reverse=True)
        too_many = len(pages) + len(self._being_sent) + bool(self._spare) - MOST_KERNELS
        patience = max(1, len(self) / FEW_PAGES) ** 2  # a class's pages open slowly
        waited_s = {each: self._unused_s(each) / patience for each in pages if not self._kernel_connections.get(each)}
        unused = [each for each, seconds in waited_s.items() if seconds > UNUSED_S]
        never_used = [each for each in unused if not self._pages[each] and waited_s[each] > NEVER_USED_S]
        return list(dict.fromkeys([*unused[: max(too_many, 0)], *never_used]))

    def _lessons_left_behind(self) -> list[str]:
        """Those that were used longest ago. Their notebooks stay as they are, and can be run again."""
        lessons = sorted((each for each in self._lessons if each in self), key=self._unused_s)
        oldest = lessons[self.most_lessons :] if self.most_lessons else []
        return [each for each in oldest if self._kernel(each).execution_state != "busy"]

    async def stop_those_left_behind(self) -> None:
        for kernel_id in (*self._pages_left_behind(), *self._lessons_left_behind()):
            self._pages.pop(kernel_id, None)
            self._lessons.discard(kernel_id)
            if kernel_id in self:
                await self.shutdown_kernel(kernel_id)
