"""This project's own inequalities, which lower the paper's constant from 492 to 47/2.

They are proved in proofs_notes/sharper-bound.md and reductions.md. Those about an offline schedule
hold for any feasible one, so they are checked exactly against the schedule at hand. As there, p, u,
t and n are the sums of sigma over the primary, upgrade, tail and normal services.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import wraps
from weakref import WeakKeyDictionary

from invariants.claims import RunChecker, claim
from invariants.ledger import Entry, Ledger
from invariants.lemmas.theorems import UNSERVED
from invariants.levels import distortion, objection, reduction
from invariants.numbers import ZERO, Number, Rational, total
from invariants.optimum.offline import NO_SCHEDULE, Offline, OfflineService
from invariants.problem import accrued
from invariants.ratio.phases import REBATE, Accounts, Late, Phase
from invariants.verdicts import Finding, at_most

RATIO = Rational(47, 2)

SHARED = Rational(47, 8)  # the most that an order's bill can be, in units of its sigma
DISCOUNT = Rational(15, 8)  # and how much less, if the order dips at its own level
INDIVIDUAL = 20  # the most for its late investments, in units of its individual cost

_ACCOUNTS: WeakKeyDictionary[Ledger, Accounts] = WeakKeyDictionary()


def _with_accounts(checker: Callable[[Ledger, Accounts], Iterable[Finding]]) -> RunChecker:
    """Give a checker the accounts against the offline schedule, which are worked out only once."""

    @wraps(checker)
    def on_run(ledger: Ledger, offline: Offline) -> Iterable[Finding]:
        if offline.schedule is None:
            return [NO_SCHEDULE] if ledger.entries else []
        if ledger not in _ACCOUNTS or _ACCOUNTS[ledger].schedule is not offline.schedule:
            _ACCOUNTS[ledger] = Accounts(ledger, offline.schedule)
        return checker(ledger, _ACCOUNTS[ledger])

    return on_run


@claim(
    "sharper/cost",
    "ALG + R + 4 B is at most 4 sigma per service: R is invested in what is served, B rebates.",
).whole_run
def cost(ledger: Ledger, offline: Offline) -> Iterator[Finding]:
    """Step 1. Assumes a service. Claims ALG + R + 4 B <= 4 (p + u + t + n).

    B has the rebate of every phase here, hit or not, so that no schedule is needed. Tight for one
    request alone.
    """
    if ledger.unserved:
        yield UNSERVED
    elif entries := ledger.entries:
        spent = ledger.cost_at_levels() + total(map(_invested_in_served, entries))
        climbed = total(ledger.levels[upgrade.level - 2].sigma for _, upgrade in _rebated(ledger))
        yield at_most(spent + 4 * REBATE * climbed, 4 * _sigma(entries), _numbers(entries))


@claim(
    "sharper/rebates",
    "If a phase above level 1 climbs, its first service's triggering delay is at most sigma / 2.",
).whole_run
def rebates(ledger: Ledger, offline: Offline) -> Iterator[Finding]:
    """The saving in step 1. Assumes an upgrade to level 3 or above. Tight where sigma doubles."""
    for first, upgrade in _rebated(ledger):
        if first is None:
            yield Finding(False, services=[upgrade.number], note="its phase has no service")
        else:
            allowed = (1 - 4 * REBATE) * first.sigma
            yield at_most(first.triggering_delay, allowed, [first.number, upgrade.number])


@claim(
    "sharper/chains",
    "Each level has as many heads that are pointed to as it has tails and upgrades from it.",
    needs="pointers",
).whole_run
def chains(ledger: Ledger, offline: Offline) -> Iterator[Finding]:
    """Step 2. Assumes a pointer. Claims an equality: such a head leads to one of the two."""
    for level in range(1, len(ledger.levels) + 1):
        own = ledger.by_level.get(level, [])
        heads = [entry for entry in own if entry.head is entry and entry.followers]
        ends = [entry for entry in own if entry.kind == "tail"]
        ends += ledger.upgrades_to.get(level + 1, [])
        if heads or ends:
            sides = Rational(len(ends)), Rational(len(heads))
            yield Finding(len(ends) == len(heads), *sides, _numbers(heads + ends))


@claim(
    "sharper/witnesses",
    "An upgrade's sigma is at most that of the normal services in the phase that it closes.",
    needs="pointers",
).whole_run
def witnesses(ledger: Ledger, offline: Offline) -> Iterator[Finding]:
    """Step 3. Assumes an upgrade. Implies u <= n. Tight where sigma exactly doubles."""
    for phase in Accounts(ledger, ()).phases:
        if upgrade := phase.upgrade:
            yield at_most(upgrade.sigma, _sigma(phase.normal), _numbers([*phase.normal, upgrade]))


@claim(
    "sharper/primaries",
    "The primary services' sigma is at most a schedule's delay plus sigma_1 for each order.",
).whole_run
@_with_accounts
def primaries(ledger: Ledger, accounts: Accounts) -> Iterator[Finding]:
    """Step 4. Assumes a primary service. Claims p <= D + M. Tight for requests far apart."""
    if primary := ledger.of_kind("primary"):
        paid = total(order.delay + ledger.levels[0].sigma for order in accounts.schedule)
        yield at_most(_sigma(primary), paid, _numbers(primary))


@claim(
    "sharper/normal",
    "The normal services' sigma is at most a schedule's delay plus 4 times its ordering cost.",
).whole_run
@_with_accounts
def normal(ledger: Ledger, accounts: Accounts) -> Iterator[Finding]:
    """Assumes a normal service. Claims n <= D + 4 S + 4 I, where Lemma 24 has 6 OPT."""
    if services := ledger.of_kind("normal"):
        paid = total(o.delay + 4 * (o.sigma + o.delta * o.weight) for o in accounts.schedule)
        yield at_most(_sigma(services), paid, _numbers(services))


@claim(
    "sharper/straddled",
    "If a linked service straddles an order, the phase one level below ends in no upgrade.",
).whole_run
@_with_accounts
def straddled(ledger: Ledger, accounts: Accounts) -> Iterator[Finding]:
    """Step 5. Assumes such a service above level 1. The left side is that phase's toll."""
    for index, order, straddler, below in _straddles(accounts):
        services = _numbers(filter(None, [straddler, below.closer]))
        yield _about(index, order, accounts.toll(below), ZERO, services)


