"""The exact optimum of a small instance, by a dynamic program over the sets of waiting requests.

Some optimal schedule orders only at arrival times, at most once at each, serves in every order a
request that has just arrived, and serves all the waiting requests of each item that it orders.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby
from operator import attrgetter
from typing import TypeAlias

from invariants.numbers import ZERO, Number, Rational
from invariants.problem import Demand, Problem, price
from invariants.schedule import Order
from verified_jrp.offline.clock import Clock

STEPS = 400_000
_MOST_ITEMS = 14  # waiting at once; all orders of them are listed between two looks at the clock

# A set of requests is a bit mask over their order of arrival. A history is a linked list of orders.
History: TypeAlias = "tuple[History, Number, int] | None"
# For each set that may be left waiting: the least cost, with all the delay so far, and how.
States: TypeAlias = dict[int, tuple[Number, History]]


def exact_optimum(
    problem: Problem, steps: int = STEPS, clock: Clock | None = None
) -> tuple[Number, tuple[Order, ...]] | None:
    """OPT and a schedule that costs it, or None if that is too much for the steps or the clock.

    The default is always enough for 25 requests on 4 items, and for any 10 requests. Times are only
    compared, subtracted and given to delays, so they may be any kind of `Number`.
    """
    if len(problem.requests) ** 2 > 10 * steps:
        return None
    program = _Program(problem, steps, clock)
    states: States = {0: (ZERO, None)}
    for time, group in groupby(program.requests, key=attrgetter("arrival")):
        states = program.wait(states, time)
        states = program.order(states, time, program.admit(list(group)))
        if program.steps < 0:
            return None
    cost, history = states[0]
    return cost, program.schedule(history)


class _Program:
    def __init__(self, problem: Problem, steps: int, clock: Clock | None) -> None:
        self.problem = problem
        self.steps = steps
        self.clock = clock
        self.requests = sorted(problem.requests, key=attrgetter("arrival"))
        self.accrued: list[Number] = []
        self.of_item: dict[str, int] = {}
        self.prices: dict[Rational, Rational] = {}

    def admit(self, arrivals: Sequence[Demand]) -> int:
        """Take in the next requests, and return them as a set."""
        first = len(self.accrued)
        for index, request in enumerate(arrivals, first):
            self.of_item[request.item] = self.of_item.get(request.item, 0) | 1 << index
            self.accrued.append(ZERO)
        return (1 << len(self.accrued)) - (1 << first)

    def wait(self, states: States, time: Number) -> States:
        """Add the delay until `time`. A state goes if it misses a deadline, or if it costs as much
        as the one in which nothing waits."""
        anywhere = late = 0
        for waiting in states:
            anywhere |= waiting
        growth: dict[int, Number] = {}
        for index in _members(anywhere):
            request = self.requests[index]
            if request.deadline is not None and request.deadline < time:
                late |= 1 << index
            delay = request.delay(time)
            growth[index], self.accrued[index] = delay - self.accrued[index], delay
        sums: dict[int, Number] = {0: ZERO}
        kept = {0: states[0]}
        for waiting, (cost, history) in states.items():
            if waiting and not waiting & late:
                cost += _sum_over(waiting, growth, sums)
                if cost < states[0][0]:
                    kept[waiting] = cost, history
        return kept

    def order(self, states: States, time: Number, new: int) -> States:
        """Follow each state by no order, and by each order that serves a `new` request."""
        after = {waiting | new: state for waiting, state in states.items()}
        if len(self.accrued) == len(self.requests):
            return self._last_order(after, time)
        menus: dict[tuple[str, ...], list[tuple[int, Rational]]] = {}
        for waiting, (before, history) in list(after.items()):
            items = tuple([item for item, all_of in self.of_item.items() if all_of & waiting])
            self.steps -= 1 << len(items)
            if len(items) > _MOST_ITEMS or (self.clock is not None and not self.clock.left):
                self.steps = -1
            if self.steps < 0:
                break
            if items not in menus:
                menus[items] = self._menu(items, new)
            for covered, charge in menus[items]:
                cost, left = before + charge, waiting & ~covered
                known = after.get(left)
                if known is None or cost < known[0]:
                    after[left] = cost, (history, time, waiting & covered)
        return after

    def _last_order(self, states: States, time: Number) -> States:
        """Nothing more arrives, so the only order worth a try is that of all that waits."""

        def cost(waiting: int) -> Number:
            items = (item for item, all_of in self.of_item.items() if all_of & waiting)
            return states[waiting][0] + self._price(self.problem.weight(items))

        waiting = min(states, key=cost)
        return {0: (cost(waiting), (states[waiting][1], time, waiting))}

    def _menu(self, items: Sequence[str], new: int) -> list[tuple[int, Rational]]:
        """What each order of some of these items would cover, and its price."""
        orders = [(0, ZERO)]
        for item in items:
            all_of, own = self.of_item[item], self.problem.weights[item]
            orders += [(covered | all_of, weight + own) for covered, weight in orders]
        return [(covered, self._price(weight)) for covered, weight in orders if covered & new]

    def _price(self, weight: Rational) -> Rational:
        known = self.prices.get(weight)
        if known is None:
            known = self.prices[weight] = price(self.problem.lines, weight)
        return known

    def schedule(self, history: History) -> tuple[Order, ...]:
        orders = []
        while history is not None:
            history, time, served = history
            orders.append(Order(time, tuple(self.requests[index].id for index in _members(served))))
        return tuple(reversed(orders))


def _members(mask: int) -> list[int]:
    members = []
    while mask:
        members.append(mask.bit_length() - 1)
        mask ^= 1 << members[-1]
    return members[::-1]


def _sum_over(mask: int, values: dict[int, Number], sums: dict[int, Number]) -> Number:
    """The sum of the values of a set's members. `sums` remembers those of its later members."""
    missing = []
    while mask not in sums:
        missing.append(mask)
        mask &= mask - 1
    value = sums[mask]
    for mask in reversed(missing):
        value = sums[mask] = value + values[(mask & -mask).bit_length() - 1]
    return value
