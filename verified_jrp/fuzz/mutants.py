"""Plausible misreadings of the paper. Each replaces one step of the algorithm.

`rules` rejects them all. Most also break a lemma, which shows that the lemma's check
can fail and that the strategies put it at stake. The last few break none, and say why.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from inspect import cleandoc
from itertools import pairwise
from typing import Generic, NamedTuple, TypeAlias, TypeVar

from invariants.numbers import ZERO, Number, Rational
from invariants.problem import Level
from invariants.record import Service
from invariants.schedule import Order
from verified_jrp.model.costs import Cost
from verified_jrp.model.instance import weight_range
from verified_jrp.model.numbers import RationalLike
from verified_jrp.online.paper.algorithm import Algorithm
from verified_jrp.online.paper.cohorts import Cohort, owing
from verified_jrp.online.paper.triggers import Backlog
from verified_jrp.online.policy import Policy

Mutated = TypeVar("Mutated", bound=Policy[Order], covariant=True)
Variant = TypeVar("Variant", bound=type[Algorithm])


class Misreading(NamedTuple, Generic[Mutated]):
    """A misreading. `harmless` is the reason why it breaks no lemma, and is empty if it does."""

    name: str
    algorithm: type[Mutated]
    misreading: str
    harmless: str


Mutant: TypeAlias = Misreading[Algorithm]
MUTANTS: dict[str, Mutant] = {}


def every_mutant() -> dict[str, Misreading[Policy[Order]]]:
    """Those of the paper's algorithm, and then those of the bucket rule."""
    from verified_jrp.fuzz.bucket_mutants import BUCKET_MUTANTS

    mutants: dict[str, Misreading[Policy[Order]]] = dict(MUTANTS)
    for name, rule in BUCKET_MUTANTS.items():
        mutants[name] = Misreading(name, rule, rule.__doc__ or "", "")
    return mutants


def _mutant(name: str) -> Callable[[Variant], Variant]:
    """Register a class. A second paragraph in its docstring says why it is harmless."""

    def register(algorithm: Variant) -> Variant:
        misreading, _, harmless = cleandoc(algorithm.__doc__ or "").partition("\n\n")
        MUTANTS[name] = Misreading(name, algorithm, misreading, " ".join(harmless.split()))
        return algorithm

    return register


def _arrivals(cohorts: Sequence[Cohort]) -> list[Number]:
    return [request.arrival for cohort in cohorts for request in cohort.requests]


# The reduction and the trigger.


@_mutant("first-level-only")
class FirstLevelOnly(Algorithm):
    """The cost is replaced by its first level alone."""

    def choose_levels(self) -> tuple[Level, ...]:
        return super().choose_levels()[:1]


@_mutant("crowded-levels")
class CrowdedLevels(Algorithm):
    """The reduction keeps one more line between each two levels."""

    def choose_levels(self) -> tuple[Level, ...]:
        levels = super().choose_levels()
        between = (Level((a + c) / 2, (b + d) / 2) for (a, b), (c, d) in pairwise(levels))
        return tuple(sorted([*levels, *between]))


@_mutant("first-delta-kept")
class FirstDeltaKept(Algorithm):
    """The reduction raises sigma from level to level, but does not lower delta."""

    def choose_levels(self) -> tuple[Level, ...]:
        levels = super().choose_levels()
        return tuple(Level(sigma, levels[0].delta) for sigma, _ in levels)


@_mutant("early-trigger")
class EarlyTrigger(Algorithm):
    """A service is triggered at half of sigma."""

    def __init__(self, cost: Cost, weights: Mapping[str, RationalLike]) -> None:
        super().__init__(cost, weights)
        self._backlog = Backlog([Level(sigma / 2, delta) for sigma, delta in self.levels])


@_mutant("top-sigma-trigger")
class TopSigmaTrigger(Algorithm):
    """Every level waits for the sigma of the top level."""

    def __init__(self, cost: Cost, weights: Mapping[str, RationalLike]) -> None:
        super().__init__(cost, weights)
        self._backlog = Backlog([self.levels[-1]] * len(self.levels))


@_mutant("every-level-eligible")
class EveryLevelEligible(Algorithm):
    """Requests of a higher level are eligible too."""

    def eligible_requests(self, level: int) -> list[Cohort]:
        return super().eligible_requests(len(self.levels))


# Step 1: the pointer.


@_mutant("arbitrary-pointer")
class ArbitraryPointer(Algorithm):
    """Algorithm 1 as printed: any triggering request's pointer will do, here the newest one's."""

    def choose_pointer(self, triggering: Sequence[Cohort]) -> int | None:
        return max(triggering, key=lambda cohort: max(_arrivals([cohort]))).pointer


