"""The subset rule: a heuristic that is cheap on real logs, and has no bounded ratio of its own."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from operator import itemgetter
from typing import NamedTuple

from invariants.numbers import ZERO, Number, Rational
from invariants.problem import price
from invariants.schedule import Order
from verified_jrp.model.costs import Cost
from verified_jrp.model.instance import Request, weight_range
from verified_jrp.model.numbers import RationalLike
from verified_jrp.online.curves import NOTHING, Curve
from verified_jrp.online.next_order import earliest, is_due, require_delay
from verified_jrp.online.policy import Policy


class _Offer(NamedTuple):
    """The delay of the first `size` of `items` is `surplus` above one line's price for them."""

    surplus: Number
    items: Sequence[str]
    size: int


class Subset(Policy[Order]):
    """Order all that waits as soon as the delay of some set of items equals the set's price.

    Such a set has *paid*, and stays so. The rule looks for one by sorting the waiting items. If
    every set is short by some amount, it does not look again until the total delay has grown by
    that amount.
    """

    def __init__(self, cost: Cost, weights: Mapping[str, RationalLike]) -> None:
        super().__init__(cost, weights)
        lightest, heaviest = weight_range(self.weights)
        self._lines = sorted(cost.lines_between(lightest, heaviest), key=lambda line: -line.delta)
        self._least_price = price(self._lines, lightest)
        self._now: Number = ZERO  # the last arrival
        self._start_afresh()

    def _start_afresh(self) -> None:
        self._waiting: list[str] = []
        self._delays: dict[str, Curve] = {}  # by item
        self._total, self._weight = NOTHING, ZERO
        self._safe: Number = self._least_price  # no set has paid while the total delay is less

    def require_suitable(self, request: Request) -> None:
        require_delay(request)

    def admit(self, requests: list[Request]) -> None:
        self._now = requests[0].arrival
        self._total = self._total.plus(Curve.of_requests(requests))
        for request in requests:
            item, delay = request.item, Curve.of_requests([request])
            self._waiting.append(request.id)
            if item in self._delays:
                self._delays[item] = self._delays[item].plus(delay)
            else:
                self._delays[item] = delay
                self._weight += self.weights[item]

    def next_order(self, until: Number | None, inclusive: bool) -> Order | None:
        time = self._first_payment(until) if self._waiting else None
        if time is None or not is_due(time, until, inclusive):
            return None
        order = Order(time, tuple(self._waiting))
        self._start_afresh()
        return order

    def _first_payment(self, until: Number | None) -> Number | None:
        """The earliest time at which a set has paid, if that is by `until`.

        While a set has paid more than its price, go back to when it had paid just that. Once none
        has, the first set to pay is among those that have paid exactly.
        """
        time = earliest(until, self._reaches(self._total, self._weight, until))
        assert time is not None, "a delay is unbounded"
        if (accrued := self._total.at(time)) < self._safe:
            return None
        while True:
            offers = list(self._offers(time))
            best = max(offers, key=itemgetter(0))
            if best.surplus < 0:
                self._safe = accrued + min(-best.surplus, self._least_price)
                return None
            if best.surplus == 0:
                return min(self._paid_at(offer) for offer in offers if offer.surplus == 0)
            time = self._paid_at(best)

    def _offers(self, time: Number) -> Iterator[_Offer]:
        """For each line, the least set with the greatest surplus over that line's price.

        That set holds the items whose delay is above delta times their weight. Where sigma is 0,
        a set has paid only if one of its items has, so each item is offered alone.
        """
        heights = {
            item: delay.at(time) / self.weights[item] for item, delay in self._delays.items()
        }
        items = sorted(heights, key=heights.__getitem__, reverse=True)
        size, weight = 0, ZERO
        accrued: Number = ZERO
        for sigma, delta in self._lines:
            while size < len(items) and heights[item := items[size]] > delta:
                size, weight = size + 1, weight + self.weights[item]
                accrued += heights[item] * self.weights[item]
            if sigma > 0:
                yield _Offer(accrued - delta * weight - sigma, items, size)
            else:
                yield from (_Offer((heights[i] - delta) * self.weights[i], [i], 1) for i in items)

    def _paid_at(self, offer: _Offer) -> Number:
        items = offer.items[: offer.size]
        weight = sum((self.weights[item] for item in items), ZERO)
        time = self._reaches(Curve.total(self._delays[item] for item in items), weight, None)
        assert time is not None, "a delay is unbounded"
        return time

    def _reaches(self, delay: Curve, weight: Rational, until: Number | None) -> Number | None:
        return delay.raised(-price(self._lines, weight)).first_zero(self._now, until)
