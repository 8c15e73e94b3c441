"""Where a campaign's jobs run: on this machine, or on the workers of a Dask scheduler."""

from __future__ import annotations

import logging
import os
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import NamedTuple, Protocol, TypeAlias

from verified_jrp.fuzz.campaign.results import Harvest, Violation
from verified_jrp.fuzz.campaign.settings import Probe, Shard, Site
from verified_jrp.fuzz.campaign.worker_processes import Crew, perform_anywhere
from verified_jrp.model.errors import InputError, quote

Job: TypeAlias = Shard | tuple[Probe, Violation]
Pending: TypeAlias = Future[Harvest | Violation]
CONNECT_SECONDS = 10


class Pool(NamedTuple):
    """`capacity` is how many jobs can run now. `answer` is None for a job that was lost."""

    submit: Callable[[Site, Job], Pending]
    capacity: Callable[[], int]
    answer: Callable[[Pending], Harvest | Violation | None] = Future.result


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


class _Client(Protocol):
    """The part of `distributed.Client` that is used."""

    status: str

    def nthreads(self) -> dict[str, int]: ...
    def get_executor(self, *, pure: bool) -> Executor: ...
    def close(self, timeout: float) -> None: ...


@contextmanager
def dask_pool(address: str) -> Iterator[Pool]:
    """Each thread of each Dask worker takes a job. Dask reruns those of a worker that dies."""
    try:
        distributed = import_module("distributed")
    except ImportError:
        raise InputError('--scheduler needs Dask: pip install ".[cluster]" in a checkout') from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client: _Client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {quote(address)}: {error}") from None
    cluster = _Cluster(client, address, distributed.KilledWorker)
    try:
        yield Pool(cluster.submit, cluster.capacity, cluster.answer)
    finally:
        with suppress(OSError):
            client.close(CONNECT_SECONDS)


class _Cluster:
    def __init__(self, client: _Client, address: str, killed: type[Exception]) -> None:
        self._client, self._address, self._killed = client, address, killed
        self._executor = client.get_executor(pure=False)

    def submit(self, site: Site, job: Job) -> Pending:
        with self._explained():
            return self._executor.submit(perform_anywhere, site, job)

    def capacity(self) -> int:
        with self._explained():
            return sum(self._client.nthreads().values())

    def answer(self, job: Pending) -> Harvest | Violation | None:
        with self._explained(), suppress(self._killed, CancelledError):
            return job.result()
        return None

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except Exception as error:
            if self._client.status != "running" or isinstance(error, OSError):
                raise InputError(f"lost the Dask scheduler at {quote(self._address)}") from None
            raise InputError(
                f"Dask could not run a job: {error!r:.200}. The scheduler and every worker need "
                "this version of verified-jrp"
            ) from None