@_mutant("lower-levels-trigger")
class LowerLevelsTrigger(Algorithm):
    """Eligible requests of a lower level count as triggering."""

    def triggering_requests(
        self, eligible: Sequence[Cohort], level: int, time: Number
    ) -> list[Cohort]:
        return [part for cohort in eligible if (part := owing(cohort, time)) is not None]


@_mutant("paid-requests-trigger")
class PaidRequestsTrigger(Algorithm):
    """Requests without residual delay count as triggering."""

    def triggering_requests(
        self, eligible: Sequence[Cohort], level: int, time: Number
    ) -> list[Cohort]:
        return [cohort for cohort in eligible if cohort.level == level]


# Step 2: the upgrade.


@_mutant("tails-as-witnesses")
class TailsAsWitnesses(Algorithm):
    """The investment intervals of tails are witnesses too."""

    def witness_set(self, eligible: Sequence[Cohort], level: int) -> Sequence[int]:
        earliest = min(_arrivals(eligible))
        return tuple(
            number
            for number, service in enumerate(self.services, 1)
            if service.level == level and service.kind in ("normal", "tail")
            if service.time >= earliest
        )


@_mutant("no-arrival-cutoff")
class NoArrivalCutoff(Algorithm):
    """Every normal interval of the level is a witness, however old."""

    def witness_set(self, eligible: Sequence[Cohort], level: int) -> Sequence[int]:
        return tuple(self._normal[level])


@_mutant("latest-arrival-cutoff")
class LatestArrivalCutoff(Algorithm):
    """Witnesses count from the latest eligible arrival, not from the earliest."""

    def witness_set(self, eligible: Sequence[Cohort], level: int) -> Sequence[int]:
        latest = max(_arrivals(eligible))
        witnesses = super().witness_set(eligible, level)
        return tuple(number for number in witnesses if self.services[number - 1].time >= latest)


@_mutant("strict-arrival-cutoff")
class StrictArrivalCutoff(Algorithm):
    """An interval that begins exactly at the earliest arrival is not a witness."""

    def witness_set(self, eligible: Sequence[Cohort], level: int) -> Sequence[int]:
        earliest = min(_arrivals(eligible))
        witnesses = super().witness_set(eligible, level)
        return tuple(number for number in witnesses if self.services[number - 1].time > earliest)


@_mutant("never-upgrade")
class NeverUpgrade(Algorithm):
    """Step 2 is left out."""

    def should_upgrade(self, level: int, witness_cost: Number) -> bool:
        return False


@_mutant("always-upgrade")
class AlwaysUpgrade(Algorithm):
    """Every service with a pointer is upgraded."""

    def should_upgrade(self, level: int, witness_cost: Number) -> bool:
        return True


@_mutant("upgrade-at-own-sigma")
class UpgradeAtOwnSigma(Algorithm):
    """The witnesses must pay for this level's sigma, not for the next one's."""

    def should_upgrade(self, level: int, witness_cost: Number) -> bool:
        return witness_cost >= self.levels[level - 1].sigma


@_mutant("eligible-not-updated")
class EligibleNotUpdated(Algorithm):
    """An upgrade keeps the eligible requests of the level that triggered it."""

    def choose_level(self, triggered: Sequence[int]) -> int:
        self._triggered = super().choose_level(triggered)
        return self._triggered

    def eligible_requests(self, level: int) -> list[Cohort]:
        return super().eligible_requests(self._triggered)


# Step 3: the investment.


@_mutant("double-budget")
class DoubleBudget(Algorithm):
    """A service invests up to twice its sigma."""

    def budget(self, level: int) -> Number:
        return 2 * super().budget(level)


@_mutant("half-budget")
class HalfBudget(Algorithm):
    """A service invests at most half of its sigma."""

    def budget(self, level: int) -> Number:
        return super().budget(level) / 2


@_mutant("first-level-budget")
class FirstLevelBudget(Algorithm):
    """Every service has the budget of level 1."""

    def budget(self, level: int) -> Number:
        return super().budget(1)


@_mutant("weights-ignored")
class WeightsIgnored(Algorithm):
    """A counter is full at delta, whatever the item weighs."""

    def threshold(self, level: int, item: str) -> Rational:
        return self.levels[level - 1].delta


