"""One instance for a user's program: run the program, and compare its answer with the reference.

A program that hangs is dealt with like any other hang: its worker's whole process group is killed.
"""

from __future__ import annotations

import os
import shlex
import shutil
import signal
import subprocess
import tempfile
from collections.abc import Sequence
from functools import lru_cache
from itertools import islice
from threading import Thread
from typing import IO, NamedTuple

from invariants.numbers import Rational
from verified_jrp.fuzz.campaign.fingerprints import Source, digest_of
from verified_jrp.fuzz.campaign.settings import BAD_OUTPUT, CRASH, Fault
from verified_jrp.fuzz.campaign.trial import Trial, endless, judged
from verified_jrp.fuzz.programs import for_programs, judge_output, program_input
from verified_jrp.model.errors import InputError, TooManyServices, at, quote
from verified_jrp.model.instance import Instance
from verified_jrp.online.paper.algorithm import Algorithm
from verified_jrp.online.policy import play

MOST_BYTES = 1 << 24  # of one answer
_KILLS = (-signal.SIGKILL, -signal.SIGTERM)
_TRIES = 4  # of a program that ends by one of these signals


def command_words(command: str) -> tuple[str, ...]:
    with at(f"--program {quote(command)}"):
        try:
            words = tuple(shlex.split(command))
        except ValueError as error:
            raise InputError(str(error).lower()) from None
        if not words:
            raise InputError("the command is empty")
        if shutil.which(words[0]) is None:
            raise InputError(f"there is no executable {quote(words[0])}")
    return words


def program_files(words: Sequence[str]) -> list[Source]:
    """The first file among the arguments, and the executable unless it seems an interpreter."""
    paths = [word for word in words[1:] if os.path.isfile(word)][:1]
    if os.sep in words[0] and not (paths and os.path.isabs(words[0])):
        paths += filter(os.path.isfile, words[:1])
    return [
        Source(os.path.join(".", path), _digest(path, os.stat(path).st_ctime_ns), path)
        for path in paths
    ]


def try_program(
    instance: Instance, words: Sequence[str], within: Rational | None, most: int
) -> Trial:
    if (given := for_programs(instance)) is None:
        raise InputError("a program is given no formulas and no deadlines")
    try:
        services = list(islice(play(Algorithm(given.cost, given.weights), given), most + 1))
    except TooManyServices:
        return endless(most)
    if len(services) > most:
        return endless(most)
    for _ in range(_TRIES):
        ending = _run(words, program_input(given))
        if ending.status not in _KILLS or len(ending.output) > MOST_BYTES:
            break
    try:
        if len(ending.output) > MOST_BYTES:
            raise InputError(f"it is longer than {MOST_BYTES:,} bytes")
        if ending.status:
            return Trial(faults=(Fault(CRASH, ending.note()),))
        verdict = judge_output(given, ending.output.decode("utf-8-sig", "replace"), within)
    except InputError as error:
        return Trial(faults=(Fault(BAD_OUTPUT, f"the program's output: {error}"),))
    return judged((verdict,), services)


class _Ending(NamedTuple):
    status: int
    output: bytes
    errors: bytes

    def note(self) -> str:
        how = f"signal {-self.status}" if self.status < 0 else f"exit status {self.status}"
        lines = [line.strip() for line in self.errors.decode(errors="replace").splitlines()]
        telling = [line for line in lines if "error" in line.lower()] or list(filter(None, lines))
        return f"the program ended with {how}" + "".join(f": {line[:300]}" for line in telling[-1:])


def _run(words: Sequence[str], text: str) -> _Ending:
    with tempfile.TemporaryFile() as given:
        given.write(text.encode())
        given.seek(0)
        try:
            pipe = subprocess.PIPE
            process = subprocess.Popen(words, stdin=given, stdout=pipe, stderr=pipe)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot start the program {quote(words[0])}: {error}") from None
    with process:
        assert process.stdout is not None
        errors = bytearray()
        listener = Thread(target=_keep_end, args=(process.stderr, errors), daemon=True)
        listener.start()
        if len(output := process.stdout.read(MOST_BYTES + 1)) > MOST_BYTES:
            process.kill()
        process.stdout.close()
        listener.join()
    return _Ending(process.returncode, output, bytes(errors))


def _keep_end(stream: IO[bytes], end: bytearray) -> None:
    while chunk := stream.read(4096):
        end[:] = end[-4096:] + chunk


@lru_cache(maxsize=8)
def _digest(path: str, changed: int) -> str:
    return digest_of(path)
