"""Section 3.3.4, last part: the normal investment intervals are charged to OPT.

Lemma 24 takes an offline service at time t* and level l*, and sorts the normal intervals on its
requests into five cases. The proof works for any feasible schedule, so each case is checked exactly
for each service of the schedule at hand, whether or not that is optimal.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, TypeAlias
from weakref import WeakKeyDictionary

from invariants.claims import claim
from invariants.ledger import Entry, Ledger
from invariants.numbers import ZERO, Number, Rational, total
from invariants.optimum.offline import NO_SCHEDULE, Offline, OfflineService
from invariants.problem import Demand, accrued
from invariants.verdicts import Finding, at_most

Case = Literal["before", "across-low", "across-high", "after-low", "after-high"]


@claim("lemma-24", "The normal investment intervals cost at most 6 OPT.").whole_run
def lemma_24(ledger: Ledger, offline: Offline) -> Iterator[Finding]:
    """Assumes a normal service. OPT is under the levels."""
    if normal := ledger.of_kind("normal"):
        invested = total(entry.investment for entry in normal)
        yield offline.under_levels.covers(invested, 6, (entry.number for entry in normal))


@claim(
    "lemma-24/before", "Intervals that end before an offline service cost at most its delay."
).whole_run
def lemma_24_before(ledger: Ledger, offline: Offline) -> Iterator[Finding]:
    """Assumes an interval with tau < t*."""
    return _check(ledger, offline, "before", lambda order, weight: order.delay)


@claim(
    "lemma-24/across-low", "Lower-level intervals across an offline service cost at most sigma*."
).whole_run
def lemma_24_across_low(ledger: Ledger, offline: Offline) -> Iterator[Finding]:
    """Assumes an interval with t <= t* <= tau and l < l*."""
    return _check(ledger, offline, "across-low", lambda order, weight: order.sigma)


@claim(
    "lemma-24/across-high", "The other intervals across it cost at most 2 delta* w for each item."
).whole_run
def lemma_24_across_high(ledger: Ledger, offline: Offline) -> Iterator[Finding]:
    """Assumes an interval with t <= t* <= tau and l >= l*."""
    return _check(ledger, offline, "across-high", lambda order, weight: 2 * order.delta * weight)


@claim(
    "lemma-24/after-low", "Lower-level intervals after an offline service cost at most 4 sigma*."
).whole_run
def lemma_24_after_low(ledger: Ledger, offline: Offline) -> Iterator[Finding]:
    """Assumes an interval with t > t* and l < l*."""
    return _check(ledger, offline, "after-low", lambda order, weight: 4 * order.sigma)


@claim(
    "lemma-24/after-high", "The other intervals after it cost at most 2 delta* w for each item."
).whole_run
def lemma_24_after_high(ledger: Ledger, offline: Offline) -> Iterator[Finding]:
    """Assumes an interval with t > t* and l >= l*."""
    return _check(ledger, offline, "after-high", lambda order, weight: 2 * order.delta * weight)


@claim("lemma-25", "Normal services are charged at most 18 OPT.").whole_run
def lemma_25(ledger: Ledger, offline: Offline) -> Iterator[Finding]:
    """Assumes a normal service. OPT is under the levels."""
    if normal := ledger.of_kind("normal"):
        services = (entry.number for entry in normal)
        yield offline.under_levels.covers(ledger.charged("normal"), 18, services)


@dataclass(slots=True)
class Share:
    """What some normal services invested in the requests of one offline service, or one item's."""

    amount: Number = ZERO
    services: list[int] = field(default_factory=list)


Shares: TypeAlias = dict[Case, dict[tuple[int, str | None], Share]]
_SHARES: WeakKeyDictionary[Ledger, tuple[Sequence[OfflineService], Shares]] = WeakKeyDictionary()


def shares(ledger: Ledger, schedule: Sequence[OfflineService]) -> Shares:
    """The normal intervals by case, then by index in the schedule and, if l >= l*, by item.

    It is worked out once for a finished ledger, as each of the five checks reads a part.
    """
    if ledger not in _SHARES or _SHARES[ledger][0] is not schedule:
        _SHARES[ledger] = schedule, _sort_intervals(ledger, schedule)
    return _SHARES[ledger][1]


def _sort_intervals(ledger: Ledger, schedule: Sequence[OfflineService]) -> Shares:
    order_of = {r.id: index for index, order in enumerate(schedule) for r in order.requests}
    result: Shares = defaultdict(lambda: defaultdict(Share))
    for entry in ledger.of_kind("normal"):
        orders = sorted({order_of[request.id] for request in entry.eligible})
        cases = {index: _case(entry, schedule[index]) for index in orders}
        by_item = {index for index in orders if cases[index].endswith("high")}
        for start, end, requests in entry.stretches:
            parts: dict[tuple[int, str | None], list[Demand]] = defaultdict(list)
            for request in requests:
                index = order_of[request.id]
                parts[index, request.item if index in by_item else None].append(request)
            span = end - start
            for key, part in parts.items():
                share = result[cases[key[0]]][key]
                share.amount += accrued(part, start, end, span)
                share.services.append(entry.number)
    return result


def _case(entry: Entry, order: OfflineService) -> Case:
    if entry.tau < order.time:
        return "before"
    if entry.time <= order.time:
        return "across-low" if entry.level < order.level else "across-high"
    return "after-low" if entry.level < order.level else "after-high"


def _check(
    ledger: Ledger,
    offline: Offline,
    case: Case,
    bound: Callable[[OfflineService, Rational], Number],
) -> Iterator[Finding]:
    if offline.schedule is None:
        if ledger.of_kind("normal"):
            yield NO_SCHEDULE
        return
    for (index, item), share in shares(ledger, offline.schedule)[case].items():
        order = offline.schedule[index]
        weight = order.weight if item is None else ledger.problem.weights[item]
        requests = (r.id for r in order.requests if item is None or r.item == item)
        services = dict.fromkeys(share.services)
        note = f"offline service {index + 1}"
        yield at_most(share.amount, bound(order, weight), services, requests, note)
