"""The search itself. Floats steer it; every ratio that it reports is exact."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count
from math import log
from random import Random
from typing import NamedTuple

from verified_jrp.fuzz.candidates import BLANK, Candidate, Rated, candidate_of, rate
from verified_jrp.fuzz.moves import Mover
from verified_jrp.model.errors import LimitError
from verified_jrp.model.instance import Instance
from verified_jrp.model.limits import DEFAULT_LIMITS
from verified_jrp.runs import DEFAULT_SECONDS

STEPS = 800  # of one cooling
HOT, COLD = 0.03, 0.001  # a loss of this share of the ratio is accepted one time in e
SIZE_PENALTY = 0.0012  # the share of the ratio that each level, request, corner or service costs
SERVICES = 50  # a move may not lengthen a run beyond this


class _State(NamedTuple):
    candidate: Candidate
    rated: Rated

    @property
    def score(self) -> float:
        size = self.candidate.size + len(self.rated.services)
        return log(float(self.rated.ratio)) - SIZE_PENALTY * size


def search(
    seed: int, start: Instance | None = None, max_services: int = DEFAULT_LIMITS.services
) -> Iterator[Rated]:
    """After each instance tried, the best so far. It never ends, and a seed fixes all of it.

    Without `start` it begins with one request, one level, and every number 1.
    """
    random = Random(seed)
    first = BLANK if start is None else candidate_of(start)
    best = rate(start or first.instance(), max_services, DEFAULT_SECONDS)
    yield best
    as_given = first.levels == best.instance.cost.lines
    origin = leader = _State(first, best if as_given else rate(first.instance(), max_services))
    for cooling in count():
        for state in _cool(random, leader if cooling % 2 else origin):
            leader = max(leader, state, key=lambda state: state.score)
            best = max(best, state.rated, key=lambda rated: rated.ratio)
            yield best


def _cool(random: Random, state: _State) -> Iterator[_State]:
    """Yields the state after each step."""
    for step in range(STEPS):
        temperature = HOT * (COLD / HOT) ** (step / STEPS)
        moved = _neighbour(random, state)
        if moved.score >= state.score - temperature * random.expovariate(1):
            state = moved
        yield state


def _neighbour(random: Random, state: _State) -> _State:
    """One move or a few. A run with too many services is given up."""
    candidate, services = state.candidate, state.rated.services
    for _ in range(random.choice((1, 1, 2, 3))):
        candidate = Mover(random, candidate, services).move()
    if candidate == state.candidate:
        return state
    try:
        return _State(candidate, rate(candidate.instance(), max(len(services), SERVICES)))
    except LimitError:
        return state
