"""Exact solution of the sparse linear system that a simplex basis stands for."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from heapq import heapify, heappop, heappush

from invariants.numbers import ZERO, Number, Rational, total
from verified_jrp.offline.clock import Clock


@dataclass(slots=True)
class Equation:
    """The unknowns, by number, times their coefficients add up to the constant."""

    coefficients: dict[int, Rational]
    constant: Number


def solve_exactly(system: Iterable[Equation], clock: Clock) -> dict[int, Number]:
    """Gaussian elimination, the shortest equation first. An unknown that is left free is left out.

    A basis is nearly triangular, so this takes about linear time. It changes the equations.
    """
    equations = dict(enumerate(system))
    uses: dict[int, set[int]] = defaultdict(set)
    for number, equation in equations.items():
        for unknown in equation.coefficients:
            uses[unknown].add(number)
    queue = [(len(equation.coefficients), number) for number, equation in equations.items()]
    heapify(queue)
    pivots = []
    while queue:
        clock.check()
        length, number = heappop(queue)
        if not length or number not in equations or length != len(equations[number].coefficients):
            continue
        equation = equations.pop(number)
        for unknown in equation.coefficients:
            uses[unknown].remove(number)
        pivot = min(equation.coefficients, key=lambda unknown: len(uses[unknown]))
        pivots.append((pivot, equation))
        for other in list(uses[pivot]):
            _eliminate(pivot, equation, equations[other], other, uses)
            heappush(queue, (len(equations[other].coefficients), other))
    values: dict[int, Number] = {}
    for pivot, equation in reversed(pivots):
        known = total(c * values.get(unknown, ZERO) for unknown, c in equation.coefficients.items())
        values[pivot] = (equation.constant - known) / equation.coefficients[pivot]
    return values


def _eliminate(
    pivot: int, source: Equation, target: Equation, number: int, uses: dict[int, set[int]]
) -> None:
    factor = target.coefficients[pivot] / source.coefficients[pivot]
    target.constant -= factor * source.constant
    for unknown, coefficient in source.coefficients.items():
        if left := target.coefficients.get(unknown, ZERO) - factor * coefficient:
            target.coefficients[unknown] = left
            uses[unknown].add(number)
        else:
            del target.coefficients[unknown]
            uses[unknown].remove(number)
