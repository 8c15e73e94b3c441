"""The deadline checks hold on real runs, and each of them rejects a forged one."""

import random
import re
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from invariants import CLAIMS, Investments, Order, Rational, Selection, Service, check
from invariants.checker import DEADLINE_CLAIMS
from invariants.optimum.certificate import Evidence
from tests.corrupt import TINY, changed, corruptions, forge, rejection, verdict
from tests.literal_deadlines import deadline_plans
from tests.stored_verdicts import assert_as_stored, assert_violations_as_stored
from verified_jrp import Cost, Instance, Request, run
from verified_jrp.explore.hard_families import mixed_deadlines
from verified_jrp.online.peers.ablations import AlwaysUpgradeOnDeadlines

ONE_LEVEL = [(1, 1)]
TWO_LEVELS = [(1, 1), (2, 0)]


def due(levels, *rows, weights=None):
    requests = [Request(item, arrival, deadline=deadline) for item, arrival, deadline in rows]
    return Instance(Cost.levels(levels), requests, weights)


def items(levels, count, deadline=99):
    return due(levels, *((f"i{number}", 0, deadline) for number in range(count)))


def one_by_one(count):
    """A chain whose service number k serves request k."""
    return [
        {"t": k, "served": f"q{k}"} | ({"pointer": k - 1} if k > 1 else {})
        for k in range(1, count + 1)
    ]


def two_climbs():
    """Two crowds that each climb the levels, and then one heavy item."""
    rows = [(f"i{k}", start, start + 1 + k) for start in (0, 20) for k in range(9)]
    return due([(1, 1), (2, "1/2"), (4, "1/4")], *rows, ("heavy", 40, 41), weights={"heavy": 9})


@settings(max_examples=50)
@given(deadline_plans(max_requests=10))
def test_every_check_holds_on_a_run_and_on_its_record(plan):
    result = run(plan.instance(), seconds=0.2)
    assert [v.id for v in result.checks] == list(DEADLINE_CLAIMS)
    assert [v for v in result.checks if v.status not in ("held", "vacuous")] == []
    assert [v for v in check(result.record) if v.status == "violated"] == []


@given(deadline_plans(max_requests=20), st.sets(st.integers(0, 17), max_size=4))
def test_the_steps_of_lemma_24_hold_against_any_feasible_schedule(plan, times):
    orders = {}
    for row in plan.rows:
        time = min((t for t in times if row.arrival <= t <= row.deadline), default=row.deadline)
        orders.setdefault(Rational(time), []).append(row.id)
    schedule = tuple(Order(time, tuple(ids)) for time, ids in sorted(orders.items()))
    evidence = Evidence(schedule, {row.id: Rational(0) for row in plan.rows})
    verdicts = check(replace(run(plan.instance(), check=False).record, optimum=evidence))
    assert {v.status for v in verdicts if "lemma-24/" in v.id} <= {"held", "vacuous"}


def test_every_check_is_at_stake_on_some_run():
    # A normal service at time 2 buys c, which OPT orders with d, e and f once those have arrived.
    rows = [("a", 0, 1), ("b", 0, 1), ("g", 0, 2), ("c", 0, 9), ("h", 0, 9)]
    rows += [(item, 9, 9) for item in "cdef"]
    across = [due(levels, *rows) for levels in ([(2, 1)], [(2, 1), (6, 0)])]
    runs = [run(instance) for instance in (two_climbs(), items(ONE_LEVEL, 3), *across)]
    assert {v.id for r in runs for v in r.checks if v.status == "held"} == set(DEADLINE_CLAIMS)
    for number, result in enumerate(runs, 1):
        assert_as_stored("deadlines", f"real run {number}", result.checks)


def test_the_deadline_checks_are_listed_apart():
    assert CLAIMS.keys() & DEADLINE_CLAIMS.keys() == {"rules", "optimum"}


def test_a_variant_runs_to_its_end_and_is_judged():
    result = run(mixed_deadlines(4), policy=AlwaysUpgradeOnDeadlines)
    assert {"rules", "deadline/lemma-18"} <= {v.id for v in result.violations}
    assert result.total is not None


def chain(instance, *services, **options):
    return forge(instance, {"t": 1}, *services, **options)


