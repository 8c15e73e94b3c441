"""The two questions that the literal algorithm asks about residual delay, answered naively."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from invariants.numbers import ZERO, Number, total
from verified_jrp.model.instance import Request
from verified_jrp.online.sums import Polynomial, Term, plus, reach, value


@dataclass(eq=False)
class Payable:
    """A request whose delay has been paid off up to a time."""

    request: Request
    paid_until: Number

    @property
    def item(self) -> str:
        return self.request.item

    @property
    def delay(self) -> Term:
        assert self.request.delay is not None
        return Term(self.request.delay.shape, self.request.delay.times, self.request.arrival)


def residual(q: Payable, time: Number) -> Number:
    """r_q: the delay that the request has accrued by this time, and that nobody has paid."""
    return q.delay.at(time) - q.delay.at(q.paid_until) if time > q.paid_until else ZERO


def earliest_time(requests: Sequence[Payable], reaches: Number) -> Number:
    """When the requests' total residual delay first reaches a positive amount.

    The total is one polynomial between two corners, so the corners are tried in turn.
    """
    low = min(q.paid_until for q in requests)
    while True:
        polynomial: Polynomial = [ZERO]
        corners = [q.paid_until for q in requests if q.paid_until > low]
        for shape, _, arrival in (terms := [q.delay for q in requests if q.paid_until <= low]):
            if (end := shape.end(shape.locate(low - arrival))) is not None:
                corners.append(arrival + end)
        for term in terms:
            polynomial = plus(polynomial, term.piece(term.shape.locate(low - term.arrival)))
        so_far = total(residual(q, low) for q in requests)
        polynomial = plus(polynomial, [so_far - value(polynomial, low)])
        if (time := reach(polynomial, reaches, low, min(corners, default=None))) is not None:
            return time
        low = min(corners)
