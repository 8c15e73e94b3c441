"""The three theorems, with the constant that the paper's proof gives."""

from __future__ import annotations

from collections.abc import Iterator

from invariants.claims import claim
from invariants.ledger import Ledger
from invariants.levels import distortion, undercuts
from invariants.optimum.offline import Offline
from invariants.verdicts import Finding, at_most

CONSTANT = 492
UNSERVED = Finding(None, note="some requests are never served, so the run has no cost")


@claim(
    "theorem-1", "With unit weights, the total cost is at most 492 D OPT.", needs="services"
).whole_run
def theorem_1(ledger: Ledger, offline: Offline) -> Iterator[Finding]:
    """Assumes a request, and that every item weighs 1. Then it claims what Theorem 2 does."""
    if all(weight == 1 for weight in ledger.problem.weights.values()):
        yield from theorem_2(ledger, offline)


@claim(
    "theorem-1/distortion",
    "The levels g lie between the cost f and D f, with D at most 3.",
    needs="services",
).whole_run
def theorem_1_distortion(ledger: Ledger, offline: Offline) -> Iterator[Finding]:
    """Assumes an item. The range is from the lightest item's weight to the total weight."""
    if not ledger.problem.weights:
        return
    if undercuts(ledger.levels, ledger.problem):
        yield Finding(False, note="the levels price some order below its cost")
    else:
        yield at_most(distortion(ledger.levels, ledger.problem), 3)


@claim(
    "theorem-2", "With any weights, the total cost is at most 492 D OPT.", needs="services"
).whole_run
def theorem_2(ledger: Ledger, offline: Offline) -> Iterator[Finding]:
    """Assumes a request. Both sides are under the instance's cost f."""
    if ledger.unserved:
        yield UNSERVED
    elif ledger.requests:
        factor = CONSTANT * distortion(ledger.levels, ledger.problem)
        yield offline.under_cost.covers(ledger.cost(), factor, (e.number for e in ledger.entries))


@claim("theorem-3", "Priced at its levels, ALG is at most 492 OPT.", needs="services").whole_run
def theorem_3(ledger: Ledger, offline: Offline) -> Iterator[Finding]:
    """Assumes a request. Both sides are under the levels g."""
    if ledger.unserved:
        yield UNSERVED
    elif ledger.requests:
        services = (entry.number for entry in ledger.entries)
        yield offline.under_levels.covers(ledger.cost_at_levels(), CONSTANT, services)
