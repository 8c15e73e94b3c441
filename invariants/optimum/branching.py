"""The check of a branch-and-bound tree, which proves what no single certificate can.

Some optimal schedule orders only at arrival times, and at most once at each. So at each arrival
time it makes one *choice*: 0 for no order, or k for an order priced by the k-th steepest line. For
any numbers b_q, a schedule costs at least the sum of the b_q minus the surplus of each line that it
chooses (see `excess`). A tree splits the schedules by their choices, and each leaf has
numbers for the schedules that reach it.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from operator import attrgetter
from typing import NamedTuple, TypeAlias

from invariants.numbers import ZERO, Number, total
from invariants.optimum.excess import arrival_times, surpluses
from invariants.problem import Demand, Problem, price
from invariants.schedule import Rejected


class Split(NamedTuple):
    """Is the choice at this arrival time, counted from 0, below `choice` or not?"""

    time: int
    choice: int


# In preorder: a split is followed by its side below the choice, then by the other. A leaf is b_q.
Tree: TypeAlias = Sequence[Split | Mapping[str, Number]]
# The choices still open at each time that has been split.
Choices: TypeAlias = Mapping[int, range]


def tree_bound(problem: Problem, tree: Tree) -> Number:
    """The least of the leaves' bounds. Raises `Rejected` unless the leaves cover every schedule."""
    _require_whole(problem, tree)
    every = range(len(problem.lines) + 1)
    times = range(len(arrival_times(problem.requests)))
    unproved: list[Choices] = [{}]
    bounds = []
    for node in tree:
        choices = unproved.pop()
        if not isinstance(node, Split):
            bounds.append(leaf_bound(problem, choices, node))
        elif node.time in times and node.choice in choices.get(node.time, every)[1:]:
            unproved += reversed(sides(choices, node, every))
        else:
            raise Rejected("the tree has a split that does not divide the choices left")
    return min(bounds)


def _require_whole(problem: Problem, tree: Tree) -> None:
    """Each split has two sides, and each leaf all its numbers.

    This comes first because a split takes memory for every time split above it. With a full leaf
    for each split, that is no more than the tree itself takes.
    """
    missing = 1
    for node in tree:
        if not missing:
            raise Rejected("the tree goes on after its last leaf")
        if isinstance(node, Split):
            missing += 1
        else:
            require_one_each(problem, node)
            missing -= 1
    if missing:
        raise Rejected("the tree leaves some schedules without a bound")


def sides(choices: Choices, split: Split, every: range) -> tuple[Choices, Choices]:
    """The choices left below a split, and from it on."""
    left = choices.get(split.time, every)
    below, rest = range(left.start, split.choice), range(split.choice, left.stop)
    return {**choices, split.time: below}, {**choices, split.time: rest}


def leaf_bound(problem: Problem, choices: Choices, shares: Mapping[str, Number]) -> Number:
    """A lower bound on the cost of each schedule that keeps to these choices."""
    require_one_each(problem, shares)
    bound = total(shares.values())
    for time, surplus in enumerate(surpluses(problem, shares)):
        by_choice = [ZERO, *surplus]
        bound -= max(by_choice[choice] for choice in choices.get(time, range(len(by_choice))))
    return bound


def require_one_each(problem: Problem, shares: Mapping[str, Number]) -> None:
    if wrong := shares.keys() ^ {request.id for request in problem.requests}:
        raise Rejected("a certificate must give one number for each request", sorted(wrong))


def independent_parts(problem: Problem) -> list[Problem]:
    """Cut the requests, in order of arrival, wherever none is worth keeping until the next arrives.

    A request is not worth keeping past its deadline, or once its delay would pay for an order of
    its own. Some optimal schedule then takes none across a cut, so OPT is the sum over the parts.
    """
    alone = {item: price(problem.lines, weight) for item, weight in problem.weights.items()}
    parts: list[list[Demand]] = []
    kept: list[Demand] = []
    for request in sorted(problem.requests, key=attrgetter("arrival")):
        while kept and _expired(kept[-1], request.arrival, alone[kept[-1].item]):
            kept.pop()
        if not kept:
            parts.append([])
        parts[-1].append(request)
        kept.append(request)
    return [replace(problem, requests=tuple(part)) for part in parts]


def _expired(request: Demand, time: Number, alone: Number) -> bool:
    return request.delay(time) >= alone if request.deadline is None else time > request.deadline
