"""The corpus: for each niche, the instance that ranks highest in it.

A niche is a way to stand out: to be the tightest for a check, to have the most of some structure,
or to be the smallest that has it at all. Ranks are floats, and only steer the campaign.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from math import log
from typing import NamedTuple

from invariants.numbers import Rational
from invariants.schedule import Order
from invariants.verdicts import Verdict
from verified_jrp.fuzz.campaign.settings import SHARD, Example
from verified_jrp.fuzz.moves import SIZE_PENALTY
from verified_jrp.fuzz.structure import measures, top_level

TIGHTEST, MOST, SMALLEST, REFUTED = "tightest ", "most ", "smallest with ", "refuted "
_LOOSE, _FAR_PAST = Rational(1, 10**30), Rational(10**30)


def ranks(
    verdicts: Iterable[Verdict], orders: Sequence[Order], size: int, claims: Collection[str]
) -> dict[str, float]:
    """An instance's rank in each of its niches.

    Each of a user's `claims` has a niche for each depth too, as a deep instance starts out looser
    than a polished shallow one, and may end up tighter.
    """
    found: dict[str, float] = {}
    counts = measures(orders)
    for verdict in verdicts:
        if verdict.status == "violated":
            found[REFUTED + verdict.id] = -size
        if verdict.cases and verdict.id in claims:
            counts[f"cases of {verdict.id}"] = verdict.cases
        if (tightness := verdict.tightness) is not None:
            rank = log(min(max(tightness, _LOOSE), _FAR_PAST)) - SIZE_PENALTY * size
            found[TIGHTEST + verdict.id] = rank
            if verdict.id in claims:
                found[f"{TIGHTEST}{verdict.id} at level {top_level(orders)}"] = rank
    for name, count in counts.items():
        found[MOST + name] = count + 1 / (1 + size)
        found[SMALLEST + name] = -size
    return found


class Member(NamedTuple):
    rank: float
    example: Example

    @property
    def shard(self) -> int:
        return self.example.position // SHARD

    def beats(self, other: Member) -> bool:
        """Whether whoever sees `other` also sees this member, and prefers it."""
        mine, theirs = ((m.rank, -m.example.position) for m in (self, other))
        return self.shard <= other.shard and mine >= theirs


@dataclass
class Corpus:
    """A shard sees only the members from the shards before some earlier one.

    So a niche lists its successive leaders in order, and what a shard sees does not depend on the
    order in which the shards came in.
    """

    niches: dict[str, list[Member]] = field(default_factory=dict)

    def offer(self, niche: str, member: Member) -> None:
        known = self.niches.get(niche, [])
        if not any(other.beats(member) for other in known):
            self.niches[niche] = sorted([member, *(m for m in known if not member.beats(m))])

    def add(self, members: Mapping[str, Member]) -> None:
        for niche, member in members.items():
            self.offer(niche, member)

    def before(self, shard: int) -> dict[str, Member]:
        """Each niche's leader among the shards before this one."""
        seen = ((niche, m) for niche in sorted(self.niches) for m in self.niches[niche])
        return {niche: member for niche, member in seen if member.shard < shard}

    def settle(self, shard: int) -> None:
        """Forget what could be seen only by asking about a shard before this one."""
        for members in self.niches.values():
            del members[: max(0, sum(member.shard < shard for member in members) - 1)]
