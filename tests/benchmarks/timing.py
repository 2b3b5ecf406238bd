import time


def seconds(*jobs, repeats=5):
    """The least time that each job takes. They run in turn, so a busy machine slows all alike."""
    least = [float("inf")] * len(jobs)
    for _ in range(repeats):
        for i, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            least[i] = min(least[i], time.perf_counter() - start)
    return least
