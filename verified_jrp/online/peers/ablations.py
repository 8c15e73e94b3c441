"""The paper's algorithm with its upgrade rule taken out, in each of the two directions."""

from __future__ import annotations

from invariants.numbers import Number
from invariants.problem import Level
from verified_jrp.online.paper.algorithm import Algorithm
from verified_jrp.online.paper.deadlines import DeadlineAlgorithm


class NeverUpgrade(Algorithm):
    """Every service stays at level 1."""

    def choose_levels(self) -> tuple[Level, ...]:
        return super().choose_levels()[:1]


class AlwaysUpgrade(Algorithm):
    """Every service that points to another goes up a level, with or without witnesses."""

    def should_upgrade(self, level: int, witness_cost: Number) -> bool:
        return True


class NeverUpgradeOnDeadlines(DeadlineAlgorithm):
    """As `NeverUpgrade`, for requests with deadlines."""

    def choose_levels(self) -> tuple[Level, ...]:
        return super().choose_levels()[:1]


class AlwaysUpgradeOnDeadlines(DeadlineAlgorithm):
    """As `AlwaysUpgrade`, for requests with deadlines."""

    def should_upgrade(self, level: int, witness_cost: Number) -> bool:
        return True
