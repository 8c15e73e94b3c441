"""The process in which instances run. It reads pickled jobs, and answers each on standard output.

It first sends its fingerprint, and later each file that it imports. Before it runs an instance it
sends that instance, so that its death can be put down to one.
"""

from __future__ import annotations

import faulthandler
import gc
import os
import pickle
import signal
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache, partial
from queue import Empty, SimpleQueue
from threading import Thread
from typing import BinaryIO

from verified_jrp.fuzz.campaign.drawing import ignore_local_constants
from verified_jrp.fuzz.campaign.fingerprints import own_fingerprint, report_imports
from verified_jrp.fuzz.campaign.program_trial import program_files
from verified_jrp.fuzz.campaign.results import unpack
from verified_jrp.fuzz.campaign.settings import Fault, Probe, Shard, Site
from verified_jrp.fuzz.campaign.shard import run_shard
from verified_jrp.fuzz.campaign.subject import subject_of
from verified_jrp.model.errors import InputError

IDLE_SECONDS = 60  # a Dask worker outlives the campaign, and this process should not


def serve() -> None:
    """The standard streams are set aside first, so that a variant may print or read freely."""
    requests, answers, log = (os.dup(stream) for stream in range(3))
    for stream in range(3):
        os.dup2(os.open(os.devnull, os.O_RDWR), stream)
    jobs: SimpleQueue[object] = SimpleQueue()
    Thread(target=_listen, args=(os.fdopen(requests, "rb"), jobs), daemon=True).start()
    faulthandler.enable(log)
    with os.fdopen(answers, "wb", buffering=1 << 16) as pipe:

        def send(message: object) -> None:
            pipe.write(pickle.dumps(message))
            pipe.flush()

        try:
            send(own_fingerprint())
            ignore_local_constants()
            gc.freeze()  # what was imported stays, so the collector need not walk it again
            _work(jobs, send, log)
        except InputError as error:
            send(error)
            time.sleep(IDLE_SECONDS)  # until that has been read
        except Empty:
            pass
        except BaseException as error:
            os.write(log, f"{error!r}\n".encode(errors="replace"))
            os._exit(1)
    os._exit(0)


def _listen(requests: BinaryIO, jobs: SimpleQueue[object]) -> None:
    """The pipe closes when the campaign ends or is killed, and this process group ends with it."""
    with suppress(Exception):
        while True:
            jobs.put(pickle.load(requests))
    os.killpg(os.getpid(), signal.SIGKILL)


def _work(jobs: SimpleQueue[object], send: Callable[[object], None], log: int) -> None:
    site = jobs.get()
    assert isinstance(site, Site)
    if os.path.isdir(site.folder):
        os.chdir(site.folder)
    settings = site.settings
    report_imports(send)
    subject = subject_of(settings)

    def report_program() -> None:
        """It is started afresh for each instance, so an edit in the middle of a job counts too."""
        for source in program_files(subject.program) if subject.program else ():
            send(source)

    @lru_cache(maxsize=4096)
    def faults_on(instance: str) -> tuple[Fault, ...]:
        """One instance often fails several checks, whose shrinking then goes the same way."""
        return subject.try_on(unpack(instance)).faults

    @contextmanager
    def watch(timeout: float, instance: str) -> Iterator[None]:
        """The watchdog needs no interpreter, so it also ends a hang inside a C function."""
        send(instance)
        faulthandler.dump_traceback_later(timeout, file=log, exit=True)
        try:
            yield
        finally:
            faulthandler.cancel_dump_traceback_later()

    while isinstance(job := jobs.get(timeout=IDLE_SECONDS), Shard | Probe):
        report_program()
        if isinstance(job, Shard):
            answer: object = run_shard(settings, job, partial(watch, job.timeout))
        else:
            with watch(job.timeout, job.instance):
                answer = faults_on(job.instance)
        report_program()
        send(answer)
