"""The best bounds so far on one independent part. Every proposal is judged here, exactly."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from math import ceil

from invariants.numbers import ONE, ZERO, Number, Rational, nearby, total
from invariants.optimum.branching import Tree
from invariants.optimum.excess import steepest_first, surpluses
from invariants.problem import Demand, Problem, price
from invariants.schedule import Order, bill
from verified_jrp.offline.assignment import Plan, as_schedule


class Bounds:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.schedule = as_schedule([request] for request in problem.requests)
        self.upper = bill(problem, self.schedule).total
        self.shares: Mapping[str, Number] = {request.id: ZERO for request in problem.requests}
        self.tree: Tree = ()
        self.lower: Number = ZERO  # what the tree proves if there is one, or else the shares
        self.optimal = False  # whether the dynamic program has found that `upper` is OPT

    @property
    def closed(self) -> bool:
        return self.lower == self.upper

    def offer_groups(self, groups: Iterable[Sequence[Demand]]) -> None:
        self.offer_schedule(as_schedule(groups))

    def offer_plan(self, plan: Plan) -> None:
        self.offer_groups([self.problem.requests[q] for q in served] for served in plan.values())

    def offer_schedule(self, schedule: tuple[Order, ...]) -> None:
        """Raises `Rejected` if it is not feasible."""
        cost = bill(self.problem, schedule).total
        if cost < self.upper:
            self.schedule, self.upper = schedule, cost

    def offer_shares(self, shares: Mapping[str, Number]) -> None:
        """The shares should be a certificate. The check of all the evidence finds out."""
        bound = total(shares.values())
        if bound > self.lower:
            self.shares, self.tree, self.lower = shares, (), bound

    def offer_tree(self, tree: Tree, bound: Number) -> None:
        if bound > self.lower:
            self.tree, self.lower = tree, bound

    def repair(self) -> None:
        """Make sure that the shares are a certificate."""
        self.shares = repaired(self.problem, self.shares)
        if not self.tree:
            self.lower = total(self.shares.values())


def repaired(problem: Problem, shares: Mapping[str, Number]) -> Mapping[str, Number]:
    """A certificate: the shares themselves, or the better of two ways to lower them all.

    Taking the largest surplus from each share leaves none. So does dividing them all by the largest
    ratio that there can be of a set's excess to its price, as delays are not negative.
    """
    worst = [max(column) for column in zip(*surpluses(problem, shares), strict=True)]
    if max(worst) <= 0:
        return shares
    lightest = min(problem.weights[request.item] for request in problem.requests)
    lines = zip(steepest_first(problem.lines), worst, strict=True)
    ratio = 1 + max(_above(surplus / price([line], lightest)) for line, surplus in lines)
    cut = _above(max(worst))
    lowered = {name: max(ZERO, share - cut) for name, share in shares.items()}
    divided = {name: share / ratio for name, share in shares.items()}
    return max(lowered, divided, key=lambda candidate: total(candidate.values()))


def _above(number: Number) -> Rational:
    """A short rational that is at least the number, and at least 0."""
    if number <= 0:
        return ZERO
    near = max(nearby(number), ZERO) or ONE
    step = Rational(2) ** (near.numerator.bit_length() - near.denominator.bit_length() - 10)
    bound = ceil(near / step) * step
    while bound < number:
        bound *= 2
    return bound