@claim(
    "sharper/dips",
    "A straddled order dips if a request that arrives in between is eligible at that level.",
).whole_run
@_with_accounts
def dips(ledger: Ledger, accounts: Accounts) -> Iterator[Finding]:
    """Step 5b. Assumes such a request, and a straddler above level 1.

    The left side is the sigma of the normal services still to come in the phase one level below.
    They are all pinned if that is less than the straddler's sigma and the phase does not climb.
    """
    for index, order, straddler, below in _straddles(accounts):
        if accounts.has_newcomer(index, straddler):
            later = [below.normal[place] for place in below.normal_from(order.time)]
            sides = _about(
                index, order, _sigma(later), straddler.sigma, _numbers([straddler, *later])
            )
            yield sides._replace(holds=accounts.dips(index, straddler.level))


@claim(
    "sharper/shared",
    "An order's bill is at most 47/8 times its sigma, or 4 times if it dips at its own level.",
).whole_run
@_with_accounts
def shared(ledger: Ledger, accounts: Accounts) -> Iterator[Finding]:
    """Step 6. Assumes an order. Nearly tight high up a ladder where sigma grows by just over 2."""
    for index, order in enumerate(accounts.schedule):
        tolls = total(map(accounts.net_toll, accounts.around[index][: order.level - 1]))
        shadowed = accounts.shadow(index)
        bill = 2 * ledger.levels[0].sigma + _sigma(shadowed) + tolls
        discount = DISCOUNT if accounts.dips(index, order.level) else ZERO
        yield _about(index, order, bill, (SHARED - discount) * order.sigma, _numbers(shadowed))


