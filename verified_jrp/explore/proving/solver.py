"""z3, behind types: points of polyhedra, over the reals and in exact rationals."""

from __future__ import annotations

import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from importlib import import_module
from math import inf
from typing import Protocol, cast

from invariants.numbers import Rational
from verified_jrp.explore.proving.forms import HalfSpace, Linear, Vector
from verified_jrp.model.errors import InputError


class Undecided(Exception):
    """The question was left open. The message says why."""


class _Term(Protocol):
    def __mul__(self, other: _Term, /) -> _Term: ...
    def __gt__(self, other: _Term, /) -> _Term: ...
    def __ge__(self, other: _Term, /) -> _Term: ...
    def as_string(self) -> str: ...


class _Model(Protocol):
    def eval(self, term: _Term, model_completion: bool) -> _Term: ...


class _Engine(Protocol):
    def set(self, option: str, value: bool | int, /) -> None: ...
    def add(self, *terms: _Term) -> None: ...
    def push(self) -> None: ...
    def pop(self) -> None: ...
    def check(self) -> object: ...
    def model(self) -> _Model: ...
    def reason_unknown(self) -> str: ...


class _Optimizer(_Engine, Protocol):
    def maximize(self, term: _Term) -> object: ...


class _Z3(Protocol):
    sat: object
    unsat: object

    def Real(self, name: str) -> _Term: ...
    def RealVal(self, value: str) -> _Term: ...
    def Sum(self, *terms: _Term) -> _Term: ...
    def SimpleSolver(self) -> _Engine: ...
    def Optimize(self) -> _Optimizer: ...


class Solver:
    """Answers questions about the points that lie in all the half-spaces now assumed."""

    def __init__(self, unknowns: int, deadline: float = inf) -> None:
        """No question goes on for long past the `deadline`, a time of `time.time`."""
        self._deadline, self._limited_at = deadline, -inf
        try:
            self._z3 = cast(_Z3, import_module("z3"))
        except ImportError:
            raise InputError('proofs need z3; in a checkout, run: pip install ".[prove]"') from None
        self._unknowns = [self._z3.Real(f"x{number}") for number in range(unknowns)]
        self._engine = self._z3.SimpleSolver()
        self._engine.set("ctrl_c", False)  # so that Ctrl-C reaches Python
        self._sums: dict[Vector, _Term] = {}
        self._atoms: dict[HalfSpace, _Term] = {}

    @contextmanager
    def within(self, halves: Iterable[HalfSpace]) -> Iterator[None]:
        """Assume these half-spaces, and any that `assume` adds, until the block ends."""
        self._engine.push()
        try:
            self._engine.add(*map(self._atom, halves))
            yield
        finally:
            self._engine.pop()

    def assume(self, half: HalfSpace) -> None:
        self._engine.add(self._atom(half))

    def point(self, *halves: HalfSpace) -> Vector | None:
        """A point that is also in these half-spaces, or None if there is none."""
        with self.within(halves):
            return self._solve(self._engine)

    def highest(self, objective: Linear, closed: Iterable[HalfSpace]) -> Vector | None:
        """A point of just these half-spaces that maximises a function which is bounded there."""
        optimizer = self._z3.Optimize()
        optimizer.add(*map(self._atom, closed))
        optimizer.maximize(self._sum(objective.slopes))
        return self._solve(optimizer)

    def _solve(self, engine: _Engine) -> Vector | None:
        now = time.time()
        if engine is not self._engine or now > self._limited_at + 1:  # setting it is slow
            engine.set("timeout", int(1000 * min(max(self._deadline - now, 0.001), 1e6)))
            self._limited_at = now if engine is self._engine else self._limited_at
        answer = engine.check()
        if answer == self._z3.unsat:
            return None
        if answer != self._z3.sat:
            if time.time() >= self._deadline:
                raise Undecided("out of time")
            raise Undecided(f"z3 gave no answer: {engine.reason_unknown()}")
        model = engine.model()
        return tuple(Rational(model.eval(x, True).as_string()) for x in self._unknowns)

    def _atom(self, half: HalfSpace) -> _Term:
        if half not in self._atoms:
            left, right = self._sum(half.side.slopes), self._number(-half.side.constant)
            self._atoms[half] = left > right if half.strict else left >= right
        return self._atoms[half]

    def _sum(self, slopes: Vector) -> _Term:
        if slopes not in self._sums:
            terms = (self._number(s) * x for s, x in zip(slopes, self._unknowns, strict=True) if s)
            self._sums[slopes] = self._z3.Sum(self._number(Rational(0)), *terms)
        return self._sums[slopes]

    def _number(self, number: Rational) -> _Term:
        return self._z3.RealVal(str(number))
