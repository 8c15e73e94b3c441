"""The lemmas that carry over to deadlines, under the paper's numbers, and the ratio they prove.

Those that read the same for delays and for deadlines have the same checker. A service's
`investment` is what it spent on items.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import partial

from invariants.claims import Claim
from invariants.deadlines.ledger import DeadlineLedger, deadline_of
from invariants.ledger import Entry, Ledger
from invariants.lemmas import charging, costs, normal, primary, structure, theorems
from invariants.numbers import Number, total
from invariants.optimum.offline import NO_SCHEDULE, Offline
from invariants.verdicts import Finding, at_most

CONSTANT = 54


def served_in_time(ledger: Ledger, entry: Entry) -> Iterator[Finding]:
    """Assumes a service that is not empty. The left side counts the deadlines that it misses."""
    if entry.served:
        late = [request.id for request in entry.served if deadline_of(request) < entry.time]
        yield at_most(len(late), 0, [entry.number], late, "requests served too late")


def lemma_15(ledger: Ledger, entry: Entry) -> Iterator[Finding]:
    """Assumes a service that has just turned normal. Tight unless its last item overshoots."""
    if target := entry.made_normal:
        yield at_most(target.sigma, target.investment, [target.number, entry.number])


def lemma_16(ledger: Ledger, entry: Entry) -> Iterator[Finding]:
    """Assumes a service that is a tail for now. The left side counts the tails of its head."""
    if entry.kind == "tail" and (head := entry.head):
        services = [head.number, *(tail.number for tail in head.tails)]
        if head.level != entry.level:
            yield Finding(False, services=services, note="the tail and its head differ in level")
        else:
            yield at_most(len(head.tails), 1, services, note="tails that share one head")


def lemma_18(ledger: Ledger, entry: Entry) -> Iterator[Finding]:
    """Assumes an upgrade. Tight where its witnesses spent just enough."""
    if entry.kind == "upgrade":
        witnesses = [ledger.entries[number - 1] for number in sorted(set(entry.witness))]
        spent = total(witness.investment for witness in witnesses if witness.kind == "normal")
        yield at_most(entry.sigma, spent, [*entry.witness, entry.number])


def lemma_19(ledger: Ledger, offline: Offline) -> Iterator[Finding]:
    """Assumes a primary service. Tight where each optimal order is a bare sigma_1."""
    if heads := ledger.of_kind("primary"):
        shared = total(entry.sigma for entry in heads)
        yield offline.under_levels.covers(shared, 1, (entry.number for entry in heads))


def lemma_21(ledger: Ledger, entry: Entry) -> Iterator[Finding]:
    """Assumes a service that has just turned normal. Tight where two deadlines are equal."""
    if target := entry.made_normal:
        reach, gap = target.tau - target.time, entry.time - target.time
        yield at_most(reach, gap, [target.number, entry.number])


def lemma_24_case(
    after: bool, low: bool, factor: int, ledger: Ledger, offline: Offline
) -> Iterator[Finding]:
    """Assumes a normal service's payment for a request of an offline service at t*, of level l*.

    The payments are sorted by whether their time is `after` t* or at it, and whether their level is
    `low`, below l*. The bound is `factor` times sigma* if it is, and else delta* w for each item.
    """
    assert isinstance(ledger, DeadlineLedger)
    if offline.schedule is None:
        yield from [NO_SCHEDULE] if ledger.of_kind("normal") else []
        return
    order_of = {r.id: index for index, order in enumerate(offline.schedule) for r in order.requests}
    paid: dict[tuple[int, str], list[tuple[int, str, Number]]] = defaultdict(list)
    for entry in ledger.of_kind("normal"):
        for request, amount in ledger.payments[entry]:
            order = offline.schedule[index := order_of[request.id]]
            if (entry.time >= order.time, entry.level < order.level) == (after, low):
                paid[index, "" if low else request.item].append((entry.number, request.id, amount))
    for (index, item), payments in paid.items():
        order = offline.schedule[index]
        bound = order.sigma if low else order.delta * ledger.problem.weights[item]
        services, requests, amounts = zip(*payments, strict=True)
        where = dict.fromkeys(services), dict.fromkeys(requests), f"offline service {index + 1}"
        yield at_most(total(amounts), factor * bound, *where)


def ratio(ledger: Ledger, offline: Offline) -> Iterator[Finding]:
    """Assumes a request. Both sides are under the levels g."""
    services = (entry.number for entry in ledger.entries)
    if ledger.unserved:
        yield theorems.UNSERVED
    else:
        yield offline.under_levels.covers(ledger.cost_at_levels(), CONSTANT, services)


def _case(name: str, text: str, *, after: bool, low: bool, factor: int) -> Claim:
    checker = partial(lemma_24_case, after, low, factor)
    return Claim(f"deadline/lemma-24/{name}", text, "details", on_run=checker)


DEADLINE_LEMMAS = [
    Claim(
        "deadline/met",
        "Every request is served by its deadline.",
        "services",
        served_in_time,
        structure.observation_6_served,
    ),
    Claim(
        "deadline/lemma-7",
        "Between a service and one that points to it, all services are of a lower level than it.",
        "pointers",
        structure.lemma_7,
    ),
    Claim(
        "deadline/lemma-9", "No two services point to the same one.", "pointers", structure.lemma_9
    ),
    Claim(
        "deadline/lemma-10",
        "A tail stays a tail once its level has had another service.",
        "pointers",
        structure.lemma_10,
    ),
    Claim(
        "deadline/lemma-12",
        "The individual costs so far are at most what has been spent on items.",
        "details",
        costs.lemma_12_individual,
    ),
    Claim(
        "deadline/lemma-14",
        "A service's shared cost and what it spends are at most 3 sigma.",
        "details",
        costs.lemma_14,
    ),
    Claim("deadline/lemma-15", "A normal service spends at least sigma.", "details", lemma_15),
    Claim(
        "deadline/lemma-16",
        "A tail has a primary or upgrade service of its level to itself.",
        "pointers",
        lemma_16,
    ),
    Claim(
        "deadline/lemma-17",
        "No service is a witness of two upgrades.",
        "details",
        charging.lemma_17,
    ),
    Claim(
        "deadline/lemma-18", "An upgrade's normal witnesses spent its sigma.", "details", lemma_18
    ),
    Claim(
        "deadline/lemma-19",
        "The sigmas of the primary services add up to at most OPT.",
        "pointers",
        on_run=lemma_19,
    ),
    Claim(
        "deadline/lemma-19/disjoint",
        "A primary service's triggering request arrives after the primary service before it.",
        "details",
        primary.lemma_19_disjoint,
    ),
    Claim(
        "deadline/lemma-21",
        "A normal service reaches no deadline past the service that points to it.",
        "pointers",
        lemma_21,
    ),
    Claim(
        "deadline/lemma-24",
        "The normal services spend at most 6 OPT.",
        "details",
        on_run=normal.lemma_24,
    ),
    _case(
        "across-low",
        "Before an offline service, lower levels pay at most 2 sigma* for its requests.",
        after=False,
        low=True,
        factor=2,
    ),
    _case(
        "across-high",
        "Before it, the other levels pay at most 2 delta* w for each of its items.",
        after=False,
        low=False,
        factor=2,
    ),
    _case(
        "after-low",
        "From its time on, lower levels pay at most 4 sigma* for its requests.",
        after=True,
        low=True,
        factor=4,
    ),
    _case(
        "after-high",
        "From its time on, the other levels pay at most 2 delta* w for each of its items.",
        after=True,
        low=False,
        factor=2,
    ),
    Claim(
        "deadline/distortion",
        "The levels g lie between the cost f and D f, with D at most 3.",
        "services",
        on_run=theorems.theorem_1_distortion,
    ),
    Claim(
        "deadline/ratio",
        f"Priced at its levels, ALG is at most {CONSTANT} OPT.",
        "services",
        on_run=ratio,
    ),
]
