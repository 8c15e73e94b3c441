"""Worker processes, and what is done when one hangs or dies. Any thread may give them a job.

An instance is blamed for a worker's end only if it ends the next worker too. Otherwise the cause
lay outside, in a `kill`, a pause or a lack of memory, and the job is tried again.
"""

from __future__ import annotations

import os
import pickle
import re
import signal
import socket
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from dataclasses import replace
from threading import Lock
from typing import NamedTuple, TypeAlias

from verified_jrp.fuzz.campaign.fingerprints import Source, is_own, own_fingerprint, require_same
from verified_jrp.fuzz.campaign.results import Harvest, Violation
from verified_jrp.fuzz.campaign.settings import DEATH, TIME_OUT, Fault, Probe, Settings, Shard, Site
from verified_jrp.fuzz.campaign.shrinking import MOST_SECONDS, shrink
from verified_jrp.model.errors import InputError, at

Job: TypeAlias = Shard | tuple[Probe, Violation]

_START = (
    "import sys; sys.path[:] = sys.argv[1:]; "
    "from verified_jrp.fuzz.campaign.worker import serve; serve()"
)
_TRIES = 5  # to start a worker, or to get past an instance that is harmless when it runs alone
_START_SECONDS = 30  # of silence, beyond the time-out, from a worker that has begun no instance
_GRACE_SECONDS = (
    5  # the same from one that has. It is paused, or its own watchdog would have acted.
)


class Answer(NamedTuple):
    """What a job gave, and the files that its workers had imported."""

    outcome: Harvest | Violation
    sources: frozenset[Source]


class Death(NamedTuple):
    """A worker ended on this instance."""

    instance: str
    fault: Fault


def longest(job: Job) -> float:
    """A generous bound on the seconds that a job takes, with a hang, its check and a second try."""
    seconds, timeout = (
        (job.seconds, job.timeout) if isinstance(job, Shard) else (MOST_SECONDS, job[0].timeout)
    )
    return 2 * seconds + 4 * timeout + _START_SECONDS


class Crew:
    """Starts workers as they are needed, and keeps them for the next job."""

    def __init__(self) -> None:
        self._lock = Lock()
        self._idle: list[_Worker] = []
        self._busy: set[_Worker] = set()
        self._dismissed = False

    def perform(self, site: Site, job: Job) -> Answer:
        """Run a shard, or shrink a violation."""
        errand = _Errand(self, site)
        outcome = errand.harvest(job) if isinstance(job, Shard) else shrink(*job, errand.faults)
        return Answer(outcome, frozenset(errand.sources))

    def dismiss(self) -> None:
        with self._lock:
            self._dismissed = True
            for worker in self._busy:
                worker.kill()
            while self._idle:
                self._idle.pop().close()

    @contextmanager
    def hired(self, site: Site) -> Iterator[_Worker]:
        with self._lock:
            if self._dismissed:
                raise CancelledError
            while self._idle and self._idle[-1].site != site:
                self._idle.pop().close()
            worker = self._idle.pop() if self._idle else _Worker(site)
            self._busy.add(worker)
        try:
            yield worker
        finally:
            with self._lock:
                self._busy.remove(worker)
                if worker.killed:
                    worker.close()
                else:
                    self._idle.append(worker)


def perform_anywhere(site: Site, job: Job) -> Answer:
    """`Crew.perform` for a Dask worker, which keeps one crew, and this code, while it lives."""
    folder = __name__.rpartition(".")[0].replace(".", "/")
    ours, theirs = (
        {name: digest for name, digest in fingerprint.items() if name.startswith(folder)}
        for fingerprint in (site.fingerprint, own_fingerprint())
    )
    with at("restart the Dask workers"):
        require_same(ours, theirs)
    return _RESIDENT.perform(site, job)


def probe_alone(settings: Settings, probe: Probe) -> dict[str, str]:
    """The note of each check that one instance fails, outside any campaign."""
    crew = Crew()
    try:
        return _Errand(crew, Site(settings, os.getcwd(), own_fingerprint(), "")).faults(probe)
    finally:
        crew.dismiss()


