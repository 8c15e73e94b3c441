"""Small random changes to a candidate. Some look at its run, to aim at a service."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import groupby, pairwise
from math import ceil, pow
from random import Random
from typing import TypeVar

from invariants.numbers import ONE, ZERO, Rational, nearby
from invariants.problem import Level
from invariants.record import Service
from invariants.schedule import Order
from verified_jrp.fuzz.candidates import Candidate, Entry, Stretch
from verified_jrp.online.paper.levels import levels_for

T = TypeVar("T")

MOST_LEVELS = 12
MOST_REQUESTS = 12
DIGITS = 5
HOT, COLD = 0.03, 0.001  # a loss of this share of the score is accepted one time in e
SIZE_PENALTY = 0.0012  # the share of the score that each level, request, corner or service costs


def neighbour(random: Random, candidate: Candidate, orders: Sequence[Order]) -> Candidate:
    """The candidate after one move or a few. `orders` are those of its run."""
    for _ in range(random.choice((1, 1, 2, 3))):
        candidate = Mover(random, candidate, orders).move()
    return candidate


def is_accepted(random: Random, gain: float, progress: float) -> bool:
    """Annealing's choice, for a gain in the score's logarithm, `progress` into a cooling."""
    return gain >= -HOT * pow(COLD / HOT, min(progress, 1)) * random.expovariate(1)


class Mover:
    """Each move is a method that returns a changed copy of `candidate`."""

    def __init__(self, random: Random, candidate: Candidate, orders: Sequence[Order]) -> None:
        self._random, self._candidate = random, candidate
        self._orders = orders or [Order(ONE, ())]
        self._index = random.randrange(len(candidate.entries))
        self._entry = candidate.entries[self._index]

    def move(self) -> Candidate:
        odds: dict[Callable[[], Candidate], int] = {
            self.change_growth: 3,
            self.change_drop: 2,
            self.add_level: 2,
            self.remove_level: 1,
            self.change_weight: 4,
            self.change_arrival: 2,
            self.change_slope: 3,
            self.move_corner: 3,
            self.add_stretch: 3,
            self.remove_stretch: 1,
            self.add_request: 4,
            self.remove_request: len(self._candidate.entries) // 2 + 1,
            self.even_levels: 1,
            self.join_arrival: 2,
            self.hand_over: 4,
            self.repeat: 2,
            self.interject: 3,
        }
        return self._random.choices(list(odds), list(odds.values()))[0]()

    # Levels, seen as steps: how sigma grows and delta shrinks from one to the next.

    def change_growth(self) -> Candidate:
        return self._change_step(lambda step: step._replace(sigma=self._factor(step.sigma)))

    def change_drop(self) -> Candidate:
        def change(step: Level) -> Level:
            flat = self._random.random() < 0.1
            return step._replace(delta=ZERO if flat else 1 / self._factor(1 / (step.delta or ONE)))

        return self._change_step(change)

    def even_levels(self) -> Candidate:
        """All steps take the growth of one of them, or its drop, or a new one."""
        steps = _steps(self._candidate.levels)
        if not steps:
            return self._candidate
        growth, shrink = self._random.choice(steps)
        if self._random.random() < 0.7:
            growth = self._random.choice((growth, self._factor(growth)))
            steps = [step._replace(sigma=growth) for step in steps]
        elif shrink:
            steps = [step._replace(delta=step.delta and shrink) for step in steps]
        return self._with_steps(steps, rescale=True)

    def add_level(self) -> Candidate:
        steps = _steps(self._candidate.levels)
        if len(steps) + 1 >= MOST_LEVELS:
            return self._candidate
        step = Level(self._factor(Rational(2)), 1 / self._factor(Rational(2)))
        steps.insert(self._random.randint(0, len(steps)), step)
        return self._with_steps(steps, rescale=True)

    def remove_level(self) -> Candidate:
        steps = _steps(self._candidate.levels)
        if steps:
            del steps[self._random.randrange(len(steps))]
        return self._with_steps(steps, rescale=True)

    # Items and requests.

    def change_weight(self) -> Candidate:
        weights, item = self._candidate.weights, self._entry.item
        weight = self._scaled(weights[item]) if self._random.random() < 0.8 else self._weight()
        return replace(self._candidate, weights=_put(weights, item, weight))

    def change_arrival(self) -> Candidate:
        shifted = tidy(self._entry.arrival + self._span() * self._random.choice((-1, 1)))
        arrival = self._random.choice((shifted, self._instant()))
        return self._with_entry(self._entry._replace(arrival=arrival))

    def join_arrival(self) -> Candidate:
        """It arrives with an earlier request, and its delay stands still until its old arrival."""
        entry = self._entry
        arrivals = [other.arrival for other in self._candidate.entries]
        lead = entry.arrival - self._random.choice((min(arrivals), *arrivals[: self._index]))
        if lead <= 0:
            return self._candidate
        later = (Stretch(start + lead, slope) for start, slope in entry.stretches)
        stretches = _delay([Stretch(ZERO, ZERO), *later])
        return self._with_entry(Entry(entry.item, entry.arrival - lead, stretches))

    def change_slope(self) -> Candidate:
        stretches = list(self._entry.stretches)
        index = self._random.randrange(len(stretches))
        stretches[index] = Stretch(stretches[index].start, self._slope(stretches[index].slope))
        return self._with_stretches(stretches)

    def move_corner(self) -> Candidate:
        stretches = list(self._entry.stretches)
        index = self._random.randrange(len(stretches))
        if index:
            stretches[index] = Stretch(self._scaled(stretches[index].start), stretches[index].slope)
        return self._with_stretches(stretches)

    def add_stretch(self) -> Candidate:
        """A new slope from some instant on, or only for a while."""
        start = abs(self._instant() - self._entry.arrival)
        old = self._entry.slope(start)
        added = [Stretch(start, self._slope(old)), Stretch(tidy(start + self._span()), old)]
        return self._with_stretches([*self._entry.stretches, *added[: self._random.randint(1, 2)]])

    def remove_stretch(self) -> Candidate:
        index = self._random.randrange(len(self._entry.stretches))
        return self._with_stretches(
            _put(self._entry.stretches, index or len(self._entry.stretches))
        )

    def add_request(self) -> Candidate:
        """For a new item or an old one, arriving with another request or at some instant."""
        candidate, random = self._candidate, self._random
        if len(candidate.entries) >= MOST_REQUESTS:
            return candidate
        item, weights = self._entry.item, candidate.weights
        if random.random() < 0.7:
            item = self._new_item()
            weights = _put(weights, item, self._weight())
        arrival = random.choice((self._entry.arrival, self._instant()))
        slope = self._scaled(self._entry.stretches[-1].slope)
        quiet = abs(self._instant() - arrival) * random.randint(0, 1)
        entry = Entry(item, arrival, _delay([Stretch(ZERO, ZERO), Stretch(quiet, slope)]))
        return replace(candidate, weights=weights, entries=(*candidate.entries, entry))

    def hand_over(self) -> Candidate:
        """A new item takes over what a service invests in the request, and is filled by just that.

        The sum of the delays stays as it was, so the rest of the run tends to stay too.
        """
        candidate, entry = self._candidate, self._entry
        services = [order for order in self._orders if isinstance(order, Service)]
        if len(candidate.entries) >= MOST_REQUESTS or not services:
            return candidate
        service = self._random.choice([s for s in services if not s.served] or services)
        begin, end = (nearby(t) - entry.arrival for t in (service.time, service.invested_until))
        margin = (end - begin) * Rational(10 ** self._random.uniform(-2.5, -1))
        begin, end = tidy(begin + margin), tidy(end - margin)
        rise = entry.rise(begin, end) if 0 < begin < end else ZERO
        if not rise:
            return candidate
        instance = candidate.instance()
        delta = levels_for(instance.cost, instance.weights)[: service.level][-1].delta
        item = self._new_item()
        taker = Entry(
            item, entry.arrival, (Stretch(ZERO, ZERO), Stretch(begin, tidy(rise / (end - begin))))
        )
        kept = (stretch for stretch in entry.stretches if not begin < stretch.start < end)
        paused = _delay([*kept, Stretch(begin, ZERO), Stretch(end, entry.slope(end))])
        entries = _put(candidate.entries, self._index, entry._replace(stretches=paused), taker)
        weights = _put(candidate.weights, item, tidy(rise / (delta or ONE)))
        return replace(candidate, weights=weights, entries=entries)

    def interject(self) -> Candidate:
        """A new item arrives inside a service's interval, in such a hurry that it may end there."""
        candidate, random = self._candidate, self._random
        start, end = self._interval()
        if len(candidate.entries) >= MOST_REQUESTS or start == end:
            return candidate
        rise = sum(
            (
                e.rise(max(ZERO, start - e.arrival), max(ZERO, end - e.arrival))
                for e in candidate.entries
            ),
            ZERO,
        )
        slope = tidy((rise or ONE) / (end - start) * Rational(2 ** random.uniform(2, 8)))
        arrival = tidy(start + (end - start) * Rational(random.uniform(0, 0.5)))
        entry = Entry(self._new_item(), arrival, (Stretch(ZERO, slope),))
        weights = _put(candidate.weights, entry.item, self._weight())
        return replace(candidate, weights=weights, entries=(*candidate.entries, entry))

    def repeat(self) -> Candidate:
        """The request, or all of them, once or twice more after a while."""
        candidate, random = self._candidate, self._random
        copied = random.choice(([self._entry], candidate.entries))
        first = min(entry.arrival for entry in copied)
        last = nearby(max(order.time for order in self._orders))
        period = abs(random.choice((self._instant(), 2 * last)) - first) + self._span()
        later = (
            entry._replace(arrival=tidy(entry.arrival + period * turn))
            for turn in range(1, random.randint(2, 3))
            for entry in copied
        )
        return replace(
            candidate,
            entries=(*candidate.entries, *later)[: max(MOST_REQUESTS, len(candidate.entries))],
        )

    def remove_request(self) -> Candidate:
        entries = _put(self._candidate.entries, self._index)
        return replace(self._candidate, entries=entries) if entries else self._candidate

    def _new_item(self) -> int:
        used = {entry.item for entry in self._candidate.entries}
        return min(set(range(len(self._candidate.weights) + 1)) - used)

    # Random numbers. Floats only pick them; each is then a short exact decimal.

    def _scaled(self, number: Rational) -> Rational:
        spread = 10 ** self._random.uniform(-2.5, 0.7)
        return tidy(number * Rational(2 ** self._random.gauss(0, spread)))

    def _factor(self, old: Rational) -> Rational:
        """Near the old value, or anywhere from just above 2 to far above it.

        It is at least 2, as valid levels need, unless the candidate may have any cost.
        """
        random = self._random
        if self._candidate.any_cost and random.random() < (0.7 if old < 2 else 0.2):
            return 1 + Rational(10 ** random.uniform(-2.5, 0))
        fresh = 2 + Rational(10 ** random.uniform(-3, 3))
        return max(Rational(2), self._scaled(old) if random.random() < 0.5 else fresh)

    def _slope(self, old: Rational) -> Rational:
        return ZERO if self._random.random() < 0.2 else self._scaled(old or ONE)

    def _weight(self) -> Rational:
        """One whose threshold, at some level, is comparable to that level's sigma."""
        sigma, delta = self._random.choice(self._candidate.levels)
        return tidy(sigma / (delta or ONE) * Rational(2 ** self._random.uniform(-4, 3)))

    def _instant(self) -> Rational:
        return tidy(self._random.choice((*self._interval(), self._entry.arrival)))

    def _span(self) -> Rational:
        start, end = self._interval()
        return tidy(((end - start) or ONE) * Rational(2 ** self._random.uniform(-6, 2)))

    def _interval(self) -> tuple[Rational, Rational]:
        """That in which some service invests. For a plain order, the wait that led up to it."""
        index = self._random.randrange(len(self._orders))
        order = self._orders[index]
        if isinstance(order, Service):
            return nearby(order.time), nearby(order.invested_until)
        start = self._orders[index - 1].time if index else self._entry.arrival
        return min(nearby(start), nearby(order.time)), nearby(order.time)

    # Putting a change in place.

    def _change_step(self, change: Callable[[Level], Level]) -> Candidate:
        steps = _steps(self._candidate.levels)
        if steps:
            index = self._random.randrange(len(steps))
            steps[index] = change(steps[index])
        return self._with_steps(steps, rescale=self._random.random() < 0.5)

    def _with_steps(self, steps: Sequence[Level], rescale: bool) -> Candidate:
        """With `rescale`, the highest levels see the same requests as before, in their own units.

        Sigma is rounded up and delta down, which keeps the levels valid.
        """
        old = self._candidate.levels
        levels = [old[0]]
        for growth, shrink in steps:
            sigma, delta = levels[-1]
            if delta:
                levels.append(Level(tidy(sigma * growth), -tidy(-delta * shrink)))
        candidate = replace(self._candidate, levels=tuple(levels))
        if not rescale:
            return candidate
        time = levels[-1].sigma / old[-1].sigma
        return _rescaled(candidate, time, time * _flattest(old) / _flattest(levels))

    def _with_entry(self, entry: Entry) -> Candidate:
        return replace(self._candidate, entries=_put(self._candidate.entries, self._index, entry))

    def _with_stretches(self, stretches: Sequence[Stretch]) -> Candidate:
        return self._with_entry(self._entry._replace(stretches=_delay(stretches)))


