"""What a campaign tests, and the jobs that it is cut into."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from verified_jrp.fuzz.broken_assumptions import Assumption

SHARD = 250  # instances. A stored campaign counts in shards, so this is part of its format.
MOST_SERVICES = 1000  # several times what the algorithm makes on any generated instance
TOLERANCE = "0.01"  # of stand-ins. The checks are exact on any stand-in, and a coarse one is quick.

# What may go wrong on an instance, besides a check.
CRASH = "crash"
BAD_OUTPUT = "bad-output"
DEATH = "worker-died"
TIME_OUT = "time-out"
ENDLESS = "too-many-services"
REFERENCE = "reference"  # the paper's algorithm fails too, so the variant is not to blame


@dataclass(frozen=True)
class Settings:
    """All that decides a campaign's instances and verdicts. `within` is a number, as text."""

    seed: int
    mutant: str | None = None
    policy: str | None = None
    drop: Assumption | None = None
    claims: tuple[str, ...] = ()
    program: str | None = None
    within: str | None = None


class Site(NamedTuple):
    """What a worker needs to start: the folder that a user's module is in, and the code to expect.

    A process serves one `sitting` only, as its modules may have been edited by the next.
    """

    settings: Settings
    folder: str
    fingerprint: Mapping[str, str]
    sitting: str


class Fault(NamedTuple):
    """A check that failed on an instance, or one of the things above."""

    check: str
    note: str


class Example(NamedTuple):
    """A packed instance and its position in the campaign. The smallest sorts first."""

    requests: int
    position: int
    instance: str


class Breeding(NamedTuple):
    """Climb in this `niche` from the one parent. With no niche, explore: beat any of `records`."""

    niche: str | None
    parents: tuple[str, ...]
    records: Mapping[str, float]


Scores: TypeAlias = tuple[float | None, ...]  # None for a bred instance that was dropped


def counted(scores: Scores) -> int:
    return len(scores) - scores.count(None)


@dataclass(frozen=True)
class Shard:
    """Judge shard `number` up to its instance `stop`, or for `seconds` if that comes first.

    `scores` steered the shard through the instances that are already done, and let it find its way
    back without judging them again. A worker has ended on each of the `suspects`, which the shard
    reaches however late it is. Those that end a worker every time are `fatal`, and are not run.
    """

    number: int
    scores: Scores
    stop: int
    seconds: float
    timeout: float
    breeding: Breeding | None = None
    suspects: tuple[str, ...] = ()
    fatal: Mapping[str, Fault] = field(default_factory=dict)


@dataclass(frozen=True)
class Probe:
    """Does this instance, as JSON, fail this check?"""

    check: str
    instance: str
    timeout: float