class _Errand:
    """One job, which may use up several workers."""

    def __init__(self, crew: Crew, site: Site) -> None:
        self._crew, self._site = crew, site
        self.sources: set[Source] = set()

    def harvest(self, shard: Shard) -> Harvest:
        """After a death the shard is run again, as far as that instance."""
        while isinstance(answer := self._ask(shard), Death):
            suspect = answer.instance
            shard = replace(shard, suspects=(*shard.suspects, suspect), seconds=0)
            if shard.suspects.count(suspect) < _TRIES:
                answer = self._again(Probe(answer.fault.check, suspect, shard.timeout), answer)
            if isinstance(answer, Death):
                shard = replace(shard, fatal={**shard.fatal, suspect: answer.fault})
        assert isinstance(answer, Harvest)
        return answer

    def faults(self, probe: Probe) -> dict[str, str]:
        answer = self._ask(probe)
        if isinstance(answer, Death) and answer.fault.check != probe.check:
            answer = self._again(probe, answer)
        assert isinstance(answer, tuple)
        return dict([answer.fault] if isinstance(answer, Death) else answer)

    def _again(self, probe: Probe, death: Death) -> object:
        """A death that looks like a `kill` has to recur more often than another."""
        killed = death.fault in (_death(-signal.SIGKILL), _death(-signal.SIGTERM))
        for _ in range(3 if killed else 1):
            if not isinstance(answer := self._ask(probe), Death):
                break
        return answer

    def _ask(self, job: Shard | Probe) -> object:
        """A worker that ended before it began an instance is replaced, but not for ever."""
        fresh_tries = 0
        while fresh_tries < _TRIES:
            with self._crew.hired(self._site) as worker:
                fresh_tries += not worker.has_worked
                answer, last_words = worker.ask(job), worker.last_words()
                self.sources |= worker.sources
            if answer is not None:
                return answer
        raise InputError(f"a worker process cannot start: {last_words.strip()[-300:]!r}")


class _Worker:
    """It has a process group of its own, so Ctrl-C and Ctrl-Z at the terminal do not reach it.

    A user's program runs in that group too, and so ends with the worker.
    """

    def __init__(self, site: Site) -> None:
        self.site = site
        self.sources: set[Source] = set()
        self.has_worked = self.killed = False
        try:
            self._log = tempfile.TemporaryFile()  # noqa: SIM115
            self._line, far_end = socket.socketpair()  # unlike a pipe, it can time out
            with far_end:
                self._process = subprocess.Popen(
                    [sys.executable, "-c", _START, *map(os.path.abspath, sys.path)],
                    stdin=far_end.fileno(),
                    stdout=far_end.fileno(),
                    stderr=self._log,
                    env=os.environ | {"PYTHONHASHSEED": "0", "HYPOTHESIS_NO_PLUGINS": "1"},
                    process_group=0,
                )
        except OSError as error:
            raise InputError(f"cannot start a worker process: {error}") from None
        self._answers = self._line.makefile("rb")

    def ask(self, job: Shard | Probe) -> object:
        """The answer, a `Death`, or None if the worker ended before it began an instance."""
        instance, silent = None, False
        try:
            self._line.settimeout(job.timeout + _START_SECONDS)
            if not self.has_worked:
                self._greet()
            self._line.sendall(pickle.dumps(job))
            while isinstance(answer := pickle.load(self._answers), str | Source):
                if isinstance(answer, Source):
                    self.sources.add(answer)
                else:
                    instance = answer
                    self._line.settimeout(job.timeout + _GRACE_SECONDS)
            if isinstance(answer, InputError):
                raise answer
            return answer
        except (OSError, EOFError, pickle.UnpicklingError) as error:
            silent = isinstance(error, TimeoutError)
        except BaseException:
            self.kill()
            raise
        self.kill()
        if instance is None:
            return None
        if silent or re.search(r"^Timeout \(", self.last_words(), re.MULTILINE):
            return Death(instance, Fault(TIME_OUT, f"it had not ended after {job.timeout:g} s"))
        return Death(instance, _death(self._process.returncode))

    def last_words(self) -> str:
        if not self.killed:
            return ""
        self._log.seek(0)
        return self._log.read().decode(errors="replace")

    def kill(self) -> None:
        if not self.killed:
            self.killed = True
            with suppress(OSError):
                os.killpg(self._process.pid, signal.SIGKILL)
        self._process.wait()

    def close(self) -> None:
        self.kill()
        for stream in (self._answers, self._line, self._log):
            stream.close()

    def _greet(self) -> None:
        self.has_worked = True
        ours = {name: digest for name, digest in self.site.fingerprint.items() if is_own(name)}
        require_same(ours, pickle.load(self._answers))
        self._line.sendall(pickle.dumps(self.site))


def _death(status: int) -> Fault:
    how = f"signal {-status}" if status < 0 else f"exit status {status}"
    return Fault(DEATH, f"the worker process ended with {how}")


_RESIDENT = Crew()
