"""The investment phase of Algorithm 2: tau moves from one event to the next."""

from __future__ import annotations

from collections.abc import Sequence
from heapq import heappop, heappush

from invariants.numbers import ZERO, Number, Rational
from invariants.record import Investments
from verified_jrp.online.paper.cohorts import Cohort, describe, loads_by_item
from verified_jrp.online.paper.counters import Counters, Event
from verified_jrp.online.sums import DelaySum, Polynomial, minus, plus, reach, value


def invest(
    time: Number, eligible: Sequence[tuple[Cohort, Number]], budget: Number, counters: Counters
) -> tuple[Number, Investments]:
    """Invest in each cohort from its start on, until the budget is spent or every counter is full.

    Returns tau and the investments, and leaves the counters as they are at tau. Tau is the earliest
    such time (tie rule 2), and a counter that fills at tau counts (tie rule 4). O(E log E)
    operations, with O(log E) more for each corner of a delay that tau passes.
    """
    phase = _Phase(time, eligible, counters)
    exhausted: Number | None = None
    while (event := phase.next_event()) is not None:
        if exhausted is None and event.time != phase.tau:
            exhausted = reach(phase.invested, budget, phase.tau, event.time)
        if exhausted is not None and exhausted < event.time:
            break
        phase.pass_event(event)
    if exhausted is None:
        tau, invested = phase.tau, value(phase.invested, phase.tau)
    else:
        tau, invested = exhausted, budget
    phase.stop(tau)
    paid_ahead = tuple((start, describe([cohort])) for cohort, start in eligible if start != time)
    return tau, Investments(invested, phase.filled, paid_ahead)


class _Phase:
    """What has been invested, as a polynomial of tau that holds until the next event.

    An item is *steady* if its delay accrues at one rate from the service on. Its only event is its
    counter filling, which `Counters` tracks. Each other item has a sum of its own, whose corners
    are events too.
    """

    def __init__(
        self, time: Number, eligible: Sequence[tuple[Cohort, Number]], counters: Counters
    ) -> None:
        self.tau = time
        self.filled: dict[str, Number] = {}
        self._counters = counters
        self._rates, self._sums = _sort_items(time, eligible)
        counters.run(self._rates)
        self._clock_behind = time - counters.clock
        rate = sum(self._rates.values(), ZERO)
        self.invested: Polynomial = plus([ZERO], [-(time * rate), rate])
        self._events: list[Event] = []
        self._filling: set[str] = set()  # items whose event in `_events` is their counter filling
        for item in self._sums:
            self._foresee(item)

    def next_event(self) -> Event | None:
        events = self._events[:1]
        if full := self._counters.next_full():
            events.append(Event(full.time + self._clock_behind, full.item))
        return min(events, default=None)

    def pass_event(self, event: Event) -> None:
        item = event.item
        self.tau = event.time
        if item in self._rates:
            rate = self._rates[item]
            self._fill(item, [self.tau * rate, -rate])
            return
        heappop(self._events)
        if item in self._filling:
            self._fill(item, minus([self._counters.room(item)], self._sums.pop(item).polynomial))
        else:
            self.invested = plus(self.invested, self._sums[item].step())
            self._foresee(item)

    def stop(self, tau: Number) -> None:
        """Bring the counters that are not full up to tau."""
        self._counters.clock = tau - self._clock_behind
        for item, accrued in self._sums.items():
            room = self._counters.room(item) - value(accrued.polynomial, tau)
            self._counters.set_room(item, room)

    def _fill(self, item: str, no_longer_accruing: Polynomial) -> None:
        self.filled[item] = self.tau
        self._counters.set_room(item, ZERO)
        self.invested = plus(self.invested, no_longer_accruing)

    def _foresee(self, item: str) -> None:
        accrued, room = self._sums[item], self._counters.room(item)
        time = self.tau if room == 0 else reach(accrued.polynomial, room, self.tau, accrued.end)
        if time is None:
            time = accrued.end
        else:
            self._filling.add(item)
        assert time is not None, "a delay is unbounded"
        heappush(self._events, Event(time, item))


def _sort_items(
    time: Number, eligible: Sequence[tuple[Cohort, Number]]
) -> tuple[dict[str, Rational], dict[str, DelaySum]]:
    """The rate of each steady item, and the sum of each other one."""
    rates: dict[str, Rational] = {}
    sums: dict[str, DelaySum] = {}
    for cohort, start in eligible:
        paid_ahead = start != time
        for item, load in loads_by_item(cohort):
            if paid_ahead or load.terms:
                sums[item] = DelaySum()
            else:
                rates[item] = rates[item] + load.rate if item in rates else load.rate
    if sums:
        rates = {item: rate for item, rate in rates.items() if item not in sums}
        for cohort, start in eligible:
            for item, load in loads_by_item(cohort):
                if item in sums:
                    sums[item].add(load, start)
    return rates, sums