@claim(
    "sharper/exposed",
    "An exposed service invests sigma, and late only for its phase's orders of no higher level.",
).whole_run
@_with_accounts
def exposed(ledger: Ledger, accounts: Accounts) -> Iterator[Finding]:
    """Step 7. Assumes an exposed service. Claims equalities: nothing is late for other orders."""
    for entry in accounts.exposed:
        yield Finding(
            entry.investment == entry.sigma, entry.investment, entry.sigma, [entry.number]
        )
    for (index, phase), late in accounts.late.items():
        order = accounts.schedule[index]
        if order.level > phase.level or accounts.around[index][phase.level - 1] is not phase:
            yield _about(index, order, late.amount, ZERO, late.services)


@claim(
    "sharper/early",
    "Exposed services' investments that end by their requests' orders are at most the delay D.",
).whole_run
@_with_accounts
def early(ledger: Ledger, accounts: Accounts) -> Iterator[Finding]:
    """Step 8. Assumes an exposed service. Tight where all the delay accrues in investments."""
    if accounts.exposed:
        invested = total(entry.investment for entry in accounts.exposed)
        late = total(late.amount for late in accounts.late.values())
        delay = total(order.delay for order in accounts.schedule)
        yield at_most(invested - late, delay, sorted(_numbers(accounts.exposed)))


@claim(
    "sharper/counters", "At each level l, an order's counted investments are at most delta_l w."
).whole_run
@_with_accounts
def counters(ledger: Ledger, accounts: Accounts) -> Iterator[Finding]:
    """Step 9. Assumes a counted investment. Tight where exposed services fill the counters."""
    for index, order, phase, late in _late_by_order(accounts):
        if late.counted > 0:
            room = ledger.levels[phase.level - 1].delta * order.weight
            yield _about(index, order, late.counted, room, late.services)


@claim(
    "sharper/straddlers",
    "Prepaid investments at level l are at most sigma_l and delta_l w, and 0 without a straddle.",
).whole_run
@_with_accounts
def straddlers(ledger: Ledger, accounts: Accounts) -> Iterator[Finding]:
    """Step 10. Assumes a late investment by a service before the order, in a request it serves.

    That is prepaid only if the order dips, but the bounds are claimed in either case, so that the
    definition cannot hide an investment without a straddle. Tight where a service spends its budget
    on a request that it serves.
    """
    for index, order, phase, late in _late_by_order(accounts):
        if late.served > 0:
            sigma, delta = ledger.levels[phase.level - 1]
            straddled = accounts.straddler(index, phase.level) is not None
            room = min(sigma, delta * order.weight) if straddled else ZERO
            yield _about(index, order, late.served, room, late.services)


@claim(
    "sharper/pinned",
    "At the highest hit level l, nothing is counted for an unstraddled order that dips at l + 1.",
).whole_run
@_with_accounts
def pinned(ledger: Ledger, accounts: Accounts) -> Iterator[Finding]:
    """Step 10b. Assumes that P_l is hit and P_(l+1) is not, for an order of level at most l.

    Assumes also that the order dips at l + 1 and is not straddled at l. Claims K_l = 0.
    """
    for index, order in enumerate(accounts.schedule):
        for phase in accounts.around[index][order.level - 1 :]:
            if accounts.sheltered(index, phase.level):
                late = accounts.late.get((index, phase), Late(dips=False))
                yield _about(index, order, late.counted, ZERO, late.services)


@claim(
    "sharper/prices",
    "The deltas from an order's level up, weighted by the phases' prices, are at most 20 delta.",
).whole_run
@_with_accounts
def prices(ledger: Ledger, accounts: Accounts) -> Iterator[Finding]:
    """Step 11. Assumes an order. Tightest where delta halves and every second phase is hit.

    The left side is V_m for each unit of weight, with every K_l and F_l as large as steps 9, 10 and
    10b allow. So with those steps the claim gives V_m <= 20 delta_m w.
    """
    for index, order in enumerate(accounts.schedule):
        most = ZERO
        for phase in accounts.around[index][order.level - 1 :]:
            delta = ledger.levels[phase.level - 1].delta
            if not accounts.sheltered(index, phase.level):
                most += 4 * phase.price * delta
            if phase.level > order.level and accounts.dips(index, phase.level):
                most += (4 * phase.price - 1) * delta
        yield _about(index, order, most, INDIVIDUAL * order.delta)


