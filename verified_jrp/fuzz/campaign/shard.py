"""One shard: a seeded sequence of instances, drawn by Hypothesis or bred from the corpus."""

from __future__ import annotations

import time
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from hashlib import blake2b
from math import inf
from random import Random
from typing import TypeAlias

from verified_jrp.fuzz.campaign.breeding import Seen, breed, drawn_before
from verified_jrp.fuzz.campaign.corpus import Member, ranks
from verified_jrp.fuzz.campaign.drawing import draw
from verified_jrp.fuzz.campaign.results import Harvest, Results, pack
from verified_jrp.fuzz.campaign.settings import (
    ENDLESS,
    MOST_SERVICES,
    SHARD,
    Example,
    Settings,
    Shard,
    counted,
)
from verified_jrp.fuzz.campaign.subject import subject_of
from verified_jrp.fuzz.campaign.trial import Trial
from verified_jrp.fuzz.candidates import is_quick, size_of
from verified_jrp.model.instance import Instance, arithmetic_of

Watch: TypeAlias = Callable[[str], AbstractContextManager[object]]

BRED_SERVICES = 100  # a bred instance whose run is longer is dropped, and not counted
_NOT_AT_STAKE = -1.0


class _Done(BaseException):
    """Ends a shard at once. Hypothesis would take an `Exception` for a failure, and replay it."""


def run_shard(settings: Settings, shard: Shard, watch: Watch) -> Harvest:
    """Each instance runs inside `watch(the packed instance)`."""
    progress = _Progress(settings, shard, watch)
    with suppress(_Done):
        if shard.breeding is not None:
            breed(Random(f"{settings.seed} {shard.number}"), shard.breeding, progress)
        seeds = (_digest(f"{settings.seed} {shard.number} {attempt}") for attempt in range(SHARD))
        draw(settings.drop, seeds, progress.target)
    scores = tuple(progress.scores.values())
    return Harvest(progress.results, progress.digests, scores, progress.leaders)


class _Progress:
    def __init__(self, settings: Settings, shard: Shard, watch: Watch) -> None:
        self.results = Results()
        self.digests: list[int] = []
        self.scores: dict[str, float | None] = {}
        self.leaders: dict[str, Member] = {}
        self._shard, self._watch = shard, watch
        self._subject = subject_of(settings)
        self._deadline = time.monotonic() + shard.seconds
        self._to_reach = set(shard.suspects)
        self._counted = counted(shard.scores)
        self._slow_kinds: set[str] = set()
        self._last: tuple[str, Trial, Seen] | None = None

    def target(self, instance: Instance) -> float:
        """The score that guides Hypothesis. A second instance of a slow kind is not run."""
        if (arithmetic := arithmetic_of(instance)) != "rational":
            if arithmetic in self._slow_kinds or self._subject.program:
                return _NOT_AT_STAKE
            self._slow_kinds.add(arithmetic)
        return self.score(instance, self._tightness)

    def score(self, instance: Instance, by: Callable[[Seen], float]) -> float:
        """Repeats are neither run nor counted, and nor are those that an earlier job judged."""
        text, known = pack(instance), self._shard.scores
        if text not in self.scores:
            if len(self.scores) < len(known):
                self.scores[text] = known[len(self.scores)]
            else:
                self.scores[text] = self._judge(instance, text, by)
                late = not self._to_reach and time.monotonic() >= self._deadline
                if late or self._counted == self._shard.stop:
                    raise _Done
        return -inf if (score := self.scores[text]) is None else score

    def look(self, instance: Instance) -> Seen:
        return self._run(instance, pack(instance))[1]

    def _judge(self, instance: Instance, text: str, by: Callable[[Seen], float]) -> float | None:
        is_bred = self._shard.breeding is not None
        if is_bred and not self._subject.program and not is_quick(instance):
            return None
        trial, seen = self._run(instance, text)
        if is_bred and (trial.refusal or ENDLESS in dict(trial.faults)):
            return None
        position = self._shard.number * SHARD + self._counted
        example = Example(len(instance.requests), position, text)
        self._counted += 1
        self.results.count(example, arithmetic_of(instance), trial)
        self.digests.append(_digest(text))
        for niche, rank in seen.ranks.items():
            if niche not in self.leaders or rank > self.leaders[niche].rank:
                self.leaders[niche] = Member(rank, example)
        return max(by(seen), -1e9)  # JSON has no infinity

    def _run(self, instance: Instance, text: str) -> tuple[Trial, Seen]:
        self._to_reach.discard(text)
        if self._last is None or self._last[0] != text:
            if fault := self._shard.fatal.get(text):
                trial = Trial(faults=(fault,))
            else:
                most = MOST_SERVICES if self._shard.breeding is None else BRED_SERVICES
                with self._watch(text):
                    trial = self._subject.try_on(instance, most)
            seen = Seen({}, ())
            if arithmetic_of(instance) == "rational" and 0 < len(trial.orders) <= BRED_SERVICES:
                size = size_of(instance, trial.orders)
                found = ranks(trial.verdicts, trial.orders, size, self._subject.claims)
                seen = Seen(found, trial.orders)
            self._last = text, trial, seen
        return self._last[1:]

    def _tightness(self, seen: Seen) -> float:
        """That of one check. The checks take turns, or else the user's claims, which come last."""
        assert self._last is not None
        if verdicts := self._last[1].verdicts[-len(self._subject.claims) :] if seen.orders else ():
            settings = self._subject.settings
            verdict = verdicts[
                (settings.seed + drawn_before(settings, self._shard.number)) % len(verdicts)
            ]
            if verdict.status in ("held", "violated"):
                return float(min(max(verdict.tightness or 0, 0), 1))
        return _NOT_AT_STAKE


def _digest(text: str) -> int:
    return int.from_bytes(blake2b(text.encode(), digest_size=8).digest(), signed=True)
