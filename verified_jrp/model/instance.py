"""Requests and instances, and their plain form for the checkers."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Protocol

from invariants.numbers import ONE, ZERO, Number, Rational
from invariants.problem import Demand, Level, Problem
from verified_jrp.model.costs import Cost
from verified_jrp.model.delays import RAY, Delay, Shape
from verified_jrp.model.errors import InputError, at, quote
from verified_jrp.model.numbers import Arithmetic, RationalLike, as_code, exact, rational


class _Printer(Protocol):
    def text(self, text: str, /) -> object: ...


@dataclass(frozen=True, slots=True, init=False)
class Request:
    """A request for an item, with either a delay or a deadline.

    Without an `id` it is called q1, q2, ... after its place in an instance or among the arrivals.
    """

    item: str
    arrival: Number
    delay: Delay | None
    id: str
    deadline: Number | None

    def __init__(
        self,
        item: str,
        arrival: RationalLike | Number,
        delay: Delay | None = None,
        *,
        id: str = "",
        deadline: RationalLike | Number | None = None,
    ) -> None:
        if not isinstance(item, str) or not item:
            raise InputError(f"the item must be a name, not {quote(item)}")
        if not isinstance(id, str):
            raise InputError(f"the id must be text, not {quote(id)}")
        if (delay is None) == (deadline is None):
            raise InputError("a request needs a delay or a deadline, and not both")
        if delay is not None and not (isinstance(delay, Delay) and isinstance(delay.shape, Shape)):
            raise InputError("the delay must come from Delay.linear, .points or .expression")
        object.__setattr__(self, "item", item)
        object.__setattr__(self, "arrival", exact(arrival))
        object.__setattr__(self, "delay", delay)
        object.__setattr__(self, "id", id)
        object.__setattr__(self, "deadline", None if deadline is None else exact(deadline))
        if self.deadline is not None and self.deadline < self.arrival:
            raise InputError(
                f"the deadline {quote(self.deadline)} is before the arrival {quote(self.arrival)}"
            )

    def __repr__(self) -> str:
        """Code that makes this request."""
        due = repr(self.delay) if self.deadline is None else f"deadline={as_code(self.deadline)}"
        name = f", id={self.id!r}" if self.id else ""
        return f"Request({self.item!r}, {as_code(self.arrival)}, {due}{name})"

    def _repr_pretty_(self, printer: _Printer, cycle: bool) -> None:
        printer.text(repr(self))


@dataclass(frozen=True, init=False)
class Instance:
    """A cost, requests in any order, and the weights of the catalogue. An item not listed weighs 1.

    >>> instance = Instance(Cost.levels([(2, 1)]), [Request("bolt", 0, Delay.linear(1))])
    >>> instance.requests[0].id, str(instance.weights["bolt"])
    ('q1', '1')
    """

    cost: Cost
    requests: tuple[Request, ...]
    weights: Mapping[str, Rational]

    def __init__(
        self,
        cost: Cost,
        requests: Iterable[Request],
        weights: Mapping[str, RationalLike] | None = None,
    ) -> None:
        require_cost(cost)
        listed = tuple(named(request, number) for number, request in enumerate(requests, 1))
        catalogue = read_weights({} if weights is None else weights)
        seen: dict[str, int] = {}
        for number, request in enumerate(listed, 1):
            catalogue.setdefault(request.item, ONE)
            if (first := seen.setdefault(request.id, number)) != number:
                raise InputError(f"requests {first} and {number} share the id {quote(request.id)}")
            if (request.delay is None) != (listed[0].delay is None):
                raise InputError(f"request {number}: all requests have deadlines, or none does")
        object.__setattr__(self, "cost", cost)
        object.__setattr__(self, "requests", listed)
        object.__setattr__(self, "weights", catalogue)

    def __repr__(self) -> str:
        """Code that makes this instance."""
        weights = ", ".join(f"{item!r}: {as_code(w)}" for item, w in self.weights.items())
        return f"Instance({self.cost!r}, {list(self.requests)!r}, {{{weights}}})"

    def _repr_pretty_(self, printer: _Printer, cycle: bool) -> None:
        """Hypothesis and IPython would otherwise print a dataclass field by field."""
        printer.text(repr(self))

    @staticmethod
    def classic(
        joint_cost: RationalLike,
        item_costs: Mapping[str, RationalLike],
        requests: Iterable[Request],
    ) -> Instance:
        """Classic JRP: an order costs K0, the joint cost, plus K_i > 0 for each item in it."""
        instance = Instance(Cost.levels([(joint_cost, 1)]), requests, item_costs)
        if missing := instance.weights.keys() - item_costs.keys():
            raise InputError(f"item_costs has no cost for the item {quote(min(missing))}")
        return instance

    @staticmethod
    def tcp(
        cost: RationalLike, arrivals: Iterable[RationalLike], rate: RationalLike = 1
    ) -> Instance:
        """TCP acknowledgement: one acknowledgement, at a fixed cost, serves all waiting packets."""
        delay = Delay.linear(rate)
        return Instance(Cost.levels([(cost, 0)]), (Request("packet", t, delay) for t in arrivals))


def require_cost(cost: object) -> None:
    if not isinstance(cost, Cost) or not all(isinstance(line, Level) for line in cost.lines):
        raise InputError("the cost must come from Cost.levels, Cost.points or Cost.expression")


def named(request: Request, number: int) -> Request:
    """The request with its default id, if it has none."""
    if not isinstance(request, Request):
        raise InputError(f"request {number} must be a Request, not {quote(request)}")
    if request.id:
        return request
    return Request(
        request.item, request.arrival, request.delay, id=f"q{number}", deadline=request.deadline
    )


def read_weights(weights: Mapping[str, RationalLike]) -> dict[str, Rational]:
    """A catalogue with exact, positive weights."""
    if not isinstance(weights, Mapping) and not hasattr(weights, "to_frame"):  # a pandas Series
        raise InputError("the weights must map each item's name to its weight")
    catalogue = {}
    for item, value in weights.items():
        with at(f"weight of {quote(item)}"):
            if not isinstance(item, str) or not item:
                raise InputError("an item's name must be text, and not empty")
            if item in catalogue:
                raise InputError("it is given twice")
            catalogue[item] = rational(value)
            if catalogue[item] <= 0:
                raise InputError(f"must be positive, not {quote(catalogue[item])}")
    return catalogue


def weight_range(weights: Mapping[str, Rational]) -> tuple[Rational, Rational]:
    """The least and the most that an order can weigh: w_min and the total weight."""
    return (min(weights.values()), sum(weights.values(), ZERO)) if weights else (ONE, ONE)


def has_deadlines(instance: Instance) -> bool:
    return any(request.deadline is not None for request in instance.requests[:1])


def arithmetic_of(instance: Instance) -> Arithmetic:
    """The least exact kind of arithmetic that the instance's cost or one of its delays needs."""
    used = {request.delay.shape.arithmetic for request in instance.requests if request.delay}
    used.add(instance.cost.arithmetic)
    return "enclosure" if "enclosure" in used else "algebraic" if len(used) > 1 else "rational"


def as_demand(request: Request) -> Demand:
    """The request as plain data. The pieces of a stand-in stay shared, so they grow with it."""
    name, item, arrival, delay = request.id, request.item, request.arrival, request.delay
    if delay is None:
        return Demand(name, item, arrival, deadline=request.deadline)
    rate = delay.times if delay.shape is RAY else None
    return Demand(name, item, arrival, delay.shape.pieces, delay.times, rate)


def as_problem(instance: Instance) -> Problem:
    """The instance as plain data."""
    lines = instance.cost.lines_between(*weight_range(instance.weights))
    requests = tuple(map(as_demand, instance.requests))
    return Problem(lines, instance.weights, requests, instance.cost.given_as_levels)
