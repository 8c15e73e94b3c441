"""What a campaign tests, and the jobs that it is cut into."""

from __future__ import annotations

import shlex
import sys
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from verified_jrp.fuzz.broken_assumptions import Assumption, Unreduced
from verified_jrp.fuzz.variants import find_variant
from verified_jrp.online.paper.algorithm import Algorithm

SHARD = 250  # instances. A stored campaign counts in shards, so this is part of its format.
MOST_SERVICES = 1000  # several times what the algorithm makes on any generated instance
TOLERANCE = "0.01"  # of stand-ins. The checks are exact on any stand-in, and a coarse one is quick.

# What may go wrong on an instance, besides a check.
CRASH = "crash"
DEATH = "worker-died"
TIME_OUT = "time-out"
ENDLESS = "too-many-services"
REFERENCE = "reference"  # the paper's algorithm fails too, so the variant is not to blame


@dataclass(frozen=True)
class Settings:
    """All that decides a campaign's instances and verdicts. `source` is a user's file, hashed."""

    seed: int
    mutant: str | None = None
    policy: str | None = None
    drop: Assumption | None = None
    source: str | None = None

    def variant(self) -> type[Algorithm]:
        return Unreduced if self.drop else find_variant(self.mutant, self.policy)

    def replay(self, check: str, file: str, instance: str) -> str:
        """The command that shows a finding again. `instance` is what the file holds."""
        words = ["vjrp", "run", f"./{file}" if file.startswith("-") else file]
        policy = f"{Unreduced.__module__}:{Unreduced.__name__}" if self.drop else self.policy
        if check != REFERENCE:
            words += ["--mutant", self.mutant] if self.mutant else []
            words += ["--policy", policy] if policy else []
        words += ["--max-services", str(MOST_SERVICES)] if check == ENDLESS else []
        words += ["--tolerance", TOLERANCE] if '"expression"' in instance else []
        return shlex.join(words)


def source_of(policy: str | None) -> str | None:
    """A hash of the file that defines a user's variant, so that an edit is noticed."""
    if policy is not None:
        module = sys.modules.get(find_variant(None, policy).__module__)
        with suppress(OSError):
            return sha256(Path(getattr(module, "__file__", None) or "").read_bytes()).hexdigest()
    return None


class Site(NamedTuple):
    """What a worker needs to start: the folder that a user's module is in, and the settings."""

    settings: Settings
    folder: str


class Fault(NamedTuple):
    """A check that failed on an instance, or one of the things above."""

    check: str
    note: str


@dataclass(frozen=True)
class Shard:
    """Judge shard `number` up to its instance `stop`, or for `seconds` if that comes first.

    `scores` guided Hypothesis through the instances that are already done, and let it find its way
    back without judging them again. `fatal` holds the instances that took a worker with them.
    """

    number: int
    scores: tuple[float, ...]
    stop: int
    seconds: float
    timeout: float
    fatal: Mapping[int, Fault] = field(default_factory=dict)


@dataclass(frozen=True)
class Probe:
    """Does this instance, as JSON, fail this check?"""

    check: str
    instance: str
    timeout: float