def tidy(number: Rational) -> Rational:
    """Round up to a decimal of about `DIGITS` digits."""
    size = (number.numerator.bit_length() - number.denominator.bit_length()) * 3 // 10
    unit = Rational(10) ** (size - DIGITS + 1)
    return ceil(number / unit) * unit


def _rescaled(candidate: Candidate, time: Rational, weight: Rational) -> Candidate:
    """Stretch time, and with it every delay, and scale the weights."""
    entries = tuple(
        Entry(
            entry.item,
            tidy(entry.arrival * time),
            _delay([Stretch(tidy(start * time), slope) for start, slope in entry.stretches]),
        )
        for entry in candidate.entries
    )
    weights = tuple(tidy(old * weight) for old in candidate.weights)
    return replace(candidate, weights=weights, entries=entries)


def _flattest(levels: Sequence[Level]) -> Rational:
    return min((level.delta for level in levels if level.delta), default=ONE)


def _steps(levels: Sequence[Level]) -> list[Level]:
    pairs = (pair for pair in pairwise(levels) if pair[0].delta)
    return [Level(high.sigma / low.sigma, high.delta / low.delta) for low, high in pairs]


def _delay(stretches: Sequence[Stretch]) -> tuple[Stretch, ...]:
    """In order, with the later of two that start together, and rising in the end."""
    *first, last = map(Stretch._make, sorted(dict(stretches).items()))
    merged = groupby([*first, Stretch(last.start, last.slope or ONE)], key=lambda s: s.slope)
    return tuple(next(same) for _, same in merged)


def _put(items: tuple[T, ...], index: int, *new: T) -> tuple[T, ...]:
    """With one item replaced, or removed if there is no new one."""
    return *items[:index], *new, *items[index + 1 :]