@_mutant("half-credit")
class HalfCredit(DoubleBudget):
    """Only half of the delay paid ahead counts toward the budget and the counters."""

    def threshold(self, level: int, item: str) -> Rational:
        return 2 * super().threshold(level, item)


@_mutant("total-weight-threshold")
class TotalWeightThreshold(Algorithm):
    """A counter is full at delta times the weight of the whole catalogue."""

    def threshold(self, level: int, item: str) -> Rational:
        return self.levels[level - 1].delta * weight_range(self.weights)[1]


@_mutant("first-level-threshold")
class FirstLevelThreshold(Algorithm):
    """The counters of every level fill at the delta of level 1."""

    def threshold(self, level: int, item: str) -> Rational:
        return super().threshold(1, item)


@_mutant("higher-levels-served")
class HigherLevelsServed(Algorithm):
    """A service that is not empty also serves the waiting requests of higher levels."""

    def _make_service(self, service: Service, eligible: list[Cohort]) -> Service:
        higher = [c for c in self.eligible_requests(len(self.levels)) if c.level > service.level]
        made = super()._make_service(service, eligible)
        if not made.served:
            return made
        self._backlog.remove(higher, service.time)
        return replace(made, served=(*made.served, *(r.id for c in higher for r in c.requests)))


# Step 4: the update.


@_mutant("counters-never-reset")
class CountersNeverReset(Algorithm):
    """A counter stays full once its item has been served."""

    def reset_counter(self, level: int, item: str) -> None:
        pass


@_mutant("levels-not-updated")
class LevelsNotUpdated(Algorithm):
    """Requests left unserved keep their level."""

    def update_requests(self, cohort: Cohort, service: int, level: int, tau: Number) -> Cohort:
        return super().update_requests(cohort, service, cohort.level, tau)


@_mutant("pointers-not-updated")
class PointersNotUpdated(Algorithm):
    """Requests left unserved keep their NULL pointer."""

    def update_requests(self, cohort: Cohort, service: int, level: int, tau: Number) -> Cohort:
        return cohort.updated(level=level, pointer=None, paid_until=max(tau, cohort.paid_until))


@_mutant("first-pointer-kept")
class FirstPointerKept(Algorithm):
    """A request's pointer is set once, and never moved."""

    def update_requests(self, cohort: Cohort, service: int, level: int, tau: Number) -> Cohort:
        return super().update_requests(cohort, cohort.pointer or service, level, tau)


@_mutant("nothing-paid-off")
class NothingPaidOff(Algorithm):
    """A service leaves the residual delay of unserved requests as it was."""

    def update_requests(self, cohort: Cohort, service: int, level: int, tau: Number) -> Cohort:
        return cohort.updated(level=level, pointer=service, paid_until=cohort.paid_until)


@_mutant("delay-paid-twice")
class DelayPaidTwice(Algorithm):
    """Residual delay counts again from the service's time, though it was paid up to tau."""

    def invest_from(self, cohort: Cohort, time: Number) -> Number:
        self._time = time
        return super().invest_from(cohort, time)

    def update_requests(self, cohort: Cohort, service: int, level: int, tau: Number) -> Cohort:
        return super().update_requests(cohort, service, level, self._time)


# Misreadings that break no lemma.


@_mutant("lowest-level-first")
class LowestLevelFirst(Algorithm):
    """Of the levels that trigger at once, the lowest goes.

    The proofs need only that no level's residual delay passes its sigma. The lower service takes
    its own sigma out of every higher sum, so that still holds.
    """

    def choose_level(self, triggered: Sequence[int]) -> int:
        return min(triggered)


@_mutant("invest-in-paid-delay")
class InvestInPaidDelay(Algorithm):
    """A service invests in delay that an earlier one has already paid ahead.

    The later service takes over the pointers of all that the earlier one left, so nothing will
    point to that one. Lemma 24 counts only the intervals of services that are pointed to.
    """

    def invest_from(self, cohort: Cohort, time: Number) -> Number:
        return time


@_mutant("shared-counters")
class SharedCounters(Algorithm):
    """An item has one counter for all levels.

    What fills a counter was still invested, and is spent once, which is all that Lemma 12 needs.
    Lemma 24 needs each level to invest at most its threshold in a request before serving it.
    """

    def _make_service(self, service: Service, eligible: list[Cohort]) -> Service:
        if self.services:
            last, level = self.services[-1].level, service.level
            for item in self.weights:
                counter = self.threshold(last, item) - self._counters[last].room(item)
                room = self.threshold(level, item) - counter
                self._counters[level].set_room(item, room if room > 0 else ZERO)
        return super()._make_service(service, eligible)
