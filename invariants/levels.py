"""When levels are valid, and how far their cost g is from the instance's cost f."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise, zip_longest

from invariants.figures import figure, versus
from invariants.numbers import ONE, ZERO, Rational
from invariants.problem import Level, Problem, price


def flaw(levels: Sequence[Level], problem: Problem) -> str | None:
    """Which of the paper's assumptions on levels fails, or None if they are valid."""
    lightest = min(problem.weights.values(), default=ONE)
    for number, (sigma, delta) in enumerate(levels, 1):
        if sigma <= 0 or delta < 0:
            return f"level {number}: expected sigma > 0 and delta >= 0, found {_line(sigma, delta)}"
        if sigma < (least := delta * min(ONE, lightest)):
            return (
                f"level {number} has a sigma below its delta: {versus(least, sigma, 'at least ')}"
            )
    for number, (low, high) in enumerate(pairwise(levels), 2):
        if high.sigma < 2 * low.sigma:
            figures = versus(2 * low.sigma, high.sigma, "at least ")
            return f"sigma does not double at level {number}: {figures}"
        if low.delta < 2 * high.delta:
            figures = versus(low.delta / 2, high.delta, "at most ")
            return f"delta does not halve at level {number}: {figures}"
    return None if levels else "expected at least one level, found none"


def objection(levels: Sequence[Level], problem: Problem) -> str | None:
    """Why a run on this instance may not use these levels, or None if it may."""
    if reason := flaw(levels, problem):
        return f"the levels are not valid: {reason}"
    for weight, cost in _corners(problem.lines, problem):
        if (at_levels := price(levels, weight)) < cost:
            figures = versus(cost, at_levels, "at least ")
            return f"the levels price an order of weight {figure(weight)} below its cost: {figures}"
    if problem.given_as_levels and not flaw(problem.lines, problem):
        for number, pair in enumerate(zip_longest(problem.lines, levels), 1):
            if pair[0] != pair[1]:
                expected, found = (_line(*level) if level else "none" for level in pair)
                figures = f"at level {number}, expected {expected}, found {found}"
                return f"valid levels must be used as they are given: {figures}"
    return None


def reduction(problem: Problem) -> tuple[Level, ...]:
    """The levels that the reduction of proofs_notes/reductions.md gives for the instance's cost."""
    if not flaw(problem.lines, problem):
        return problem.lines
    lightest = min(problem.weights.values(), default=ONE)
    lines = [Level(max(sigma, delta * lightest), delta) for sigma, delta in problem.lines]
    levels: list[Level] = []
    while lines:
        least = 2 * levels[-1].sigma if levels else ZERO
        levels.append(min(Level(max(sigma, least), delta) for sigma, delta in lines))
        lines = [line for line in lines if 2 * line.delta < levels[-1].delta]
    return tuple(levels)


def distortion(levels: Sequence[Level], problem: Problem) -> Rational:
    """D: the most that g / f can be, from the lightest item's weight to the total weight.

    Where g is one line, g / f is quasi-convex, so the largest value is at a corner of g or an end.
    """
    return max(g / price(problem.lines, x) for x, g in _corners(levels, problem))


def undercuts(levels: Sequence[Level], problem: Problem) -> bool:
    """Whether g < f somewhere in that range. Where f is one line, g - f is least at an end."""
    return any(price(levels, x) < f for x, f in _corners(problem.lines, problem))


def _corners(lines: Sequence[Level], problem: Problem) -> Iterator[tuple[Rational, Rational]]:
    """(weight, price) at both ends of the range, and at each corner of the least line between."""
    low = min(problem.weights.values(), default=ONE)
    high = max(low, sum(problem.weights.values(), ZERO))
    yield from ((x, price(lines, x)) for x in (low, high))
    hull: list[Level] = []
    for line in sorted(lines, key=lambda line: (-line.delta, line.sigma)):
        if hull and hull[-1].delta == line.delta:
            continue
        while len(hull) > 1 and _meet(hull[-2], line) <= _meet(hull[-2], hull[-1]):
            hull.pop()
        hull.append(line)
    for steep, flat in pairwise(hull):
        if low < (x := _meet(steep, flat)) < high:
            yield x, flat.sigma + flat.delta * x


def _line(sigma: Rational, delta: Rational) -> str:
    return f"{figure(sigma)}:{figure(delta)}"


def _meet(steep: Level, flat: Level) -> Rational:
    return (flat.sigma - steep.sigma) / (steep.delta - flat.delta)
