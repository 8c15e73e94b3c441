"""The primal-dual policy for classic JRP: a reconstruction, as docs/policies.md explains.

1. Each request has a number b_q, which equals its delay until the request is *frozen*.
2. At each past arrival time s, an item's *excess* is the sum of max(0, b_q - d_q(s)) over its
   requests that had arrived by s.
3. Once the excesses beyond the K_i add up to K0, those requests freeze whose item has an excess of
   at least K_i. If some are unserved, their items are ordered.
4. That order also takes the items that would freeze next if nothing more arrived, while their K_i
   total at most K0. Ties go to the longest waiting, and then by name.

A request that was served early grows on until it is frozen. The policy is slowest where orders hold
many items, no two rows share a time, or delays are not linear.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from invariants.numbers import ZERO, Number, Rational
from invariants.problem import Level, price
from invariants.record import Guarantee
from invariants.schedule import Order
from verified_jrp.model.costs import Cost
from verified_jrp.model.errors import InputError
from verified_jrp.model.instance import Request, as_demand, weight_range
from verified_jrp.model.numbers import RationalLike
from verified_jrp.online.curves import Curve
from verified_jrp.online.next_order import is_due, require_delay
from verified_jrp.online.peers.growing_dual import Batch, Wavefront
from verified_jrp.online.policy import Policy


class PrimalDual(Policy[Order]):
    """After Buchbinder, Kimbrel, Levi, Makarychev and Sviridenko, for a cost K0 + sum of K_i.

    An unserved request that freezes has its item ordered. The order also takes the items that
    would be next, while their costs total at most K0. After `finish`, `shares` holds every b_q: a
    certificate of a lower bound on OPT.
    """

    def __init__(self, cost: Cost, weights: Mapping[str, RationalLike]) -> None:
        super().__init__(cost, weights)
        self.shares: dict[str, Number] = {}
        self._joint_cost, self._delta = _only_line(cost, self.weights)
        self._costs = {self._name(item): self._delta * w for item, w in self.weights.items()}
        self._cheapest = min(self._costs.values(), default=ZERO)
        self._dual = Wavefront(self._joint_cost, self._costs)
        self._growing: dict[Batch, list[Request]] = {}
        self._unserved: dict[str, dict[int, list[Request]]] = {}
        self._unserved_cost = ZERO

    def require_suitable(self, request: Request) -> None:
        require_delay(request)

    def admit(self, requests: list[Request]) -> None:
        now = requests[0].arrival
        groups: dict[str, list[Request]] = {}
        for request in requests:
            groups.setdefault(self._name(request.item), []).append(request)
        delays = {
            item: Curve.of((request.delay for request in group if request.delay), now)
            for item, group in groups.items()
        }
        place = self._dual.admit(now, delays)
        for item, group in groups.items():
            if item not in self._unserved:
                self._unserved_cost += self._costs[item]
            self._growing[item, place] = self._unserved.setdefault(item, {})[place] = group

    def next_order(self, until: Number | None, inclusive: bool) -> Order | None:
        while (time := self._dual.next_time()) is not None and is_due(time, until, inclusive):
            frozen = self._dual.step()
            for batch in frozen:
                for request in self._growing.pop(batch):
                    self.shares[request.id] = as_demand(request).delay(time)
            if served := self._serve(self._unserved_items(frozen)):
                return Order(time, (*served, *self._serve(list(self._extra_items()))))
        return None

    def offered_guarantee(self) -> Guarantee:
        return Guarantee("primal-dual", self.shares)

    def _extra_items(self) -> Iterator[str]:
        """The items whose unserved requests would freeze next, while K0 pays for them."""
        if self._unserved_cost <= self._joint_cost:
            yield from self._unserved
            return
        budget, future = self._joint_cost, self._dual.fork()
        taken: set[str] = set()
        while budget >= self._cheapest and future.next_time() is not None:
            for item in self._unserved_items(future.step()):
                if item not in taken:
                    budget -= self._costs[item]
                    if budget < 0:
                        return
                    taken.add(item)
                    yield item

    def _unserved_items(self, batches: Sequence[Batch]) -> list[str]:
        """The items of those batches that are unserved: the longest waiting first, then by name."""
        unserved = sorted((at, item) for item, at in batches if at in self._unserved.get(item, ()))
        return list(dict.fromkeys(item for _, item in unserved))

    def _serve(self, items: Sequence[str]) -> list[str]:
        self._unserved_cost -= sum(self._costs[item] for item in items)
        return [
            r.id for item in items for group in self._unserved.pop(item).values() for r in group
        ]

    def _name(self, item: str) -> str:
        """Items that cost nothing always freeze and are ordered together, so they count as one."""
        return item if self._delta else ""


def _only_line(cost: Cost, weights: Mapping[str, Rational]) -> Level:
    """The line that prices every possible order. One that is least at both ends is so between."""
    ends = weight_range(weights)
    lines = cost.lines_between(*ends)
    for line in lines:
        if all(price([line], weight) == price(lines, weight) for weight in ends):
            return line
    raise InputError("it needs an affine cost, K0 plus a cost for each item")
