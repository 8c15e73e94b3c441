"""Shards that are bred from the corpus by the search's moves: which they are, and how they go."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from itertools import count
from math import inf
from random import Random
from typing import NamedTuple, NoReturn, Protocol

from invariants.schedule import Order
from verified_jrp.fuzz.campaign.corpus import MOST, REFUTED, SMALLEST, TIGHTEST, Member
from verified_jrp.fuzz.campaign.results import unpack
from verified_jrp.fuzz.campaign.settings import SHARD, Breeding, Settings
from verified_jrp.fuzz.candidates import Candidate, candidate_of
from verified_jrp.fuzz.moves import is_accepted, neighbour
from verified_jrp.model.instance import Instance

PARENTS = 12  # of a shard that explores
_RECENT = 30  # niches whose leaders are the newest, and are favoured as parents


def is_bred(settings: Settings, number: int) -> bool:
    """Of every four shards the last is, or where a user has claims, all but the first.

    The moves know nothing of single assumptions, so a campaign that drops one breeds no shard.
    """
    return not settings.drop and number % 4 >= _drawn_in_four(settings)


def drawn_before(settings: Settings, number: int) -> int:
    return number if settings.drop else number // 4 * _drawn_in_four(settings) + number % 4


def _drawn_in_four(settings: Settings) -> int:
    return 1 if settings.claims else 3


def horizon(number: int) -> int:
    """A bred shard sees the shards before this one, and waits for them.

    The gap grows, so that a long campaign can keep more and more workers breeding.
    """
    return max(1, number - 1 - number // 50)


def plan(
    settings: Settings, number: int, leaders: Mapping[str, Member], claims: Sequence[str]
) -> Breeding | None:
    """Climb toward a check's bound, or explore. The claims that still stand come first."""
    if not leaders:
        return None
    random = Random(f"{settings.seed} {number} plan")
    standing = [claim for claim in claims if REFUTED + claim not in leaders]
    if number % 2 if standing else number // 4 % 2:
        checks = standing or [n.removeprefix(TIGHTEST) for n in leaders if n.startswith(TIGHTEST)]
        if checks := [check for check in checks if TIGHTEST + check in leaders]:
            niche = (
                TIGHTEST + checks[(settings.seed + number // (2 if standing else 8)) % len(checks)]
            )
            by_depth = [n for n in leaders if n.startswith(f"{niche} at level")]
            if by_depth and random.random() < 0.4:  # a climb that has to keep its depth
                niche = random.choice(sorted(by_depth, key=lambda n: leaders[n].rank)[-4:])
            return Breeding(niche, (leaders[niche].example.instance,), {})
    pools = [[n for n in leaders if n.startswith(kind)] for kind in (MOST, SMALLEST)]
    pools.append([n for n in leaders if any(claim in n.split() for claim in standing)])
    pools.append(sorted(leaders, key=lambda n: leaders[n].example.position)[-_RECENT:])
    pools = [pool for pool in pools if pool]
    parents = (leaders[random.choice(random.choice(pools))] for _ in range(PARENTS))
    records = {niche: member.rank for niche, member in leaders.items()}
    return Breeding(None, tuple(parent.example.instance for parent in parents), records)


class Seen(NamedTuple):
    """An instance's ranks and its run. Both are empty if the run did not end."""

    ranks: Mapping[str, float]
    orders: Sequence[Order]


class Judge(Protocol):
    def score(self, instance: Instance, by: Callable[[Seen], float]) -> float:
        """Judge and count an instance. The shard ends with an exception from here."""

    def look(self, instance: Instance) -> Seen:
        """Run an instance, unless it was the last to be judged, and do not count it."""


def breed(random: Random, breeding: Breeding, judge: Judge) -> NoReturn:
    parents = [candidate_of(unpack(text), any_cost=True) for text in breeding.parents]
    if breeding.niche is None:
        _explore(random, parents, dict(breeding.records), judge)
    _climb(random, parents[0], breeding.niche, judge)


def _climb(random: Random, candidate: Candidate, niche: str, judge: Judge) -> NoReturn:
    """One cooling of simulated annealing."""

    def rank(seen: Seen) -> float:
        return seen.ranks.get(niche, -inf)

    seen = judge.look(candidate.instance())
    for step in count():
        moved = neighbour(random, candidate, seen.orders)
        instance = moved.instance()
        if is_accepted(random, judge.score(instance, rank) - rank(seen), step / SHARD):
            candidate, seen = moved, judge.look(instance)
    raise AssertionError


def _explore(
    random: Random, parents: Sequence[Candidate], records: dict[str, float], judge: Judge
) -> NoReturn:
    """An instance that opens a niche or raises a count becomes a parent, and a favoured one."""

    def novelty(seen: Seen) -> float:
        return sum(
            niche not in records or (niche.startswith(MOST) and int(rank) > records[niche])
            for niche, rank in seen.ranks.items()
        )

    pool = [(parent, judge.look(parent.instance()).orders) for parent in parents]
    while True:
        parent, orders = random.choice(pool[-3:] if random.random() < 0.4 else pool)
        moved = neighbour(random, parent, orders)
        instance = moved.instance()
        if judge.score(instance, novelty) > 0:
            seen = judge.look(instance)
            pool.append((moved, seen.orders))
            records |= {n: max(rank, records.get(n, rank)) for n, rank in seen.ranks.items()}
