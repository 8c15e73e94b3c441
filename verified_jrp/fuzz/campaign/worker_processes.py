"""Worker processes, and what is done when one hangs or dies. Any thread may give them a job."""

from __future__ import annotations

import os
import pickle
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from dataclasses import replace
from threading import Lock
from typing import NamedTuple

from verified_jrp.fuzz.campaign.results import Harvest, Violation
from verified_jrp.fuzz.campaign.settings import DEATH, TIME_OUT, Fault, Probe, Shard, Site
from verified_jrp.fuzz.campaign.shrinking import shrink
from verified_jrp.model.errors import InputError

_START = (
    "import sys; sys.path[:] = sys.argv[1:]; "
    "from verified_jrp.fuzz.campaign.worker import serve; serve()"
)


class Death(NamedTuple):
    """A worker ended on the instance with this index."""

    place: int
    fault: Fault


class Crew:
    """Starts workers as they are needed, and keeps them for the next job."""

    def __init__(self) -> None:
        self._lock = Lock()
        self._idle: list[_Worker] = []
        self._busy: set[_Worker] = set()
        self._dismissed = False

    def perform(self, site: Site, job: Shard | tuple[Probe, Violation]) -> Harvest | Violation:
        """Run a shard, or shrink a violation."""
        if isinstance(job, Shard):
            return self._harvest(site, job)
        return shrink(*job, lambda probe: self._faults(site, probe))

    def dismiss(self) -> None:
        with self._lock:
            self._dismissed = True
            for worker in self._busy:
                worker.kill()
            while self._idle:
                self._idle.pop().close()

    def _harvest(self, site: Site, shard: Shard) -> Harvest:
        """After a death the shard is run again, as far as that instance, which is a finding."""
        while isinstance(answer := self._ask(site, shard), Death):
            shard = replace(shard, fatal={**shard.fatal, answer.place: answer.fault}, seconds=0)
        assert isinstance(answer, Harvest)
        return answer

    def _faults(self, site: Site, probe: Probe) -> dict[str, str]:
        answer = self._ask(site, probe)
        assert isinstance(answer, tuple)
        return dict([answer.fault] if isinstance(answer, Death) else answer)

    def _ask(self, site: Site, job: Shard | Probe) -> object:
        """A worker that ended before it began an instance is replaced, but not for ever."""
        fresh_tries = 0
        while fresh_tries < 3:
            with self._hired(site) as worker:
                fresh_tries += not worker.has_worked
                answer, last_words = worker.ask(job), worker.last_words()
            if isinstance(answer, InputError):
                raise answer
            if answer is not None:
                return answer
        raise InputError(f"a worker process cannot start: {last_words.strip()[-300:]!r}")

    @contextmanager
    def _hired(self, site: Site) -> Iterator[_Worker]:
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
                if worker.alive and not self._dismissed:
                    self._idle.append(worker)
                else:
                    worker.close()


def perform_anywhere(site: Site, job: Shard | tuple[Probe, Violation]) -> Harvest | Violation:
    """`Crew.perform` for a Dask worker, which keeps one crew for as long as it lives."""
    return _RESIDENT.perform(site, job)


class _Worker:
    """It has a process group of its own, so Ctrl-C and Ctrl-Z at the terminal do not reach it."""

    def __init__(self, site: Site) -> None:
        self.site = site
        self.has_worked = False
        try:
            self._log = tempfile.TemporaryFile()  # noqa: SIM115
            self._process = subprocess.Popen(
                [sys.executable, "-c", _START, *map(os.path.abspath, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._log,
                env=os.environ | {"PYTHONHASHSEED": "0", "HYPOTHESIS_NO_PLUGINS": "1"},
                process_group=0,
            )
        except OSError as error:
            raise InputError(f"cannot start a worker process: {error}") from None

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def ask(self, job: Shard | Probe) -> object:
        """The answer, a `Death`, or None if the worker ended before it began an instance."""
        requests, answers = self._process.stdin, self._process.stdout
        assert requests is not None and answers is not None
        index = None
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            for message in [job] if self.has_worked else [self.site, job]:
                pickle.dump(message, requests)
            self.has_worked = True
            requests.flush()
            while isinstance(answer := pickle.load(answers), int):
                index = answer
            return answer
        self.kill()
        return None if index is None else Death(index, self._cause(job.timeout))

    def last_words(self) -> str:
        if self.alive:
            return ""
        self._log.seek(0)
        return self._log.read().decode(errors="replace")

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()

    def close(self) -> None:
        self.kill()
        for stream in (self._process.stdin, self._process.stdout, self._log):
            with suppress(OSError):
                assert stream is not None
                stream.close()

    def _cause(self, timeout: float) -> Fault:
        if re.search(r"^Timeout \(", self.last_words(), re.MULTILINE):
            return Fault(TIME_OUT, f"it had not ended after {timeout:g} s")
        status = self._process.returncode
        how = f"signal {-status}" if status < 0 else f"exit status {status}"
        return Fault(DEATH, f"the worker process ended with {how}")


_RESIDENT = Crew()
