"""A run as a user's claim sees it: read-only, with real sets and the costs of Definition 11."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from types import MappingProxyType
from typing import NoReturn, cast

from invariants.intervals import Unknown, Unsettled
from invariants.ledger import Entry, Ledger
from invariants.numbers import Number, Rational
from invariants.optimum.offline import Bounds
from invariants.problem import Demand, Level, Problem
from invariants.record import Kind
from invariants.schedule import Order, Rejected, bill


class _ReadOnly:
    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"a view is read-only, so {name} cannot be set")


class ServiceView(_ReadOnly):
    """One service. That of a policy other than the paper's has only the first three fields."""

    _order: Order
    _ledger: Ledger | None
    _number: int

    def __init__(self, number: int, order: Order, ledger: Ledger | None) -> None:
        vars(self).update(_number=number, _order=order, _ledger=ledger)

    def __repr__(self) -> str:
        return f"<service {self.number} at time {self.time}, serving {sorted(self.served)}>"

    @property
    def number(self) -> int:
        """Its place in time order, from 1: it is `run.services[number - 1]`."""
        return self._number

    @property
    def time(self) -> Number:
        return self._order.time

    @cached_property
    def served(self) -> frozenset[str]:
        return frozenset(self._order.served)

    @property
    def level(self) -> int:
        """The level after any upgrade."""
        return self._entry().level

    @property
    def kind(self) -> Kind:
        """Its final kind (Definition 4)."""
        return self._entry().kind

    @property
    def sigma(self) -> Rational:
        return self._entry().sigma

    @property
    def invested_until(self) -> Number:
        """tau."""
        return self._entry().tau

    @property
    def pointer(self) -> int | None:
        """The number of the service that it points to."""
        target = self._entry("pointers").pointer
        return None if target is None else target.number

    @cached_property
    def witnesses(self) -> tuple[int, ...]:
        """The numbers of the services whose intervals make up its witness set (Definition 5)."""
        return tuple(self._entry("details").witness)

    @cached_property
    def eligible(self) -> frozenset[str]:
        return frozenset(request.id for request in self._entry("details").eligible)

    @cached_property
    def triggering(self) -> frozenset[str]:
        return frozenset(request.id for request in self._entry("details").triggering)

    @property
    def triggering_delay(self) -> Number:
        return self._entry("details").triggering_delay

    @property
    def investment(self) -> Number:
        return self._entry("details").investment

    @property
    def charged(self) -> Number:
        """The shared cost, which an empty service does not pay, plus the two costs above."""
        return self._entry("details").charged

    def _entry(self, needs: str = "") -> Entry:
        ledger = self._ledger
        if ledger is None:
            raise AttributeError(
                "the services of this policy have only `number`, `time` and `served`"
            )
        if self._number > len(ledger.entries):
            raise Unsettled(f"service {len(ledger.entries) + 1} is impossible")
        if needs and not (ledger.has_details if needs == "details" else ledger.has_pointers):
            raise Unsettled(f"the record lacks {needs}")
        return ledger.entries[self._number - 1]


class RunView(_ReadOnly):
    """A whole run. Where it used stand-ins, every figure is that of the stand-ins."""

    _problem: Problem
    _orders: Sequence[Order]
    _ledger: Ledger | None
    _bounds: Bounds
    _levels: tuple[Level, ...]

    def __init__(
        self,
        problem: Problem,
        levels: Sequence[Level],
        orders: Sequence[Order],
        bounds: Bounds,
        ledger: Ledger | None = None,
    ) -> None:
        vars(self).update(
            _problem=problem, _levels=tuple(levels), _orders=orders, _bounds=bounds, _ledger=ledger
        )

    def __repr__(self) -> str:
        return f"<run of {len(self._orders)} services on {len(self._problem.requests)} requests>"

    @cached_property
    def services(self) -> tuple[ServiceView, ...]:
        return tuple(ServiceView(n, order, self._ledger) for n, order in enumerate(self._orders, 1))

    @cached_property
    def requests(self) -> Mapping[str, Demand]:
        """By id. A request has `id`, `item`, `arrival`, and `delay(time)`, which is d_q."""
        return MappingProxyType({request.id: request for request in self._problem.requests})

    @property
    def weights(self) -> Mapping[str, Rational]:
        return MappingProxyType(self._problem.weights)

    @property
    def levels(self) -> tuple[Level, ...]:
        """(sigma, delta) of each level: level l is `levels[l - 1]`."""
        return self._levels

    @cached_property
    def total(self) -> Number:
        """The run's cost: its orders priced by the instance's cost, plus the delay."""
        try:
            return bill(self._problem, self._orders).total
        except Rejected:
            raise Unsettled("the services make no feasible schedule") from None

    @cached_property
    def optimum(self) -> Number:
        """OPT. If it is only bounded, this is an interval that answers what its ends settle."""
        lower, upper = self._bounds
        upper = self.total if upper is None else upper
        if lower == upper:
            return lower
        return cast(Number, Unknown(cast(Rational, lower), cast(Rational, upper)))
