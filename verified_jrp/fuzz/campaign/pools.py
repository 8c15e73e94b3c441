"""Where a campaign's jobs run: the interface, and this machine's pool. `cluster` has Dask's."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import NamedTuple, TypeAlias

from verified_jrp.fuzz.campaign.settings import Site
from verified_jrp.fuzz.campaign.worker_processes import Answer, Crew, Job

Pending: TypeAlias = Future[Answer]


class Pool(NamedTuple):
    """`capacity` is how many jobs can run now. `answer` is None for a job that was lost.

    A job that `is_lost` will not be answered in any reasonable time.
    """

    submit: Callable[[Site, Job], Pending]
    capacity: Callable[[], int]
    answer: Callable[[Pending], Answer | None] = Future.result
    is_lost: Callable[[Pending], bool] = lambda job: False


def cores() -> int:
    """How many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def local_pool(workers: int) -> Iterator[Pool]:
    """One thread waits on each worker process."""
    crew = Crew()
    with ThreadPoolExecutor(workers) as threads:
        try:
            yield Pool(lambda site, job: threads.submit(crew.perform, site, job), lambda: workers)
        finally:
            crew.dismiss()
