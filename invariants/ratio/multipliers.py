"""The exact check of a linear program's answer: what ratio a list of inequalities proves.

Every quantity is non-negative. No solver is trusted: both directions are plain sums of rationals.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from invariants.numbers import ZERO, Number, Rational, total
from invariants.schedule import Rejected

Sum: TypeAlias = Mapping[str, Rational | int]  # each quantity with its coefficient

COST = "ALG"


@dataclass(frozen=True)
class Inequality:
    """`left <= right`. `checks` holds the ids of the runtime checks that stand behind it."""

    checks: tuple[str, ...]
    left: Sum
    right: Sum

    def coefficient(self, quantity: str) -> Rational:
        """In the form `left - right <= 0`."""
        return ZERO + self.left.get(quantity, 0) - self.right.get(quantity, 0)

    def holds_at(self, values: Mapping[str, Number]) -> bool:
        quantities = {**self.left, **self.right}
        return total(values.get(name, ZERO) * self.coefficient(name) for name in quantities) <= 0


@dataclass(frozen=True)
class System:
    """Inequalities between ALG, other quantities, and the `offline` ones, whose sum is OPT."""

    inequalities: tuple[Inequality, ...]
    offline: tuple[str, ...]


def require_proof(system: System, multipliers: Sequence[Rational], ratio: Rational) -> None:
    """Raises `Rejected` unless the multipliers prove ALG <= ratio * OPT.

    They do if they are non-negative and the weighted sum of the inequalities, written as
    `left - right <= 0`, has no coefficient below the one in ALG - ratio * OPT.
    """
    if len(multipliers) != len(system.inequalities):
        raise Rejected("there must be one multiplier for each inequality")
    if any(multiplier < 0 for multiplier in multipliers):
        raise Rejected("a multiplier is negative")
    spare: dict[str, Rational] = defaultdict(Rational, dict.fromkeys(system.offline, ratio))
    spare[COST] -= 1
    for multiplier, inequality in zip(multipliers, system.inequalities, strict=True):
        for quantity in {**inequality.left, **inequality.right}:
            spare[quantity] += multiplier * inequality.coefficient(quantity)
    if short := [quantity for quantity, amount in spare.items() if amount < 0]:
        raise Rejected(f"the weighted sum falls short at {', '.join(short)}")


def require_worst_case(system: System, values: Mapping[str, Rational], ratio: Rational) -> None:
    """Raises `Rejected` unless the values show that these inequalities prove no smaller ratio.

    The values need not come from a run, so this is no lower bound on the algorithm's ratio.
    """
    if any(value < 0 for value in values.values()):
        raise Rejected("a quantity is negative")
    for number, inequality in enumerate(system.inequalities, 1):
        if not inequality.holds_at(values):
            raise Rejected(f"the values break inequality {number}")
    optimum = total(values.get(quantity, ZERO) for quantity in system.offline)
    if optimum == 0 or values.get(COST, ZERO) < ratio * optimum:
        raise Rejected("the values do not reach the ratio")
