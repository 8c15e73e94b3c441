"""The process in which instances run. It reads pickled jobs, and answers each on standard output.

Before an instance it sends that instance's index, so that its death can be put down to one.
"""

from __future__ import annotations

import faulthandler
import gc
import os
import pickle
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache, partial
from queue import Empty, SimpleQueue
from threading import Thread
from typing import BinaryIO

from verified_jrp.fuzz.campaign.results import unpack
from verified_jrp.fuzz.campaign.settings import Fault, Probe, Settings, Shard, Site, source_of
from verified_jrp.fuzz.campaign.shard import ignore_local_constants, run_shard
from verified_jrp.fuzz.campaign.trial import try_instance
from verified_jrp.model.errors import InputError

IDLE_SECONDS = 60  # a Dask worker outlives the campaign, and this process should not


def serve() -> None:
    """The standard streams are set aside first, so that a variant may print or read freely."""
    requests, answers, log = (os.dup(stream) for stream in range(3))
    for stream in range(3):
        os.dup2(os.open(os.devnull, os.O_RDWR), stream)
    jobs: SimpleQueue[object] = SimpleQueue()
    Thread(target=_listen, args=(os.fdopen(requests, "rb"), jobs), daemon=True).start()
    ignore_local_constants()
    gc.freeze()  # what was imported stays, so the collector need not walk it again and again
    faulthandler.enable(log)
    with os.fdopen(answers, "wb", buffering=1 << 16) as pipe:

        def send(message: object) -> None:
            pickle.dump(message, pipe)
            pipe.flush()

        try:
            _work(jobs, send, log)
        except InputError as error:
            send(error)
        except Empty:
            pass
        except BaseException as error:
            os.write(log, f"{error!r}\n".encode(errors="replace"))
            os._exit(1)
    os._exit(0)


def _listen(requests: BinaryIO, jobs: SimpleQueue[object]) -> None:
    """The pipe closes when the campaign ends or is killed, and this process ends with it."""
    with suppress(Exception):
        while True:
            jobs.put(pickle.load(requests))
    os._exit(0)


def _work(jobs: SimpleQueue[object], send: Callable[[object], None], log: int) -> None:
    site = jobs.get()
    assert isinstance(site, Site)
    if os.path.isdir(site.folder):
        os.chdir(site.folder)
    settings = site.settings
    if source_of(settings.policy) != settings.source:
        raise InputError(f"a worker has another version of {settings.policy} than the campaign")

    @contextmanager
    def watch(timeout: float, index: int) -> Iterator[None]:
        """The watchdog needs no interpreter, so it also ends a hang inside a C function."""
        send(index)
        faulthandler.dump_traceback_later(timeout, file=log, exit=True)
        yield
        faulthandler.cancel_dump_traceback_later()

    while isinstance(job := jobs.get(timeout=IDLE_SECONDS), Shard | Probe):
        if isinstance(job, Shard):
            send(run_shard(settings, job, partial(watch, job.timeout)))
        else:
            with watch(job.timeout, 0):
                faults = _faults(job.instance, settings)
            send(faults)


@lru_cache(maxsize=4096)
def _faults(instance: str, settings: Settings) -> tuple[Fault, ...]:
    """One instance often fails several checks, whose shrinking then goes the same way."""
    return try_instance(unpack(instance), settings.variant()).faults