def everything(count):
    return " ".join(f"q{k}" for k in range(1, count + 1))


def repeated(count, offline_at):
    """Services that each buy the one item for one of its requests, though all are eligible."""
    instance = due(ONE_LEVEL, *[("a", 0, 99)] * count)
    return forge(instance, *one_by_one(count), offline={offline_at: everything(count)})


def underspent():
    record = forge(items(ONE_LEVEL, 1), {"t": 1, "served": "q1"})
    unpaid = replace(record.services[0], investments=Investments(Rational(0), {}))
    return replace(record, services=(unpaid,))


def shared_witness():
    upgrade = {"level": 2, "upgrade": True, "witness": [2]}
    later = [{"t": 3, "pointer": 2, **upgrade}, {"t": 4, "pointer": 3, **upgrade}]
    return chain(items(TWO_LEVELS, 1), {"t": 2, "pointer": 1}, *later)


FORGERIES = {
    "rules": lambda: forge(items(ONE_LEVEL, 1), {"t": 1, "served": "q1"}),
    "deadline/met": lambda: forge(items(ONE_LEVEL, 1), {"t": 99 + TINY, "served": "q1"}),
    "deadline/lemma-7": lambda: chain(items(ONE_LEVEL, 1), {"t": 2}, {"t": 3, "pointer": 1}),
    "deadline/lemma-9": lambda: chain(
        items(ONE_LEVEL, 1), {"t": 2, "pointer": 1}, {"t": 3, "pointer": 1}
    ),
    "deadline/lemma-10": lambda: chain(
        items(ONE_LEVEL, 1), {"t": 2, "pointer": 1}, {"t": 3}, {"t": 4, "pointer": 2}
    ),
    "deadline/lemma-12": underspent,
    "deadline/lemma-14": lambda: forge(items(ONE_LEVEL, 3), {"t": 1, "served": everything(3)}),
    "deadline/lemma-15": lambda: chain(
        items(ONE_LEVEL, 1), {"t": 2, "pointer": 1}, {"t": 3, "pointer": 2}
    ),
    "deadline/lemma-16": lambda: chain(items(TWO_LEVELS, 1), {"t": 2, "pointer": 1, "level": 2}),
    "deadline/lemma-17": shared_witness,
    "deadline/lemma-18": shared_witness,
    "deadline/lemma-19": lambda: chain(items(ONE_LEVEL, 1), {"t": 2}, {"t": 3, "served": "q1"}),
    "deadline/lemma-19/disjoint": lambda: chain(items(ONE_LEVEL, 1), {"t": 2, "served": "q1"}),
    "deadline/lemma-21": lambda: chain(
        items(ONE_LEVEL, 1), {"t": 2, "tau": 3 + TINY, "pointer": 1}, {"t": 3, "pointer": 2}
    ),
    "deadline/lemma-24": lambda: repeated(15, offline_at=0),
    "deadline/lemma-24/across-low": lambda: forge(
        items(TWO_LEVELS, 7), *one_by_one(7), offline={99: everything(7)}
    ),
    "deadline/lemma-24/across-high": lambda: repeated(5, offline_at=99),
    "deadline/lemma-24/after-low": lambda: forge(
        items(TWO_LEVELS, 11), *one_by_one(11), offline={0: everything(11)}
    ),
    "deadline/lemma-24/after-high": lambda: repeated(5, offline_at=0),
    "deadline/distortion": lambda: replace(
        forge(items(ONE_LEVEL, 1), {"t": 1, "served": "q1"}), levels=Cost.levels([(6, 1)]).lines
    ),
    "deadline/ratio": lambda: repeated(55, offline_at=0),
    "optimum": lambda: forge(items(ONE_LEVEL, 1), {"t": 99, "served": "q1"}, offline={100: "q1"}),
}


@pytest.mark.parametrize("id", DEADLINE_CLAIMS)
def test_each_check_rejects_a_forgery(id):
    verdicts = check(FORGERIES[id]())
    assert id in [verdict.id for verdict in verdicts if verdict.status == "violated"]
    assert_violations_as_stored("deadlines", id, verdicts)


