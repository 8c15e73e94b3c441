"""Section 3.3.3: tails are charged to the heads of their chains, and upgrades to witnesses."""

from __future__ import annotations

from collections.abc import Iterator

from invariants.claims import claim
from invariants.ledger import Entry, Ledger
from invariants.numbers import total
from invariants.optimum.offline import Offline
from invariants.verdicts import Finding, at_most


@claim("lemma-16", "Tails are charged at most 3 times the primary and upgrade services.").whole_run
def lemma_16(ledger: Ledger, offline: Offline) -> Iterator[Finding]:
    """Assumes a tail. Claims T <= 3 (P + U)."""
    if tails := ledger.of_kind("tail"):
        heads = ledger.charged("primary", "upgrade")
        yield at_most(ledger.charged("tail"), 3 * heads, (tail.number for tail in tails))


@claim(
    "lemma-16/pairing",
    "A tail has a primary or upgrade service of its level to itself, which invested sigma.",
).each_service
def lemma_16_pairing(ledger: Ledger, entry: Entry) -> Iterator[Finding]:
    """Assumes a service that is a tail for now. Claims the pairing, and so a factor of 3."""
    head = entry.head
    if entry.kind != "tail" or head is None:
        return
    pair = [head.number, entry.number]
    if head.level != entry.level:
        yield Finding(False, services=pair, note="the tail and its head differ in level")
    elif len(head.tails) > 1:
        services = [head.number, *(tail.number for tail in head.tails)]
        yield at_most(len(head.tails), 1, services, note="tails that share one head")
    elif head.investment != head.sigma:
        yield Finding(False, head.investment, head.sigma, pair, note="the head's investment")
    else:
        yield at_most(entry.charged, 3 * head.charged, pair)


@claim("lemma-17", "No investment interval is a witness of two upgrades.").each_service
def lemma_17(ledger: Ledger, entry: Entry) -> Iterator[Finding]:
    """Assumes a second upgrade to one level. The left side counts the witnesses that it shares."""
    if entry.kind == "upgrade":
        witnesses = (ledger.entries[number - 1] for number in entry.witness)
        shared = [witness for witness in witnesses if len(witness.witness_of) > 1]
        if shared or len(ledger.upgrades_to[entry.level]) > 1:
            users = (service.number for w in shared for service in (w, *w.witness_of))
            yield at_most(len(shared), 0, sorted({entry.number, *users}), note="shared witnesses")


@claim("lemma-18", "Upgrades are charged at most 3 times the normal services.").whole_run
def lemma_18(ledger: Ledger, offline: Offline) -> Iterator[Finding]:
    """Assumes an upgrade. Claims U <= 3 N."""
    if upgrades := ledger.of_kind("upgrade"):
        services = (upgrade.number for upgrade in upgrades)
        yield at_most(ledger.charged("upgrade"), 3 * ledger.charged("normal"), services)


@claim(
    "lemma-18/witness", "An upgrade is charged at most 3 times its witnesses' normal intervals."
).each_service
def lemma_18_witness(ledger: Ledger, entry: Entry) -> Iterator[Finding]:
    """Assumes an upgrade. Never tight, as its triggering delay is below sigma."""
    if entry.kind == "upgrade":
        witnesses = [ledger.entries[number - 1] for number in sorted(set(entry.witness))]
        cost = total(witness.investment for witness in witnesses if witness.kind == "normal")
        yield at_most(entry.charged, 3 * cost, [*entry.witness, entry.number])
