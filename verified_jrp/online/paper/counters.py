"""The investment counters of one level."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from invariants.numbers import ZERO, Number, Rational
from verified_jrp.online.agenda import Agenda
from verified_jrp.online.long_numbers import deferred, settled


class Counters:
    """counter(l, i) for one level l, kept as the room that is left below the item's threshold.

    Most items of a busy log fill at one steady rate over many services. The level has a clock that
    advances by tau - t with each service, and an item's room is `base - rate * clock`. So a counter
    costs nothing until its rate changes.
    """

    def __init__(self, threshold: Callable[[str], Number]) -> None:
        self._threshold = threshold
        self._bases: dict[str, Number] = {}
        self._rates: dict[str, Rational] = {}  # of the counters that run with the clock
        self._full: Agenda[str] = Agenda()
        self._defers = True
        self._advances: dict[Rational, Number] = {}  # rate * clock, for the rates met so far
        self.clock: Number = ZERO

    def room(self, item: str) -> Number:
        """What must still be invested in the item before it is served."""
        base = self._base(item)
        return base + self._advance(-self._rates[item]) if item in self._rates else base

    def set_room(self, item: str, room: Number) -> None:
        """Stop the item's counter with this much room."""
        self._rates.pop(item, None)
        self._full.cancel(item)
        self._bases[item] = room

    def reset(self, item: str) -> None:
        """counter(l, i) <- 0."""
        self.set_room(item, self._threshold(item))

    def run(self, rates: Mapping[str, Rational]) -> None:
        """From now on just these counters run with the clock, at these rates."""
        for item in self._rates.keys() - rates.keys():
            self.set_room(item, self.room(item))
        for item, rate in rates.items():
            if self._rates.get(item, ZERO) != rate:
                self.set_rate(item, rate)

    def set_rate(self, item: str, rate: Rational) -> None:
        base = self._base(item) + self._advance(rate - self._rates.get(item, ZERO))
        self._bases[item], self._rates[item] = base, rate
        self._full.put(item, base / rate)

    def set_clock(self, clock: Number) -> None:
        self.clock, self._advances = self.quick(settled(clock)), {}

    def next_full(self) -> tuple[Number, str] | None:
        """The clock's reading when the next running counter is full, and that counter's item."""
        return self._full.first()

    def quick(self, number: Number) -> Number:
        """The number in the form in which it is quickest to use with these counters."""
        return deferred(number) if self._defers else number

    def expect_irrationals(self) -> None:
        """Deferred numbers mix only with rationals, so there must be none from now on."""
        if self._defers:
            self._defers = False
            self.run({})
            self._full = Agenda()
            self._bases = {item: settled(base) for item, base in self._bases.items()}
            self.set_clock(self.clock)

    def _base(self, item: str) -> Number:
        return self._bases[item] if item in self._bases else self._threshold(item)

    def _advance(self, rate: Rational) -> Number:
        if (product := self._advances.get(rate)) is None:
            product = self._advances[rate] = self.clock * rate
        return product
