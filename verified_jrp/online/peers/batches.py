"""The bucket rule's batches of requests, and the buckets that their growing mass fills."""

from __future__ import annotations

from collections.abc import Sequence

from invariants.numbers import ZERO, Number, Rational, total
from verified_jrp.model.instance import Request
from verified_jrp.online.agenda import Agenda
from verified_jrp.online.curves import Curve
from verified_jrp.online.sums import DelaySum, Load, Polynomial, minus, plus, reach, value


class Batch:
    """Requests of one item. Its *mass* is their total delay, and its *height* is mass / weight.

    A batch is `live` until the rule ends it, which may be after it was served. Its `band` is the
    least l such that its height is at least p_l, or L + 1. Its growth goes into that bucket.
    """

    __slots__ = ("_ripening", "band", "item", "live", "mass", "requests", "weight")

    def __init__(self, item: str, weight: Rational, band: int) -> None:
        self.item, self.weight, self.band = item, weight, band
        self.requests: list[Request] = []
        self.mass = DelaySum()
        self.live = True
        self._ripening: dict[int, Number] = {}

    def join(self, request: Request) -> None:
        assert request.delay is not None
        self.requests.append(request)
        self.mass.add(Load.of(request.delay, request.arrival), request.arrival)
        self._ripening.clear()

    def ripening_time(self, level: int, height: Rational, now: Number) -> Number:
        """When its present requests first reach this level's height, which is after `now`."""
        if level not in self._ripening:
            amount = height * self.weight
            if self.mass.end is None:
                time = reach(self.mass.polynomial, amount, now, None)
            else:
                time = Curve.of_requests(self.requests).raised(-amount).first_zero(now)
            assert time is not None, "a delay is unbounded"
            self._ripening[level] = time
        return self._ripening[level]


class Buckets:
    """Bucket l takes in the mass that live batches gain at heights from p_l to p_(l-1).

    One more bucket, L + 1, takes the mass below p_L, so every unit of mass enters exactly one.
    Each bucket is a polynomial of the time, which holds until `next_change`. An arrival, a corner
    of a delay or a change of band costs O(log n) operations.
    """

    def __init__(self, heights: Sequence[Rational]) -> None:
        self._heights = dict(enumerate(heights, 1))
        self._lowest = len(heights) + 1
        self._contents: dict[int, Polynomial] = {n: [ZERO] for n in range(1, self._lowest + 1)}
        self._emptied: Number = ZERO
        self._changes: Agenda[Batch] = Agenda()

    def new_batch(self, item: str, weight: Rational) -> Batch:
        return Batch(item, weight, self._lowest)

    def add(self, batch: Batch, request: Request) -> None:
        """The request joins the batch. Its arrival is the next change, and has not been passed."""
        batch.join(request)
        self._changes.put(batch, request.arrival)

    def next_change(self) -> Number | None:
        """The next arrival, corner of a delay, or time at which a height reaches some p_l."""
        return first[0] if (first := self._changes.first()) else None

    def pass_changes(self, time: Number) -> list[Batch]:
        """Pass every change at `time`, and return the batches that they concern."""
        changed = []
        while (first := self._changes.first()) and first[0] == time:
            self._update(first[1], time)
            changed.append(first[1])
        return changed

    def content(self, level: int, time: Number) -> Number:
        return value(self._contents[level], time)

    def time_to_hold(
        self, level: int, amount: Number, now: Number, until: Number | None
    ) -> Number | None:
        """When a bucket, which holds less now, reaches `amount`, if that is by `until`."""
        return reach(self._contents[level], amount, now, until)

    def gained(self, time: Number) -> Number:
        """B(t): the mass that all batches, live or ended, have gained."""
        return self._emptied + total(value(held, time) for held in self._contents.values())

    def empty(self, highest: int, time: Number) -> None:
        """Empty the buckets 1 to `highest`, and bucket L + 1 so that its numbers stay short."""
        poured: Number = ZERO
        for level in (*range(1, highest + 1), self._lowest):
            held = self.content(level, time)
            self._pour(level, [-held])
            poured += held
        self._emptied += poured

    def end(self, batch: Batch, time: Number) -> None:
        """The batch grows no more. The buckets keep what it has put in."""
        mass = batch.mass.polynomial
        self._pour(batch.band, minus([value(mass, time)], mass))
        self._changes.cancel(batch)
        batch.live = False

    def _update(self, batch: Batch, time: Number) -> None:
        mass = batch.mass
        if mass.end is not None and mass.end == time:
            self._pour(batch.band, mass.step())
        reached = value(mass.polynomial, time)
        while batch.band > 1 and reached >= (edge := self._top_of_band(batch)):
            above = [mass.polynomial[0] - edge, *mass.polynomial[1:]]
            self._contents[batch.band] = minus(self._contents[batch.band], above)
            batch.band -= 1
            self._pour(batch.band, above)
        crossing = reach(mass.polynomial, edge, time, mass.end) if batch.band > 1 else None
        if (change := mass.end if crossing is None else crossing) is None:
            self._changes.cancel(batch)
        else:
            self._changes.put(batch, change)

    def _top_of_band(self, batch: Batch) -> Rational:
        return self._heights[batch.band - 1] * batch.weight

    def _pour(self, level: int, amount: Polynomial) -> None:
        self._contents[level] = plus(self._contents[level], amount)
