"""Judging the services of any implementation from Python: live, or all at once."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace

from invariants.algebraic.limits import TooComplex
from invariants.checker import CLAIMS, Checker
from invariants.numbers import Number
from invariants.record import Record, Service
from invariants.verdicts import Verdict
from verified_jrp.model.costs import Cost
from verified_jrp.model.errors import InputError, TooComplexError, at, nearest, quote
from verified_jrp.model.instance import Instance, Request, as_demand, as_problem, named
from verified_jrp.model.numbers import RationalLike, exact
from verified_jrp.online.paper.levels import levels_for
from verified_jrp.runs import DEFAULT_SECONDS
from verified_jrp.runs.judging import judge_record, offline_side


def check_services(
    instance: Instance, services: Iterable[Service], *, seconds: float = DEFAULT_SECONDS
) -> tuple[Verdict, ...]:
    """Judge the services that were made on an instance, given with their final kinds.

    `served` may be in any order. Up to about `seconds` go to bounding the optimum.
    """
    for request in instance.requests:
        _require_exact_delay(request)
    position = {request.id: index for index, request in enumerate(instance.requests)}
    read = tuple(_read(service, position) for service in services)
    levels = levels_for(instance.cost, instance.weights)
    with _within_limits():
        return judge_record(Record(as_problem(instance), levels, read), seconds)


class Violation(Exception):
    """A service broke a claim. `verdicts` are the checks that it failed."""

    def __init__(self, verdicts: tuple[Verdict, ...]) -> None:
        super().__init__(verdicts)
        self.verdicts = verdicts

    def __str__(self) -> str:
        return "; ".join(f"{v.id} at services {list(v.services)} {v.note}" for v in self.verdicts)


class Monitor:
    """The checkers, live: tell it each arrival and each service, in time order.

    `ignore` names checks that are not to raise. A variant of the algorithm passes `["rules"]`.
    """

    def __init__(
        self, cost: Cost, weights: Mapping[str, RationalLike], *, ignore: Iterable[str] = ()
    ) -> None:
        self._empty = Instance(cost, (), weights)
        self._levels = levels_for(cost, self._empty.weights)
        self._checker = Checker(as_problem(self._empty), self._levels, live=True)
        self._ignore = {ignore} if isinstance(ignore, str) else set(ignore)
        for id in self._ignore - CLAIMS.keys():
            raise InputError(f"no check is called {quote(id)}; try {nearest(id, CLAIMS)!r}")
        self._requests: list[Request] = []
        self._position: dict[str, int] = {}
        self._last_service: Number | None = None

    def arrive(self, request: Request) -> None:
        request = named(request, len(self._requests) + 1)
        if request.item not in self._empty.weights:
            raise InputError(f"the item {quote(request.item)} is not in the catalogue")
        if request.id in self._position:
            raise InputError(f"a request with the id {quote(request.id)} has already arrived")
        if request.delay is None:
            raise InputError("a monitor takes delays; `check_services` takes deadlines too")
        if self._last_service is not None and request.arrival <= self._last_service:
            raise InputError("a request must be told before any service at or after its arrival")
        _require_exact_delay(request)
        self._position[request.id] = len(self._requests)
        self._requests.append(request)
        self._checker.arrive(as_demand(request))

    def observe(self, services: Iterable[Service]) -> None:
        """Raises `Violation` at the first service that breaks a claim, or that is impossible."""
        for given in services:
            service = _read(given, self._position)
            self._last_service = service.time
            with _within_limits():
                self._checker.observe(service)
            failed = set(self._checker.violated)
            if not self._checker.unreadable:  # from which on no lemma could be checked
                failed -= self._ignore
            if failed:
                raise Violation(tuple(v for v in self._checker.stop() if v.id in failed))

    def finish(self, *, seconds: float = DEFAULT_SECONDS) -> tuple[Verdict, ...]:
        """Every verdict, including those that need the whole run and its optimum."""
        problem = as_problem(Instance(self._empty.cost, self._requests, self._empty.weights))
        with _within_limits():
            return self._checker.finish(*offline_side(problem, self._levels, (), seconds))


def _read(service: Service, position: Mapping[str, int]) -> Service:
    """The service with exact numbers, and with what it serves in file order."""
    if not isinstance(service, Service):
        raise InputError(f"expected a Service, not {quote(service)}")
    with at("a service's numbers"):
        time, tau = exact(service.time), exact(service.invested_until)
        if (stated := service.investments) is not None:
            filled = {item: exact(full) for item, full in stated.filled.items()}
            ahead = tuple((exact(until), requests) for until, requests in stated.paid_ahead)
            stated = stated._replace(total=exact(stated.total), filled=filled, paid_ahead=ahead)
    served = tuple(sorted(service.served, key=lambda name: position.get(name, -1)))
    return replace(service, time=time, served=served, invested_until=tau, investments=stated)


def _require_exact_delay(request: Request) -> None:
    """Services that are right for the real function are not exactly right for its stand-in."""
    if request.delay is not None and request.delay.shape.arithmetic == "enclosure":
        raise InputError(
            f"the delay {quote(request.delay.shape.source)} needs a stand-in, on which only `run` "
            "checks; give it as points, or pass your variant to `run` as its policy"
        )


@contextmanager
def _within_limits() -> Iterator[None]:
    try:
        yield
    except TooComplex as error:
        raise TooComplexError(str(error)) from None
