"""Three rules of thumb. Each takes requests with delays or with deadlines."""

from __future__ import annotations

from collections.abc import Mapping
from math import ceil

from invariants.numbers import ZERO, Number, Rational, nearby
from invariants.problem import price
from invariants.schedule import Order
from verified_jrp.model.costs import Cost
from verified_jrp.model.errors import InputError, at
from verified_jrp.model.instance import Request, weight_range
from verified_jrp.model.numbers import RationalLike, rational
from verified_jrp.online.agenda import Agenda
from verified_jrp.online.next_order import is_due
from verified_jrp.online.policy import Policy
from verified_jrp.online.sums import DelaySum, Load, reach, value


class _Basket:
    """Requests that will be ordered together: once their delay equals the price, or at a deadline.

    Nothing happens to the basket before `alarm`, which is that time if `ripe`, and else a corner
    of the delay.
    """

    def __init__(self, now: Number) -> None:
        self.ids: list[str] = []
        self.items: set[str] = set()
        self.weight = ZERO
        self.price = ZERO
        self.alarm, self.ripe = now, False
        self._delay = DelaySum()
        self._deadline: Number | None = None

    def add(self, requests: list[Request]) -> None:
        now = requests[0].arrival
        self.ids += (request.id for request in requests)
        self._delay.add(Load.together(Load.of(r.delay, now) for r in requests if r.delay), now)
        deadlines = (self._deadline, *(request.deadline for request in requests))
        self._deadline = min((time for time in deadlines if time is not None), default=None)
        self.alarm = now

    def look_ahead(self) -> None:
        """Pass the corner at `alarm`, and set the next alarm."""
        self._delay.step()
        delay, corner = self._delay.polynomial, self._delay.end
        reached = value(delay, self.alarm) >= self.price
        time = self.alarm if reached else reach(delay, self.price, self.alarm, corner)
        ripe = min((t for t in (time, self._deadline) if t is not None), default=None)
        if ripe is not None and (corner is None or ripe <= corner):
            self.alarm, self.ripe = ripe, True
        else:
            assert corner is not None, "a delay is unbounded"
            self.alarm, self.ripe = corner, False


class ServeAll(Policy[Order]):
    """Order all that waits once its delay equals that order's price, or at the first deadline.

    For TCP acknowledgement this is the rule of Dooly, Goldman and Scott, whose ratio is 2. An
    arrival or a corner of a delay costs O(log n) operations.
    """

    def __init__(self, cost: Cost, weights: Mapping[str, RationalLike]) -> None:
        super().__init__(cost, weights)
        self._lines = cost.lines_between(*weight_range(self.weights))
        self._baskets: dict[str, _Basket] = {}
        self._alarms: Agenda[str] = Agenda()

    def basket_for(self, item: str) -> str:
        """Items with the same answer wait together."""
        return ""

    def admit(self, requests: list[Request]) -> None:
        groups: dict[str, list[Request]] = {}
        for request in requests:
            groups.setdefault(self.basket_for(request.item), []).append(request)
        for name, group in groups.items():
            basket = self._baskets.setdefault(name, _Basket(group[0].arrival))
            new = {request.item for request in group} - basket.items
            basket.items |= new
            basket.weight += sum(self.weights[item] for item in new)
            basket.price = price(self._lines, basket.weight)
            basket.add(group)
            self._set_alarm(name)

    def next_order(self, until: Number | None, inclusive: bool) -> Order | None:
        while (first := self._alarms.first()) and is_due(time := first[0], until, inclusive):
            served: list[str] = []
            while (first := self._alarms.first()) and first[0] == time:
                if self._baskets[name := first[1]].ripe:
                    served += self._baskets.pop(name).ids
                    self._alarms.cancel(name)
                else:
                    self._set_alarm(name)
            if served:
                return Order(time, tuple(served))
        return None

    def _set_alarm(self, name: str) -> None:
        self._baskets[name].look_ahead()
        self._alarms.put(name, self._baskets[name].alarm)


class EachItem(ServeAll):
    """The same rule for each item alone. Items that are due at one instant share an order."""

    def basket_for(self, item: str) -> str:
        return item


class Periodic(Policy[Order]):
    """Order all that waits at every review: one `period` after the first arrival, two, and so on.

    A deadline that comes before the next review brings on an extra order of all that waits.
    """

    def __init__(
        self, cost: Cost, weights: Mapping[str, RationalLike], period: RationalLike
    ) -> None:
        super().__init__(cost, weights)
        self.period = read_period(period)
        self._start: Number | None = None
        self._due: Number | None = None
        self._waiting: list[str] = []

    def admit(self, requests: list[Request]) -> None:
        self._waiting += (request.id for request in requests)
        due = self._review_from(requests[0].arrival) if self._due is None else self._due
        self._due = min([due, *(r.deadline for r in requests if r.deadline is not None)])

    def next_order(self, until: Number | None, inclusive: bool) -> Order | None:
        if self._due is None or not is_due(self._due, until, inclusive):
            return None
        order = Order(self._due, tuple(self._waiting))
        self._due, self._waiting = None, []
        return order

    def _review_from(self, time: Number) -> Number:
        """The first review at or after `time`. A guess at its number is corrected exactly."""
        if self._start is None:
            self._start = time
        elapsed = time - self._start
        number = max(1, ceil(nearby(elapsed) / self.period))
        while number * self.period < elapsed:
            number += 1
        while number > 1 and (number - 1) * self.period >= elapsed:
            number -= 1
        return self._start + number * self.period


def read_period(period: RationalLike) -> Rational:
    with at("--period"):
        if (length := rational(period)) <= 0:
            raise InputError(f"must be positive, not {length}")
    return length
