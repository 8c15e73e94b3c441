"""The investment phase of Algorithm 2: tau moves from one event to the next."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from operator import itemgetter
from typing import TypeAlias

from invariants.numbers import ZERO, Number, Rational
from invariants.record import Investments
from verified_jrp.online.agenda import Agenda
from verified_jrp.online.long_numbers import settled, settling
from verified_jrp.online.paper.cohorts import Cohort, describe, load_of, loads_by_item
from verified_jrp.online.paper.counters import Counters
from verified_jrp.online.sums import DelaySum, Polynomial, minus, plus, reach, value

Eligible: TypeAlias = Sequence[tuple[Cohort, Number]]  # with where the investment in each begins
_Event: TypeAlias = tuple[Number, Callable[[], None]]  # a time, and what happens then


def invest(
    time: Number, eligible: Eligible, budget: Number, counters: Counters
) -> tuple[Number, Investments]:
    """Invest in each cohort from its start on, until the budget is spent or every counter is full.

    Returns tau and the investments, and leaves the counters as they are at tau. Tau is the earliest
    such time (tie rule 2), and a counter that fills at tau counts (tie rule 4). O(E log E)
    operations, with O(log E) more for each corner of a delay that tau passes.
    """
    if not (isinstance(budget, Rational) and _stays_rational(time, eligible)):
        counters.expect_irrationals()
    phase = _Phase(time, eligible, counters)
    exhausted: Number | None = None
    while (event := phase.next_event()) is not None:
        when, happen = event
        if exhausted is None:
            exhausted = reach(phase.invested, budget, phase.tau, when)
        if exhausted is not None and exhausted < when:
            break
        phase.tau = when
        happen()
    if exhausted is None:
        tau, invested = settled(phase.tau), settled(value(phase.invested, phase.tau))
    else:
        tau, invested = settled(exhausted), budget
    phase.stop(tau)
    paid_ahead = tuple((start, describe([cohort])) for cohort, start in eligible if start != time)
    return tau, Investments(invested, settling(phase.filled), paid_ahead)


class _Phase:
    """What has been invested, as a polynomial of tau that holds until the next event.

    An item is *steady* if its delays are linear. `Counters` then tracks when it is full, and its
    rate changes only where a cohort that was paid ahead begins. Each other item has a sum of its
    own, whose corners are events too.
    """

    def __init__(self, time: Number, eligible: Eligible, counters: Counters) -> None:
        self._counters = counters
        self.tau = counters.quick(time)
        self.filled: dict[str, Number] = {}
        self._clock_behind = self.tau - counters.clock
        self._rates: dict[str, Rational] = {}
        self._sums = {item: DelaySum() for item in _unsteady_items(time, eligible)}
        self._later: list[tuple[Number, dict[str, Rational]]] = []  # the earliest start last
        for cohort, start in eligible:
            self._include(cohort, self.tau if start == time else counters.quick(start))
        self._later.sort(key=itemgetter(0), reverse=True)
        counters.run(self._rates)
        self.invested: Polynomial = [ZERO]
        self._accrue(sum(self._rates.values(), ZERO))
        self._events: Agenda[str] = Agenda()  # of the items with sums
        self._filling: set[str] = set()  # those whose event is their counter filling
        for item in self._sums:
            self._foresee(item)
        for _, rates in self._later:
            for item in rates:
                if item not in self._rates and counters.room(item) == 0:
                    self._fill(item)

    def next_event(self) -> _Event | None:
        events: list[_Event] = []
        if full := self._counters.next_full():
            events.append((full[0] + self._clock_behind, partial(self._fill_steady, full[1])))
        if own := self._events.first():
            events.append((own[0], partial(self._pass_own_event, own[1])))
        while self._later and self._later[-1][1].keys() <= self.filled.keys():
            self._later.pop()
        if self._later:
            events.append((self._later[-1][0], self._begin_cohort))
        return min(events, key=itemgetter(0), default=None)

    def stop(self, tau: Number) -> None:
        """Bring the counters that are not full up to tau."""
        tau = self._counters.quick(tau)
        self._counters.set_clock(tau - self._clock_behind)
        for item, accrued in self._sums.items():
            room = self._counters.room(item) - value(accrued.polynomial, tau)
            self._counters.set_room(item, room)

    def _include(self, cohort: Cohort, start: Number) -> None:
        rates = self._rates if start is self.tau else {}
        for item, load in loads_by_item(cohort):
            if item in self._sums:
                self._sums[item].add(load, start)
            else:
                rates[item] = rates[item] + load.rate if item in rates else load.rate
        if start is not self.tau:
            self._later.append((start, rates))

    def _begin_cohort(self) -> None:
        rates = {item: r for item, r in self._later.pop()[1].items() if item not in self.filled}
        self._counters.set_clock(self.tau - self._clock_behind)
        for item, rate in rates.items():
            self._rates[item] = self._rates.get(item, ZERO) + rate
            self._counters.set_rate(item, self._rates[item])
        self._accrue(sum(rates.values(), ZERO))

    def _fill_steady(self, item: str) -> None:
        self._accrue(-self._rates[item])
        self._fill(item)

    def _pass_own_event(self, item: str) -> None:
        if item in self._filling:
            stopped = minus([self._counters.room(item)], self._sums.pop(item).polynomial)
            self.invested = plus(self.invested, stopped)
            self._events.cancel(item)
            self._fill(item)
        else:
            self.invested = plus(self.invested, self._sums[item].step())
            self._foresee(item)

    def _accrue(self, rate: Rational) -> None:
        """From tau on, the investment grows faster by this rate."""
        self.invested = plus(self.invested, [self.tau * -rate, rate])

    def _fill(self, item: str) -> None:
        self.filled[item] = self.tau
        self._counters.set_room(item, ZERO)

    def _foresee(self, item: str) -> None:
        accrued, room = self._sums[item], self._counters.room(item)
        time = self.tau if room == 0 else reach(accrued.polynomial, room, self.tau, accrued.end)
        if time is None:
            time = accrued.end
        else:
            self._filling.add(item)
        assert time is not None, "a delay is unbounded"
        self._events.put(item, time)


def _unsteady_items(time: Number, eligible: Eligible) -> list[str]:
    """Those with a delay that is not linear, or in which a variant invests before the service."""
    return [
        item
        for cohort, start in eligible
        if (early := start != time and start < time) or load_of(cohort).terms
        for item, load in loads_by_item(cohort)
        if early or load.terms
    ]


def _stays_rational(time: Number, eligible: Eligible) -> bool:
    terms = [term for cohort, _ in eligible for term in load_of(cohort).terms]
    times = [time, *(start for _, start in eligible), *(term.arrival for term in terms)]
    return all(isinstance(when, Rational) for when in times) and all(
        term.shape.arithmetic != "algebraic" for term in terms
    )
