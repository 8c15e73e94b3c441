"""Section 3.3.4, first part: the primary services are charged to OPT."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator

from invariants.claims import claim
from invariants.ledger import Entry, Ledger
from invariants.numbers import Number, total
from invariants.optimum.offline import NO_SCHEDULE, Offline
from invariants.schedule import delay_of
from invariants.verdicts import Finding, at_most


@claim("lemma-19", "Primary services are charged at most 3 OPT.").whole_run
def lemma_19(ledger: Ledger, offline: Offline) -> Iterator[Finding]:
    """Assumes a primary service. Claims P <= 3 OPT under the levels."""
    if primary := ledger.of_kind("primary"):
        services = (entry.number for entry in primary)
        yield offline.under_levels.covers(ledger.charged("primary"), 3, services)


@claim(
    "lemma-19/disjoint",
    "A primary service's triggering requests all arrive after the primary service before it.",
).each_service
def lemma_19_disjoint(ledger: Ledger, entry: Entry) -> Iterator[Finding]:
    """Assumes a second primary service. Claims that the closed intervals [a, t] do not meet.

    The sides are the length of its interval and the time since the last primary service.
    """
    if entry.kind != "primary":
        return
    earlier = (ledger.entries[index] for index in range(entry.number - 2, -1, -1))
    if last := next((other for other in earlier if other.kind == "primary"), None):
        length, gap = entry.time - _start(entry), entry.time - last.time
        old = (request.id for request in entry.triggering if request.arrival <= last.time)
        yield Finding(length < gap, length, gap, [last.number, entry.number], old)


@claim(
    "lemma-19/offline-pays",
    "An offline schedule pays a primary service's sigma within that service's interval.",
).whole_run
def lemma_19_offline_pays(ledger: Ledger, offline: Offline) -> Iterator[Finding]:
    """Assumes a primary service. Tight where the schedule orders once, at level 1, or not at all.

    The schedule pays the shared costs of its orders in [a, t]. If it has none there, it pays the
    triggering requests' delay up to t, since none of them arrived before a.
    """
    for entry in ledger.of_kind("primary"):
        if offline.schedule is None:
            yield NO_SCHEDULE
            return
        first = bisect_left(offline.schedule, _start(entry), key=lambda order: order.time)
        after = bisect_right(offline.schedule, entry.time, key=lambda order: order.time)
        orders = offline.schedule[first:after]
        paid = total(o.sigma for o in orders) if orders else delay_of(entry.triggering, entry.time)
        requests = (request.id for request in entry.triggering)
        yield at_most(entry.sigma, paid, [entry.number], requests)


def _start(entry: Entry) -> Number:
    """a: the earliest arrival of a triggering request."""
    return min((request.arrival for request in entry.triggering), default=entry.time)
