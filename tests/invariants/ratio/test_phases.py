"""The definitions of proofs_notes/sharper-bound.md, at their boundaries."""

from dataclasses import replace

import pytest

from invariants import Investments, Level, Rational, check
from invariants.checker import ledger_of
from invariants.optimum.offline import read_evidence
from invariants.ratio.phases import Accounts
from tests.corrupt import changed, forge, linear, verdict

# Two level-1 services are pinned, and three climb. An order has level 1 for a, b and c together,
# level 2 with `middle` in it, and level 3 with `heavy`.
LEVELS = [(2, 1), (6, "1/2"), (24, "1/4")]
WEIGHTS = {"middle": 10, "heavy": 100}


def scene(order, *, other=("middle", 40), arrival=2, normal=3):
    """Service 1, of level 2, invests from 1 to 50, and the last service points to it.

    Between them, q2 has a level-1 chain with the intervals [3, 4], [5, 6], [7, 8] and so on, which
    has so many normal services. The schedule orders q1 and q2 at `order`, and q3 when it arrives.
    """
    instance = linear(LEVELS, ("a", 0), ("b", arrival), other, weights=WEIGHTS)
    chain = [{"t": 3 + 2 * k, "tau": 4 + 2 * k, "eligible": "q2"} for k in range(normal + 2)]
    for number, service in enumerate(chain[1:], 2):
        service["pointer"] = number
    first = {"t": 1, "tau": 50, "level": 2, "eligible": "q1"}
    last = {"t": 60, "pointer": 1, "level": 2, "served": "q1 q2 q3"}
    return forge(instance, first, *chain, last, offline={order: "q1 q2", other[1]: "q3"})


def accounts_of(record):
    schedule = read_evidence(record.instance, record.levels, (record.optimum, None)).schedule
    return Accounts(ledger_of(record), schedule)


@pytest.mark.parametrize(("order", "number"), [(5, None), ("11/2", 3), (6, None)])
def test_a_service_straddles_strictly(order, number):
    assert getattr(accounts_of(scene(order)).straddler(0, 1), "number", None) == number


@pytest.mark.parametrize(("order", "dips"), [(5, False), ("11/2", True), (50, False)])
def test_an_order_dips_if_at_most_the_pinned_services_are_to_come(order, dips):
    assert accounts_of(scene(order, other=("middle", 55))).dips(0, 2) == dips


@pytest.mark.parametrize(
    ("time", "shadowed"),
    [
        ("7/2", [3, 4, 5, 8, 9]),  # the head that straddles it is not shadowed
        (5, [3, 4, 5, 8, 9]),
        ("11/2", [3, 4, 5, 6, 8, 9]),
        (40, [8, 9]),
    ],
)
def test_an_order_shadows_its_straddler_three_later_services_and_the_pinned_ones(time, shadowed):
    accounts = accounts_of(scene(45, other=("middle", time), normal=7))
    assert sorted(entry.number for entry in accounts.shadow(0)) == shadowed


@pytest.mark.parametrize(
    ("order", "other", "status"),
    [
        (7, "middle", "held"),
        (7, "c", "vacuous"),  # the level-1 phase is not hit
        (7, "heavy", "vacuous"),  # its parent is hit too
        ("15/2", "middle", "vacuous"),  # the order is straddled at level 1
        (5, "middle", "vacuous"),  # it does not dip
    ],
)
def test_the_premise_of_step_10b(order, other, status):
    assert verdict(scene(order, other=(other, 40)), "sharper/pinned").status == status


@pytest.mark.parametrize(("arrival", "cases"), [(1, 1), (2, 2)])
def test_the_request_of_step_5b_arrives_strictly_after_the_straddler(arrival, cases):
    assert verdict(scene(7, arrival=arrival), "sharper/dips").cases == cases


def test_only_a_phase_that_climbs_has_a_rebate():
    accounts = accounts_of(scene(7, other=("heavy", 40)))
    assert [accounts.net_toll(phase) for phase in accounts.around[1]] == [0, 0, 0]


def test_an_order_at_the_time_of_a_service_is_in_the_phase_that_it_closes():
    assert accounts_of(scene(60)).around[1][0].closer.time == 60


@pytest.mark.parametrize(
    ("order", "normal", "prepaid", "counted"),
    [(2, 0, 3, 0), (2, 3, 0, 3), (1, 0, 0, 3)],
    ids=["a dip", "a straddle without a dip", "no straddle"],
)
def test_paying_ahead_is_prepaid_only_before_an_order_that_dips(order, normal, prepaid, counted):
    """Service 1 serves q1 and q2, in which it invests 1 and 2."""
    instance = linear(LEVELS, ("a", 0), ("b", 0), ("c", 3))
    first = {"t": 1, "tau": 50, "level": 2, "served": "q1 q2"}
    chain = [{"t": 3}, *({"t": 4 + k, "pointer": 2 + k} for k in range(normal + 1))]
    last = {"t": 60, "pointer": 1, "level": 2, "served": "q3"}
    record = forge(instance, first, *chain, last, offline={order: "q1 q2", 60: "q3"})
    filled = Investments(Rational(3), {"a": Rational(2), "b": Rational(3)})
    [late] = accounts_of(changed(record, 1, investments=filled)).late.values()
    assert (late.prepaid, late.counted, late.served) == (prepaid, counted, 3 * (order > 1))


def test_a_rebate_looks_only_at_the_phase_that_climbs():
    first, upgrade = {"t": 1, "level": 2}, {"level": 3, "upgrade": True}
    services = first, {"t": 2, "pointer": 1, **upgrade}, {"t": 3, "pointer": 2, **upgrade}
    found = verdict(forge(linear(LEVELS, ("a", 0)), *services), "sharper/rebates")
    assert (found.status, found.services, found.note) == (
        "violated",
        (3,),
        "its phase has no service",
    )


def test_levels_without_a_shared_cost_are_judged_like_any_other():
    levels = Level(Rational(0), Rational(2)), Level(Rational(6), Rational(1, 2))
    verdicts = {v.id: v.status for v in check(replace(scene(7), levels=levels))}
    assert (verdicts["rules"], verdicts["sharper/shared"]) == ("violated", "held")
