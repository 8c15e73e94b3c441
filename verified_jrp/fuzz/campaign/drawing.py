"""Shards that are drawn afresh: seeded Hypothesis runs that push one check toward tight."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from importlib import import_module

import hypothesis
from hypothesis import strategies as st

from verified_jrp.fuzz.broken_assumptions import Assumption
from verified_jrp.fuzz.campaign.settings import SHARD
from verified_jrp.fuzz.strategies import instances
from verified_jrp.model.errors import LimitError
from verified_jrp.model.instance import Instance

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

    A shard would then depend on what its process ran before. There is no setting for this, so a
    private function is replaced, and a few draws must show that Hypothesis asks the replacement.
    """
    asked: list[str] = []
    try:
        providers = vars(import_module("hypothesis.internal.conjecture.providers"))
    except ImportError:
        providers = {}
    if "is_local_module_file" in providers:
        providers["is_local_module_file"] = asked.append  # which answers None, for "no"

        @hypothesis.seed(0)
        @hypothesis.settings(_HYPOTHESIS, max_examples=3)
        @hypothesis.given(st.lists(st.integers(), min_size=200, max_size=200))
        def warm_up(numbers: list[int]) -> None:
            pass

        warm_up()
    if not asked:
        raise LimitError(
            f"Hypothesis {hypothesis.__version__} cannot be kept from drawing the constants of "
            "local modules, so a seed would not fix a campaign; install an earlier Hypothesis"
        )


def mixture(drop: Assumption | None) -> st.SearchStrategy[Instance]:
    """Mostly rational instances, as one with an expression takes as long as dozens of those."""
    kinds = [instances(without=drop)] * 126
    kinds += [instances(without=drop, arithmetic="algebraic")]
    kinds += [instances(without=drop, arithmetic="enclosure")]
    return st.integers(0, len(kinds) - 1).flatmap(kinds.__getitem__)


def draw(drop: Assumption | None, seeds: Iterable[int], score: Callable[[Instance], float]) -> None:
    """One Hypothesis run for each seed, which aims at a high `score`."""
    for seed in seeds:

        @hypothesis.seed(seed)
        @_HYPOTHESIS
        @hypothesis.given(mixture(drop))
        def push(instance: Instance) -> None:
            hypothesis.target(score(instance))

        push()
