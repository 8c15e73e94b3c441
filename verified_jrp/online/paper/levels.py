"""Theorem 1's reduction: any concave cost becomes levels that the algorithm can use."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import pairwise

from invariants.numbers import ONE, ZERO, Rational
from invariants.problem import Level
from verified_jrp.model.costs import Cost
from verified_jrp.model.instance import weight_range


def levels_for(cost: Cost, weights: Mapping[str, Rational]) -> tuple[Level, ...]:
    """Valid levels g with f <= g <= 2 f on every weight that an order can have.

    Lines that are already valid levels are used as they are. Each level takes one pass over the
    lines of f. The proof is in proofs_notes/reductions.md.
    """
    lightest, heaviest = weight_range(weights)
    lines = cost.lines_between(lightest, heaviest)
    if _valid(lines, lightest):
        return lines
    raised = sorted(Level(max(sigma, delta * lightest), delta) for sigma, delta in lines)
    levels = [raised[0]]
    while flatter := [line for line in raised if 2 * line.delta < levels[-1].delta]:
        doubled = 2 * levels[-1].sigma
        cheap = [line.delta for line in flatter if line.sigma <= doubled]
        levels.append(Level(doubled, min(cheap)) if cheap else flatter[0])
    return tuple(levels)


def fewest_services(levels: Sequence[Level], weight: Rational) -> Rational:
    """A lower bound on the services that the algorithm needs to serve items of this total weight.

    If l is the highest level reached, each upgrade to it or below took sigma_(k+1) / sigma_k normal
    services. And the items' counters took at least delta_l * weight, at most sigma_l at a time.
    """
    bounds = []
    climb = ZERO
    for number, (sigma, delta) in enumerate(levels):
        if number:
            climb += sigma / levels[number - 1].sigma
        bounds.append(max(climb, delta * weight / sigma))
    return min(bounds)


def _valid(levels: Sequence[Level], lightest: Rational) -> bool:
    return all(
        sigma > 0 and sigma >= delta * min(ONE, lightest) for sigma, delta in levels
    ) and all(
        2 * low.sigma <= high.sigma and low.delta >= 2 * high.delta
        for low, high in pairwise(levels)
    )
