"""The online interface: a policy is fed arrivals and clock advances, and returns its orders."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Generic, TypeAlias, TypeVar, final

from invariants.algebraic.limits import TooComplex
from invariants.numbers import Number, Rational
from invariants.schedule import Order
from verified_jrp.model.costs import Cost
from verified_jrp.model.errors import (
    InputError,
    LimitError,
    TooComplexError,
    TooManyServices,
    at,
    quote,
)
from verified_jrp.model.instance import Instance, Request, named, read_weights, require_cost
from verified_jrp.model.limits import DEFAULT_LIMITS
from verified_jrp.model.numbers import RationalLike, exact

OrderT = TypeVar("OrderT", bound=Order, covariant=True)


class Policy(ABC, Generic[OrderT]):
    """An online policy. It knows the cost and the catalogue, and each request once it arrives.

    A subclass writes `admit` and `next_order`. This class keeps the clock, and hands over the
    arrivals of an instant before any order of that instant is asked for (tie rule 1).
    """

    def __init__(self, cost: Cost, weights: Mapping[str, RationalLike]) -> None:
        require_cost(cost)
        self.cost = cost
        self.weights: Mapping[str, Rational] = read_weights(weights)
        self.max_services = DEFAULT_LIMITS.services
        self._clock: Number | None = None
        self._closed = False  # no more arrivals at the time on the clock
        self._finished = False
        self._arrivals: list[Request] = []
        self._ids: set[str] = set()
        self._orders = 0
        self._limit: LimitError | None = None

    def require_suitable(self, request: Request) -> None:
        """Raise `InputError` for a request that the policy cannot take, before anything changes."""

    @abstractmethod
    def admit(self, requests: list[Request]) -> None:
        """Take in all the requests of one instant. Every earlier order has been made."""

    @abstractmethod
    def next_order(self, until: Number | None, inclusive: bool) -> OrderT | None:
        """Make the next order, if it is due before `until`, or at it where `inclusive`.

        Nothing arrives before `until`. None stands for the end of time.
        """

    @final
    def arrive(self, request: Request) -> list[OrderT]:
        """Move the clock to the request's arrival and admit it. Returns the orders before then."""
        return list(self._arrive(request))

    @final
    def advance(self, time: RationalLike | Number, *, inclusive: bool = False) -> list[OrderT]:
        """Move the clock to `time`, and return the orders before it.

        Requests may still arrive at `time`, so an order at that very instant waits. With
        `inclusive` the caller promises that none will, and gets that order too.
        """
        return list(self._advance(exact(time), inclusive))

    @final
    def finish(self) -> list[OrderT]:
        """Declare that nothing more will arrive, and return the remaining orders."""
        return list(self._finish())

    def _arrive(self, request: Request) -> Iterator[OrderT]:
        request = named(request, len(self._ids) + 1)
        if request.item not in self.weights:
            raise InputError(f"the item {quote(request.item)} is not in the catalogue")
        if request.id in self._ids:
            raise InputError(f"a request with the id {quote(request.id)} has already arrived")
        self.require_suitable(request)
        if request.delay is not None and request.delay.shape.arithmetic == "enclosure":
            from verified_jrp.model.enclosures import fitted

            request = fitted(request, self.cost, self.weights)
        if self._closed and request.arrival == self._clock:
            raise InputError("an inclusive advance has closed this instant to arrivals")
        yield from self._advance(request.arrival, inclusive=False)
        self._ids.add(request.id)
        self._arrivals.append(request)

    def _advance(self, time: Number, inclusive: bool) -> Iterator[OrderT]:
        self._require_within_limits()
        if self._finished:
            raise InputError("the run has finished")
        if self._clock is not None and time < self._clock:
            raise InputError(f"time {quote(time)} is in the past: it is now {quote(self._clock)}")
        if self._clock is None or time > self._clock or inclusive:
            self._clock, self._closed = time, inclusive
            yield from self._orders_until(time, inclusive)

    def _finish(self) -> Iterator[OrderT]:
        self._finished = True
        return self._orders_until(None, inclusive=True)

    def _orders_until(self, until: Number | None, inclusive: bool) -> Iterator[OrderT]:
        self._require_within_limits()
        try:
            if self._arrivals:
                arrivals, self._arrivals = self._arrivals, []
                self.admit(arrivals)
            while (order := self.next_order(until, inclusive)) is not None:
                self._orders += 1
                if self._orders > self.max_services:
                    raise TooManyServices(
                        f"the run needs more than {self.max_services:,} services; "
                        "--max-services raises the limit"
                    )
                yield order
        except TooComplex as error:
            self._limit = TooComplexError(str(error))
        except LimitError as error:
            self._limit = error
        self._require_within_limits()

    def _require_within_limits(self) -> None:
        """A limit ends the run in mid-step, so every later call gets the same error."""
        if self._limit is not None:
            raise self._limit


Maker: TypeAlias = Callable[[Cost, Mapping[str, Rational]], Policy[Order]]


def name_of(maker: Maker) -> str:
    return str(getattr(maker, "__name__", None) or getattr(maker, "func", type(maker)).__name__)


def require_maker(maker: Maker) -> None:
    if not callable(maker) or (isinstance(maker, type) and not issubclass(maker, Policy)):
        raise InputError(f"the policy must be a subclass of Policy, not {quote(maker)}")
    if missing := sorted(getattr(maker, "__abstractmethods__", ())):
        raise InputError(f"the policy {quote(name_of(maker))} lacks {' and '.join(missing)}")


def make(maker: Maker, cost: Cost, weights: Mapping[str, Rational]) -> Policy[Order]:
    """A new policy from a user's class or function."""
    require_maker(maker)
    policy = maker(cost, weights)
    if not isinstance(policy, Policy):
        raise InputError(f"{quote(name_of(maker))} must make a Policy, not {quote(policy)}")
    return policy


def plain_order(made: object) -> Order:
    """What a user's policy returned, as an `Order` with an exact time."""
    if not isinstance(made, Order) or not all(isinstance(name, str) for name in made.served):
        raise InputError(f"a policy must return Order(time, ids), not {quote(made)}")
    with at("an order's time"):
        return Order(exact(made.time), tuple(made.served))


def feed(policy: Policy[OrderT], request: Request | None) -> Iterator[OrderT]:
    """As `arrive`, or `finish` for None, but each order comes as soon as it is made."""
    return policy._finish() if request is None else policy._arrive(request)


def play(policy: Policy[OrderT], instance: Instance) -> Iterator[OrderT]:
    """Feed an instance to a policy, and yield each order as it is made, its ids in file order."""
    position = {request.id: index for index, request in enumerate(instance.requests)}
    for request in [*sorted(instance.requests, key=lambda request: request.arrival), None]:
        for order in feed(policy, request):
            yield replace(order, served=tuple(sorted(order.served, key=position.__getitem__)))
