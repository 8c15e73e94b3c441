"""The lines of the cost that matter for a problem."""

from __future__ import annotations

from invariants.numbers import Rational
from invariants.optimum.excess import steepest_first
from invariants.problem import Level, Problem, price

_FEW = 8
_TOLERANCE = Rational(1, 500)


def few_lines(problem: Problem) -> list[Level]:
    """Lines, flattest first, whose least is the cost on the weights that an order can have.

    Where that takes many, they are chords instead, which are at most 0.2% below it.
    """
    weights = [problem.weights[item] for item in {request.item for request in problem.requests}]
    lines, corners = _envelope(problem, min(weights), sum(weights, Rational(0)))
    if len(lines) <= _FEW:
        return lines[::-1]
    points = [(weight, price(lines, weight)) for weight in corners]
    chords = []
    start = 0
    while start < len(points) - 1:
        stop = start + 1
        while stop + 1 < len(points) and _stays_close(points[start : stop + 2]):
            stop += 1
        chords.append(_chord(points[start], points[stop]))
        start = stop
    return chords[::-1]


def _envelope(
    problem: Problem, low: Rational, high: Rational
) -> tuple[list[Level], list[Rational]]:
    """The lines that are cheapest in turn from `low` to `high`, and the weights between them."""
    rest = steepest_first(problem.lines)
    lines = [min(rest, key=lambda line: (line.sigma + line.delta * low, line.delta))]
    corners = [low]
    while rest := [line for line in rest if line.delta < lines[-1].delta]:
        sigma, delta = lines[-1]
        corner, _, line = min(((m.sigma - sigma) / (delta - m.delta), m.delta, m) for m in rest)
        if corner >= high:
            break
        lines.append(line)
        corners.append(corner)
    return lines, [*corners, high]


def _chord(left: tuple[Rational, Rational], right: tuple[Rational, Rational]) -> Level:
    slope = (right[1] - left[1]) / (right[0] - left[0])
    return Level(left[1] - slope * left[0], slope)


def _stays_close(points: list[tuple[Rational, Rational]]) -> bool:
    sigma, delta = _chord(points[0], points[-1])
    return all(sigma + delta * weight >= cost * (1 - _TOLERANCE) for weight, cost in points)
