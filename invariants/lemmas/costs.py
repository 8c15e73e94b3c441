"""Section 3.3.2: what one service costs, and that the charged costs cover ALG."""

from __future__ import annotations

from collections.abc import Iterator

from invariants.claims import claim
from invariants.ledger import Entry, Ledger
from invariants.numbers import total
from invariants.optimum.offline import Offline
from invariants.verdicts import Finding, at_most


@claim("lemma-12", "ALG is at most twice the charged cost of all services.").whole_run
def lemma_12(ledger: Ledger, offline: Offline) -> Iterator[Finding]:
    """Assumes a service. Never tight, as the shared cost is counted twice."""
    if ledger.entries:
        charged = total(entry.charged for entry in ledger.entries)
        yield at_most(ledger.cost_at_levels(), 2 * charged, (e.number for e in ledger.entries))


@claim(
    "lemma-12/individual", "The individual costs so far are at most the investments so far."
).each_service
def lemma_12_individual(ledger: Ledger, entry: Entry) -> Iterator[Finding]:
    """Assumes a service that is not empty. Tight whenever every counter is back at 0."""
    if entry.served:
        served = (request.id for request in entry.served)
        yield at_most(ledger.individual, ledger.investment, [entry.number], served)


@claim(
    "lemma-12/delay", "The delay of all that is served is at most the delay paid off and invested."
).each_service
def lemma_12_delay(ledger: Ledger, entry: Entry) -> Iterator[Finding]:
    """Assumes a service that is not empty. Tight where delta is 0."""
    if entry.served:
        served = (request.id for request in entry.served)
        paid = ledger.triggering_delay + ledger.investment
        yield at_most(ledger.delay, paid, [entry.number], served)


@claim("observation-13", "A service's triggering delay is at most its level's sigma.").each_service
def observation_13(ledger: Ledger, entry: Entry) -> Iterator[Finding]:
    """Assumes a service. Tight for every one that is not an upgrade."""
    eligible = (request.id for request in entry.eligible)
    yield at_most(entry.triggering_delay, entry.sigma, [entry.number], eligible)


@claim("lemma-14", "A service's charged cost is at most 3 sigma.").each_service
def lemma_14(ledger: Ledger, entry: Entry) -> Iterator[Finding]:
    """Assumes a service. Tight for one that spends its budget and serves something."""
    eligible = (request.id for request in entry.eligible)
    yield at_most(entry.charged, 3 * entry.sigma, [entry.number], eligible)


@claim("lemma-15", "A normal service invests exactly sigma.").each_service
def lemma_15(ledger: Ledger, entry: Entry) -> Iterator[Finding]:
    """Assumes a service that has just turned normal. Claims an equality."""
    if normal := entry.made_normal:
        left, right = normal.investment, normal.sigma
        eligible = (request.id for request in normal.eligible)
        yield Finding(left == right, left, right, [normal.number, entry.number], eligible)