def test_a_request_that_is_never_served_misses_its_deadline():
    record = forge(items(ONE_LEVEL, 2), {"t": 1, "served": "q1"})
    found = verdict(record, "deadline/met")
    assert (found.status, found.requests) == ("violated", ("q2",))
    assert verdict(record, "deadline/ratio").note.endswith("so the run has no cost")


def test_a_tail_must_not_be_below_its_head():
    record = forge(items(TWO_LEVELS, 1), {"t": 1, "level": 2}, {"t": 2, "pointer": 1})
    assert verdict(record, "deadline/lemma-16").status == "violated"


def test_only_normal_witnesses_count():
    upgrade = {"t": 2, "pointer": 1, "level": 2, "upgrade": True, "witness": [1]}
    record = forge(items(TWO_LEVELS, 3), {"t": 1, "served": "q1 q2"}, upgrade)
    assert verdict(record, "deadline/lemma-18").status == "violated"


def test_an_item_is_paid_for_and_allowed_for_by_its_weight():
    instance = due([(4, 2)], *[("a", 0, 99)] * 3, weights={"a": 3})
    record = forge(instance, *one_by_one(3), offline={0: everything(3)})
    found = verdict(record, "deadline/lemma-24/after-high")
    assert (found.left, found.right) == (2 * 3, 2 * 2 * 3)


@pytest.mark.parametrize(("count", "status"), [(2, "vacuous"), (3, "undecided")])
def test_without_a_schedule_a_normal_service_leaves_lemma_24_open(count, status):
    record = replace(repeated(count, offline_at=0), optimum=None)
    assert verdict(record, "deadline/lemma-24/after-high").status == status


def test_a_certificate_may_not_offer_more_than_an_order_costs():
    record = run(items(ONE_LEVEL, 1)).record
    greedy = Evidence((Order(Rational(0), ("q1",)),), {"q1": 2 + TINY})
    assert verdict(replace(record, optimum=greedy), "optimum").status == "violated"


CLIMBS = run(two_climbs(), check=False).record


@pytest.mark.parametrize("index", range(len(CLIMBS.services)))
def test_changing_any_field_of_any_service_breaks_the_rules(index):
    assert rejection(CLIMBS) is None
    for forged in corruptions(CLIMBS, index):
        assert re.search("expected .+, found .", str(rejection(forged))), forged.services[index]


@pytest.mark.parametrize("first", range(0, 150, 10))
def test_the_algorithms_runs_are_accepted(first):
    for seed in range(first, first + 10):
        draw = random.Random(seed)
        starts = [draw.randint(0, 9) for _ in range(draw.randint(3, 24))]
        rows = [(draw.choice("abcdefghijkl"), t, t + draw.randint(0, 9)) for t in starts]
        weights = {item: draw.choice([1, 1, 1, 2, 3, 9]) for item in "abcdefghijkl"}
        levels = [(2, 1), (4, "1/2"), (8, "1/4")][: draw.randint(1, 3)]
        assert rejection(run(due(levels, *rows, weights=weights), check=False).record) is None


def test_a_set_may_be_written_by_what_an_earlier_service_left():
    record = run(items(ONE_LEVEL, 2), check=False).record
    assert rejection(changed(record, 2, triggering=Selection(left_by=(1,)))) is None


def test_a_record_without_details_is_still_judged_by_the_rules():
    record = run(two_climbs()).record
    bare = [
        Service(s.time, s.served, level=s.level, kind=s.kind, invested_until=s.invested_until)
        for s in record.services
    ]
    statuses = {v.id: v.status for v in check(replace(record, services=tuple(bare)))}
    assert statuses["rules"] == statuses["deadline/met"] == statuses["deadline/ratio"] == "held"
    assert statuses["deadline/lemma-7"] == statuses["deadline/lemma-15"] == "undecided"
    linked = [
        replace(s, pointer=whole.pointer) for s, whole in zip(bare, record.services, strict=True)
    ]
    verdicts = check(replace(record, services=tuple(linked)))
    assert {v.id: v.claim for v in verdicts} == DEADLINE_CLAIMS and all(DEADLINE_CLAIMS.values())
    assert {v.status for v in verdicts if "lemma-24" in v.id} == {"undecided"}
