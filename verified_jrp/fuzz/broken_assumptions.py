"""The algorithm on levels that break one of its assumptions, to see what each one is for."""

from __future__ import annotations

from typing import Literal, TypeAlias, get_args

from invariants.problem import Level
from verified_jrp.online.paper.algorithm import Algorithm

Assumption: TypeAlias = Literal["sigma-doubles", "delta-halves", "sigma-covers-delta"]
ASSUMPTIONS: tuple[Assumption, ...] = get_args(Assumption)


class Unreduced(Algorithm):
    """Takes the cost's lines as its levels, valid or not, where the algorithm would repair them."""

    def choose_levels(self) -> tuple[Level, ...]:
        return self.cost.lines
