"""The bucket rule. It is this project's own result: see proofs_notes/bucket-rule.md."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from operator import itemgetter
from typing import Literal

from invariants.numbers import ZERO, Number, Rational
from invariants.record import Guarantee
from invariants.schedule import Order
from verified_jrp.model.costs import Cost
from verified_jrp.model.instance import Request, as_demand
from verified_jrp.model.numbers import RationalLike
from verified_jrp.online.next_order import earliest, is_due, require_delay
from verified_jrp.online.paper.levels import levels_for
from verified_jrp.online.peers.batches import Batch, Buckets
from verified_jrp.online.policy import Policy


@dataclass(frozen=True)
class BucketService(Order):
    """One service, which may be empty. `taken` lists the served requests that were not ripe."""

    level: int
    kind: Literal["full", "due"]
    taken: tuple[str, ...]


class Bucket(Policy[BucketService]):
    """The bucket rule: at most 12.15 OPT under valid levels, in at most one service a request.

    The waiting requests of an item are a batch, called its *lot*. A lot that is served before it
    is ripe lives on as a *ghost*, whose delay still fills the buckets. The steps are numbered as
    in proofs_notes/bucket-rule.md.

    >>> from verified_jrp import Cost, Delay, Request
    >>> rule = Bucket(Cost.levels([(9, 3)]), {"bolt": 1})
    >>> rule.arrive(Request("bolt", 0, Delay.linear(1)))
    []
    >>> [(str(service.time), service.served) for service in rule.finish()]
    [('9', ('q1',))]
    """

    def __init__(self, cost: Cost, weights: Mapping[str, RationalLike]) -> None:
        super().__init__(cost, weights)
        self.levels = levels_for(cost, self.weights)
        numbers = range(1, len(self.levels) + 1)
        self._heights = {level: self._ripe_height(level) for level in numbers}
        self._capacities = {level: self._capacity(level) for level in numbers}
        self._buckets = Buckets(list(self._heights.values()))
        self._lots: dict[str, Batch] = {}  # by item, in the order of their first requests
        self._ghosts: dict[Batch, int] = {}  # with their levels
        self._alarms: dict[int, list[tuple[Number, Batch]]] = {}  # by level, the earliest last
        self._ended: list[tuple[list[Request], Number]] = []
        self._now: Number | None = None  # the last instant that was passed

    # The rule's three constants.

    def _ripe_height(self, level: int) -> Rational:
        """p_l: a lot of at least this height is ripe."""
        return self.levels[level - 1].delta / 3

    def _capacity(self, level: int) -> Rational:
        """c_l: a bucket that holds this much fires."""
        below = self.levels[level - 2].sigma if level > 1 else ZERO
        return Rational(8, 9) * (self.levels[level - 1].sigma - below)

    def _budget(self, level: int) -> Rational:
        """What a service may spend on lots that are not ripe."""
        return self.levels[level - 1].sigma

    # The rule.

    def require_suitable(self, request: Request) -> None:
        require_delay(request)

    def admit(self, requests: list[Request]) -> None:
        """Step 1: each request joins its item's lot, or starts one."""
        for request in requests:
            item = request.item
            if item not in self._lots:
                self._lots[item] = self._buckets.new_batch(item, self.weights[item])
            self._buckets.add(self._lots[item], request)

    def next_order(self, until: Number | None, inclusive: bool) -> BucketService | None:
        while (time := self._next_instant(until)) is not None and is_due(time, until, inclusive):
            self._now = time
            changed = self._buckets.pass_changes(time)
            level = self._firing_level(time)
            service = None if level is None else self._serve(level, time)
            self._expire(changed, time)
            if service is not None:
                return service
        return None

    def _firing_level(self, time: Number) -> int | None:
        """Step 2: the highest level whose bucket is full, or whose alarm rings."""
        for level in reversed(self._capacities):
            alarm = self._next_alarm(level)
            if self._is_full(level, time) or (alarm is not None and alarm == time):
                return level
        return None

    def _serve(self, level: int, time: Number) -> BucketService:
        kind: Literal["full", "due"] = "full" if self._is_full(level, time) else "due"
        self._clear(level, time)
        ripe = self._serve_ripe(level, time)
        taken = self._take(level, time)
        return BucketService(time, _ids([*ripe, *taken]), level, kind, _ids(taken))

    def _clear(self, level: int, time: Number) -> None:
        """Step 3: empty the buckets, cancel the alarms and end the ghosts, up to this level."""
        self._buckets.empty(level, time)
        self._alarms = {above: alarms for above, alarms in self._alarms.items() if above > level}
        for ghost in [ghost for ghost, its_level in self._ghosts.items() if its_level <= level]:
            self._end(ghost, time)

    def _serve_ripe(self, level: int, time: Number) -> list[Batch]:
        """Step 4: serve and end every lot of height at least p_l."""
        ripe = [lot for lot in self._lots.values() if lot.band <= level]
        for lot in ripe:
            self._end(self._lots.pop(lot.item), time)
        return ripe

    def _take(self, level: int, time: Number) -> list[Batch]:
        """Step 5: serve the lots that would ripen first, as ghosts. The others get alarms."""
        height, delta = self._heights[level], self.levels[level - 1].delta
        queue = [(lot.ripening_time(level, height, time), lot) for lot in self._lots.values()]
        queue.sort(key=itemgetter(0))  # ties stay in the order of the lots' first requests
        queue.reverse()
        taken, budget = [], self._budget(level)
        while queue and (budget := budget - delta * queue[-1][1].weight) >= 0:
            lot = self._lots.pop(queue.pop()[1].item)
            self._ghosts[lot] = level
            taken.append(lot)
        self._alarms[level] = queue
        return taken

    def _expire(self, changed: Iterable[Batch], time: Number) -> None:
        """Step 6: a ghost ends at its ripening time, which is when it enters its level's band."""
        for batch in changed:
            if batch in self._ghosts and batch.band <= self._ghosts[batch]:
                self._end(batch, time)

    # Bookkeeping.

    def _end(self, batch: Batch, time: Number) -> None:
        self._buckets.end(batch, time)
        self._ghosts.pop(batch, None)
        self._ended.append((batch.requests, time))

    def _is_full(self, level: int, time: Number) -> bool:
        return self._buckets.content(level, time) >= self._capacities[level]

    def _next_alarm(self, level: int) -> Number | None:
        """The earliest alarm of this level that a live batch holds."""
        alarms = self._alarms.get(level)
        while alarms and not alarms[-1][1].live:
            alarms.pop()
        return alarms[-1][0] if alarms else None

    def _next_instant(self, until: Number | None) -> Number | None:
        """The next time at which anything happens. One after `until` may be overlooked."""
        time = earliest(self._buckets.next_change(), *map(self._next_alarm, self._alarms))
        if self._now is not None:
            for level, capacity in self._capacities.items():
                full = self._buckets.time_to_hold(level, capacity, self._now, earliest(time, until))
                time = time if full is None else full
        return time

    # What the rule proves.

    def _gained(self, time: Number) -> Number:
        """B(t), at the time up to which the rule has been run."""
        return self._buckets.gained(time)

    def offered_guarantee(self) -> Guarantee:
        """The proof of this run's ratio, once it has finished.

        The certificate's b_q is the delay of q at the time when its batch ended.
        """
        shares = {q.id: as_demand(q).delay(time) for batch, time in self._ended for q in batch}
        return Guarantee("bucket", shares)


def _ids(batches: Iterable[Batch]) -> tuple[str, ...]:
    return tuple(request.id for batch in batches for request in batch.requests)
