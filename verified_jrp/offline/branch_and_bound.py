"""Closing the gap on a moderate instance: the linear program, and then branch and bound."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from heapq import heappop, heappush
from time import monotonic

from invariants.numbers import Number
from invariants.optimum.branching import Choices, Split, leaf_bound, sides
from invariants.optimum.excess import arrival_times, steepest_first
from invariants.problem import Problem, price
from verified_jrp.offline.assignment import Terms, delay_or_none
from verified_jrp.offline.bounds import Bounds, repaired
from verified_jrp.offline.clock import Clock, OutOfTime
from verified_jrp.offline.formulation import Unsolved
from verified_jrp.offline.relaxation import Relaxation, Solution

_MOST_NUMBERS = 500_000  # in the leaves of one tree
_FEW_REQUESTS = 100  # so few that the program is small without a guess


def close_gap(bounds: Bounds, clock: Clock) -> None:
    """Improve the bounds until they meet, time is up, or the solver's precision is exhausted."""
    size, close = len(bounds.shares), bounds.upper * 10 < bounds.lower * 11
    guess = bounds.shares if size > (_FEW_REQUESTS if close else 10 * _FEW_REQUESTS) else None
    with suppress(OutOfTime, Unsolved):
        _Search(bounds, Relaxation(bounds.problem, guess, clock), clock).run()


@dataclass
class _Node:
    choices: Choices
    shares: Mapping[str, Number]
    bound: Number
    split: Split | None  # None if the solver's orders are whole
    children: Sequence[_Node] = ()

    def __lt__(self, other: _Node) -> bool:
        return self.bound < other.bound


class _Search:
    def __init__(self, bounds: Bounds, relaxation: Relaxation, clock: Clock) -> None:
        self._bounds, self._relaxation, self._clock = bounds, relaxation, clock
        self._problem = bounds.problem
        self._lines = steepest_first(self._problem.lines)
        self._terms = _exact_terms(self._problem)
        self._tried: set[tuple[tuple[int, int], ...]] = set()

    def run(self) -> None:
        solution = self._relaxation.solve(None)
        self._bounds.offer_shares(repaired(self._problem, solution.shares))
        self._round(solution)
        if not self._bounds.closed:
            self._branch(self._node({}))

    def _branch(self, root: _Node) -> None:
        """Always split the leaf with the least bound, which is the bound of the whole tree."""
        every = range(len(self._lines) + 1)
        leaves = [root]
        whole: list[_Node] = []
        with suppress(OutOfTime, Unsolved):
            while leaves and leaves[0].bound < self._bounds.upper:
                node = leaves[0]
                if (len(leaves) + len(whole)) * len(node.shares) > _MOST_NUMBERS:
                    break
                if node.split is None:
                    whole.append(heappop(leaves))
                    continue
                node.children = [
                    self._node(side) for side in sides(node.choices, node.split, every)
                ]
                heappop(leaves)
                for child in node.children:
                    heappush(leaves, child)
        self._bounds.offer_tree(tuple(_preorder(root)), min([*leaves, *whole]).bound)

    def _node(self, choices: Choices) -> _Node:
        self._clock.check()
        solution = self._relaxation.solve(choices)
        started = monotonic()
        bound = leaf_bound(self._problem, choices, solution.shares)
        self._clock.reserve((monotonic() - started) / 2)  # half of the nodes are checked again
        if bound < self._bounds.upper:
            self._round(solution)
        return _Node(choices, solution.shares, bound, _most_fractional(solution, choices))

    def _round(self, solution: Solution) -> None:
        """Order wherever the fractional orders so far pass a half, on the line with most of it."""
        chosen = []
        mass = 0.5
        for time, fractions in enumerate(solution.orders):
            mass += sum(fractions)
            if mass >= 1:
                chosen.append((time, fractions.index(max(fractions))))
                mass %= 1
        if tuple(chosen) not in self._tried:
            self._tried.add(tuple(chosen))
            deltas: dict[int, Number] = {time: self._lines[line].delta for time, line in chosen}
            self._bounds.offer_plan(self._terms.assign(range(len(solution.shares)), deltas))


def _most_fractional(solution: Solution, choices: Choices) -> Split | None:
    """The most even split. Whether to order at all counts for more than which line to use."""
    best, most = None, 1e-6
    for time, fractions in enumerate(solution.orders):
        above = 0.0
        for choice in reversed(choices.get(time, range(len(fractions) + 1))[1:]):
            above += fractions[choice - 1]
            evenness = min(above, 1 - above) * (2 if choice == 1 else 1)
            if evenness > most:
                best, most = Split(time, choice), evenness
    return best


def _preorder(root: _Node) -> Iterator[Split | Mapping[str, Number]]:
    stack = [root]
    while stack:
        node = stack.pop()
        yield node.split if node.split is not None and node.children else node.shares
        stack += reversed(node.children)


def _exact_terms(problem: Problem) -> Terms[Number]:
    requests, times = problem.requests, arrival_times(problem.requests)
    names = {name: number for number, name in enumerate(dict.fromkeys(q.item for q in requests))}
    weights: list[Number] = [problem.weights[name] for name in names]
    alone: list[Number] = [price(problem.lines, problem.weights[name]) for name in names]
    return Terms(
        [bisect_left(times, request.arrival) for request in requests],
        [names[request.item] for request in requests],
        weights,
        alone,
        lambda q, time: delay_or_none(requests[q], times[time]),
        breadth=len(times) + 2,
    )
