"""Sums of delays as values: they can be added, taken apart, and asked about any time."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from invariants.numbers import ZERO, Number
from verified_jrp.model.delays import RAY, Delay
from verified_jrp.model.instance import Request
from verified_jrp.online.sums import Load, Polynomial, Term, minus, plus, reach, value


class Curve(NamedTuple):
    """A non-decreasing function of the time: a polynomial, plus the delays that have corners.

    Unlike a `DelaySum` it never changes, and it does not visit each corner on its way. It is only
    asked about times from the last of its arrivals on.
    """

    smooth: Polynomial
    terms: Mapping[tuple[int, int], Term]

    @staticmethod
    def of(delays: Iterable[Delay], arrival: Number) -> Curve:
        """The delay of requests that arrive together."""
        load = Load.together(Load.of(delay, arrival) for delay in delays)
        smooth = plus([ZERO], [-(arrival * load.rate), load.rate])
        terms = {}
        for term in load.terms:
            if term.shape.end(0) is None:
                smooth = plus(smooth, term.piece(0))
            else:
                terms[id(term.shape), id(arrival)] = term
        return Curve(smooth, terms)

    @staticmethod
    def of_requests(requests: Iterable[Request]) -> Curve:
        """The delay of requests that may have arrived at different times."""
        rate = ZERO
        constant: Number = ZERO
        others = []
        for request in requests:
            delay = request.delay
            assert delay is not None
            if delay.shape is RAY:
                rate += delay.times
                constant -= request.arrival * delay.times
            else:
                others.append(Curve.of([delay], request.arrival))
        rays = Curve([constant, rate] if rate else [constant], NOTHING.terms)
        return Curve.total([rays, *others]) if others else rays

    @staticmethod
    def total(curves: Iterable[Curve]) -> Curve:
        smooth: Polynomial = [ZERO]
        terms: dict[tuple[int, int], Term] = {}
        for curve in curves:
            smooth = plus(smooth, curve.smooth)
            _merge(terms, curve, 1)
        return Curve(smooth, terms)

    def plus(self, other: Curve) -> Curve:
        return Curve(plus(self.smooth, other.smooth), self._merged(other, 1))

    def minus(self, part: Curve) -> Curve:
        return Curve(minus(self.smooth, part.smooth), self._merged(part, -1))

    def raised(self, amount: Number) -> Curve:
        return Curve([self.smooth[0] + amount, *self.smooth[1:]], self.terms)

    def at(self, time: Number) -> Number:
        result = value(self.smooth, time)
        for shape, times, arrival in self.terms.values():
            wait = time - arrival
            result += value(list(shape.pieces[shape.locate(wait)].coefficients), wait) * times
        return result

    def first_zero(self, now: Number, until: Number | None = None) -> Number | None:
        """The earliest time from `now` on at which it is not negative, if there is one by `until`.

        The search keeps a time `low` at which the curve is negative and, once it has met one, a
        time `high` at which it is not. Each probe rules out the stretch between two corners.
        """
        if self.at(now) >= 0:
            return now
        low = probe = now
        high: Number | None = None
        while True:
            start, end, polynomial = self._stretch(probe, low)
            if until is not None and (end is None or until <= end):
                end = until
            if value(polynomial, start) >= 0:
                high = start
            elif (zero := reach(polynomial, ZERO, start, end)) is not None:
                return zero
            elif end is None or end is until:
                return None
            else:
                low = end
            probe = self._next_probe(polynomial, low, high)
            if until is not None and until < probe:
                probe = until

    def _stretch(self, time: Number, start: Number) -> tuple[Number, Number | None, Polynomial]:
        """The corners around `time`, but from `start` at the earliest, and the curve between."""
        polynomial, ends = self.smooth, []
        for term in self.terms.values():
            index = term.shape.locate(time - term.arrival)
            polynomial = plus(polynomial, term.piece(index))
            start = max(start, term.arrival + term.shape.pieces[index].start)
            if (end := term.shape.end(index)) is not None:
                ends.append(term.arrival + end)
        return start, min(ends, default=None), polynomial

    def _next_probe(self, polynomial: Polynomial, low: Number, high: Number | None) -> Number:
        """Newton's step where it helps. No wait more than doubles, as stand-ins grow on demand."""
        if high is None:
            fallback = limit = low + (low - min(term.arrival for term in self.terms.values()))
        else:
            fallback, limit = (low + high) / 2, high
        if len(polynomial) == 2 and low <= (zero := -polynomial[0] / polynomial[1]) < limit:
            return zero
        return fallback

    def _merged(self, other: Curve, sign: int) -> Mapping[tuple[int, int], Term]:
        if not other.terms:
            return self.terms
        terms = dict(self.terms)
        _merge(terms, other, sign)
        return terms


NOTHING = Curve([ZERO], {})


def _merge(terms: dict[tuple[int, int], Term], other: Curve, sign: int) -> None:
    for key, term in other.terms.items():
        times = sign * term.times + (terms.pop(key).times if key in terms else 0)
        if times != 0:
            terms[key] = Term(term.shape, times, term.arrival)
