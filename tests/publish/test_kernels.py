"""Which of the demonstration's kernels the server may stop."""

import asyncio
from datetime import timedelta

from favadlib.publish import kernels


def test_a_kernel_is_kept_while_its_page_is_on_its_way_however_long_it_has_waited(monkeypatch):
    monkeypatch.setattr(kernels, "MOST_KERNELS", 0)

    async def story():
        manager = kernels.CourseKernels(cull_interval=3600)

        async def is_kept(kernel_id, after_s):
            manager.get_kernel(kernel_id).last_activity -= timedelta(seconds=after_s)
            await manager.cull_kernel_if_idle(kernel_id)
            return kernel_id in manager

        async def slow_request():
            kernel_id = await manager.start_kernel(kernel_name=kernels.KERNEL_NAME)
            return kernel_id, await is_kept(kernel_id, after_s=60)

        try:
            kernel_id, while_on_its_way = await asyncio.create_task(slow_request())
            await asyncio.sleep(0)  # for the manager to learn that the request has ended
            return [while_on_its_way, await is_kept(kernel_id, after_s=1), await is_kept(kernel_id, after_s=60)]
        finally:
            await manager.shutdown_all(now=True)

    assert asyncio.run(story()) == [True, True, False]
