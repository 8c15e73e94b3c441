"""Evidence about the offline optimum, and its check, which needs no solver."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from invariants.numbers import ZERO, Number, total
from invariants.optimum.branching import Tree, independent_parts, require_one_each, tree_bound
from invariants.optimum.excess import surpluses
from invariants.problem import Problem, levelled_off
from invariants.schedule import Order, Rejected


@dataclass(frozen=True)
class Evidence:
    """A feasible schedule bounds OPT from above, and one number b_q for each request from below.

    `trees` may prove more for some of the problem's `independent_parts`, counted from 0. An
    empty certificate proves 0.
    """

    schedule: tuple[Order, ...] = field(repr=False)
    certificate: Mapping[str, Number] = field(repr=False)
    trees: Mapping[int, Tree] = field(default_factory=dict, repr=False)


def lower_bound(problem: Problem, evidence: Evidence) -> Number:
    """The lower bound on OPT that the evidence proves. Raises `Rejected` if it proves none.

    If no line ever has a positive surplus, then each order costs at least the b_q of its requests
    less their delays, so every schedule costs at least the sum of all b_q. The same holds within
    each independent part, where a tree's bound may therefore stand in for the part's sum.
    """
    shares = evidence.certificate
    if not shares and not evidence.trees:
        return ZERO
    problem = levelled_off(problem)
    require_one_each(problem, shares)
    for number, surplus in enumerate(surpluses(problem, shares), 1):
        if max(surplus) > 0:
            raise Rejected(
                f"at arrival time number {number} the certificate offers more than an order costs"
            )
    bound = total(shares.values())
    parts = independent_parts(problem) if evidence.trees else []
    for index, tree in evidence.trees.items():
        if index not in range(len(parts)):
            raise Rejected("a tree is for a part that the instance does not have")
        bound += tree_bound(parts[index], tree) - total(shares[q.id] for q in parts[index].requests)
    return bound
