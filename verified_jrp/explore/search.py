"""The search itself. Floats steer it; every ratio that it reports is exact."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count
from math import log
from random import Random
from typing import NamedTuple

from invariants.schedule import Rejected
from verified_jrp.fuzz.candidates import (
    BLANK,
    Candidate,
    Rated,
    Refused,
    candidate_of,
    is_quick,
    rate,
)
from verified_jrp.fuzz.moves import SIZE_PENALTY, is_accepted, neighbour
from verified_jrp.model.errors import LimitError
from verified_jrp.model.instance import Instance
from verified_jrp.model.limits import DEFAULT_LIMITS
from verified_jrp.online.paper.algorithm import Algorithm
from verified_jrp.runs import DEFAULT_SECONDS
from verified_jrp.runs.playing import Maker

STEPS = 800  # of one cooling
SERVICES = 50  # a move may not lengthen a run beyond this


class Infeasible(Exception):
    """The policy's orders on this instance are no feasible online schedule, so it has no ratio."""

    def __init__(self, instance: Instance, reason: str) -> None:
        super().__init__(reason)
        self.instance = instance


class _State(NamedTuple):
    candidate: Candidate
    rated: Rated
    is_quick: bool

    @property
    def score(self) -> float:
        size = self.candidate.size + len(self.rated.services)
        ratio = self.rated.ratio  # which a bad policy can push past any float
        return log(int(ratio.numerator)) - log(int(ratio.denominator)) - SIZE_PENALTY * size


def search(
    seed: int,
    start: Instance | None = None,
    max_services: int = DEFAULT_LIMITS.services,
    policy: Maker | str = Algorithm,
) -> Iterator[Rated]:
    """After each instance tried, the best so far. It never ends, and a seed fixes all of it.

    Without `start` it begins with one request, one level, and every number 1.
    """
    random = Random(seed)
    first = BLANK if start is None else candidate_of(start)
    best = _rate(start or first.instance(), max_services, policy, DEFAULT_SECONDS)
    yield best
    as_given = first.levels == best.instance.cost.lines
    rated = best if as_given else _rate(first.instance(), max_services, policy)
    origin = leader = _State(first, rated, is_quick(rated.instance))
    for cooling in count():
        state = leader if cooling % 2 else origin
        for step in range(STEPS):
            moved = _neighbour(random, state, policy)
            if is_accepted(random, moved.score - state.score, step / STEPS):
                state = moved
            leader = max(leader, state, key=lambda state: state.score)
            best = max(best, moved.rated, key=lambda rated: rated.ratio)
            yield best


def _neighbour(random: Random, state: _State, policy: Maker | str) -> _State:
    """A move is given up if the policy refuses it, or if it makes the run or the optimum slow."""
    services = state.rated.services
    candidate = neighbour(random, state.candidate, services)
    quick = is_quick(instance := candidate.instance())
    if candidate == state.candidate or (state.is_quick and not quick):
        return state
    try:
        return _State(candidate, _rate(instance, max(len(services), SERVICES), policy), quick)
    except (LimitError, Refused):
        return state


def _rate(instance: Instance, most: int, policy: Maker | str, seconds: float = 0) -> Rated:
    try:
        return rate(instance, most, seconds, policy)
    except Rejected as error:
        raise Infeasible(instance, str(error)) from None