@claim(
    "sharper/ratio", "Priced at its levels, ALG is at most 47/2 OPT.", needs="services"
).whole_run
def ratio(ledger: Ledger, offline: Offline) -> Iterator[Finding]:
    """Assumes a request. This is Theorem 3 with the sharper constant."""
    if ledger.unserved:
        yield UNSERVED
    elif ledger.requests:
        yield offline.under_levels.covers(ledger.cost_at_levels(), RATIO, _numbers(ledger.entries))


@claim(
    "sharper/distortion", "Our reduction's levels g are at most twice the cost f.", needs="services"
).whole_run
def distortion_is_small(ledger: Ledger, offline: Offline) -> Iterator[Finding]:
    """Assumes an item, and levels that stand for our reduction's. Tight for f(x) = x.

    In a live run they do, whatever they are, so a fault in the reduction is a violation. A record
    is free to have other levels, and nothing is claimed of those if `rules` allows them.
    """
    levels, problem = tuple(ledger.levels), ledger.problem
    ours = ledger.live or levels == reduction(problem) or objection(levels, problem)
    if problem.weights and ours:
        yield at_most(distortion(levels, problem), 2)


@claim(
    "sharper/services",
    "There are at most 1 + 4/3 w delta_1 / sigma_1 services for each request of weight w.",
    needs="services",
).whole_run
def services(ledger: Ledger, offline: Offline) -> Iterator[Finding]:
    """Assumes a service. Tight where delta is 0 and the requests are far apart."""
    sigma, delta = ledger.levels[0] if ledger.entries else (ZERO, ZERO)
    if sigma > 0:
        weight = total(ledger.problem.weights[r.item] for r in ledger.requests.values())
        yield at_most(len(ledger.entries), len(ledger.requests) + weight * delta / sigma * 4 / 3)


def _rebated(ledger: Ledger) -> Iterator[tuple[Entry | None, Entry]]:
    """For each phase with a rebate, its first service and the upgrade that closes it."""
    first: dict[int, Entry] = {}  # of the phase that is open at each level
    for entry in ledger.entries:
        if entry.kind == "upgrade" and entry.level > 2:
            yield first.get(entry.level - 1), entry
        first = {level: other for level, other in first.items() if level >= entry.level}
        first.setdefault(entry.level, entry)


def _straddles(accounts: Accounts) -> Iterator[tuple[int, OfflineService, Entry, Phase]]:
    """Each order, a service above level 1 that straddles it, and its phase one level below."""
    for index, order in enumerate(accounts.schedule):
        for below in accounts.around[index][:-1]:
            if straddler := accounts.straddler(index, below.level + 1):
                yield index, order, straddler, below


def _invested_in_served(entry: Entry) -> Number:
    served = {request.id for request in entry.served}
    parts = ((s, [r for r in s.requests if r.id in served]) for s in entry.stretches)
    return total(accrued(part, stretch.start, stretch.end) for stretch, part in parts if part)


def _late_by_order(accounts: Accounts) -> Iterator[tuple[int, OfflineService, Phase, Late]]:
    return ((k, accounts.schedule[k], phase, late) for (k, phase), late in accounts.late.items())


def _about(
    index: int, order: OfflineService, left: Number, right: Number, services: Iterable[int] = ()
) -> Finding:
    requests = (request.id for request in order.requests)
    return at_most(left, right, dict.fromkeys(services), requests, f"offline service {index + 1}")


def _sigma(entries: Iterable[Entry]) -> Number:
    return total(entry.sigma for entry in entries)


def _numbers(entries: Iterable[Entry]) -> Iterator[int]:
    return (entry.number for entry in entries)
