"""The workers of a Dask scheduler as a pool.

Each job is tied to one worker, and is lost if that worker dies or falls silent. Dask itself would
wait minutes for a frozen worker, and would hand it more jobs meanwhile.
"""

from __future__ import annotations

import logging
import time
from collections import Counter
from collections.abc import Iterator, Mapping
from concurrent.futures import CancelledError, Executor
from contextlib import contextmanager, suppress
from importlib import import_module
from threading import Event, Thread
from typing import NamedTuple, Protocol, TypedDict

from verified_jrp.fuzz.campaign.pools import Pending, Pool
from verified_jrp.fuzz.campaign.settings import Site
from verified_jrp.fuzz.campaign.worker_processes import Answer, Job, longest, perform_anywhere
from verified_jrp.model.errors import InputError, quote

CONNECT_SECONDS = 10
SILENT_SECONDS = 5.0  # ten heartbeats. They slow down in a larger cluster, which gets longer.
_POLL_SECONDS = 0.5


class _WorkerInfo(TypedDict):
    nthreads: int
    last_seen: float


class _Client(Protocol):
    """The part of `distributed.Client` that is used."""

    status: str

    def scheduler_info(self, *, n_workers: int) -> Mapping[str, Mapping[str, _WorkerInfo]]: ...
    def get_executor(self, *, pure: bool, workers: list[str]) -> Executor: ...
    def close(self, timeout: float) -> None: ...


@contextmanager
def dask_pool(address: str) -> Iterator[Pool]:
    """Each thread of each Dask worker takes a job."""
    try:
        distributed = import_module("distributed")
    except ImportError:
        raise InputError('--scheduler needs Dask: pip install ".[cluster]" in a checkout') from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client: _Client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {quote(address)}: {error}") from None
    cluster, closed = _Cluster(client, address, distributed.KilledWorker), Event()
    try:
        Thread(target=cluster.follow, args=(closed,), daemon=True).start()
        cluster.listed.wait(CONNECT_SECONDS)
        yield Pool(cluster.submit, cluster.capacity, cluster.answer, cluster.is_lost)
    finally:
        closed.set()
        with suppress(OSError):
            client.close(CONNECT_SECONDS)


class _Heartbeat(NamedTuple):
    """A worker's last one: when the scheduler had it, and when this process first saw that."""

    threads: int
    stamp: float
    noticed: float


class _Cluster:
    def __init__(self, client: _Client, address: str, killed: type[Exception]) -> None:
        self._client, self._address, self._killed = client, address, killed
        self._heartbeats: dict[str, _Heartbeat] = {}
        self._jobs: dict[Pending, tuple[str, float]] = {}  # each one's worker, and when it is due
        self._stalled: dict[Pending, str] = {}  # overdue on a worker that still has a heartbeat
        self.listed = Event()

    def follow(self, closed: Event) -> None:
        """This has a thread of its own, since asking a frozen scheduler never returns."""
        while not closed.is_set():
            with suppress(Exception):  # the workers then fall silent, and `capacity` explains
                before, now = self._heartbeats, {}
                for name, info in self._client.scheduler_info(n_workers=-1)["workers"].items():
                    beat = _Heartbeat(info["nthreads"], info["last_seen"], time.monotonic())
                    is_old = name in before and before[name].stamp == beat.stamp
                    now[name] = before[name] if is_old else beat
                self._heartbeats = now
                self.listed.set()
            closed.wait(_POLL_SECONDS)

    def capacity(self) -> int:
        if self._client.status != "running":
            raise self._lost_scheduler()
        return self._threads().total()

    def submit(self, site: Site, job: Job) -> Pending:
        free = self._threads()
        free.subtract(worker for worker, _ in self._jobs.values())
        worker = max(free, key=free.__getitem__, default="")
        with self._explained():
            executor = self._client.get_executor(pure=False, workers=[worker])
            pending = executor.submit(perform_anywhere, site, job)
        self._jobs[pending] = worker, time.monotonic() + longest(job)
        return pending

    def answer(self, job: Pending) -> Answer | None:
        del self._jobs[job]
        with self._explained(), suppress(self._killed, CancelledError):
            return job.result()
        return None

    def is_lost(self, job: Pending) -> bool:
        worker, due = self._jobs[job]
        if worker in self._awake():
            if time.monotonic() < due:
                return False
            self._stalled[job] = worker
        del self._jobs[job]
        return True

    def _awake(self) -> dict[str, int]:
        beats = self._heartbeats
        since = time.monotonic() - SILENT_SECONDS * (1 + min(len(beats) // 10, 9))
        return {name: beat.threads for name, beat in beats.items() if beat.noticed >= since}

    def _threads(self) -> Counter[str]:
        """Those that can take a job. One that has stalled is left out until it answers."""
        self._stalled = {job: name for job, name in self._stalled.items() if not job.done()}
        return Counter(self._awake()) - Counter(self._stalled.values())

    def _lost_scheduler(self) -> InputError:
        return InputError(f"lost the Dask scheduler at {quote(self._address)}")

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except Exception as error:
            if self._client.status != "running" or isinstance(error, OSError):
                raise self._lost_scheduler() from None
            raise InputError(
                f"Dask could not run a job: {error!r:.200}. The scheduler and every worker need "
                "this version of verified-jrp"
            ) from None
