"""One shard: a seeded Hypothesis run that pushes one check toward tight."""

from __future__ import annotations

import time
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from hashlib import blake2b
from importlib import import_module
from itertools import count
from typing import TypeAlias

import hypothesis
from hypothesis import strategies as st

from invariants import CLAIMS
from verified_jrp.fuzz.broken_assumptions import Assumption
from verified_jrp.fuzz.campaign.results import Example, Harvest, Results, pack
from verified_jrp.fuzz.campaign.settings import SHARD, Settings, Shard
from verified_jrp.fuzz.campaign.trial import Trial, try_instance
from verified_jrp.fuzz.strategies import instances
from verified_jrp.model.instance import Instance, arithmetic_of

Watch: TypeAlias = Callable[[int], AbstractContextManager[object]]

_NOT_AT_STAKE = -1.0

_HYPOTHESIS = hypothesis.settings(
    hypothesis.settings.get_profile("default"),  # not the one for CI, which ignores the seed
    max_examples=SHARD * 8 // 5,  # `target` leads from half of this on, until the shard is full
    phases=(hypothesis.Phase.generate, hypothesis.Phase.target),
    database=None,
    deadline=None,
    suppress_health_check=list(hypothesis.HealthCheck),
    verbosity=hypothesis.Verbosity.quiet,
)


def ignore_local_constants() -> None:
    """Hypothesis also draws the literals of whatever modules are imported, and caches them on disk.

    A shard would then depend on what its process ran before. There is no setting for this.
    """
    providers = import_module("hypothesis.internal.conjecture.providers")
    vars(providers)["is_local_module_file"] = lambda path: False


def mixture(drop: Assumption | None) -> st.SearchStrategy[Instance]:
    """Mostly rational instances, as one with an expression takes as long as dozens of those."""
    kinds = [instances(without=drop)] * 126
    kinds += [instances(without=drop, arithmetic="algebraic")]
    kinds += [instances(without=drop, arithmetic="enclosure")]
    return st.integers(0, len(kinds) - 1).flatmap(kinds.__getitem__)


class _Done(BaseException):
    """Ends a Hypothesis run at once. It would take an `Exception` for a failure, and replay it."""


def run_shard(settings: Settings, shard: Shard, watch: Watch) -> Harvest:
    """Each instance runs inside `watch(its index in the shard)`."""
    progress = _Progress(settings, shard, watch)
    with suppress(_Done):
        for attempt in count():

            @hypothesis.seed(_digest(f"{settings.seed} {shard.number} {attempt}"))
            @_HYPOTHESIS
            @hypothesis.given(mixture(settings.drop))
            def push(instance: Instance) -> None:
                hypothesis.target(progress.score(instance))

            push()
    return Harvest(progress.results, progress.digests, tuple(progress.scores.values()))


class _Progress:
    def __init__(self, settings: Settings, shard: Shard, watch: Watch) -> None:
        self.results = Results()
        self.digests: list[int] = []
        self.scores: dict[str, float] = {}
        self._slow_kinds: set[str] = set()
        self._shard, self._watch = shard, watch
        self._variant = settings.variant()
        self._focus = list(CLAIMS)[(settings.seed + shard.number) % len(CLAIMS)]
        self._deadline = time.monotonic() + shard.seconds
        self._at_least = max([len(shard.scores), *shard.fatal])

    def score(self, instance: Instance) -> float:
        """Repeats are neither run nor counted, and nor is a second instance of a slow kind."""
        text, index, known = pack(instance), len(self.scores), self._shard.scores
        if (arithmetic := arithmetic_of(instance)) != "rational":
            if arithmetic in self._slow_kinds:
                return _NOT_AT_STAKE
            self._slow_kinds.add(arithmetic)
        if text not in self.scores:
            score = known[index] if index < len(known) else self._judge(instance, text, index)
            self.scores[text] = score
            late = index >= self._at_least and time.monotonic() >= self._deadline
            if late or index + 1 == self._shard.stop:
                raise _Done
        return self.scores[text]

    def _judge(self, instance: Instance, text: str, index: int) -> float:
        arithmetic = arithmetic_of(instance)
        if fault := self._shard.fatal.get(index):
            trial = Trial((), (fault,))
        else:
            with self._watch(index):
                trial = try_instance(instance, self._variant)
        example = Example(len(instance.requests), self._shard.number * SHARD + index, text)
        self.results.count(example, arithmetic, *trial)
        self.digests.append(_digest(text))
        for verdict in trial.verdicts if arithmetic == "rational" else ():
            if verdict.id == self._focus and verdict.status in ("held", "violated"):
                tightness = verdict.tightness
                return 0.0 if tightness is None else 1.0 if tightness > 1 else float(tightness)
        return _NOT_AT_STAKE


def _digest(text: str) -> int:
    return int.from_bytes(blake2b(text.encode(), digest_size=8).digest(), signed=True)
