"""Section 3.3.1: the services and their pointers form disjoint chains."""

from __future__ import annotations

from collections.abc import Iterator

from invariants.claims import claim
from invariants.ledger import Entry, Ledger
from invariants.optimum.offline import Offline
from invariants.verdicts import Finding, at_most

_observation_6 = claim("observation-6", "Every request is served, its delay paid off by then.")
_observation_6.run_needs = "services"


@_observation_6.each_service
def observation_6_paid(ledger: Ledger, entry: Entry) -> Iterator[Finding]:
    """Assumes a service that is not empty. Claims that none of what it serves is left unpaid.

    A service pays for exactly its eligible requests. The left side counts the others.
    """
    if entry.served:
        paid = {request.id for request in entry.eligible}
        unpaid = [request.id for request in entry.served if request.id not in paid]
        yield at_most(len(unpaid), 0, [entry.number], unpaid, "requests served but not paid off")


@_observation_6.whole_run
def observation_6_served(ledger: Ledger, offline: Offline) -> Iterator[Finding]:
    """Assumes a request. Claims that none is left at the end."""
    if ledger.requests:
        yield at_most(len(ledger.unserved), 0, (), ledger.unserved, "requests never served")


@claim(
    "lemma-7",
    "Between a service and one that points to it, all services are of a lower level than it.",
    needs="pointers",
).each_service
def lemma_7(ledger: Ledger, entry: Entry) -> Iterator[Finding]:
    """Assumes a pointer. Claims that the highest level in between is below the target's."""
    if target := entry.pointer:
        between = ledger.entries[target.number : entry.number - 1]
        highest = max((other.level for other in between), default=0)
        high = [other.number for other in between if other.level >= target.level]
        services = [target.number, *high, entry.number]
        yield at_most(highest, target.level - 1, services, note="the highest level in between")


@claim(
    "observation-8", "A service has triggering requests, with at most one pointer besides NULL."
).each_service
def observation_8(ledger: Ledger, entry: Entry) -> Iterator[Finding]:
    """Assumes a service. A request points to the last service that it was eligible for."""
    if not entry.triggering:
        yield at_most(1, 0, [entry.number], note="it has no triggering request")
    services = [*entry.request_pointers, entry.number]
    requests = (request.id for request in entry.triggering)
    yield at_most(len(entry.request_pointers), 1, services, requests, "different pointers")


@claim("lemma-9", "No two services point to the same one.", needs="pointers").each_service
def lemma_9(ledger: Ledger, entry: Entry) -> Iterator[Finding]:
    """Assumes a pointer. The lemma's other half, one pointer for each service, is the format's."""
    if target := entry.pointer:
        services = [target.number, *(follower.number for follower in target.followers)]
        yield at_most(len(target.followers), 1, services, note="services that point to one")


@claim(
    "lemma-10", "A tail stays a tail once its level has had another service.", needs="pointers"
).each_service
def lemma_10(ledger: Ledger, entry: Entry) -> Iterator[Finding]:
    """Assumes a service that is still a tail after the next one of its level.

    Claims that nothing ever points to it. The left side counts the services that do. The first
    finding marks that the premise has arisen, and the second is the failure, which comes later.
    """
    if entry.previous and entry.previous.kind == "tail":
        yield at_most(len(entry.previous.followers), 0, [entry.previous.number, entry.number])
    if tail := entry.made_normal:
        between = ledger.entries[tail.number : entry.number - 1]
        if passed := [other.number for other in between if other.level == tail.level]:
            services = [tail.number, *passed, entry.number]
            yield at_most(len(tail.followers), 0, services, note="a passed tail turned normal")
