"""One item's requests in the primal-dual policy, and their excess at any past arrival time."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator

from invariants.numbers import ZERO, Number
from verified_jrp.online.curves import Curve
from verified_jrp.online.sums import Polynomial, Term, minus, plus


class History:
    """The item's batches in order of arrival. A batch is its requests of one instant.

    The frozen batches are always the oldest. Their number is kept by the caller, so a run ahead can
    share this object: what it wrote past the caller's number is overwritten later. Running totals
    make each question O(log n) operations, plus one for each delay with corners that it concerns.
    """

    def __init__(self) -> None:
        self.places: list[int] = []  # the index of each batch's arrival time
        self._smooth: list[Polynomial] = [[ZERO]]  # of the first k batches
        self._batches: list[Curve] = []
        self._cornered: list[int] = []  # the batches with a delay that has corners
        self._frozen_at: list[Number] = []
        self._shares: list[Number] = [ZERO]  # the b_q of the first k batches

    def add(self, place: int, delay: Curve) -> None:
        if delay.terms:
            self._cornered.append(len(self.places))
        self.places.append(place)
        self._batches.append(delay)
        self._smooth.append(plus(self._smooth[-1], delay.smooth))

    def freeze(self, frozen: int, batches: int, time: Number) -> None:
        """After the first `frozen` batches, the rest of the first `batches` freeze at `time`."""
        del self._frozen_at[frozen:], self._shares[frozen + 1 :]
        for delay in self._batches[frozen:batches]:
            self._frozen_at.append(time)
            self._shares.append(self._shares[-1] + delay.at(time))

    def excess(self, frozen: int, batches: int, time: Number) -> Curve:
        """e_i at a `time` by which `batches` had arrived, as a function of the present."""
        frozen = min(frozen, batches)
        spent = bisect_right(self._frozen_at, time, hi=frozen)  # these offer nothing by then
        offers = self._shares[frozen] - self._shares[spent] - self._delay(spent, batches).at(time)
        return self._delay(frozen, batches).raised(offers)

    def _delay(self, start: int, stop: int) -> Curve:
        return Curve(minus(self._smooth[stop], self._smooth[start]), dict(self._terms(start, stop)))

    def _terms(self, start: int, stop: int) -> Iterator[tuple[tuple[int, int], Term]]:
        first, last = (bisect_right(self._cornered, index - 1) for index in (start, stop))
        for index in self._cornered[first:last]:
            yield from self._batches[index].terms.items()
